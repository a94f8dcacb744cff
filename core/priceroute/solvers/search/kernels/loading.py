"""Setting a state to a given plan, and making that plan fit."""

import numpy as np

from priceroute.solvers.compiled import inner, lean_kernel
from priceroute.solvers.search.kernels.instance import FLEET_STRIDE, NOBODY, RULED, ZERO, Floats, Instance, Ints
from priceroute.solvers.search.kernels.journal import begin, commit
from priceroute.solvers.search.kernels.levels import write_level
from priceroute.solvers.search.kernels.market import trip_cost
from priceroute.solvers.search.kernels.markups import settle_losses
from priceroute.solvers.search.kernels.recreate import recreate
from priceroute.solvers.search.kernels.routes import attach, detach, dissolve, pool, route_profit
from priceroute.solvers.search.kernels.state import HOMES, Knapsack, State
from priceroute.solvers.search.kernels.vehicles import choose_vehicle, spare_vehicles


def load(instance: Instance, state: State, before: Ints) -> None:
    """Set the state to a plan, given as the node before each customer. Zones take their `best_level`."""
    now, slots = state.now, state.now.totals["slots"][0]
    for array in (now.routes[:slots], now.route_sums[:slots], now.depots, now.depot_sums, now.totals, state.unsaved):
        array.view(np.uint8).fill(0)
    now.visits["route"] = state.best[:] = NOBODY
    # Restart the count too, so that a run does not depend on what this state was used for before.
    now.visits["stamp"] = state.pooled_in[:] = state.scanned_in[:] = state.control[:] = 0
    state.control["best"] = -np.inf
    after = np.full(len(before) + 1, NOBODY)
    after[np.minimum(before, len(before))] = np.arange(len(before))
    _attach_all(instance, state, before, after)


@lean_kernel
def _attach_all(instance: Instance, state: State, before: Ints, after: Ints) -> None:
    begin(state)
    if len(instance) == RULED:
        for zone in range(len(instance.rules.zones)):
            write_level(instance, zone, instance.rules.zones[zone].best_level)
    for first in range(len(before)):
        if before[first] >= len(before):
            customer, route = first, state.now.totals[0].routes
            state.now.routes[route].fleet, node = before[first] // FLEET_STRIDE, before[first] % FLEET_STRIDE
            while customer != NOBODY:
                attach(instance, state, customer, route, node)
                node, customer = customer, after[customer]


@lean_kernel
def make_fit(instance: Instance, state: State, knapsack: Knapsack, strictly: bool) -> None:
    """Cut a loaded plan down to the fleet and add who must be served; `strictly` also empties what is overfull."""
    now = state.now
    if strictly:
        begin(state)
    if now.totals[0].routes > instance.vehicles:
        _trim_fleet(instance, state)
    if len(instance) == RULED:
        for route in range(now.totals[0].slots):
            if now.routes[route].size and spare_vehicles(instance, state, now.routes[route].fleet) < 0:
                choose_vehicle(instance, state, route)
    for customer in range(len(now.visits)):
        route = now.visits[customer].route
        if route == NOBODY:
            if instance.customers[customer].must_serve:
                pool(state, customer)
        elif strictly:
            held = now.routes[route]
            if held.overload or now.depots[held.depot].overload or held.overrun or held.length > instance.max_length:
                pool(state, customer)
                detach(instance, state, customer)
    recreate(instance, state, 0.0)
    settle_losses(instance, state, knapsack)
    commit(instance, state)


@inner
def _trim_fleet(instance: Instance, state: State) -> None:
    totals, profits = state.now.totals[0], state.route_gain
    for route in range(totals.slots):
        profits[route] = route_profit(instance, state, route)
    while totals.routes > instance.vehicles:
        worst = ZERO
        for route in range(totals.slots):
            if profits[route] < profits[worst]:
                worst = route
        dissolve(instance, state, worst)
        profits[worst] = np.inf


@lean_kernel
def rank_homes(instance: Instance, depots: Ints, surcharge: Floats, homes: Ints, trips: Floats) -> None:
    """List for each customer the `depots` with the cheapest trips, each with its `surcharge` added."""
    for customer in range(len(homes)):
        for rank in range(HOMES):
            homes[customer, rank], trips[customer, rank] = NOBODY, np.inf
        for index in range(len(depots)):
            trip, rank = trip_cost(instance, depots[index], customer) + surcharge[index], HOMES
            while rank > 0 and trip < trips[customer, rank - 1]:
                rank -= 1
                if rank + 1 < HOMES:
                    homes[customer, rank + 1], trips[customer, rank + 1] = homes[customer, rank], trips[customer, rank]
            if rank < HOMES:
                homes[customer, rank], trips[customer, rank] = depots[index], trip
