"""The two changes that every move is made of: `attach` and `detach`. Both keep all sums right, and can be undone."""

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.capacity import JOIN, LEAVE, shift_load
from priceroute.solvers.search.kernels.instance import (
    BARRED_EXCESS,
    NOBODY,
    RULED,
    Instance,
    barred_legs,
    depot_node,
    distance,
    driven,
    excess,
    handling,
)
from priceroute.solvers.search.kernels.journal import touch_route, touch_visit
from priceroute.solvers.search.kernels.state import LENGTH, State
from priceroute.solvers.search.kernels.vehicles import added_minutes, count_vehicle, rebill


@inlined
def is_customer(state: State, node: int) -> bool:
    return node < len(state.now.visits)


@inlined
def free_slot(state: State) -> int:
    route = 0
    while state.now.routes[route].size:
        route += 1
    return route


@inner
def attach(instance: Instance, state: State, customer: int, route: int, before: int) -> None:
    """Put an unserved customer after the node `before`. To start a route, give a free slot and a depot's node.

    A slot keeps its kind of vehicle until `set_vehicle` changes it.
    """
    attach_inlined(instance, state, customer, route, before)


@inner
def detach(instance: Instance, state: State, customer: int) -> None:
    detach_inlined(instance, state, customer)


@inlined
def attach_inlined(instance: Instance, state: State, customer: int, route: int, before: int) -> None:
    """For the hottest loop only: each use saves a call, and costs compile time."""
    held, totals = state.now.routes[route], state.now.totals[0]
    depot = held.depot if held.size else before - len(instance.customers)
    touch_route(state, route, depot)
    if held.size == 0:
        held.depot, held.first, held.last = depot, before, before
        totals.routes += 1
        totals.slots = max(totals.slots, route + 1)
        totals.value -= instance.vehicle_cost
    after = state.now.visits[before].after if is_customer(state, before) else held.first
    removed = distance(instance, before, after) if held.size else 0.0
    added = _link(instance, state, route, before, customer) + _link(instance, state, route, customer, after)
    state.now.visits[customer].route = route
    _account(instance, state, route, customer, JOIN, added - removed)


@inlined
def detach_inlined(instance: Instance, state: State, customer: int) -> None:
    visit, totals = state.now.visits[customer], state.now.totals[0]
    route = visit.route
    held = state.now.routes[route]
    touch_route(state, route, held.depot)
    touch_visit(state, customer)
    visit.route = NOBODY
    if visit.before != held.gap:
        held.gap, held.older_gap = visit.before, held.gap
    if held.size == 1:
        totals.routes -= 1
        totals.value += instance.vehicle_cost
        change = -held.length
    else:
        removed = visit.leg + distance(instance, customer, visit.after)
        change = _link(instance, state, route, visit.before, visit.after) - removed
    _account(instance, state, route, customer, LEAVE, change)


@inlined
def pool(state: State, customer: int) -> None:
    """Queue an unserved customer for `recreate`."""
    control = state.control[0]
    if state.pooled_in[customer] != control.iteration:
        state.pooled_in[customer] = control.iteration
        state.pool[control.pooled] = customer
        control.pooled += 1


@inner
def dissolve(instance: Instance, state: State, route: int) -> None:
    """Move all of a route's customers to the pool."""
    held = state.now.routes[route]
    while held.size:
        pool(state, held.first)
        detach(instance, state, held.first)


@inlined
def length_cost(instance: Instance, state: State, length: float, change: float) -> float:
    """The cost of lengthening a route, with the penalty for passing the longest allowed or driving a barred leg."""
    further, more_excess = _lengthen(instance, length, change)
    return instance.cost_per_distance * further + state.control[0].penalty[LENGTH] * more_excess


@inner
def route_profit(instance: Instance, state: State, route: int) -> float:
    """What a route earns on its own, with its load charged at the depot's price for room."""
    held = state.now.routes[route]
    room_price = max(instance.step_price[state.now.depots[held.depot].step], handling(instance, held.depot)[0])
    cost = held.cost if len(instance) == RULED else instance.cost_per_distance * held.length
    profit = held.margin - room_price * held.load - cost - instance.vehicle_cost
    customer = held.first
    while customer != depot_node(instance, held.depot):
        profit += instance.customers[customer].prize
        customer = state.now.visits[customer].after
    return profit


@inlined
def _link(instance: Instance, state: State, route: int, origin: int, destination: int) -> float:
    leg = distance(instance, origin, destination)
    if is_customer(state, origin):
        touch_visit(state, origin)
        state.now.visits[origin].after = destination
    else:
        state.now.routes[route].first = destination
    if is_customer(state, destination):
        touch_visit(state, destination)
        state.now.visits[destination].before = origin
        state.now.visits[destination].leg = leg
    else:
        state.now.routes[route].last = origin
    return leg


@inlined
def _account(instance: Instance, state: State, route: int, customer: int, sign: float, lengthening: float) -> None:
    held, totals = state.now.routes[route], state.now.totals[0]
    length = held.length
    totals.served += int(sign)
    held.length += lengthening
    held.size += int(sign)
    if len(instance) == RULED:
        visit = state.now.visits[customer]
        held.minutes += sign * added_minutes(instance, visit.before, customer, visit.after)
        if visit.before == visit.after:  # the route begins or ends with this customer
            count_vehicle(instance, state, route, sign)
        rebill(instance, state, route)
    else:
        further, more_excess = _lengthen(instance, length, lengthening)
        totals.value -= instance.cost_per_distance * further
        totals.excess[LENGTH] += more_excess
    held.key ^= instance.customers[customer].key
    state.now.depots[held.depot].size += int(sign)
    shift_load(instance, state, route, customer, sign)


@inlined
def _lengthen(instance: Instance, length: float, change: float) -> tuple[float, float]:
    """How much more is driven, and how much more excess there is."""
    if max(length, length + change) <= instance.max_length:
        return change, 0.0
    old, new = driven(instance, length), driven(instance, length + change)
    limit, unit = instance.max_length, instance.length_unit
    barred = barred_legs(instance, length + change) - barred_legs(instance, length)
    return new - old, BARRED_EXCESS * barred + excess(new, limit, unit) - excess(old, limit, unit)
