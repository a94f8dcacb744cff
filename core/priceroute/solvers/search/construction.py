"""First routes for a set of depots, by the savings method at the estimate's prices."""

import numpy as np

from priceroute.solvers.search.attempt import Attempt, Mask, count_fleets, first_stops, without
from priceroute.solvers.search.kernels.instance import FLEET_STRIDE, NOBODY, Floats, Ints
from priceroute.solvers.search.kernels.savings import merge_chains, orient_chains
from priceroute.solvers.search.legs import NOTHING_BARRED
from priceroute.solvers.search.territory import Territory


def add_routes(territory: Territory, plan: Attempt, free: Mask, squeeze: float = 1.1, favourite: int = NOBODY) -> Ints:
    """The plan with new routes for those of the `free` customers who look worth serving.

    Merged routes end up part empty, so one may want `squeeze` times what a vehicle holds; its prices then rise.
    Kinds of vehicle take turns, the `favourite` first and then the cheapest, and each keeps its fullest routes.
    """
    before, instance, everyone = without(plan.before, free), territory.instance, np.arange(territory.size)
    room_price = territory.room_prices(plan.prices)
    step = np.searchsorted(instance.step_price, room_price, side="right") - 1
    loads = np.column_stack([instance.step_load[everyone, step], instance.step_load[:, -1]])
    margin = instance.step_margin[everyone, step]
    zoning, cells = territory.zoning, territory.zoning.at(plan.levels)
    loads[zoning.tied], margin[zoning.tied] = zoning.load[cells][:, None], zoning.margin[cells]
    gain = margin - room_price * loads[:, 0] + instance.customers["prize"] - territory.local_cost
    wanted = free & ((gain > 0) | (instance.customers["must_serve"] > 0)) & (loads[:, 1] <= instance.capacity)

    home, fleets = territory.size + territory.best_homes(plan.prices)[0][:, 0], territory.fleets
    pairs, savings, trips, either_way = _list_savings(territory, home, wanted)
    sizes, spare = np.column_stack([loads, trips]), fleets["vehicles"] - count_fleets(before, len(fleets))
    for fleet in sorted(territory.thrifty_fleets, key=lambda fleet: fleet != favourite):
        capacity, length, minutes = fleets[["capacity", "max_length", "max_minutes"]][fleet].tolist()
        limits = np.array([squeeze * capacity, capacity, min(length, instance.max_length), minutes][: sizes.shape[1]])
        if len(fleets) == 1:  # those too many are dropped later, by their profit
            return np.where(wanted, _merge(pairs, savings, limits, sizes, home, either_way), before)
        fitting = wanted & (sizes[:, 1:] <= limits[1:]).all(axis=1)
        if spare[fleet] > 0 and fitting.any():
            among, start = fitting[pairs].all(axis=1), np.where(fitting, home + FLEET_STRIDE * fleet, NOBODY)
            routes = _merge(pairs[among], savings[among], limits, sizes, start, either_way)
            first, firsts = first_stops(routes), np.flatnonzero(routes >= territory.size)
            carried = np.bincount(first[fitting], loads[fitting, 0], territory.size)[firsts]
            kept = np.isin(first, firsts[np.argsort(-carried, kind="stable")[: spare[fleet]]])
            before[kept], wanted[kept] = routes[kept], False
    return before


def _list_savings(territory: Territory, home: Ints, wanted: Mask) -> tuple[Ints, Floats, Floats, bool]:
    """Pairs of customers, best first; what joining each saves, and what each customer's own trip takes, in length and
    perhaps in minutes; and whether routes may be turned round."""
    instance, everyone, times = territory.instance, np.arange(territory.size), territory.times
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
    savings, trips = [inward[tails] + outward[heads] - territory.neighbour_legs[tails, ranks]], [outward + inward]
    if len(times.matrix):
        outward, inward, either_way = times.matrix[home, everyone], times.matrix[everyone, home], False
        savings.append(inward[tails] + outward[heads] - times.matrix[tails, heads])
        trips.append(outward + inward + times.service)
    elif territory.problem.has_hours:
        savings.append(times.pace * savings[0])
        trips.append(times.pace * trips[0] + times.service)
    order = np.argsort(-savings[0], kind="stable")
    return np.column_stack([tails, heads])[order], np.column_stack(savings)[order], np.column_stack(trips), either_way


def _merge(pairs: Ints, savings: Floats, limits: Floats, sizes: Floats, start: Ints, either_way: bool) -> Ints:
    """A plan for the customers whose `start` is a depot's node."""
    links, before = np.full((len(start), 2), NOBODY), np.full(len(start), NOBODY)
    merge_chains(pairs, savings, limits, sizes.copy(), links, np.arange(len(start)), either_way)
    orient_chains(links, start, before)
    return before
