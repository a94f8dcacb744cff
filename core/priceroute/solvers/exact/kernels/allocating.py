"""One evaluation of the allocation bound: each depot takes the customers that pay at given prices."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import kernel
from priceroute.solvers.exact.kernels.graph import Floats, Integers


class Choices(NamedTuple):
    """The ways to serve each customer, each with the least that it adds to the cost of driving."""

    depot: Integers  # [customer, choice]
    stop_cost: Floats  # [customer, choice]
    load_cost: Floats  # [customer, choice], for a full vehicle
    margin: Floats  # [customer, offer]; minus infinity where there is no offer
    load: Floats  # [customer, offer], in vehicles


@kernel
def best_offers(choices: Choices, customer_price: Floats, load_price: Floats) -> tuple[Floats, Floats]:
    """[customer, choice], twice: the gain from the best offer and its load. Both are 0 if it does not pay."""
    gain, load = np.empty(choices.depot.shape), np.empty(choices.depot.shape)
    for customer in range(len(gain)):
        margins, loads = choices.margin[customer], choices.load[customer]
        for choice in range(choices.depot.shape[1]):
            cost = choices.stop_cost[customer, choice] + customer_price[customer]
            price = choices.load_cost[customer, choice] + load_price[choices.depot[customer, choice]]
            best, taken = 0.0, 0.0
            for offer in range(len(margins)):
                value = margins[offer] - price * loads[offer] - cost
                if value > best:
                    best, taken = value, loads[offer]
            gain[customer, choice], load[customer, choice] = best, taken
    return gain, load


@kernel
def cheapest_legs(radius: Floats, gap: Floats, climb: Floats, radial: float) -> Floats:
    """[customer, choice]: the mean of the two shortest legs, each less `radial` times its change in radius.

    A leg to the depot counts double, having no customer at its other end to share it. It can be driven twice, and so
    can the last neighbour's, which stands for everyone else.
    """
    legs = np.empty(radius.shape)
    for customer in range(len(radius)):
        for choice in range(radius.shape[1]):
            shortest = second = (1 - radial) * min(2 * radius[customer, choice], gap[customer, -1])
            for neighbour in range(gap.shape[1] - 1):
                leg = gap[customer, neighbour] - radial * climb[customer, choice, neighbour]
                shortest, second = min(shortest, leg), min(second, max(shortest, leg))
            legs[customer, choice] = (shortest + second) / 2
    return legs
