"""The moves. Each disturbs the plan around a seed customer and pools whom it frees; `recreate` then mends the plan."""

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.chance import below, chance
from priceroute.solvers.search.kernels.instance import NOBODY, ZERO
from priceroute.solvers.search.kernels.week.instance import Instance, signed
from priceroute.solvers.search.kernels.week.prices import change_level, shake_offer
from priceroute.solvers.search.kernels.week.routes import (
    attach,
    cost_of_vehicle,
    count_vehicle,
    detach,
    empty_slot,
    link,
    touch_route,
)
from priceroute.solvers.search.kernels.week.service import pool, serve, terms_at, unserve
from priceroute.solvers.search.kernels.week.state import HOMES, State, ends_of, visit_of

ANY_DAY = NOBODY
_MEAN_REMOVED, _MEAN_REPLANNED = 10.0, 6.0  # visits on one day, or customers with all their visits
_REPLANNING = 0.4  # the share of moves that let patterns and depots change
_LONGEST_STRING = 10
_UNSERVED = 6  # nearby unserved customers tried in a move
_LONGEST_REBUILT = 30  # longer routes are dissolved only now and then, in proportion
_REPRICED = 2.0  # customers in an iteration, on average, by changes of level


@inner
def disturb(instance: Instance, state: State, seed: int) -> None:
    """Choose a move. Nearly all end by removing strings around the seed, which smooths the seams."""
    own, control = instance.customers[seed], state.control
    if own.zone != NOBODY and own.zone != control[0].held_zone:
        size = instance.zone_starts[own.zone + 1] - instance.zone_starts[own.zone]
        if chance(control) < min(_REPRICED / size, 0.2):
            change_level(instance, state, own.zone)
            if chance(control) < 0.6:
                return
    if instance.has_offers and chance(control) < 0.15:
        for _ in range(1 + below(control, ZERO + 3)):
            shake_offer(instance, state, seed)
            seed = instance.neighbours[seed, below(control, instance.neighbours.shape[1])]
        if chance(control) < 0.7:
            return
    pattern, draw = state.services[seed].pattern, chance(control)
    day = _random_day(instance, state, pattern or instance.customers[seed].days)
    route = state.visits[visit_of(state, seed, day)].route
    replans = instance.horizon == 1 or route == NOBODY or chance(control) < _REPLANNING
    if draw < 0.04:
        day = assign_at_random(instance, state, seed)
    elif route != NOBODY and draw < 0.05:
        if below(control, state.routes[route].size) < _LONGEST_REBUILT:
            dissolve(instance, state, route, replans)
    elif route != NOBODY and draw < 0.06 and state.homes[seed, 1] != NOBODY:
        if below(control, state.routes[route].size) < _LONGEST_REBUILT:
            dissolve(instance, state, route, ZERO == 0)
            day = assign_at_random(instance, state, seed)
    elif route != NOBODY and draw < 0.12:
        swap_tails(instance, state, seed, day)
    elif route != NOBODY and draw < 0.2 and len(instance.fleets) > 1:
        change_vehicle(instance, state, route, below(control, len(instance.fleets)))
    remove_strings(instance, state, seed, ANY_DAY if replans and chance(control) < 0.7 else day, replans)


@inner
def remove_strings(instance: Instance, state: State, seed: int, day: int, replans: bool) -> None:
    """Slack induction by string removals (Christiaens and Vanden Berghe, 2020), with nearby unserved customers."""
    control, totals = state.control[0], state.totals[0]
    mean = _MEAN_REPLANNED if replans and instance.horizon > 1 else _MEAN_REMOVED
    longest = min(_LONGEST_STRING * mean / _MEAN_REMOVED, max(totals.visits / max(totals.routes, 1), 1.0))
    strings, unserved = 1 + int(chance(state.control) * (4 * mean / (1 + longest) - 1)), _UNSERVED * replans
    control.scan += 1
    for rank in range(-1, instance.neighbours.shape[1]):
        customer = seed if rank < 0 else instance.neighbours[seed, rank]
        service = state.services[customer]
        if strings == 0 and rank > 2 * unserved:
            break
        if service.pooled == control.iteration:
            continue
        if service.depot == NOBODY:
            if unserved and chance(state.control) < 0.8:
                pool(state, customer)
                unserved -= 1
        elif strings:
            visit = visit_of(state, customer, _random_day(instance, state, service.pattern) if day == ANY_DAY else day)
            route = state.visits[visit].route
            if route != NOBODY and state.routes[route].scan != control.scan:
                state.routes[route].scan = control.scan
                _remove_string(instance, state, visit, longest, replans)
                strings -= 1


@inlined
def _remove_string(instance: Instance, state: State, visit: int, longest: float, replans: bool) -> None:
    """Remove a run of stops around the visit; half of the time, spare a stretch inside it."""
    visits, route = state.visits, state.visits[visit].route
    size, ends = state.routes[route].size, ends_of(state, route)
    removed, spared = min(1 + int(chance(state.control) * min(size, longest)), size), ZERO
    if 1 < removed < size and chance(state.control) < 0.5:
        spared = min(size - removed, 1 + below(state.control, ZERO + (100 if chance(state.control) < 0.5 else 5)))
    first = last = visit
    backwards = below(state.control, removed + spared)
    for index in range(removed + spared - 1):
        if visits[first].before != ends and (index < backwards or visits[last].after == ends):
            first = visits[first].before
        else:
            last = visits[last].after
    gap = 1 + below(state.control, removed - 1)
    for index in range(removed + spared):
        following = visits[first].after
        if not gap <= index < gap + spared:
            _remove(instance, state, first, replans)
        first = following


