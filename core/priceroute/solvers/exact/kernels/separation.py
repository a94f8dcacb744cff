"""The loops behind the cutting planes."""

import numpy as np

from priceroute.solvers.compiled import kernel
from priceroute.solvers.exact.kernels.graph import Floats, Integers


@kernel
def count_pairs(customers: Integers, ends: Integers, in_triple: np.ndarray, in_memory: np.ndarray) -> Floats:
    """[cut, route]: how often the route makes two visits to the cut's triple without leaving its memory between."""
    pairs = np.zeros((len(in_triple), len(ends)))
    for cut in range(len(in_triple)):
        for route in range(len(ends)):
            half = False
            for position in range(ends[route - 1] if route else 0, ends[route]):
                if in_triple[cut, customers[position]]:
                    pairs[cut, route] += half
                    half = not half
                elif not in_memory[cut, customers[position]]:
                    half = False
    return pairs


@kernel
def overused_triples(
    visits: Integers, shares: Floats, together: Floats, least: float
) -> list[tuple[float, int, int, int]]:
    """(use, customer, customer, customer) wherever routes that visit two of the three add up to more than `least`.

    `visits` is [customer, route]; `together` is the share of the routes that visit both of two customers.
    """
    found = []
    for first in range(len(visits)):
        for second in range(first):
            for third in range(second):
                pairs = together[first, second], together[first, third], together[second, third]
                # Two customers who always travel together leave no route to visit the third with just one of them.
                if pairs[0] + pairs[1] + pairs[2] > least and max(pairs) < 1 - 1e-6:
                    use = 0.0
                    for route in range(len(shares)):
                        met = visits[first, route] + visits[second, route] + visits[third, route]
                        use += shares[route] * (met // 2)
                    if use > least:
                        found.append((use, first, second, third))
    return found
