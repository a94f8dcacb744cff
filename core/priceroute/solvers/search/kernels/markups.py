"""What whole markups cost against fractional ones during the search, and the markups themselves at its end."""

from priceroute.solvers.compiled import inlined, inner, lean_kernel
from priceroute.solvers.search.kernels.instance import NOBODY, ZERO, Instance, Ints, capacity_of, handling
from priceroute.solvers.search.kernels.journal import DEPOTS, ROUTES
from priceroute.solvers.search.kernels.knapsack import Goal, add_depot, add_route, choose_offers, net_price
from priceroute.solvers.search.kernels.state import LOAD, Knapsack, State

_SMALL = 40  # up to this many customers, a scenario's full depots are priced whole at every accepted move
_SMALL_DEPOT = 8  # in larger ones, only depots this small: more customers can fill a depot almost exactly
_MIXER = -7046029254386353131  # an odd multiplier that spreads a key's bits


@inlined
def least_loss(instance: Instance, state: State) -> float:
    """The plan's loss if whole markups cost nothing wherever this iteration changed something."""
    control, saved = state.control[0], state.saved
    loss = state.now.totals[0].loss
    for index in range(control.routes_changed):
        loss -= saved.routes[state.changed[ROUTES, index]].loss
    for index in range(control.depots_changed):
        home = saved.depots[state.changed[DEPOTS, index]]
        if _is_priced_whole(instance, home.size):
            loss -= home.loss
    return max(loss, 0.0)


@inner
def settle_losses(instance: Instance, state: State, knapsack: Knapsack) -> None:
    """Bring the loss of every changed depot up to date."""
    now = state.now
    for index in range(state.control[0].depots_changed if len(instance.step_price) > 1 else 0):
        depot = state.changed[DEPOTS, index]
        home = now.depots[depot]
        unit_cost, first = handling(instance, depot)
        whole = home.step > first and _is_priced_whole(instance, home.size)
        loss, key, overload = 0.0, depot, home.overload
        for route in range(now.totals[0].slots):
            held = now.routes[route]
            if held.size == 0 or held.depot != depot:
                continue
            if whole:
                key += (held.key * _MIXER) >> 3
                overload += held.overload
            elif held.step > home.step and held.overload == 0:
                if held.priced_key != held.key:
                    held.priced_key = held.key
                    margin = held.margin - unit_cost * held.load
                    held.loss = margin - _whole_margin(instance, state, knapsack, held.key, route, depot)
                # Room that a vehicle leaves unused is still worth the depot's price to the other routes.
                loss += held.loss * (1 - net_price(instance, home.step, depot) / net_price(instance, held.step, depot))
        if whole and home.size and overload == 0:
            loss = home.margin - _whole_margin(instance, state, knapsack, key, NOBODY, depot)
        now.totals[0].loss += loss - home.loss
        home.loss = loss


@inner
def _set_markups(instance: Instance, state: State, knapsack: Knapsack, depot: int, nodes: int, offers: Ints) -> None:
    """Write an offer for each customer of a depot whose plan breaks no limit."""
    now, home = state.now, state.now.depots[depot]
    spare = instance.depot_capacity[depot] - now.depot_sums[depot, LOAD, home.step]
    unit_cost, first = handling(instance, depot)
    margin, waiting = 0.0, home.size
    # Routes that fill their vehicle go first, so that what they leave unused can go to the others.
    for turn in range(2 * now.totals[0].slots):
        route = turn % now.totals[0].slots
        held = now.routes[route]
        if held.size and held.depot == depot and (held.step > home.step) == (turn == route):
            waiting -= held.size
            share = min(now.route_sums[route, LOAD, home.step], held.load)
            room = min(capacity_of(instance, held.fleet), share + spare)
            if home.step > first and waiting:
                room = min(room, now.route_sums[route, LOAD, home.step - 1] * (1 + 1e-12))
            count = add_route(instance, state, knapsack, route, ZERO)
            goal = Goal(depot, room, -1.0 - unit_cost * room, _tiny(instance), nodes)
            margin += choose_offers(instance, knapsack, count, goal)
            spare += share - _write_offers(instance, knapsack, count, offers)
    if home.step > first and home.size <= _SMALL:
        count = add_depot(instance, state, knapsack, depot)
        goal = Goal(depot, instance.depot_capacity[depot], margin, _tiny(instance), 4 * nodes)
        if choose_offers(instance, knapsack, count, goal) > margin:
            _write_offers(instance, knapsack, count, offers)


@inlined
def _is_priced_whole(instance: Instance, size: int) -> bool:
    return size <= _SMALL_DEPOT or len(instance.customers) <= _SMALL


@inlined
def _tiny(instance: Instance) -> float:
    return 1e-9 * instance.stop_cost


@inlined
def _whole_margin(instance: Instance, state: State, knapsack: Knapsack, key: int, route: int, depot: int) -> float:
    """The margin with whole markups of a route or, given NOBODY, of all the depot's routes. Remembered by `key`."""
    memo = knapsack.memo[key & (len(knapsack.memo) - 1)]
    if memo.key != key:
        if route == NOBODY:
            count, room = add_depot(instance, state, knapsack, depot), instance.depot_capacity[depot]
        else:
            count, room = add_route(instance, state, knapsack, route, ZERO), knapsack.items[0].capacity
        least = -handling(instance, depot)[0] * room
        if len(instance.customers) <= _SMALL:
            goal = Goal(depot, room, least, _tiny(instance), 4000 if len(instance.customers) < 16 else 400)
        else:
            goal = Goal(depot, room, least, 0.004 * instance.stop_cost, 60)
        memo.key, memo.margin = key, choose_offers(instance, knapsack, count, goal)
    return memo.margin


@inlined
def _write_offers(instance: Instance, knapsack: Knapsack, count: int, offers: Ints) -> float:
    load = 0.0
    for index in range(count):
        item = knapsack.items[index]
        offers[item.customer] = item.best_offer
        load += instance.offer_load[item.customer, item.best_offer]
    return load


@lean_kernel
def choose_markups(instance: Instance, state: State, knapsack: Knapsack, nodes: int, offers: Ints) -> None:
    """Write an offer for each served customer, spending up to `nodes` on each route."""
    for depot in range(len(state.now.depots)):
        if state.now.depots[depot].size:
            _set_markups(instance, state, knapsack, depot, nodes, offers)
