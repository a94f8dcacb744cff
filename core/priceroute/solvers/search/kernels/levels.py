"""The levels of price zones. A zone's customers have one offer each, which is rewritten when its level changes."""

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.capacity import JOIN, LEAVE
from priceroute.solvers.search.kernels.chance import below, chance
from priceroute.solvers.search.kernels.instance import NOBODY, Instance
from priceroute.solvers.search.kernels.journal import touch_route, touch_visit
from priceroute.solvers.search.kernels.routes import detach, pool
from priceroute.solvers.search.kernels.state import State
from priceroute.solvers.search.kernels.vehicles import refit

_MOST_UNSERVED, _MOST_POOLED = 6, 20
_KEY_BITS = 2**62 - 1


@inner
def change_level(instance: Instance, state: State, zone: int) -> None:
    """Move a zone to another level, mostly the next. Customers who then do not fit are pooled, as are some unserved."""
    rules, control = instance.rules, state.control[0]
    own, count = rules.zones[zone], rules.allowed.shape[1]
    level = own.level + 2 * below(state.control, 2) - 1 if chance(state.control) < 0.8 else below(state.control, count)
    if not 0 <= level < count or level == own.level or not rules.allowed[zone, level]:
        return
    control.zone, control.old_level, own.level = zone, own.level, level
    size = own.end - own.start
    first = below(state.control, size)
    for index in range(size):
        customer = rules.members[own.start + (first + index) % size]
        route = state.now.visits[customer].route
        if route != NOBODY and rules.level_load[customer, level] <= instance.capacity:
            _reprice(instance, state, customer, route, level)
            if state.now.routes[route].overload and control.pooled < _MOST_POOLED:
                detach(instance, state, customer)
                pool(state, customer)
        else:
            if route != NOBODY:
                detach(instance, state, customer)
            elif control.pooled < _MOST_UNSERVED:
                pool(state, customer)
            _write_offer(instance, customer, level)


@inner
def write_level(instance: Instance, zone: int, level: int) -> None:
    """Set a level without regard to the plan: before it is loaded, or as its change is undone."""
    own = instance.rules.zones[zone]
    own.level = level
    for index in range(own.start, own.end):
        _write_offer(instance, instance.rules.members[index], level)


@inlined
def _reprice(instance: Instance, state: State, customer: int, route: int, level: int) -> None:
    held = state.now.routes[route]
    touch_route(state, route, held.depot)
    touch_visit(state, customer)  # so that `commit` keeps the level
    refit(instance, state, route, customer, LEAVE)
    held.key ^= instance.customers[customer].key
    _write_offer(instance, customer, level)
    held.key ^= instance.customers[customer].key
    refit(instance, state, route, customer, JOIN)


@inner
def _write_offer(instance: Instance, customer: int, level: int) -> None:
    load, margin = instance.rules.level_load[customer, level], instance.rules.level_margin[customer, level]
    instance.offer_load[customer, 0], instance.offer_margin[customer, 0] = load, margin
    for step in range(len(instance.step_price)):
        instance.step_load[customer, step], instance.step_margin[customer, step] = load, margin
    if len(instance.step_price) > 1:  # others' markups are remembered by key, and depend on this level
        instance.customers[customer].key = (instance.rules.stops[customer].key * (2 * level + 1)) & _KEY_BITS
