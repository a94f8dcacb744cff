"""The cheapest spot for one visit among one depot's routes of one day."""

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.chance import below
from priceroute.solvers.search.kernels.instance import NOBODY, ZERO, distance, distance_to
from priceroute.solvers.search.kernels.week.instance import (
    Instance,
    Segment,
    drive_time,
    join,
    larger,
    signed,
    smaller,
    stop_segment,
)
from priceroute.solvers.search.kernels.week.prices import cost_of_load
from priceroute.solvers.search.kernels.week.routes import bill, cost_of_vehicle, head, tail
from priceroute.solvers.search.kernels.week.service import Terms
from priceroute.solvers.search.kernels.week.state import TIME, VEHICLE, State, ends_of, visit_of

_FEW_ROUTES = 12  # up to here all are tried; else those of the neighbours, and those just changed
_SHORT_ROUTE = 30  # longer ones are mostly tried only at their ends and beside neighbours
_NEIGHBOURS, _CHANGED_ROUTES = 20, 8
_BLINK = 63  # a mask: each insertion overlooks one place in 64, so that it does not always repeat itself
_BLINKS = np.array([np.inf] + _BLINK * [0.0])


@inner
def find_spot(
    instance: Instance, state: State, customer: int, depot: int, day: int, terms: Terms, worst: float
) -> None:
    """Written to `state.spots[0, day]`. Its route is NOBODY for a new one, and its cost infinite beyond `worst`."""
    spot, penalty = state.spots[0, day], state.control[0].penalty
    spot.cost, spot.route = worst, NOBODY
    overlooked = below(state.control, ZERO + _BLINK + 1)
    has_long_routes, is_thorough = False, state.control[0].iteration & 15 == 0
    for index in range(_list_routes(instance, state, customer, depot, day)):
        route = state.listed[index]
        held = state.routes[route]
        capacity, held.load_cost = instance.fleets[held.fleet].capacity, 0.0
        if held.wish + terms.wish > capacity:
            wish, least, stake = held.wish + terms.wish, held.least + terms.least, held.stake + terms.stake
            held.load_cost = cost_of_load(instance, wish, least, stake, capacity, penalty[VEHICLE])
            held.load_cost -= cost_of_load(instance, held.wish, held.least, held.stake, capacity, penalty[VEHICLE])
        if held.load_cost >= spot.cost and not held.overrun:
            continue
        ends = ends_of(state, route)
        if held.size > _SHORT_ROUTE and not is_thorough:
            has_long_routes = True
            _try_spots(instance, state, customer, route, signed(state.visits[ends].before), ZERO + 2, overlooked)
        elif instance.has_windows or len(instance.minutes):
            _try_spots(instance, state, customer, route, ends, held.size + 1, overlooked)
        else:
            _try_shortest(instance, state, customer, route, overlooked)
    for rank in range(-1, min(_NEIGHBOURS, instance.neighbours.shape[1]) if has_long_routes else -1):
        near = state.visits[
            np.uint64(visit_of(state, customer if rank < 0 else instance.neighbours[customer, rank], day))
        ]
        before = signed(near.before)  # for the customer itself, where it last was
        route = signed(state.visits[before].route if rank < 0 else near.route)
        held = state.routes[route]
        if (
            route != NOBODY
            and held.size > _SHORT_ROUTE
            and held.scan == state.control[0].scan
            and held.depot == depot
            and held.day == day
        ):
            _try_spots(instance, state, customer, route, before, ZERO + 2, overlooked)
    _try_new_route(instance, state, customer, depot, day, terms)
    spot.cost = spot.cost if spot.cost < worst else np.inf


@inlined
def _list_routes(instance: Instance, state: State, customer: int, depot: int, day: int) -> int:
    """Each is listed once, and marked with the scan."""
    count, control = ZERO, state.control[0]
    control.scan += 1
    if state.slot_count[depot, day] > _FEW_ROUTES and control.iteration & 15:
        near = min(_NEIGHBOURS, instance.neighbours.shape[1])
        for rank in range(near + min(control.routes_changed, _CHANGED_ROUTES)):
            if rank < near:
                route = state.visits[np.uint64(visit_of(state, instance.neighbours[customer, rank], day))].route
            else:
                route = state.changed_routes[rank - near]
            held = state.routes[route]  # NOBODY indexes the last slot; few branches, as a processor cannot guess them
            is_new = (route != NOBODY) & (held.scan != control.scan) & (held.size > 0)
            is_new &= (held.depot == depot) & (held.day == day)
            state.listed[count], held.scan = route, control.scan if is_new else held.scan
            count += is_new
    route = NOBODY if count else state.first_slot[depot, day]
    while route != NOBODY and count < len(state.listed):
        state.listed[count], state.routes[route].scan = route, control.scan
        count += state.routes[route].size > 0
        route = state.routes[route].next
    return count


