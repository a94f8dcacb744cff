"""Put the pooled customers back, each where it gains most, and leave out those who do not pay."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.capacity import JOIN, LEAVE, load_gain
from priceroute.solvers.search.kernels.chance import below, chance
from priceroute.solvers.search.kernels.instance import (
    NOBODY,
    RULED,
    ZERO,
    Instance,
    capacity_of,
    depot_node,
    distance,
    distance_to,
    round_trip,
)
from priceroute.solvers.search.kernels.journal import ROUTES
from priceroute.solvers.search.kernels.routes import attach_inlined, detach, free_slot, is_customer, length_cost
from priceroute.solvers.search.kernels.state import HOMES, LENGTH, LOAD, VEHICLE, State
from priceroute.solvers.search.kernels.vehicles import (
    Trip,
    added_minutes,
    best_vehicle,
    bill,
    is_cramped,
    set_vehicle,
    trip_gain,
)

_NEIGHBOURS = 14  # whose routes are tried
_SHORT_ROUTE = 48  # longer routes are tried only beside neighbours, at their ends and in their gaps
_RUINED_ROUTES = 6  # tried as well, wherever they are: they have room
_SEARCHED_SLOTS = 200  # for routes with room
_BLINK = 63  # a mask: each insertion overlooks one place in 64, so that it does not always repeat itself
_BLINKS = np.array([np.inf] + _BLINK * [0.0])


class Place(NamedTuple):
    gain: float
    route: int
    before: int
    fleet: int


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
                route = place.route if state.now.routes[place.route].size else free_slot(state)
                if len(instance) == RULED and place.fleet != state.now.routes[route].fleet:
                    held = state.now.routes[route]
                    depot = held.depot if held.size else place.before - len(instance.customers)
                    set_vehicle(instance, state, route, depot, place.fleet)
                attach_inlined(instance, state, customer, route, place.before)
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


@inner
def list_roomy_routes(instance: Instance, state: State) -> None:
    """Those of the disturbed depots that have room for one of the pool. They may pass by without a stop near it."""
    control, now = state.control[0], state.now
    smallest = state.pool[0]
    for index in range(control.pooled):
        if instance.step_load[state.pool[index], 0] < instance.step_load[smallest, 0]:
            smallest = state.pool[index]
    slots = now.totals[0].slots
    route = below(state.control, slots)
    for _ in range(min(slots, _SEARCHED_SLOTS) if control.pooled else 0):
        route = route + 1 if route + 1 < slots else 0
        held = now.routes[route]
        home = now.depots[held.depot]
        fits = held.load + instance.step_load[smallest, home.step] <= capacity_of(instance, held.fleet)
        near = (home.stamp == control.iteration) & (held.stamp != control.iteration) & (held.size > 0)
        if fits & near and control.roomy < len(state.roomy):
            state.roomy[control.roomy] = route
            control.roomy += 1


@inlined
def _best_place(instance: Instance, state: State, customer: int, least_gain: float) -> Place:
    control, now = state.control[0], state.now
    control.scan += 1
    control.overlooked = below(state.control, _BLINK + 1)
    best = Place(least_gain, NOBODY, NOBODY, ZERO)
    if now.totals[0].routes < instance.vehicles:  # first, so that full routes need no closer look
        best = _try_new_route(instance, state, customer, best)
    # Beyond this load, the penalty would outweigh all that the customer could gain.
    affordable = np.floor((instance.step_margin[customer, 0] - best.gain) / control.penalty[VEHICLE])
    heaviest = instance.capacity + affordable * instance.load_unit - instance.step_load[customer, -1]
    if not _is_hasty(instance, state) or now.totals[0].excess[VEHICLE] + now.totals[0].excess[LENGTH] > 0:
        heaviest = np.inf
    # Routes are listed first and tried afterwards, with few branches, because a processor cannot guess them.
    listed = 0
    for rank in range(min(_NEIGHBOURS, instance.neighbours.shape[1])):
        beside = instance.neighbours[customer, rank]
        listed = _list_route(instance, state, listed, heaviest, now.visits[np.uint64(beside)].route, beside)
    for index in range(min(control.routes_changed, _RUINED_ROUTES)):
        route = state.changed[ROUTES, index]
        listed = _list_route(instance, state, listed, heaviest, route, NOBODY)
        if now.routes[route].size > _SHORT_ROUTE:
            for gap in (now.routes[route].gap, now.routes[route].older_gap):
                if is_customer(state, gap) and now.visits[gap].route == route:
                    listed = _list_route(instance, state, listed, heaviest, route, gap)
    for index in range(control.roomy):
        listed = _list_route(instance, state, listed, heaviest, state.roomy[index], NOBODY)
    if least_gain == -np.inf and now.totals[0].routes >= instance.vehicles:
        listed = _list_route(instance, state, listed, heaviest, _any_route(state), NOBODY)
    for index in range(listed):
        best = _try_route(instance, state, customer, state.listed[0, index], state.listed[1, index], best)
    return best


@inlined
def _list_route(instance: Instance, state: State, listed: int, heaviest: float, route: int, beside: int) -> int:
    """A short route is listed once, and a long one beside each neighbour. NOBODY indexes the empty last slot."""
    size, scan = state.now.routes[route].size, state.control[0].scan
    wanted = (size > 0) & ((state.scanned_in[route] != scan) | (size > _SHORT_ROUTE))
    wanted &= state.now.route_sums[route, LOAD, len(instance.step_price) - 1] <= heaviest
    state.scanned_in[route], state.route_gain[route] = scan, np.nan
    state.listed[0, listed], state.listed[1, listed] = route, beside
    return listed + wanted


@inlined
def _is_hasty(instance: Instance, state: State) -> bool:
    """Only a matrix can make a detour negative; such rare places are looked for now and then."""
    return state.control[0].iteration & (7 if len(instance.customers) < 40 else 63) != 0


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
        state.route_gain[route] = load_gain(instance, state, route, held.depot, held.fleet, customer, JOIN)
    if len(instance) == RULED:
        return _try_with_rules(instance, state, customer, route, beside, best)
    if state.route_gain[route] <= best.gain and _is_hasty(instance, state) and held.length < instance.barred:
        return best
    if held.size <= _SHORT_ROUTE:
        detour, before = _shortest_detour(instance, state, customer, route)
    else:
        detour, before = _detour_beside(instance, state, customer, route, beside)
    gain = state.route_gain[route] - length_cost(instance, state, held.length, detour)
    return Place(gain, route, before, ZERO) if gain > best.gain else best


@inlined
def _try_with_rules(instance: Instance, state: State, customer: int, route: int, beside: int, best: Place) -> Place:
    """Other kinds of vehicle are looked at only where the route's own is too small or cannot go that far."""
    held, several = state.now.routes[route], len(instance.rules.fleets) > 1
    cramped = several and is_cramped(instance, state, route, customer)
    if _is_hasty(instance, state) and held.length < instance.barred:
        if state.route_gain[route] <= best.gain and not cramped and not held.overrun:
            return best
        least = Trip(held.length, held.minutes + instance.rules.stops[customer].service)
        most = state.route_gain[route] + trip_gain(instance, state, route, held.fleet, least)
        if most <= best.gain and (cramped or (several and bill(instance, held.fleet, least)[1] > 0)):
            most = best_vehicle(instance, state, route, held.depot, customer, JOIN, least, best.gain)[0]
        if most <= best.gain:
            return best
    if held.size > _SHORT_ROUTE:
        detour, before = _detour_beside(instance, state, customer, route, beside)
    elif len(instance.rules.minutes):
        detour, before = _cheapest_detour(instance, state, customer, route)
    else:
        detour, before = _shortest_detour(instance, state, customer, route)
    after = state.now.visits[before].after if is_customer(state, before) else held.first
    trip = Trip(held.length + detour, held.minutes + added_minutes(instance, before, customer, after))
    if cramped or (several and bill(instance, held.fleet, trip)[1] > 0):
        gain, fleet = best_vehicle(instance, state, route, held.depot, customer, JOIN, trip, best.gain)
    else:
        gain, fleet = state.route_gain[route] + trip_gain(instance, state, route, held.fleet, trip), held.fleet
    return Place(gain, route, before, fleet) if gain > best.gain else best


