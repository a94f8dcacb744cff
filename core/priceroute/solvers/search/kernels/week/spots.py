"""The cheapest spot for one visit among one depot's routes of one day."""

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.chance import below
from priceroute.solvers.search.kernels.instance import NOBODY, ZERO, distance, distance_to
from priceroute.solvers.search.kernels.week.instance import Instance, Segment, drive_time, join, signed, stop_segment
from priceroute.solvers.search.kernels.week.prices import cost_of_load
from priceroute.solvers.search.kernels.week.routes import bill, cost_of_vehicle, head, tail
from priceroute.solvers.search.kernels.week.service import Terms
from priceroute.solvers.search.kernels.week.state import TIME, VEHICLE, State, ends_of, visit_of

_FEW_ROUTES = 12  # up to here all are tried; else those of the neighbours, and those just changed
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
    for index in range(_list_routes(instance, state, customer, depot, day)):
        route = state.listed[index]
        held = state.routes[route]
        capacity, base = instance.fleets[held.fleet].capacity, 0.0
        if held.wish + terms.wish > capacity:
            wish, least, stake = held.wish + terms.wish, held.least + terms.least, held.stake + terms.stake
            base = cost_of_load(instance, wish, least, stake, capacity, penalty[VEHICLE])
            base -= cost_of_load(instance, held.wish, held.least, held.stake, capacity, penalty[VEHICLE])
        if base < spot.cost or held.overrun:
            if instance.has_windows or len(instance.minutes):
                cost, after = _timed_spot(instance, state, customer, route, spot.cost - base, overlooked)
            else:
                cost, after = _shortest_spot(instance, state, customer, route, spot.cost - base, overlooked)
            if base + cost < spot.cost:
                spot.cost, spot.route, spot.after = base + cost, route, after
    _try_new_route(instance, state, customer, depot, day, terms)
    spot.cost = spot.cost if spot.cost < worst else np.inf


@inlined
def _list_routes(instance: Instance, state: State, customer: int, depot: int, day: int) -> int:
    count, control = ZERO, state.control[0]
    if state.slot_count[depot, day] > _FEW_ROUTES:
        control.scan += 1
        near = min(_NEIGHBOURS, instance.neighbours.shape[1])
        for rank in range(near + min(control.routes_changed, _CHANGED_ROUTES)):
            if rank < near:
                route = state.visits[np.uint64(visit_of(state, instance.neighbours[customer, rank], day))].route
            else:
                route = state.changed_routes[0, rank - near]
            held = state.routes[route]  # NOBODY indexes the last slot, which has no size or is as good as any
            state.listed[count] = route
            count += (
                (route != NOBODY)
                & (held.scan != control.scan)
                & (held.size > 0)
                & (held.depot == depot)
                & (held.day == day)
            )
            held.scan = control.scan
        if count and control.iteration & 15:
            return count
    count, route = ZERO, state.first_slot[depot, day]
    while route != NOBODY and count < len(state.listed):
        state.listed[count] = route
        count += state.routes[route].size > 0
        route = state.routes[route].next
    return count


@inlined
def _shortest_spot(
    instance: Instance, state: State, customer: int, route: int, worst: float, overlooked: int
) -> tuple[float, int]:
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
    if (
        instance.fleets[held.fleet].cost_per_distance * shortest >= worst
        and shortest < instance.barred
        and not held.overrun
    ):
        return np.inf, NOBODY
    return _added_cost(instance, state, customer, route, signed(chosen)), signed(chosen)


@inlined
def _timed_spot(
    instance: Instance, state: State, customer: int, route: int, worst: float, overlooked: int
) -> tuple[float, int]:
    """Each spot is priced in full only if its detour and its lateness alone cost less than `worst`."""
    held, visits, own = state.routes[route], state.visits, instance.customers[customer]
    fine, rate = state.control[0].penalty[TIME], instance.fleets[held.fleet].cost_per_distance
    relief, per_late = fine * held.overrun, fine * instance.per_minute
    if state.control[0].iteration & 31 == 0:  # with a matrix, a detour may save time
        relief = np.inf
    visit, chosen = ends_of(state, route), NOBODY
    for _ in range(held.size + 1):
        here = visits[np.uint64(visit)]
        following = visits[here.after]
        leaves = here.head_earliest + here.head_duration - here.head_lateness
        if instance.has_windows and per_late * (leaves - own.closes) > worst + relief:
            break
        if not (instance.has_windows and per_late * (own.opens + own.service - following.tail_latest) > worst + relief):
            there, onward = distance_to(instance, customer, here.node), distance(instance, customer, following.node)
            least = rate * (there + onward - following.leg) if there + onward < instance.barred else 0.0
            if instance.has_windows:
                arrives = leaves + drive_time(instance, here.node, customer, there)
                next_arrival = min(max(arrives, own.opens), own.closes) + own.service
                next_arrival += drive_time(instance, customer, following.node, onward)
                least += per_late * (max(arrives - own.closes, 0.0) + max(next_arrival - following.tail_latest, 0.0))
            if least < worst + relief and (following.node ^ overlooked) & _BLINK:
                cost = _added_cost(instance, state, customer, route, visit)
                if cost < worst:
                    worst, chosen = cost, visit
        visit = signed(here.after)
    return worst if chosen != NOBODY else np.inf, chosen


@inlined
def _added_cost(instance: Instance, state: State, customer: int, route: int, visit: int) -> float:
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
    return cost - held.cost + state.control[0].penalty[TIME] * (overrun - held.overrun)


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
