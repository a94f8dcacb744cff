"""The rows of the master LP."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from priceroute.model.problem import Tour
from priceroute.solvers.exact.kernels.graph import Floats, Integers
from priceroute.solvers.exact.kernels.separation import count_pairs
from priceroute.solvers.exact.network import Network, flatten


@dataclass(frozen=True, eq=False)
class Row:
    """Limits on a weighted sum of features, or, with a `triple`, on the routes that visit two of three customers."""

    features: Integers
    weights: Floats
    lower: float
    upper: float
    lasting: bool = True  # otherwise it is dropped while it does not bind
    triple: tuple[int, ...] = ()
    memory: tuple[int, ...] = ()  # the customers that a route may pass between the two visits, the triple included


def limit(
    features: ArrayLike, weights: ArrayLike = 1, *, lower: float = -np.inf, upper: float = np.inf, lasting: bool = True
) -> Row:
    numbers = np.asarray(features, dtype=np.int64).ravel()
    return Row(numbers, np.full(len(numbers), weights, dtype=float), lower, upper, lasting)


def model_rows(network: Network) -> list[Row]:
    """Each customer is served once or is unserved; the fleets and the depots have their limits."""
    problem = network.problem
    rows = [
        limit([*visits, unserved], lower=1, upper=1)
        for visits, unserved in zip(network.visit.T, network.unserved, strict=True)
    ]
    rows += [limit(routes, upper=fleet.vehicles) for routes, fleet in zip(network.route.T, problem.fleets, strict=True)]
    for depot, capacity in enumerate(network.depot_capacity):
        if capacity < np.inf:
            rows.append(limit([network.load[depot], network.open[depot]], [1, -capacity], upper=0))
            # Vehicles are whole: the last, part load of a depot takes a vehicle of its own (mixed-integer rounding).
            full, part = divmod(capacity, 1)
            features = [network.load[depot], *network.route[depot], network.open[depot]]
            rows.append(limit(features, [1, *-np.minimum(part, network.capacity), -(1 - part) * full], upper=0))
    return rows + [limit(feature, lower=1) for feature in network.open[problem.forced_open]]


def weights_of(rows: Sequence[Row], network: Network) -> sparse.csr_array:
    """[row, feature]"""
    starts = np.cumsum([0, *(len(row.features) for row in rows)])
    weights, features = np.concatenate([row.weights for row in rows]), np.concatenate([row.features for row in rows])
    return sparse.csr_array((weights, features, starts), shape=(len(rows), network.size))


def pairs_in(rows: Sequence[Row], tours: Sequence[Tour], network: Network) -> sparse.csr_array:
    """[row, tour]: the coefficients of the rows that have a triple."""
    cuts = np.flatnonzero([bool(row.triple) for row in rows])
    if not (len(cuts) and tours):
        return sparse.csr_array((len(rows), len(tours)))
    in_triple, in_memory = cut_sets([rows[cut] for cut in cuts.tolist()], network)
    ends, customers, _ = flatten(tours)
    pairs = count_pairs(customers, ends, in_triple, in_memory)
    cut, tour = np.nonzero(pairs)
    return sparse.csr_array((pairs[cut, tour], (cuts[cut], tour)), shape=(len(rows), len(tours)))


def cut_sets(cuts: Sequence[Row], network: Network) -> tuple[np.ndarray, np.ndarray]:
    """[cut, customer], twice: whether it is in the triple, and whether it is in the memory."""
    in_triple, in_memory = np.zeros((2, len(cuts), network.problem.customer_count), dtype=bool)
    for number, cut in enumerate(cuts):
        in_triple[number, cut.triple] = in_memory[number, cut.memory] = True
    return in_triple, in_memory
