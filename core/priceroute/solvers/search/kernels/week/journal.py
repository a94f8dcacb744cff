"""Beginning an iteration, taking it back, and keeping the best valid plan."""

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.instance import NOBODY
from priceroute.solvers.search.kernels.week.instance import Instance
from priceroute.solvers.search.kernels.week.routes import count_vehicle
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
    control, visits = state.control[0], state.visits
    for index in range(control.customers_changed):
        customer = state.changed_customers[index]
        days, visit = state.services[customer].pattern & ~state.old_services[customer].pattern, customer
        while days:  # a visit that was on no route is in no journal
            if days & 1:
                visits[visit].route = NOBODY
            days, visit = days >> 1, visit + len(state.services)
        book(instance, state, customer, NOBODY)
        state.services[customer] = state.old_services[customer]
        book(instance, state, customer, -NOBODY)
    for entry in range(control.journal):
        visits[state.journal[entry]] = state.old_visits[entry]
    for index in range(control.routes_changed):
        route = state.changed_routes[index]
        counted = state.routes[route].counted
        state.routes[route] = state.old_routes[index]
        state.routes[route].counted = counted
        count_vehicle(instance, state, route)
    if control.zone != NOBODY:
        state.levels[control.zone] = control.old_level
    state.totals[0] = state.totals[1]


@inner
def commit(state: State) -> None:
    control, totals = state.control[0], state.totals[0]
    for index in range(control.routes_changed):
        route = state.changed_routes[index]
        if state.routes[route].overload + state.routes[route].overrun:
            control.suspect = route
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
