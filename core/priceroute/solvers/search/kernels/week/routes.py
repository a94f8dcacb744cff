"""The changes that every move is made of. Each is noted in the journal first, so that it can be undone."""

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.instance import NOBODY, ZERO, barred_legs, distance
from priceroute.solvers.search.kernels.week.instance import (
    Instance,
    Segment,
    drive_time,
    excess,
    join,
    larger,
    signed,
    stop_segment,
)
from priceroute.solvers.search.kernels.week.state import TIME, VEHICLE, State, ends_of

_BARRED_EXCESS = 2.0


@inlined
def bill(instance: Instance, fleet: int, length: float, minutes: float, lateness: float) -> tuple[float, float]:
    """What a route costs, and by how much it passes its limits on length and time."""
    vehicle, overrun = instance.fleets[fleet], 0.0
    if length > 0.75 * instance.barred:
        barred = barred_legs(instance, length)
        length, overrun = length - barred * instance.barred, _BARRED_EXCESS * barred
    overrun += excess(length - vehicle.max_length, instance.per_length)
    overrun += excess(lateness + larger(minutes - vehicle.max_minutes, 0.0), instance.per_minute)
    return vehicle.fixed_cost + vehicle.cost_per_distance * length + vehicle.cost_per_minute * minutes, overrun


@inlined
def head(state: State, visit: int) -> Segment:
    own = state.visits[visit]
    return Segment(own.head_duration, own.head_lateness, own.head_earliest, own.head_latest)


@inlined
def tail(state: State, visit: int) -> Segment:
    own = state.visits[visit]
    return Segment(own.tail_duration, own.tail_lateness, own.tail_earliest, own.tail_latest)


@inlined
def touch_route(state: State, route: int) -> None:
    if state.routes[route].stamp != state.control[0].iteration:
        _note_route(state, route)


@inner
def _note_route(state: State, route: int) -> None:
    control, held = state.control[0], state.routes[route]
    state.old_routes[control.routes_changed] = held
    held.stamp = control.iteration
    state.changed_routes[control.routes_changed] = route
    control.routes_changed += 1
    visit = ends_of(state, route)
    for _ in range(held.size + 1):
        state.journal[control.journal], state.old_visits[control.journal] = visit, state.visits[visit]
        control.journal += 1
        visit = state.visits[visit].after


@inlined
def link(instance: Instance, state: State, first: int, second: int) -> None:
    origin, destination = state.visits[first], state.visits[second]
    origin.after, destination.before = second, first
    destination.leg = distance(instance, origin.node, destination.node) if first != second else 0.0
    destination.drive = drive_time(instance, origin.node, destination.node, destination.leg)


@inner
def attach(instance: Instance, state: State, visit: int, route: int, before: int) -> None:
    """Put a visit after another. The route's sums are stale until `refresh`."""
    touch_route(state, route)
    link(instance, state, visit, state.visits[before].after)
    link(instance, state, before, visit)
    state.visits[visit].route = route
    state.routes[route].size += 1
    state.totals[0].visits += 1


@inner
def detach(instance: Instance, state: State, visit: int) -> None:
    own = state.visits[visit]
    touch_route(state, own.route)
    link(instance, state, own.before, own.after)
    state.routes[own.route].size -= 1
    state.totals[0].visits -= 1
    own.route = NOBODY


@inner
def insert(instance: Instance, state: State, visit: int, route: int, before: int) -> None:
    """`attach` to a route whose sums are right, and keep them so."""
    held, own, following = state.routes[route], state.visits[visit], state.visits[state.visits[before].after]
    leg, drive = (following.leg, following.drive) if held.size else (0.0, 0.0)
    attach(instance, state, visit, route, before)
    service = state.services[own.node]
    held.length += own.leg + following.leg - leg
    held.minutes += own.drive + following.drive - drive + instance.customers[own.node].service
    held.wish, held.least, held.stake = held.wish + service.wish, held.least + service.least, held.stake + service.stake
    _settle(instance, state, route, held.load + service.drop, visit, visit)


@inner
def refresh(instance: Instance, state: State, route: int) -> None:
    """Work a route's sums out afresh."""
    held, depot = state.routes[route], state.visits[ends_of(state, route)]
    length, minutes = (depot.leg, depot.drive) if held.size else (0.0, 0.0)
    load = wish = least = stake = 0.0
    visit = depot.after
    for _ in range(held.size):
        own = state.visits[visit]
        service = state.services[own.node]
        length, minutes = length + own.leg, minutes + own.drive + instance.customers[own.node].service
        load, wish, least = load + service.drop, wish + service.wish, least + service.least
        stake, visit = stake + service.stake, own.after
    held.length, held.minutes, held.wish, held.least, held.stake = length, minutes, wish, least, stake
    _settle(instance, state, route, load, signed(depot.after), signed(depot.before))


