"""The plan being worked on, with all that one thread needs to change it and to take the change back."""

from typing import NamedTuple

import numpy as np

from priceroute.model.bounds import MAX_FLEETS
from priceroute.solvers.search.kernels.instance import Floats, Instance, Ints, Records

LOAD, MARGIN = 0, 1  # the rows of `route_sums` and `depot_sums`
VEHICLE, DEPOT, LENGTH = 0, 1, 2  # the limits that may be passed for a while, at a penalty
HOMES = 5


def record(whole: str, real: str = "", *more: tuple[str, str] | tuple[str, str, int]) -> np.dtype:
    """A record's type, from the names of its whole and its real numbers."""
    return np.dtype([*((name, "i8") for name in whole.split()), *((name, "f8") for name in real.split()), *more])


# `before` and `after` are nodes, and `leg` is the distance from `before`. `route` is NOBODY when unserved.
# `stamp` is the last iteration that changed a record.
_VISIT = record("route before after stamp", "leg")
# `load` and `margin` hold with fractional markups, at the first `step` that fits the vehicle. `loss` is the margin
# that whole markups give up; it is known for the customers whose key is `priced_key`. A `gap` is the node before
# the place where a stop was last taken out. Only rules set `fleet`, `minutes`, `cost` and `overrun`.
_ROUTE = record(
    "depot first last size step key priced_key stamp gap older_gap fleet",
    "length load margin overload loss minutes cost overrun",
)
# The same for all of a depot's routes, at the first `step` that fits the depot. Its `margin` is net of handling.
_DEPOT = record("size step stamp", "margin overload loss")
# `value` is margins and prizes less route costs. No route lies beyond the first `slots`. `running` counts
# the routes of each kind of vehicle.
_TOTALS = record("served routes slots", "value loss", ("excess", "f8", 3), ("running", "i8", MAX_FLEETS))
_CONTROL = record(
    "iteration scan overlooked visits_changed routes_changed depots_changed pooled unsaved roomy zone old_level",
    "best",
    ("penalty", "f8", 3),
    ("least_penalty", "f8", 3),
    ("broken", "i8", 3),
    ("random", "u8"),
)
_ITEM = record("customer route_end offer best_offer step", "later capacity room depot_room margin")
_MEMO = record("key", "margin")


class Solution(NamedTuple):
    visits: Records
    routes: Records
    depots: Records
    totals: Records  # one record
    route_sums: Floats  # [route, LOAD or MARGIN, step]
    depot_sums: Floats  # the same by depot, each route cut down to what its vehicle holds


class Knapsack(NamedTuple):
    """Room to choose whole markups in."""

    items: Records
    tail_sums: Floats  # [item, LOAD or MARGIN, step], over this item and all later ones
    bounds: Floats  # [item, offer]
    memo: Records


class State(NamedTuple):
    now: Solution
    saved: Solution  # what the records changed in this iteration held before it
    control: Records  # one record
    changed: Ints  # rows: the visits, the routes and the depots changed in this iteration
    pool: Ints  # customers waiting to be inserted
    pool_order: Floats
    lifted: Ints  # customers that a move holds while it rearranges them
    pooled_in: Ints  # [customer], the last iteration that pooled it
    scanned_in: Ints  # [route], the last scan that met it
    listed: Ints  # rows: the routes that one insertion tries, and the neighbour on each
    roomy: Ints  # routes that this iteration tries for every customer, because they have room
    route_gain: Floats  # [route], what that scan found the route to gain
    homes: Ints  # [customer, rank], the open depots best placed for it; a row may end in NOBODY
    best: Ints  # the best valid plan, as the node before each customer
    unsaved: Ints  # rows: the customers changed since `best` was written, and a flag for each customer


def new_state(instance: Instance) -> State:
    customers = len(instance.customers)
    slots = customers + 1
    return State(
        now=_new_solution(instance),
        saved=_new_solution(instance),
        control=np.zeros(1, _CONTROL),
        changed=np.zeros((3, max(slots, len(instance.depot_capacity))), np.int64),
        pool=np.zeros(customers, np.int64),
        pool_order=np.zeros(customers),
        lifted=np.zeros(customers, np.int64),
        pooled_in=np.zeros(customers, np.int64),
        scanned_in=np.zeros(slots, np.int64),
        listed=np.zeros((2, 64), np.int64),
        roomy=np.zeros(8, np.int64),
        route_gain=np.zeros(slots),
        homes=np.zeros((customers, HOMES), np.int64),
        best=np.zeros(customers, np.int64),
        unsaved=np.zeros((2, customers), np.int64),
    )


def new_knapsack(instance: Instance) -> Knapsack:
    items = len(instance.customers) + 1
    return Knapsack(
        items=np.zeros(items, _ITEM),
        tail_sums=np.zeros((items, 2, len(instance.step_price))),
        bounds=np.zeros((items, instance.offer_load.shape[1])),
        memo=np.zeros(1 << 16, _MEMO),
    )


def _new_solution(instance: Instance) -> Solution:
    customers, depots, steps = len(instance.customers), len(instance.depot_capacity), len(instance.step_price)
    # One slot more than there can be routes: the last stays empty, and stands for a new route in previews.
    return Solution(
        visits=np.zeros(customers, _VISIT),
        routes=np.zeros(customers + 1, _ROUTE),
        depots=np.zeros(depots, _DEPOT),
        totals=np.zeros(1, _TOTALS),
        route_sums=np.zeros((customers + 1, 2, steps)),
        depot_sums=np.zeros((depots, 2, steps)),
    )
