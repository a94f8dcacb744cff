"""First routes for a set of depots, by the savings method at the estimate's prices."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from priceroute.solvers.search.annealer import best_homes
from priceroute.solvers.search.attempt import Attempt, first_stops, home_depots
from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Ints
from priceroute.solvers.search.kernels.savings import merge_chains, orient_chains
from priceroute.solvers.search.territory import Territory
from priceroute.solvers.search.tuning import P

_SQUEEZE = P("squeeze", 1.1)  # merged routes end up part empty, so they may want this much more than a vehicle holds
_MOVED = 0.3  # a route is built afresh when this share of its customers has a new best depot


def construct(territory: Territory, prices: Floats) -> Attempt:
    everyone = np.ones(territory.size, bool)
    return Attempt(_add_routes(territory, prices, np.full(territory.size, NOBODY), everyone), prices)


def adapt(territory: Territory, attempt: Attempt, prices: Floats) -> tuple[Attempt, Ints]:
    """A plan's routes with those rebuilt that another set of depots concerns, and the customers around the change."""
    instance, before = territory.instance, attempt.before
    moved = best_homes(instance, attempt.prices)[0][:, 0] != best_homes(instance, prices)[0][:, 0]
    served, first = before != NOBODY, first_stops(before)
    stops = np.bincount(first[served], minlength=territory.size)
    moved_stops = np.bincount(first[served & moved], minlength=territory.size)
    homeless = np.isinf(prices[home_depots(before)])
    freed = np.where(served, homeless | (moved_stops > _MOVED * stops)[first], moved)
    rebuilt = _add_routes(territory, prices, np.where(freed, NOBODY, before), freed)
    around = freed | moved
    around[instance.neighbours[around, :6]] = True
    return replace(attempt, before=rebuilt, prices=prices, profit=-np.inf), np.flatnonzero(around)


def _add_routes(territory: Territory, prices: Floats, before: Ints, free: NDArray[np.bool_]) -> Ints:
    instance, everyone = territory.instance, np.arange(territory.size)
    homes, trips = best_homes(instance, prices)
    room_price = trips[:, 0] / instance.capacity + prices[-1]
    step = np.searchsorted(instance.step_price, room_price, side="right") - 1
    load = instance.step_load[everyone, step]
    gain = instance.step_margin[everyone, step] - room_price * load + instance.customers["prize"] - territory.local_cost
    wanted = free & ((gain > 0) | (instance.customers["must_serve"] > 0))

    home = territory.size + homes[:, 0]
    outward, inward = territory.distance(home, everyone), territory.distance(everyone, home)
    near = instance.neighbours[:, : territory.neighbour_legs.shape[1]]
    tails, ranks = np.nonzero(wanted[:, None] & wanted[near] & (home[:, None] == home[near]) & (near != NOBODY))
    heads = near[tails, ranks]
    savings = inward[tails] + outward[heads] - territory.neighbour_legs[tails, ranks]
    order = np.argsort(-savings, kind="stable")

    limits = np.array([_SQUEEZE * instance.capacity, instance.capacity, instance.max_length])
    sizes = np.column_stack([load, instance.step_load[:, -1], outward + inward])
    links, pairs = np.full((territory.size, 2), NOBODY), np.column_stack([tails, heads])[order]
    merge_chains(pairs, savings[order], limits, sizes, links, everyone.copy(), np.allclose(outward, inward, 1e-6, 0))
    orient_chains(links, np.where(wanted, home, NOBODY), before)
    return before
