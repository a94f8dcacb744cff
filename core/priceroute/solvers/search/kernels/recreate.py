"""Put the pooled customers back, each where it gains most, and leave out those who do not pay."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.capacity import JOIN, LEAVE, load_gain
from priceroute.solvers.search.kernels.chance import below, chance
from priceroute.solvers.search.kernels.instance import (
    NOBODY,
    Instance,
    depot_node,
    distance,
    distance_to,
    round_trip,
)
from priceroute.solvers.search.kernels.journal import ROUTES
from priceroute.solvers.search.kernels.routes import attach_inlined, detach, free_slot, is_customer, length_cost
from priceroute.solvers.search.kernels.state import HOMES, State

_NEIGHBOURS = 14  # whose routes are tried
_SHORT_ROUTE = 24  # longer routes are tried only beside neighbours, at their ends and in their gaps
_RUINED_ROUTES = 6  # tried as well, wherever they are: they have room
_BLINK = 63  # a mask: each insertion overlooks one place in 64, so that it does not always repeat itself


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
                attach_inlined(instance, state, customer, place.route, place.before)
    for index in range(pooled):
        customer = state.pool[index]
        optional = state.now.visits[customer].route != NOBODY and not instance.customers[customer].must_serve
        if optional and _leaving_gain(instance, state, customer) > 0:
            detach(instance, state, customer)


@inner
def order_pool(instance: Instance, state: State) -> None:
    """Sort the pool by one of the rules of Christiaens and Vanden Berghe: at random, largest, farthest or nearest."""
    rule = 11 * chance(state.control)
    for index in range(state.control[0].pooled):
        customer = state.pool[index]
        if rule < 4:
            rank = chance(state.control)
        elif rule < 8:
            rank = -instance.step_load[customer, 0] * (1 + 0.1 * chance(state.control))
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
    control.overlooked = below(state.control, _BLINK + 1)
    best = Place(least_gain, NOBODY, NOBODY)
    # Routes are listed first and tried afterwards, with few branches, because a processor cannot guess them.
    listed = 0
    for rank in range(min(_NEIGHBOURS, instance.neighbours.shape[1])):
        beside = instance.neighbours[customer, rank]
        listed = _list_route(state, listed, now.visits[np.uint64(beside)].route, beside)
    for index in range(min(control.routes_changed, _RUINED_ROUTES)):
        route = state.changed[ROUTES, index]
        listed = _list_route(state, listed, route, NOBODY)
        if now.routes[route].size > _SHORT_ROUTE:
            for gap in (now.routes[route].gap, now.routes[route].older_gap):
                if is_customer(state, gap) and now.visits[gap].route == route:
                    listed = _list_route(state, listed, route, gap)
    if least_gain == -np.inf and now.totals[0].routes >= instance.vehicles:
        listed = _list_route(state, listed, _any_route(state), NOBODY)
    for index in range(listed):
        best = _try_route(instance, state, customer, state.listed[0, index], state.listed[1, index], best)
    if now.totals[0].routes < instance.vehicles:
        best = _try_new_route(instance, state, customer, best)
    return best


@inlined
def _list_route(state: State, listed: int, route: int, beside: int) -> int:
    """A short route is listed once, and a long one beside each neighbour. NOBODY indexes the empty last slot."""
    size, scan = state.now.routes[route].size, state.control[0].scan
    wanted = (size > 0) & ((state.scanned_in[route] != scan) | (size > _SHORT_ROUTE))
    state.scanned_in[route], state.route_gain[route] = scan, np.nan
    state.listed[0, listed], state.listed[1, listed] = route, beside
    return listed + wanted


@inlined
def _any_route(state: State) -> int:
    """A random route, for a customer who must go somewhere and may have none nearby."""
    route = below(state.control, state.now.totals[0].slots)
    while state.now.routes[route].size == 0:
        route = (route + 1) % state.now.totals[0].slots
    return route


@inlined
def _try_route(instance: Instance, state: State, customer: int, route: int, beside: int, best: Place) -> Place:
    held = state.now.routes[route]
    if np.isnan(state.route_gain[route]):
        state.route_gain[route] = load_gain(instance, state, route, held.depot, customer, JOIN)
    # Only a matrix can make a detour negative; such rare places are looked for now and then.
    hasty = state.control[0].iteration & (7 if len(instance.customers) < 40 else 31)
    if state.route_gain[route] <= best.gain and hasty and held.length < instance.barred:
        return best
    if held.size <= _SHORT_ROUTE:
        detour, before = _shortest_detour(instance, state, customer, route)
    else:
        detour, before = _detour_beside(instance, state, customer, route, beside)
    gain = state.route_gain[route] - length_cost(instance, state, held.length, detour)
    return Place(gain, route, before) if gain > best.gain else best


@inlined
def _shortest_detour(instance: Instance, state: State, customer: int, route: int) -> tuple[float, int]:
    held, visits, overlooked = state.now.routes[route], state.now.visits, state.control[0].overlooked
    home = depot_node(instance, held.depot)
    shortest, place = _detour(instance, customer, held.last, home, distance(instance, held.last, home)), held.last
    before, after = home, held.first
    for _ in range(held.size):
        visit = visits[np.uint64(after)]  # an unsigned index spares the test for a negative one
        detour = _detour(instance, customer, before, after, visit.leg)
        better = (detour < shortest) & ((after ^ overlooked) & _BLINK != 0)
        shortest, place = detour if better else shortest, before if better else place
        before, after = after, visit.after
    return shortest, place


@inlined
def _detour_beside(instance: Instance, state: State, customer: int, route: int, beside: int) -> tuple[float, int]:
    """The better side of a stop or, without one, of the depot."""
    held = state.now.routes[route]
    middle, before, after = depot_node(instance, held.depot), held.last, held.first
    if beside != NOBODY:
        middle, before, after = beside, state.now.visits[beside].before, state.now.visits[beside].after
    ahead = _detour(instance, customer, before, middle, distance(instance, before, middle))
    behind = _detour(instance, customer, middle, after, distance(instance, middle, after))
    return (ahead, before) if ahead < behind else (behind, middle)


@inlined
def _detour(instance: Instance, customer: int, before: int, after: int, leg: float) -> float:
    return distance_to(instance, customer, before) + distance(instance, customer, after) - leg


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
