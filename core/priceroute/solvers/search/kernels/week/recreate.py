"""Put the pooled customers back: missing visits where they cost least, and whole customers where they gain most."""

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.chance import below, chance
from priceroute.solvers.search.kernels.instance import NOBODY, ZERO, distance
from priceroute.solvers.search.kernels.week.instance import Instance
from priceroute.solvers.search.kernels.week.prices import cost_of_load, most_from_prices
from priceroute.solvers.search.kernels.week.routes import cost_of_vehicle, empty_slot, insert, refresh, touch_route
from priceroute.solvers.search.kernels.week.service import Terms, serve, terms_at
from priceroute.solvers.search.kernels.week.spots import find_spot
from priceroute.solvers.search.kernels.week.state import DEPOT, HOMES, State, ends_of, visit_of

_NEIGHBOURS = 8  # whose depots are tried


@inner
def recreate(instance: Instance, state: State, patience: float, threshold: float) -> bool:
    """Customers who lose up to `patience` are taken on trial: a group may pay where no single one does.

    It gives up, and returns False, once the score could not reach the `threshold` even if the rest went in for free.
    """
    refresh_changed(instance, state)
    hoped = 0.0
    for index in range(state.control[0].pooled):
        hoped += _most_from(instance, state, state.pool[index])
    for index in range(state.control[0].pooled):
        customer = state.pool[index]
        service = state.services[customer]
        slack = score(instance, state) + most_from_prices(instance, state) + hoped - threshold
        if slack < 0:
            return False
        hoped -= _most_from(instance, state, customer)
        is_new = service.depot == NOBODY
        if is_new:
            _choose_service(instance, state, customer, patience, slack)
            if service.depot == NOBODY and instance.customers[customer].must_serve and slack < np.inf:
                return False
        terms = Terms(service.best_offer, service.value, service.wish, service.least, service.stake)
        day = ZERO
        while service.missing >> day:
            if service.missing >> day & 1:
                if not is_new:
                    find_spot(instance, state, customer, service.depot, day, terms, slack)
                if not _take_spot(instance, state, customer, day, ZERO + is_new):
                    return False
            day += 1
    return True


@inlined
def score(instance: Instance, state: State) -> float:
    totals, penalty = state.totals[0], state.control[0].penalty
    fines = penalty[0] * totals.excess[0] + penalty[1] * totals.excess[1] + penalty[2] * totals.excess[2]
    return totals.value - totals.idle - fines - instance.absence_cost * totals.absent


@inlined
def _most_from(instance: Instance, state: State, customer: int) -> float:
    own = instance.customers[customer]
    return own.worth + own.must_serve * instance.absence_cost if state.services[customer].depot == NOBODY else 0.0


@inner
def refresh_changed(instance: Instance, state: State) -> None:
    for index in range(state.control[0].routes_changed):
        refresh(instance, state, state.changed_routes[index])


@inner
def order_pool(instance: Instance, state: State) -> None:
    """Sort the pool by a rule of Christiaens and Vanden Berghe: at random, or by load, distance or window."""
    rule = (15 if instance.has_windows else 11) * chance(state.control)
    for index in range(state.control[0].pooled):
        customer = state.pool[index]
        own = instance.customers[customer]
        if rule < 4:
            rank = chance(state.control)
        elif rule < 8:
            rank = -own.visits * instance.offer_drop[customer, 0] * (1 + 0.1 * chance(state.control))
        elif rule < 11:
            rank = distance(instance, customer, len(instance.customers) + state.homes[customer, 0])
            rank *= -1 if rule < 10 else 1
        else:
            rank = own.closes - own.opens if rule < 13 else own.opens if rule < 14 else -own.closes
        place = index
        while place > 0 and state.pool_order[place - 1] > rank:
            state.pool[place], state.pool_order[place] = state.pool[place - 1], state.pool_order[place - 1]
            place -= 1
        state.pool[place], state.pool_order[place] = customer, rank


