"""Whether a customer is served, from which depot, on which days and at which offer."""

from typing import NamedTuple

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.instance import NOBODY, ZERO
from priceroute.solvers.search.kernels.week.instance import Instance, excess
from priceroute.solvers.search.kernels.week.routes import count_excess, detach, set_load, touch_route
from priceroute.solvers.search.kernels.week.state import DEPOT, State, visit_of


class Terms(NamedTuple):
    """What a customer can bring to one depot. `stake` is one visit's share of the margin between its two loads."""

    best_offer: int  # NOBODY if it has none
    value: float
    wish: float
    least: float
    stake: float


@inlined
def offer_value(instance: Instance, customer: int, depot: int, offer: int) -> float:
    own = instance.customers[customer]
    handling = instance.depots[depot].unit_cost * own.visits * instance.offer_drop[customer, offer]
    return instance.offer_margin[customer, offer] - handling + own.prize


@inlined
def terms_at(instance: Instance, state: State, customer: int, depot: int) -> Terms:
    own = instance.customers[customer]
    best = smallest = ZERO if own.zone == NOBODY else instance.offer_at[customer, state.levels[own.zone]]
    most = least = offer_value(instance, customer, depot, best)
    for offer in range(1, own.offer_count if own.zone == NOBODY else 0):
        value = offer_value(instance, customer, depot, offer)
        if value > most:
            best, most = offer, value
    drops = instance.offer_drop
    return Terms(best, most, drops[customer, best], drops[customer, smallest], (most - least) / own.visits)


@inlined
def touch_customer(state: State, customer: int) -> None:
    control = state.control[0]
    if state.services[customer].stamp != control.iteration:
        state.old_services[customer] = state.services[customer]
        state.services[customer].stamp = control.iteration
        state.changed_customers[control.customers_changed] = customer
        control.customers_changed += 1


@inlined
def pool(state: State, customer: int) -> None:
    """Queue a customer who is unserved, or has visits missing, for `recreate`."""
    control = state.control[0]
    touch_customer(state, customer)
    if state.services[customer].pooled != control.iteration:
        state.services[customer].pooled = control.iteration
        state.pool[control.pooled] = customer
        control.pooled += 1


@inner
def book(instance: Instance, state: State, customer: int, sign: int) -> None:
    """Add a customer's service, as it stands, to the sums of its depot and the totals; or take it off them."""
    service, totals, own = state.services[customer], state.totals[0], instance.customers[customer]
    if service.depot == NOBODY:
        return
    depot, times = state.depots[service.depot], sign * own.visits
    totals.value += sign * service.value
    totals.absent -= sign * own.must_serve
    totals.rent += instance.depots[service.depot].cost * (int(depot.size + sign > 0) - int(depot.size > 0))
    depot.size += sign
    depot.load = depot.load + times * service.drop if depot.size else 0.0
    depot.wish += times * service.wish
    depot.least += times * service.least
    depot.stake += times * service.stake
    overload = excess(depot.load - instance.depots[service.depot].capacity, instance.per_load)
    count_excess(state, DEPOT, depot.overload, overload)
    depot.overload = overload


@inner
def serve(instance: Instance, state: State, customer: int, depot: int, pattern: int, offer: int) -> None:
    """Take on an unserved customer, with all its visits missing. The offer is cut to what it may have there."""
    touch_customer(state, customer)
    service, terms = state.services[customer], terms_at(instance, state, customer, depot)
    service.depot, service.pattern, service.missing = depot, pattern, pattern
    service.best_offer, _, service.wish, service.least, service.stake = terms
    is_free = instance.customers[customer].zone == NOBODY
    service.offer = min(offer, terms.best_offer) if is_free else terms.best_offer
    service.drop = instance.offer_drop[customer, service.offer]
    service.value = offer_value(instance, customer, depot, service.offer)
    book(instance, state, customer, -NOBODY)


@inner
def unserve(instance: Instance, state: State, customer: int) -> None:
    """Take all its visits off their routes, whose sums are then stale."""
    touch_customer(state, customer)
    service = state.services[customer]
    days, day = service.pattern & ~service.missing, ZERO
    while days:
        if days & 1:
            detach(instance, state, visit_of(state, customer, day))
        days, day = days >> 1, day + 1
    book(instance, state, customer, NOBODY)
    service.depot, service.pattern, service.missing = NOBODY, 0, 0


@inner
def set_offer(instance: Instance, state: State, customer: int, offer: int) -> None:
    touch_customer(state, customer)
    service = state.services[customer]
    book(instance, state, customer, NOBODY)
    more = instance.offer_drop[customer, offer] - service.drop
    service.offer, service.drop = offer, instance.offer_drop[customer, offer]
    service.value = offer_value(instance, customer, service.depot, offer)
    if instance.customers[customer].zone != NOBODY:
        service.best_offer, service.wish, service.least = offer, service.drop, service.drop
    book(instance, state, customer, -NOBODY)
    for day in range(instance.horizon):
        if (service.pattern & ~service.missing) >> day & 1:
            route = state.visits[visit_of(state, customer, day)].route
            touch_route(state, route)
            set_load(instance, state, route, state.routes[route].load + more)