@inner
def _settle(instance: Instance, state: State, route: int, load: float, first: int, last: int) -> None:
    """Bring the totals up to date; and with windows, the heads from the `first` visit and the tails to the `last`."""
    held, lateness = state.routes[route], 0.0
    if instance.has_windows and held.size:
        held.minutes, lateness, _, _ = _time_segments(instance, state, route, first, last)
    cost, overrun = bill(instance, held.fleet, held.length, held.minutes, lateness) if held.size else (0.0, 0.0)
    state.totals[0].value -= cost - held.cost
    count_excess(state, TIME, held.overrun, overrun)
    held.cost, held.overrun = cost, overrun
    set_load(instance, state, route, load)
    count_vehicle(instance, state, route)


@inlined
def _time_segments(instance: Instance, state: State, route: int, first: int, last: int) -> Segment:
    visits, ends = state.visits, np.uint64(ends_of(state, route))
    forwards, backwards = np.uint64(first), np.uint64(last)
    ahead, behind = head(state, visits[forwards].before), tail(state, visits[backwards].after)
    drive = visits[visits[backwards].after].drive
    while forwards != ends or backwards != ends:  # both at once, as each is a chain of sums that wait for each other
        if forwards != ends:
            own = visits[forwards]
            ahead = join(ahead, own.drive, stop_segment(instance, own.node))
            own.head_duration, own.head_lateness, own.head_earliest, own.head_latest = ahead
            forwards = np.uint64(own.after)
        if backwards != ends:
            own = visits[backwards]
            behind = join(stop_segment(instance, own.node), drive, behind)
            own.tail_duration, own.tail_lateness, own.tail_earliest, own.tail_latest = behind
            backwards, drive = np.uint64(own.before), own.drive
    return join(ahead, visits[ends].drive, tail(state, ends_of(state, route)))


@inlined
def set_load(instance: Instance, state: State, route: int, load: float) -> None:
    held = state.routes[route]
    overload = excess(load - instance.fleets[held.fleet].capacity, instance.per_load)
    count_excess(state, VEHICLE, held.overload, overload)
    held.load, held.overload = load, overload


@inlined
def count_excess(state: State, limit: int, old: float, new: float) -> None:
    totals = state.totals[0]
    totals.broken[limit] += int(new > 0) - int(old > 0)
    totals.excess[limit] = totals.excess[limit] + new - old if totals.broken[limit] else 0.0


@inlined
def count_vehicle(instance: Instance, state: State, route: int) -> None:
    held = state.routes[route]
    fleet = held.fleet if held.size else NOBODY
    if fleet != held.counted:
        if held.counted != NOBODY:
            _count_route(instance, state, route, held.counted, NOBODY)
        if fleet != NOBODY:
            _count_route(instance, state, route, fleet, -NOBODY)
        held.counted = fleet


@inner
def _count_route(instance: Instance, state: State, route: int, fleet: int, change: int) -> None:
    depot, totals = state.routes[route].depot, state.totals[0]
    garage, lease = state.garages[depot, fleet], instance.fleets[fleet].lease
    state.running[depot, fleet, state.routes[route].day] += change
    totals.routes += change
    peak = ZERO
    for day in range(instance.horizon):
        peak = max(peak, state.running[depot, fleet, day])
    totals.value -= lease * (peak - garage.peak)
    totals.idle += lease * (max(garage.floor - peak, 0) - max(garage.floor - garage.peak, 0))
    state.held[fleet] += max(peak, garage.floor) - max(garage.peak, garage.floor)
    garage.peak = peak


@inlined
def cost_of_vehicle(instance: Instance, state: State, depot: int, fleet: int, day: int) -> float:
    """For one more route on that day: nothing, a lease, or infinity if there is no vehicle for it."""
    garage, running = state.garages[depot, fleet], state.running[depot, fleet, day]
    if running < max(garage.peak, garage.floor):
        return 0.0
    is_spare = running < garage.cap and state.held[fleet] < instance.fleets[fleet].vehicles
    return instance.fleets[fleet].lease if is_spare else float("inf")


@inner
def empty_slot(instance: Instance, state: State, depot: int, day: int) -> int:
    """Of that depot and day; NOBODY if all slots are taken."""
    route, control = state.first_slot[depot, day], state.control[0]
    while route != NOBODY and (state.routes[route].size or state.routes[route].counted != NOBODY):
        route = state.routes[route].next
    if route != NOBODY or control.slots == len(state.routes):
        return route
    route, control.slots = control.slots, control.slots + 1
    held, ends = state.routes[route], ends_of(state, route)
    held.depot, held.day, held.counted, held.next = depot, day, NOBODY, state.first_slot[depot, day]
    state.first_slot[depot, day] = route
    state.slot_count[depot, day] += 1
    own, hours = state.visits[ends], instance.depots[depot]
    own.node, own.route, own.before, own.after = len(instance.customers) + depot, route, ends, ends
    own.leg = own.drive = 0.0
    own.head_earliest = own.tail_earliest = hours.opens
    own.head_latest = own.tail_latest = hours.closes
    state.best_after[ends] = ends
    return route