@inlined
def _choose_service(instance: Instance, state: State, customer: int, patience: float, worst: float) -> None:
    """Find each day's spot once for each depot, and add them up over each pattern. The best go to `spots[1]`."""
    own, service = instance.customers[customer], state.services[customer]
    most, best_depot, best_pattern = -np.inf if own.must_serve else -patience, NOBODY, ZERO
    for rank in range(HOMES):
        depot = state.homes[customer, rank]
        if depot == NOBODY or (best_depot != NOBODY and not _is_likely(instance, state, customer, depot)):
            continue
        terms = terms_at(instance, state, customer, depot)
        worth = terms.value - _cost_of_room(instance, state, depot, own.visits, terms)
        if terms.best_offer == NOBODY or worth + instance.stop_cost <= most:
            continue
        for day in range(instance.horizon):
            if own.days >> day & 1:
                find_spot(
                    instance,
                    state,
                    customer,
                    depot,
                    day,
                    terms,
                    min(worst, worth - most + instance.stop_cost),
                )
        count = own.end_pattern - own.first_pattern
        turn = below(state.control, count)  # or ties would all go to the first day
        for index in range(count):
            pattern = instance.patterns[own.first_pattern + (index + turn - count * (index + turn >= count))]
            gain = worth - _cost_of_pattern(instance, state, depot, pattern)
            if gain > most:
                most, best_depot, best_pattern = gain, depot, pattern
        for day in range(instance.horizon if best_depot == depot else 0):
            state.spots[1, day] = state.spots[0, day]
    if best_depot != NOBODY:
        offer = service.offer if state.old_services[customer].depot == best_depot else own.offer_count
        serve(instance, state, customer, best_depot, best_pattern, offer)


@inlined
def _cost_of_pattern(instance: Instance, state: State, depot: int, pattern: int) -> float:
    """One more vehicle serves every day, so its lease counts once."""
    cost, day, leased = 0.0, ZERO, ZERO
    while pattern:
        if pattern & 1:
            spot = state.spots[0, day]
            cost += spot.cost
            if spot.route == NOBODY and spot.cost < np.inf:
                lease = cost_of_vehicle(instance, state, depot, spot.fleet, day)
                cost -= lease * (leased >> spot.fleet & 1)
                leased |= int(lease > 0) << spot.fleet
        pattern, day = pattern >> 1, day + 1
    return cost


@inlined
def _is_likely(instance: Instance, state: State, customer: int, depot: int) -> bool:
    for rank in range(min(_NEIGHBOURS, instance.neighbours.shape[1])):
        if state.services[instance.neighbours[customer, rank]].depot == depot:
            return True
    is_pressed = state.totals[0].broken[DEPOT] > 0 or state.control[0].iteration & 3 == 0
    return is_pressed or state.old_services[customer].depot == depot


@inlined
def _cost_of_room(instance: Instance, state: State, depot: int, visits: int, terms: Terms) -> float:
    held, capacity, penalty = state.depots[depot], instance.depots[depot].capacity, state.control[0].penalty[DEPOT]
    wish, least, stake = (
        held.wish + visits * terms.wish,
        held.least + visits * terms.least,
        held.stake + visits * terms.stake,
    )
    before = cost_of_load(instance, held.wish, held.least, held.stake, capacity, penalty)
    return cost_of_load(instance, wish, least, stake, capacity, penalty) - before


@inlined
def _take_spot(instance: Instance, state: State, customer: int, day: int, row: int) -> bool:
    spot, service = state.spots[row, day], state.services[customer]
    route, after = spot.route, spot.after
    if route == NOBODY:
        route = empty_slot(instance, state, service.depot, day) if spot.cost < np.inf else NOBODY
        if route == NOBODY:
            return False
        touch_route(state, route)
        state.routes[route].fleet, after = spot.fleet, ends_of(state, route)
    insert(instance, state, visit_of(state, customer, day), route, after)
    service.missing &= ~(1 << day)
    return True
