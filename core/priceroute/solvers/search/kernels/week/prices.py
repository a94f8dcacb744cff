"""Prices follow the routes: a customer's offer sets the drop of all its visits, so it is chosen for all at once."""

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.chance import below, chance
from priceroute.solvers.search.kernels.instance import NOBODY, ZERO
from priceroute.solvers.search.kernels.week.instance import Instance, excess
from priceroute.solvers.search.kernels.week.service import offer_value, pool, set_offer, unserve
from priceroute.solvers.search.kernels.week.state import DEPOT, VEHICLE, State, ends_of, visit_of

_MOST_STEPS = 60
_TAKEN_ON = 8  # of a zone's unserved customers are tried at a new level


@inlined
def cost_of_load(instance: Instance, wish: float, least: float, stake: float, capacity: float, penalty: float) -> float:
    """An estimate of the margin that is lost by raising prices until a load fits, or the penalty if it cannot."""
    if wish <= capacity:
        return 0.0
    if least >= capacity:
        return stake + penalty * excess(least - capacity, instance.per_load)
    cut = (wish - capacity) / (wish - least)
    return stake * cut * (instance.linear_share + (1 - instance.linear_share) * cut)


@inner
def reprice(instance: Instance, state: State, routes: int) -> None:
    """On the first few changed routes, cut loads where that loses least until they fit; then fill the room left."""
    for step in (NOBODY, -NOBODY):
        for _ in range(_MOST_STEPS):
            chosen, most = NOBODY, 0.0
            for index in range(routes):
                route = state.changed_routes[index]
                held = state.routes[route]
                is_overfull = held.overload > 0 or state.depots[held.depot].overload > 0
                if is_overfull != (step < 0) or (step > 0 and held.load >= held.wish):
                    continue
                visit = ends_of(state, route)
                for _ in range(held.size):
                    visit = state.visits[visit].after
                    merit = _merit(instance, state, state.visits[visit].node, step)
                    if merit > most:
                        chosen, most = state.visits[visit].node, merit
            if chosen == NOBODY:
                break
            set_offer(instance, state, chosen, state.services[chosen].offer + step)


@inlined
def _merit(instance: Instance, state: State, customer: int, step: int) -> float:
    """Of the next offer: the penalty saved for the margin lost, or the margin won for the room; else 0."""
    service, penalty = state.services[customer], state.control[0].penalty
    offer = service.offer + step
    if not 0 <= offer <= service.best_offer or instance.customers[customer].zone != NOBODY:
        return 0.0
    more, visits = instance.offer_drop[customer, offer] - service.drop, instance.customers[customer].visits
    gain, depot = offer_value(instance, customer, service.depot, offer) - service.value, state.depots[service.depot]
    over = depot.load + visits * more - instance.depots[service.depot].capacity
    fine = penalty[DEPOT] * (excess(over, instance.per_load) - depot.overload)
    days, day = service.pattern, ZERO
    while days:
        if days & 1:
            held = state.routes[state.visits[visit_of(state, customer, day)].route]
            over = held.load + more - instance.fleets[held.fleet].capacity
            fine += penalty[VEHICLE] * (excess(over, instance.per_load) - held.overload)
        days, day = days >> 1, day + 1
    if gain <= fine:
        return 0.0
    return -fine / max(-gain, 1e-300) if step < 0 else (gain - fine) / max(visits * more, 1e-300)


@inner
def shake_offer(instance: Instance, state: State, customer: int) -> None:
    service = state.services[customer]
    if service.depot != NOBODY and instance.customers[customer].zone == NOBODY:
        offer = service.offer + 2 * below(state.control, ZERO + 2) - 1
        if chance(state.control) < 0.3:
            offer = below(state.control, service.best_offer + 1)
        set_offer(instance, state, customer, min(max(offer, 0), service.best_offer))


@inner
def change_level(instance: Instance, state: State, zone: int) -> None:
    control, levels = state.control[0], instance.offer_at.shape[1]
    control.zone, control.old_level = zone, state.levels[zone]
    level = state.levels[zone] + 2 * below(state.control, ZERO + 2) - 1
    state.levels[zone] = level = (
        level if 0 <= level < levels and chance(state.control) < 0.7 else below(state.control, levels)
    )
    first, end = instance.zone_starts[zone], instance.zone_starts[zone + 1]
    for index in range(first, end):
        customer = instance.members[index]
        if state.services[customer].depot == NOBODY:
            if below(state.control, end - first) < _TAKEN_ON:
                pool(state, customer)
        elif instance.offer_at[customer, level] == NOBODY:
            unserve(instance, state, customer)
        else:
            set_offer(instance, state, customer, instance.offer_at[customer, level])


@inlined
def most_from_prices(instance: Instance, state: State) -> float:
    """No repricing of the changed routes gains more, as a rule."""
    totals, control = state.totals[0], state.control[0]
    if not instance.has_offers:
        return 0.0
    most = control.penalty[VEHICLE] * totals.excess[VEHICLE] + control.penalty[DEPOT] * totals.excess[DEPOT]
    for index in range(control.routes_changed):
        held = state.routes[state.changed_routes[index]]
        if held.load < held.wish:
            most += 2 * held.stake * (held.wish - held.load) / max(held.wish - held.least, 1e-300)
    return most