@inlined
def _cheapest_detour(instance: Instance, state: State, customer: int, route: int) -> tuple[float, int]:
    """With a matrix of minutes, the shortest need not be the quickest."""
    held, visits, overlooked = state.now.routes[route], state.now.visits, state.control[0].overlooked
    before, after = depot_node(instance, held.depot), held.first
    haste = 1e-6 * instance.stop_cost / instance.rules.stop_minutes  # breaks ties where driving is free
    most, chosen, place = -np.inf, 0.0, before
    for _ in range(held.size + 1):
        detour = _detour(instance, customer, before, after, distance(instance, before, after))
        trip = Trip(held.length + detour, held.minutes + added_minutes(instance, before, customer, after))
        gain = trip_gain(instance, state, route, held.fleet, trip) - haste * trip.minutes
        if gain > most and not (is_customer(state, after) and _blink(after, overlooked)):
            most, chosen, place = gain, detour, before
        before, after = after, visits[after].after if is_customer(state, after) else after
    return chosen, place


@inlined
def _shortest_detour(instance: Instance, state: State, customer: int, route: int) -> tuple[float, int]:
    held, visits, overlooked = state.now.routes[route], state.now.visits, state.control[0].overlooked
    home = depot_node(instance, held.depot)
    shortest, place = _detour(instance, customer, held.last, home, distance(instance, held.last, home)), held.last
    before, after = home, held.first
    # The hottest loop of all, so it is written out for each source of distances.
    if len(instance.transposed):
        inward, outward = instance.transposed[customer], instance.matrix[customer]
        for _ in range(held.size):
            visit = visits[np.uint64(after)]  # an unsigned index spares the test for a negative one
            detour = inward[np.uint64(before)] + outward[np.uint64(after)] - visit.leg + _blink(after, overlooked)
            place, shortest = before if detour < shortest else place, detour if detour < shortest else shortest
            before, after = after, visit.after
        return shortest, place
    arriving = distance(instance, home, customer)
    for _ in range(held.size):
        visit, leaving = visits[np.uint64(after)], distance(instance, customer, after)
        detour = arriving + leaving - visit.leg + _blink(after, overlooked)
        place, shortest = before if detour < shortest else place, detour if detour < shortest else shortest
        arriving = distance(instance, after, customer) if len(instance.matrix) else leaving
        before, after = after, visit.after
    return shortest, place