@inner
def _remove(instance: Instance, state: State, visit: int, replans: bool) -> None:
    customer = signed(state.visits[visit].node)
    pool(state, customer)
    if replans:
        unserve(instance, state, customer)
    else:
        state.services[customer].missing |= 1 << state.routes[state.visits[visit].route].day
        detach(instance, state, visit)


@inner
def dissolve(instance: Instance, state: State, route: int, replans: bool) -> None:
    while state.routes[route].size:
        _remove(instance, state, signed(state.visits[ends_of(state, route)].after), replans)
    count_vehicle(instance, state, route)


@inner
def assign_at_random(instance: Instance, state: State, seed: int) -> int:
    """Give the seed any depot, pattern and offer, and mostly a route of its own on one day, which is returned."""
    own, control, rank = instance.customers[seed], state.control, ZERO
    while rank + 1 < HOMES and state.homes[seed, rank + 1] != NOBODY and chance(control) < 0.45:
        rank += 1
    depot = state.homes[seed, rank]
    pattern = instance.patterns[own.first_pattern + below(control, own.end_pattern - own.first_pattern)]
    day, fleet = _random_day(instance, state, pattern), below(control, len(instance.fleets))
    if terms_at(instance, state, seed, depot).best_offer == NOBODY:
        return day
    pool(state, seed)
    unserve(instance, state, seed)
    serve(instance, state, seed, depot, pattern, below(control, 2 * own.offer_count))
    if chance(control) < 0.3:
        return day
    if cost_of_vehicle(instance, state, depot, fleet, day) == np.inf:
        taken = _random_route(state, depot, day, fleet)
        if taken != NOBODY:
            dissolve(instance, state, taken, chance(control) < 0.5)
    route = empty_slot(instance, state, depot, day)
    if route != NOBODY and cost_of_vehicle(instance, state, depot, fleet, day) < np.inf:
        attach(instance, state, visit_of(state, seed, day), route, ends_of(state, route))
        state.routes[route].fleet = fleet
        state.services[seed].missing &= ~(1 << day)
        count_vehicle(instance, state, route)
    return day


@inner
def change_vehicle(instance: Instance, state: State, route: int, fleet: int) -> None:
    """Give a route another kind of vehicle: a spare one, or that of another route of its depot and day."""
    held = state.routes[route]
    other = _random_route(state, held.depot, held.day, fleet)
    is_spare = cost_of_vehicle(instance, state, held.depot, fleet, held.day) < np.inf
    if other != NOBODY and (not is_spare or chance(state.control) < 0.5):
        touch_route(state, other)
        state.routes[other].fleet = held.fleet
        count_vehicle(instance, state, other)
    elif not is_spare:
        return
    touch_route(state, route)
    held.fleet = fleet
    count_vehicle(instance, state, route)


@inner
def swap_tails(instance: Instance, state: State, seed: int, day: int) -> None:
    """Drive on from the seed to a neighbour. Between two routes of a depot this is 2-opt*, and within one, 2-opt."""
    near = instance.neighbours[seed, below(state.control, min(10, instance.neighbours.shape[1]))]
    visits, visit, other = state.visits, visit_of(state, seed, day), visit_of(state, near, day)
    route, other_route = signed(visits[visit].route), signed(visits[other].route)
    if near == seed or other_route == NOBODY or state.services[near].depot != state.services[seed].depot:
        return
    ends, other_ends = ends_of(state, route), ends_of(state, other_route)
    touch_route(state, route)
    touch_route(state, other_route)
    own_tail = signed(visits[visit].after)
    if route == other_route:
        ahead = own_tail
        while ahead != ends and ahead != other:
            ahead = visits[ahead].after
        while ahead == other and not instance.has_windows and visits[visit].after != other:
            moved = signed(visits[own_tail].after)
            detach(instance, state, moved)
            attach(instance, state, moved, route, visit)
        return
    last, other_last, other_head = (
        signed(visits[ends].before),
        signed(visits[other_ends].before),
        signed(visits[other].before),
    )
    link(instance, state, visit, other)
    link(instance, state, other_last, ends)
    if own_tail != ends:
        link(instance, state, other_head, own_tail)
    link(instance, state, last if own_tail != ends else other_head, other_ends)
    for own in (route, other_route):
        state.routes[own].size, stop = 0, visits[ends_of(state, own)].after
        while stop != ends_of(state, own):
            state.routes[own].size += 1
            visits[stop].route, stop = own, visits[stop].after


@inlined
def _random_day(instance: Instance, state: State, days: int) -> int:
    day = below(state.control, instance.horizon)
    while not days >> day & 1:
        day = below(state.control, instance.horizon)
    return day


@inner
def _random_route(state: State, depot: int, day: int, fleet: int) -> int:
    chosen, seen, route = NOBODY, ZERO, state.first_slot[depot, day]
    while route != NOBODY:
        if state.routes[route].counted == fleet:
            seen += 1
            chosen = route if below(state.control, seen) == 0 else chosen
        route = state.routes[route].next
    return chosen
