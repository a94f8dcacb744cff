"""The plan being worked on, with all that one thread needs to change it and to take the change back."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined
from priceroute.solvers.search.kernels.instance import Floats, Ints, Records
from priceroute.solvers.search.kernels.state import record
from priceroute.solvers.search.kernels.week.instance import Instance

VEHICLE, DEPOT, TIME = 0, 1, 2  # the limits that may be passed for a while, at a penalty; TIME also covers length
HOMES = 4

# A route is a ring of visits through one that stands for its depot. `leg` and `drive` lead here from `before`.
# With windows, the head runs from the depot to this visit, and the tail from this visit to the depot.
_VISIT = np.dtype(
    [
        *((name, "u4") for name in ("node", "before", "after")),
        ("route", "i4"),
        *((name, "f8") for name in ("leg", "drive")),
        *(
            (f"{end}_{part}", "f8")
            for end in ("head", "tail")
            for part in ("duration", "lateness", "earliest", "latest")
        ),
    ]
)
# A slot for a route keeps its depot and day for good, and `next` leads to their next slot. `counted` is the kind of
# vehicle that it is counted under, or NOBODY. `wish` and `least` are its loads at the offers that earn most and that
# take least room, and `stake` is the margin between the two. `load_cost` is of one more visit, in the last `scan` that
# met it. `stamp` is the last iteration that changed a record.
_ROUTE = record(
    "depot day next size fleet counted stamp scan unsaved",
    "load wish least stake length minutes cost overload overrun load_cost",
)
# `missing` has the days of its pattern on which a customer waits to be put back.
_SERVICE = record("depot pattern missing offer best_offer stamp pooled", "drop wish least stake value")
_DEPOT = record("size", "load wish least stake overload")
# A depot's vehicles of one kind: the `peak` of its days, how many count as paid for, and how many it may have.
_GARAGE = record("peak floor cap")
# `value` is the profit before depots' costs, which are `rent`. `idle` is the lease of vehicles paid for and not used.
_TOTALS = record("visits routes absent", "value rent idle", ("excess", "f8", 3), ("broken", "i8", 3))
# The `suspect` is the last route that was kept with a broken limit.
_CONTROL = record(
    "iteration scan slots routes_changed customers_changed journal pooled unsaved zone old_level held_zone suspect",
    "best",
    ("penalty", "f8", 3),
    ("least_penalty", "f8"),
    ("broken", "i8", 3),
    ("random", "u8"),
)
_SPOT = record("route after fleet", "cost")


class State(NamedTuple):
    visits: Records  # one for each day and customer, and then one for each slot
    routes: Records
    services: Records  # [customer]; its depot is NOBODY when it is not served
    depots: Records
    garages: Records  # [depot, kind]
    running: Ints  # [depot, kind, day]: routes
    held: Ints  # [kind]: vehicles needed or paid for
    first_slot: Ints  # [depot, day]
    slot_count: Ints
    levels: Ints  # [zone]
    homes: Ints  # [customer, rank]: the open depots best placed for it; a row may end in NOBODY
    totals: Records  # now, and before this iteration
    control: Records  # one record
    changed_routes: Ints
    old_routes: Records
    changed_customers: Ints
    old_services: Records
    journal: Ints  # the visits that the changed routes had
    old_visits: Records
    pool: Ints  # customers waiting to be inserted
    pool_order: Floats
    spots: Records  # rows: [day] for the depot being tried, and for the best so far
    listed: Ints  # the routes that one insertion tries
    best_after: Ints  # [visit], in the best valid plan
    best_fleet: Ints  # [slot]
    best_offer: Ints  # [customer]
    best_levels: Ints
    unsaved: Ints  # the routes changed since that was written


def new_state(instance: Instance) -> State:
    customers, depots, kinds = len(instance.customers), len(instance.depots), len(instance.fleets)
    stops, horizon = int(instance.customers["visits"].sum()), instance.horizon
    slots = 2 * stops + 4 * depots * horizon
    visits = horizon * customers + slots

    def ints(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    return State(
        visits=np.zeros(visits, _VISIT),
        routes=np.zeros(slots, _ROUTE),
        services=np.zeros(customers, _SERVICE),
        depots=np.zeros(depots, _DEPOT),
        garages=np.zeros((depots, kinds), _GARAGE),
        running=ints(depots, kinds, horizon),
        held=ints(kinds),
        first_slot=ints(depots, horizon),
        slot_count=ints(depots, horizon),
        levels=ints(len(instance.zone_starts) - 1),
        homes=ints(customers, HOMES),
        totals=np.zeros(2, _TOTALS),
        control=np.zeros(1, _CONTROL),
        changed_routes=ints(slots),
        old_routes=np.zeros(slots, _ROUTE),
        changed_customers=ints(customers),
        old_services=np.zeros(customers, _SERVICE),
        journal=ints(stops + slots),
        old_visits=np.zeros(stops + slots, _VISIT),
        pool=ints(customers),
        pool_order=np.zeros(customers),
        spots=np.zeros((2, horizon), _SPOT),
        listed=ints(128),
        best_after=ints(visits),
        best_fleet=ints(slots),
        best_offer=ints(customers),
        best_levels=ints(len(instance.zone_starts) - 1),
        unsaved=ints(slots),
    )


@inlined
def visit_of(state: State, customer: int, day: int) -> int:
    return day * len(state.services) + customer


@inlined
def ends_of(state: State, route: int) -> int:
    """The visit that stands for a route's depot."""
    return len(state.visits) - len(state.routes) + route