@inlined
def _try_shortest(instance: Instance, state: State, customer: int, route: int, overlooked: int) -> None:
    """Where time follows distance, the shortest detour is the best."""
    held, visits = state.routes[route], state.visits
    visit = chosen = np.uint64(ends_of(state, route))
    node, shortest = visits[visit].node, np.inf
    for _ in range(held.size + 1):
        after = np.uint64(visits[visit].after)
        following = visits[after]
        detour = distance_to(instance, customer, node) + distance(instance, customer, following.node) - following.leg
        detour += _BLINKS[np.uint64((following.node ^ overlooked) & _BLINK)]
        chosen, shortest = visit if detour < shortest else chosen, detour if detour < shortest else shortest
        visit, node = after, following.node
    least = held.load_cost + instance.fleets[held.fleet].cost_per_distance * shortest
    if least < state.spots[0, held.day].cost or shortest >= instance.barred or held.overrun:
        _try_in_full(instance, state, customer, route, signed(chosen))


@inner
def _try_spots(
    instance: Instance, state: State, customer: int, route: int, first: int, count: int, overlooked: int
) -> None:
    """Those after so many visits in a row. Each is priced in full only if its detour and lateness leave a chance."""
    held, visits, own = state.routes[route], state.visits, instance.customers[customer]
    spot, fine = state.spots[0, held.day], state.control[0].penalty[TIME]
    rate, per_late = instance.fleets[held.fleet].cost_per_distance, fine * instance.per_minute * instance.has_windows
    # With a matrix, a detour may save time.
    allowance = np.inf if state.control[0].iteration & 63 == 0 else fine * held.overrun - held.load_cost
    visit, ready = np.uint64(first), own.opens + own.service
    for _ in range(count):
        here = visits[visit]
        following, worst = visits[here.after], spot.cost + allowance
        leaves = here.head_earliest + here.head_duration - here.head_lateness
        if per_late * (leaves - own.closes) > worst and count > 2:
            break
        if not per_late * (ready - following.tail_latest) > worst:
            there, onward = distance_to(instance, customer, here.node), distance(instance, customer, following.node)
            least = rate * (there + onward - following.leg) if there + onward < instance.barred else 0.0
            if instance.has_windows:
                arrives = leaves + drive_time(instance, here.node, customer, there)
                next_arrival = smaller(larger(arrives, own.opens), own.closes) + own.service
                next_arrival += drive_time(instance, customer, following.node, onward)
                least += per_late * (
                    larger(arrives - own.closes, 0.0) + larger(next_arrival - following.tail_latest, 0.0)
                )
            if least < worst and (following.node ^ overlooked) & _BLINK:
                _try_in_full(instance, state, customer, route, signed(visit))
        visit = np.uint64(here.after)


@inlined
def _try_in_full(instance: Instance, state: State, customer: int, route: int, visit: int) -> None:
    held, here = state.routes[route], state.visits[visit]
    following = state.visits[here.after]
    there, onward = distance_to(instance, customer, here.node), distance(instance, customer, following.node)
    coming, going = (
        drive_time(instance, here.node, customer, there),
        drive_time(instance, customer, following.node, onward),
    )
    minutes, lateness = held.minutes + coming + going - following.drive + instance.customers[customer].service, 0.0
    if instance.has_windows:
        whole = join(join(head(state, visit), coming, stop_segment(instance, customer)), going, tail(state, here.after))
        minutes, lateness = whole.duration, whole.lateness
    cost, overrun = bill(instance, held.fleet, held.length + there + onward - following.leg, minutes, lateness)
    cost += held.load_cost - held.cost + state.control[0].penalty[TIME] * (overrun - held.overrun)
    spot = state.spots[0, held.day]
    if cost < spot.cost:
        spot.cost, spot.route, spot.after = cost, route, visit


@inlined
def _try_new_route(instance: Instance, state: State, customer: int, depot: int, day: int, terms: Terms) -> None:
    spot, penalty, home = state.spots[0, day], state.control[0].penalty, len(instance.customers) + depot
    there, back = distance_to(instance, customer, home), distance(instance, customer, home)
    shortest = there + back if there + back < instance.barred else 0.0
    for fleet in range(len(instance.fleets)):
        vehicle, lease = instance.fleets[fleet], cost_of_vehicle(instance, state, depot, fleet, day)
        if lease + vehicle.fixed_cost + vehicle.cost_per_distance * shortest < spot.cost:
            hours = Segment(0.0, 0.0, instance.depots[depot].opens, instance.depots[depot].closes)
            trip = join(hours, drive_time(instance, home, customer, there), stop_segment(instance, customer))
            trip = join(trip, drive_time(instance, customer, home, back), hours)
            cost, overrun = bill(instance, fleet, there + back, trip.duration, trip.lateness)
            cost += lease + penalty[TIME] * overrun
            cost += cost_of_load(instance, terms.wish, terms.least, terms.stake, vehicle.capacity, penalty[VEHICLE])
            if cost < spot.cost:
                spot.cost, spot.route, spot.fleet = cost, NOBODY, fleet
