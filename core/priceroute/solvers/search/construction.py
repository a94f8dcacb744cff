"""First routes for a set of depots, by the savings method at the estimate's prices."""

import numpy as np

from priceroute.solvers.search.attempt import Mask, without
from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Ints
from priceroute.solvers.search.kernels.savings import merge_chains, orient_chains
from priceroute.solvers.search.legs import NOTHING_BARRED
from priceroute.solvers.search.territory import Territory


def add_routes(territory: Territory, prices: Floats, before: Ints, free: Mask, squeeze: float = 1.1) -> Ints:
    """The plan with new routes for those of the `free` customers who look worth serving.

    Merged routes end up part empty, so one may want `squeeze` times what a vehicle holds; its prices then rise.
    """
    before = without(before, free)
    instance, everyone = territory.instance, np.arange(territory.size)
    homes, trips = territory.best_homes(prices)
    room_price = trips[:, 0] / instance.capacity + prices[-1]
    step = np.searchsorted(instance.step_price, room_price, side="right") - 1
    load = instance.step_load[everyone, step]
    gain = instance.step_margin[everyone, step] - room_price * load + instance.customers["prize"] - territory.local_cost
    wanted = free & ((gain > 0) | (instance.customers["must_serve"] > 0))

    home = territory.size + homes[:, 0]
    outward, inward = territory.distance(home, everyone), territory.distance(everyone, home)
    near = instance.neighbours[:, : territory.neighbour_legs.shape[1]]
    joinable = wanted[:, None] & wanted[near] & (home[:, None] == home[near]) & (near != everyone[:, None])
    either_way = instance.transposed is instance.matrix
    if instance.barred < NOTHING_BARRED:
        joinable &= instance.matrix[everyone[:, None], near] < instance.barred
    else:
        either_way = either_way or np.allclose(outward, inward, 1e-6, 0)
    tails, ranks = np.nonzero(joinable)
    heads = near[tails, ranks]
    savings = inward[tails] + outward[heads] - territory.neighbour_legs[tails, ranks]
    order = np.argsort(-savings, kind="stable")

    limits = np.array([squeeze * instance.capacity, instance.capacity, instance.max_length])
    sizes = np.column_stack([load, instance.step_load[:, -1], outward + inward])
    links, pairs = np.full((territory.size, 2), NOBODY), np.column_stack([tails, heads])[order]
    merge_chains(pairs, savings[order], limits, sizes, links, everyone.copy(), either_way)
    orient_chains(links, np.where(wanted, home, NOBODY), before)
    return before
