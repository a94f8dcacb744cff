"""Beginning an iteration, taking it back, and keeping the best valid plan."""

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.instance import NOBODY
from priceroute.solvers.search.kernels.week.instance import Instance
from priceroute.solvers.search.kernels.week.routes import link, refresh
from priceroute.solvers.search.kernels.week.service import book
from priceroute.solvers.search.kernels.week.state import State, ends_of


@inlined
def begin(state: State) -> None:
    control = state.control[0]
    control.iteration += 1
    control.routes_changed = control.customers_changed = control.journal = control.pooled = 0
    control.zone = NOBODY
    state.totals[1] = state.totals[0]


@inner
def undo(instance: Instance, state: State) -> None:
    control, visits, changed = state.control[0], state.visits, state.changed_routes
    for index in range(control.customers_changed):
        customer = state.changed_customers[index]
        book(instance, state, customer, NOBODY)
        state.services[customer] = state.old_services[customer]
        book(instance, state, customer, -NOBODY)
    for index in range(control.routes_changed):
        visit = visits[ends_of(state, changed[0, index])].after
        for _ in range(state.routes[changed[0, index]].size):
            visits[visit].route, visit = NOBODY, visits[visit].after
    entry = 0
    for index in range(control.routes_changed):
        route, held = changed[0, index], state.routes[changed[0, index]]
        held.size, held.fleet, before = changed[1, index], changed[2, index], ends_of(state, route)
        for position in range(held.size + 1):
            visit = state.journal[entry + position] if position < held.size else ends_of(state, route)
            if visits[before].after != visit or visits[visit].before != before:
                link(instance, state, before, visit)
            visits[visit].route, before = route, visit
        entry += held.size
        refresh(instance, state, route)
    if control.zone != NOBODY:
        state.levels[control.zone] = control.old_level
    state.totals[0] = state.totals[1]  # the same, but for rounding


@inner
def commit(state: State) -> None:
    control, totals = state.control[0], state.totals[0]
    for index in range(control.routes_changed):
        route = state.changed_routes[0, index]
        if not state.routes[route].unsaved:
            state.routes[route].unsaved, state.unsaved[control.unsaved] = 1, route
            control.unsaved += 1
    is_valid = totals.absent + totals.broken[0] + totals.broken[1] + totals.broken[2] == 0
    if is_valid and totals.value - totals.rent > control.best:
        control.best = totals.value - totals.rent
        save(state)


@inner
def save(state: State) -> None:
    control = state.control[0]
    for index in range(control.unsaved):
        route = state.unsaved[index]
        held, visit = state.routes[route], ends_of(state, route)
        held.unsaved, state.best_fleet[route] = 0, held.fleet
        for _ in range(held.size):
            after = state.visits[visit].after
            customer = state.visits[after].node
            state.best_after[visit], state.best_offer[customer], visit = after, state.services[customer].offer, after
        state.best_after[visit] = ends_of(state, route)
    control.unsaved = 0
    for zone in range(len(state.levels)):
        state.best_levels[zone] = state.levels[zone]
