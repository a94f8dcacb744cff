"""Taking an iteration back, and keeping the best plan, both at the cost of only what changed."""

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.instance import FLEET_STRIDE, NOBODY, RULED, Floats, Instance
from priceroute.solvers.search.kernels.state import LOAD, MARGIN, State

VISITS, ROUTES, DEPOTS = 0, 1, 2  # the rows of `changed`
_LIST, _FLAG = 0, 1  # the rows of `unsaved`


@inlined
def begin(state: State) -> None:
    control = state.control[0]
    control.iteration += 1
    control.visits_changed = control.routes_changed = control.depots_changed = control.pooled = control.roomy = 0
    control.zone = NOBODY
    state.saved.totals[0] = state.now.totals[0]


@inlined
def touch_visit(state: State, customer: int) -> None:
    """Call before changing a visit."""
    control, visit = state.control[0], state.now.visits[customer]
    if visit.stamp != control.iteration:
        state.saved.visits[customer] = visit
        visit.stamp = control.iteration
        state.changed[VISITS, control.visits_changed] = customer
        control.visits_changed += 1


@inlined
def touch_route(state: State, route: int, depot: int) -> None:
    """Call before changing a route, with the depot that it has or is about to get."""
    control, now, saved = state.control[0], state.now, state.saved
    if now.routes[route].stamp != control.iteration:
        saved.routes[route] = now.routes[route]
        _copy_sums(now.route_sums, saved.route_sums, route)
        now.routes[route].stamp = control.iteration
        state.changed[ROUTES, control.routes_changed] = route
        control.routes_changed += 1
    if now.depots[depot].stamp != control.iteration:
        saved.depots[depot] = now.depots[depot]
        _copy_sums(now.depot_sums, saved.depot_sums, depot)
        now.depots[depot].stamp = control.iteration
        state.changed[DEPOTS, control.depots_changed] = depot
        control.depots_changed += 1


@inner
def undo(state: State) -> None:
    control, now, saved = state.control[0], state.now, state.saved
    for index in range(control.visits_changed):
        customer = state.changed[VISITS, index]
        now.visits[customer] = saved.visits[customer]
    for index in range(control.routes_changed):
        route = state.changed[ROUTES, index]
        now.routes[route] = saved.routes[route]
        _copy_sums(saved.route_sums, now.route_sums, route)
    for index in range(control.depots_changed):
        depot = state.changed[DEPOTS, index]
        now.depots[depot] = saved.depots[depot]
        _copy_sums(saved.depot_sums, now.depot_sums, depot)
    now.totals[0] = saved.totals[0]


@inner
def commit(instance: Instance, state: State) -> None:
    """Keep this iteration, and write the plan to `best` if it breaks no limit and beats it."""
    control, totals, unsaved = state.control[0], state.now.totals[0], state.unsaved
    for index in range(control.visits_changed):
        customer = state.changed[VISITS, index]
        if not unsaved[_FLAG, customer]:
            unsaved[_FLAG, customer] = 1
            unsaved[_LIST, control.unsaved] = customer
            control.unsaved += 1
    if totals.value - totals.loss <= control.best or totals.excess[0] + totals.excess[1] + totals.excess[2] > 0:
        return
    control.best = totals.value - totals.loss
    for index in range(control.unsaved):
        customer = unsaved[_LIST, index]
        visit = state.now.visits[customer]
        state.best[customer] = NOBODY if visit.route == NOBODY else visit.before
        unsaved[_FLAG, customer] = 0
        if len(instance) == RULED and visit.route != NOBODY:
            if visit.before >= len(state.best):
                state.best[customer] += FLEET_STRIDE * state.now.routes[visit.route].fleet
            if instance.rules.stops[customer].zone != NOBODY:
                zone = instance.rules.zones[instance.rules.stops[customer].zone]
                zone.best_level = zone.level
    control.unsaved = 0


@inlined
def _copy_sums(source: Floats, target: Floats, index: int) -> None:
    for step in range(source.shape[2]):
        target[index, LOAD, step] = source[index, LOAD, step]
        target[index, MARGIN, step] = source[index, MARGIN, step]
