"""Put the pooled customers back, each where it gains most, and leave out those who do not pay."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.capacity import JOIN, LEAVE, load_gain
from priceroute.solvers.search.kernels.instance import NOBODY, Instance, depot_node, distance, round_trip
from priceroute.solvers.search.kernels.journal import ROUTES
from priceroute.solvers.search.kernels.routes import attach, detach, free_slot, is_customer, length_cost
from priceroute.solvers.search.kernels.state import HOMES, State

_NEIGHBOURS = 16  # whose routes are tried
_SHORT_ROUTE = 24  # longer routes are tried only beside neighbours and at their ends
_RUINED_ROUTES = 6  # tried as well, wherever they are: they have room
_BLINK = 0.01  # the chance of overlooking a better place


class Place(NamedTuple):
    gain: float
    route: int
    before: int


@inner
def recreate(instance: Instance, state: State, patience: float) -> None:
    """Customers who lose up to `patience` are inserted on trial: a group may pay where no single one does."""
    pooled = state.control[0].pooled
    for index in range(pooled):
        customer = state.pool[index]
        if state.now.visits[customer].route == NOBODY:
            own = instance.customers[customer]
            place = _best_place(instance, state, customer, -np.inf if own.must_serve else -own.prize - patience)
            if place.route != NOBODY:
                attach(instance, state, customer, place.route, place.before)
    for index in range(pooled):
        customer = state.pool[index]
        optional = state.now.visits[customer].route != NOBODY and not instance.customers[customer].must_serve
        if optional and _leaving_gain(instance, state, customer) > 0:
            detach(instance, state, customer)


@inner
def order_pool(instance: Instance, state: State) -> None:
    """Sort the pool by one of the rules of Christiaens and Vanden Berghe: at random, largest, farthest or nearest."""
    rule = 11 * np.random.random()
    for index in range(state.control[0].pooled):
        customer = state.pool[index]
        if rule < 4:
            rank = np.random.random()
        elif rule < 8:
            rank = -instance.step_load[customer, 0] * (1 + 0.1 * np.random.random())
        else:
            rank = round_trip(instance, state.homes[customer, 0], customer) * (-1 if rule < 10 else 1)
        place = index
        while place > 0 and state.pool_order[place - 1] > rank:
            state.pool[place], state.pool_order[place] = state.pool[place - 1], state.pool_order[place - 1]
            place -= 1
        state.pool[place], state.pool_order[place] = customer, rank


@inlined
def _best_place(instance: Instance, state: State, customer: int, least_gain: float) -> Place:
    control, now = state.control[0], state.now
    control.scan += 1
    best = Place(least_gain, NOBODY, NOBODY)
    nearest = min(_NEIGHBOURS, instance.neighbours.shape[1])
    ruined = nearest + min(control.routes_changed, _RUINED_ROUTES)
    # One pass over the neighbours' routes, the ruined routes and, only if a must-serve customer has no place yet, all.
    for index in range(ruined + now.totals[0].slots):
        beside = NOBODY
        if index < nearest:
            beside = instance.neighbours[customer, index]
            route = NOBODY if beside == NOBODY else now.visits[beside].route
        elif index < ruined:
            route = state.changed[ROUTES, index - nearest]
        elif index == ruined and best.gain > -np.inf:
            break
        else:
            route = index - ruined
        if route != NOBODY and now.routes[route].size:
            best = _try_route(instance, state, customer, route, beside, best)
    if now.totals[0].routes < instance.vehicles:
        best = _try_new_route(instance, state, customer, best)
    return best


@inlined
def _try_route(instance: Instance, state: State, customer: int, route: int, beside: int, best: Place) -> Place:
    held, visits = state.now.routes[route], state.now.visits
    home = depot_node(instance, held.depot)
    first_meeting = state.scanned_in[route] != state.control[0].scan
    if first_meeting:
        state.scanned_in[route] = state.control[0].scan
        state.route_gain[route] = load_gain(instance, state, route, held.depot, customer, JOIN)
    elif held.size <= _SHORT_ROUTE:
        return best
    # Only a matrix can make a detour negative; such rare places are looked for in a few of the scans.
    if state.route_gain[route] <= best.gain and state.control[0].iteration & 7:
        return best
    if held.size <= _SHORT_ROUTE:
        before, after = home, held.first
        while after != home:
            best = _try_leg(instance, state, customer, route, before, after, visits[after].leg, best)
            before, after = after, visits[after].after
    elif beside != NOBODY:
        visit = visits[beside]
        best = _try_leg(instance, state, customer, route, visit.before, beside, visit.leg, best)
        if is_customer(state, visit.after):
            best = _try_leg(instance, state, customer, route, beside, visit.after, visits[visit.after].leg, best)
    if first_meeting:
        if held.size > _SHORT_ROUTE:
            best = _try_leg(instance, state, customer, route, home, held.first, visits[held.first].leg, best)
        best = _try_leg(instance, state, customer, route, held.last, home, distance(instance, held.last, home), best)
    return best


@inlined
def _try_leg(
    instance: Instance, state: State, customer: int, route: int, before: int, after: int, leg: float, best: Place
) -> Place:
    detour = distance(instance, before, customer) + distance(instance, customer, after) - leg
    gain = state.route_gain[route] - length_cost(instance, state, state.now.routes[route].length, detour)
    if gain > best.gain and (best.route == NOBODY or np.random.random() > _BLINK):
        return Place(gain, route, before)
    return best


@inlined
def _try_new_route(instance: Instance, state: State, customer: int, best: Place) -> Place:
    empty = len(state.now.routes) - 1
    for rank in range(HOMES):
        depot = state.homes[customer, rank]
        if depot == NOBODY:
            break
        cost = instance.vehicle_cost + length_cost(instance, state, 0.0, round_trip(instance, depot, customer))
        if instance.step_margin[customer, 0] - cost > best.gain:
            gain = load_gain(instance, state, empty, depot, customer, JOIN) - cost
            if gain > best.gain:
                best = Place(gain, free_slot(state), depot_node(instance, depot))
    return best


@inlined
def _leaving_gain(instance: Instance, state: State, customer: int) -> float:
    visit = state.now.visits[customer]
    held = state.now.routes[visit.route]
    gain = load_gain(instance, state, visit.route, held.depot, customer, LEAVE) - instance.customers[customer].prize
    if held.size == 1:
        return gain + instance.vehicle_cost - length_cost(instance, state, held.length, -held.length)
    change = distance(instance, visit.before, visit.after) - visit.leg - distance(instance, customer, visit.after)
    return gain - length_cost(instance, state, held.length, change)