@inlined
def _blink(node: int, overlooked: int) -> float:
    """Added to a detour, because a second condition on the running minimum makes its loop far slower."""
    return _BLINKS[np.uint64((node ^ overlooked) & _BLINK)]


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
    empty = len(state.now.routes) - 1  # stands for any free slot
    for rank in range(HOMES):
        depot = state.homes[customer, rank]
        if depot == NOBODY:
            break
        home, length = depot_node(instance, depot), round_trip(instance, depot, customer)
        if len(instance) == RULED:
            trip, least = Trip(length, added_minutes(instance, home, customer, home)), best.gain + instance.vehicle_cost
            gain, fleet = best_vehicle(instance, state, empty, depot, customer, JOIN, trip, least)
            if gain > least:
                best = Place(gain - instance.vehicle_cost, empty, home, fleet)
            continue
        cost = instance.vehicle_cost + length_cost(instance, state, 0.0, length)
        if instance.step_margin[customer, 0] - cost > best.gain:
            gain = load_gain(instance, state, empty, depot, ZERO, customer, JOIN) - cost
            if gain > best.gain:
                best = Place(gain, empty, home, ZERO)
    return best


@inlined
def _leaving_gain(instance: Instance, state: State, customer: int) -> float:
    visit = state.now.visits[customer]
    held = state.now.routes[visit.route]
    gain = load_gain(instance, state, visit.route, held.depot, held.fleet, customer, LEAVE)
    gain -= instance.customers[customer].prize
    if held.size == 1:
        if len(instance) == RULED:
            return gain + instance.vehicle_cost + held.cost + state.control[0].penalty[LENGTH] * held.overrun
        return gain + instance.vehicle_cost - length_cost(instance, state, held.length, -held.length)
    change = distance(instance, visit.before, visit.after) - visit.leg - distance(instance, customer, visit.after)
    if len(instance) == RULED:
        trip = Trip(held.length + change, held.minutes - added_minutes(instance, visit.before, customer, visit.after))
        return gain + trip_gain(instance, state, visit.route, held.fleet, trip)
    return gain - length_cost(instance, state, held.length, change)
