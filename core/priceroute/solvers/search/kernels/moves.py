"""The moves. Each disturbs the plan around a seed customer and pools whom it frees; `recreate` then mends the plan."""

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.chance import below, chance
from priceroute.solvers.search.kernels.instance import NOBODY, RULED, ZERO, Instance, depot_node, distance
from priceroute.solvers.search.kernels.levels import change_level
from priceroute.solvers.search.kernels.routes import (
    attach,
    detach,
    detach_inlined,
    dissolve,
    free_slot,
    is_customer,
    pool,
)
from priceroute.solvers.search.kernels.state import HOMES, State
from priceroute.solvers.search.kernels.vehicles import choose_vehicles, set_vehicle, spare_vehicles

_MEAN_REMOVED = 11
_LONGEST_STRING = 10
_LONGEST_SPARED = 150  # so mostly all the rest: a route then loses its first and last stops
_UNSERVED = 6  # nearby unserved customers tried in an ordinary move
_LONGEST_REBUILT = 40  # longer routes are rebuilt only now and then, in proportion
_REPRICED = 3  # customers in an iteration, on average, by changes of level


@inner
def disturb(instance: Instance, state: State, seed: int) -> None:
    """Choose a move. Nearly all end by removing strings around the seed, which smooths the seams."""
    if len(instance) == RULED:
        _use_rules(instance, state, seed)
        if state.control[0].zone != NOBODY and chance(state.control) < 0.7:  # a change of level mostly stands alone
            return
    draw, unserved = chance(state.control), _UNSERVED
    route = state.now.visits[seed].route
    affordable = route != NOBODY and below(state.control, state.now.routes[route].size) < _LONGEST_REBUILT
    if draw < 0.03:
        start_route(instance, state, seed)
        unserved = min(20, instance.neighbours.shape[1] // 2)
    elif draw < 0.04 and affordable:
        dissolve(instance, state, route)
    elif draw < 0.06 and affordable:
        rehome_route(instance, state, route, _random_home(state, seed))
    elif draw < 0.11 and affordable:
        swap_tails(instance, state, seed)
    remove_strings(instance, state, seed, unserved)
    if len(instance) == RULED and len(instance.rules.fleets) > 1 and chance(state.control) < 0.15:
        choose_vehicles(instance, state)


@inlined
def _use_rules(instance: Instance, state: State, seed: int) -> None:
    """Now and then, first change the level of the seed's zone or the vehicle of its route."""
    rules, zone = instance.rules, instance.rules.stops[seed].zone
    if zone != NOBODY:
        size = rules.zones[zone].end - rules.zones[zone].start
        if chance(state.control) < min(_REPRICED / size, 0.25):
            change_level(instance, state, zone)
    route = state.now.visits[seed].route
    if len(rules.fleets) > 1 and route != NOBODY:
        effort = max(state.now.routes[route].size / _LONGEST_REBUILT, 1.0)
        if chance(state.control) * effort < 0.1:
            change_vehicle(instance, state, seed, below(state.control, len(rules.fleets)))


@inner
def change_vehicle(instance: Instance, state: State, seed: int, fleet: int) -> None:
    """Give the seed's route another kind of vehicle, by an exchange if none is spare.

    A smaller one sheds stops, and a larger one may take on those of a route nearby.
    """
    now, route = state.now, state.now.visits[seed].route
    held, fleets = now.routes[route], instance.rules.fleets
    old = held.fleet
    if fleet == old or fleets[fleet].vehicles == 0:
        return
    if spare_vehicles(instance, state, fleet) == 0:
        other = below(state.control, now.totals[0].slots)
        while now.routes[other].size == 0 or now.routes[other].fleet != fleet:
            other = (other + 1) % now.totals[0].slots
        _shed_for(instance, state, other, old)
    _shed_for(instance, state, route, fleet)
    if fleets[fleet].capacity > fleets[old].capacity and chance(state.control) < 0.5:
        near = instance.neighbours[seed, below(state.control, min(12, instance.neighbours.shape[1]))]
        other = now.visits[near].route
        if other != NOBODY and other != route and now.routes[other].size < _LONGEST_REBUILT:
            dissolve(instance, state, other)


@inner
def _shed_for(instance: Instance, state: State, route: int, fleet: int) -> None:
    held = state.now.routes[route]
    set_vehicle(instance, state, route, held.depot, fleet)
    from_start = chance(state.control)
    while held.overload or held.overrun:
        customer = held.first if chance(state.control) < from_start else held.last
        pool(state, customer)
        detach(instance, state, customer)


@inner
def remove_strings(instance: Instance, state: State, seed: int, unserved: int) -> None:
    """Slack induction by string removals (Christiaens and Vanden Berghe, 2020), with nearby unserved customers."""
    control, totals = state.control[0], state.now.totals[0]
    longest = min(_LONGEST_STRING, max(totals.served / max(totals.routes, 1), 1.0))
    strings = 1 + int(chance(state.control) * (4 * _MEAN_REMOVED / (1 + longest) - 1))
    control.scan += 1
    for rank in range(-1, instance.neighbours.shape[1]):
        customer = seed if rank < 0 else instance.neighbours[seed, rank]
        if strings == 0 and rank > 2 * unserved + _UNSERVED:
            break
        route = state.now.visits[customer].route
        if state.pooled_in[customer] == control.iteration:
            continue
        if route == NOBODY:
            if unserved and chance(state.control) < 0.8:
                pool(state, customer)
                unserved -= 1
        elif strings and state.scanned_in[route] != control.scan:
            state.scanned_in[route] = control.scan
            _remove_string(instance, state, customer, longest)
            strings -= 1


@inner
def start_route(instance: Instance, state: State, seed: int) -> None:
    """Give the seed a vehicle of its own, taken from another route if none is spare."""
    now = state.now
    if now.visits[seed].route != NOBODY:
        detach(instance, state, seed)
    while now.totals[0].routes >= instance.vehicles:
        dissolve(instance, state, below(state.control, now.totals[0].slots))
    pool(state, seed)
    route, depot = free_slot(state), _random_home(state, seed)
    if len(instance) == RULED:
        fleet = below(state.control, len(instance.rules.fleets))
        while spare_vehicles(instance, state, fleet) == 0:
            fleet = (fleet + 1) % len(instance.rules.fleets)
        set_vehicle(instance, state, route, depot, fleet)
    attach(instance, state, seed, route, depot_node(instance, depot))


@inner
def rehome_route(instance: Instance, state: State, route: int, depot: int) -> None:
    """Run a route's loop from the given depot, entering it where that is shortest."""
    held, visits, home = state.now.routes[route], state.now.visits, depot_node(instance, depot)
    entry, shortest = held.first, np.inf
    previous, customer = held.last, held.first
    for index in range(held.size):
        detour = distance(instance, previous, home) + distance(instance, home, customer)
        detour -= distance(instance, previous, customer)
        if detour < shortest:
            entry, shortest = index, detour
        previous, customer = customer, visits[customer].after
    size = _lift_tail(instance, state, held.first, ZERO)
    before = home
    for index in range(size):
        customer = state.lifted[(entry + index) % size]
        attach(instance, state, customer, route, before)
        before = customer


@inner
def swap_tails(instance: Instance, state: State, seed: int) -> None:
    """Drive on from the seed to a neighbour, and follow the neighbour's route forwards or backwards from there.

    Between two routes this is 2-opt*, and within one, 2-opt.
    """
    visits = state.now.visits
    other = instance.neighbours[seed, below(state.control, min(8, instance.neighbours.shape[1]))]
    if other == seed or visits[other].route == NOBODY:
        return
    route, other_route = visits[seed].route, visits[other].route
    other_home = depot_node(instance, state.now.routes[other_route].depot)
    other_before = visits[other].before
    own = _lift_tail(instance, state, visits[seed].after, ZERO)
    if route == other_route:
        turn = own - 1
        while turn >= 0 and state.lifted[turn] != other:
            turn -= 1
        end = _append(instance, state, route, seed, turn, NOBODY)
        _append(instance, state, route, end, turn + 1, own)
    elif chance(state.control) < 0.5:
        both = _lift_tail(instance, state, other, own)
        _append(instance, state, route, seed, own, both)
        _append(instance, state, other_route, other_before, ZERO, own)
    else:
        both = own
        while visits[other].route != NOBODY:
            state.lifted[both] = state.now.routes[other_route].first
            detach(instance, state, state.lifted[both])
            both += 1
        _append(instance, state, route, seed, both - 1, own - 1)
        _append(instance, state, other_route, other_home, own - 1, NOBODY)


@inlined
def _remove_string(instance: Instance, state: State, customer: int, longest: float) -> None:
    """Remove a run of stops around the customer; half of the time, spare a stretch inside it."""
    visits = state.now.visits
    size = state.now.routes[visits[customer].route].size
    removed = min(1 + int(chance(state.control) * min(size, longest)), size)
    spared = 0
    if 1 < removed < size and chance(state.control) < 0.5:
        spared = min(size - removed, 1 + below(state.control, _LONGEST_SPARED))
    first = last = customer
    backwards = below(state.control, removed + spared)
    for index in range(removed + spared - 1):
        if is_customer(state, visits[first].before) and (
            index < backwards or not is_customer(state, visits[last].after)
        ):
            first = visits[first].before
        else:
            last = visits[last].after
    gap = 1 + below(state.control, removed - 1)
    for index in range(removed + spared):
        following = visits[first].after
        if not gap <= index < gap + spared:
            pool(state, first)
            detach_inlined(instance, state, first)
        first = following


@inner
def _lift_tail(instance: Instance, state: State, node: int, count: int) -> int:
    """Move the stops from `node` onwards to `lifted`, after the `count` already there; returns the new count."""
    while is_customer(state, node):
        state.lifted[count] = node
        following = state.now.visits[node].after
        detach(instance, state, node)
        node, count = following, count + 1
    return count


@inner
def _append(instance: Instance, state: State, route: int, before: int, start: int, stop: int) -> int:
    """Attach a range of `lifted`, rising or falling, in a row after `before`; returns the last node."""
    for index in range(start, stop, 1 if start < stop else -1):
        attach(instance, state, state.lifted[index], route, before)
        before = state.lifted[index]
    return before


@inlined
def _random_home(state: State, customer: int) -> int:
    rank = 0
    while rank + 1 < HOMES and state.homes[customer, rank + 1] != NOBODY and chance(state.control) < 0.45:
        rank += 1
    return state.homes[customer, rank]
