"""What a route and its depot earn with one customer more or less, with every markup on them set afresh.

Markups are fractional here: room is priced at the first step whose load fits, and what is left over is worth that
price. That is the linear relaxation of the multiple-choice knapsack, found in a few reads from the current step.
"""

import math
from typing import NamedTuple

from priceroute.solvers.compiled import inlined
from priceroute.solvers.search.kernels.instance import RULED, Instance, capacity_of, excess, handling
from priceroute.solvers.search.kernels.state import DEPOT, LOAD, MARGIN, VEHICLE, State

JOIN, LEAVE = 1.0, -1.0


class Fit(NamedTuple):
    step: int
    load: float
    margin: float
    overload: float


@inlined
def fit_vehicle(instance: Instance, state: State, route: int, fleet: int, customer: int, sign: float) -> Fit:
    sums, own, capacity = state.now.route_sums, instance.step_load, capacity_of(instance, fleet)
    step, last = state.now.routes[route].step, len(instance.step_price) - 1
    while step < last and sums[route, LOAD, step] + sign * own[customer, step] > capacity:
        step += 1
    while step > 0 and sums[route, LOAD, step - 1] + sign * own[customer, step - 1] <= capacity:
        step -= 1
    load = sums[route, LOAD, step] + sign * own[customer, step]
    margin = sums[route, MARGIN, step] + sign * instance.step_margin[customer, step]
    return _fill(instance, step, load, margin, capacity)


@inlined
def fit_depot(instance: Instance, state: State, route: int, depot: int, customer: int, sign: float, fit: Fit) -> Fit:
    """`fit` is the route's own, after the change."""
    capacity, held = instance.depot_capacity[depot], state.now.routes[route]
    step, last = state.now.depots[depot].step, len(instance.step_price) - 1
    unit_cost, first = handling(instance, depot)
    rising = False
    if len(instance) == RULED:
        step = max(step, first)
    while True:
        load = _swap_share(
            state, route, depot, LOAD, step, held.load, fit.load, sign * instance.step_load[customer, step]
        )
        if load > capacity and step < last:
            step += 1
            rising = True
        elif load <= capacity and step > first and not rising:
            step -= 1
        else:
            break
    change = sign * instance.step_margin[customer, step]
    margin = _swap_share(state, route, depot, MARGIN, step, held.margin, fit.margin, change)
    if len(instance) == RULED:
        if step == first or load > capacity:
            return Fit(step, load, margin - unit_cost * load, excess(load, capacity, instance.load_unit))
        margin -= unit_cost * capacity
    return _fill(instance, step, load, margin, capacity)


@inlined
def load_gain(
    instance: Instance, state: State, route: int, depot: int, fleet: int, customer: int, sign: float
) -> float:
    """The change in margin, less penalties for overloads, if the customer joins or leaves the route."""
    penalty, held, home = state.control[0].penalty, state.now.routes[route], state.now.depots[depot]
    fit = fit_vehicle(instance, state, route, fleet, customer, sign)
    gain = penalty[VEHICLE] * (held.overload - fit.overload)
    most = state.now.depot_sums[depot, LOAD, 0] + instance.step_load[customer, 0]
    if len(instance) == RULED:  # a larger vehicle may bring more than the customer's own load
        most = math.inf if instance.rules.depots[depot].unit_cost else most + max(fit.load - held.load, 0.0)
    if most <= instance.depot_capacity[depot]:
        return gain + fit.margin - held.margin
    shared = fit_depot(instance, state, route, depot, customer, sign, fit)
    return gain + shared.margin - home.margin + penalty[DEPOT] * (home.overload - shared.overload)


@inlined
def shift_load(instance: Instance, state: State, route: int, customer: int, sign: float) -> None:
    """Make the change that `load_gain` previews."""
    now = state.now
    held, totals = now.routes[route], now.totals[0]
    depot = held.depot
    home = now.depots[depot]
    fit = fit_vehicle(instance, state, route, held.fleet, customer, sign)
    shared = fit_depot(instance, state, route, depot, customer, sign, fit)
    for step in range(len(instance.step_price)):
        load, margin = sign * instance.step_load[customer, step], sign * instance.step_margin[customer, step]
        now.depot_sums[depot, LOAD, step] = _swap_share(state, route, depot, LOAD, step, held.load, fit.load, load)
        now.depot_sums[depot, MARGIN, step] = _swap_share(
            state, route, depot, MARGIN, step, held.margin, fit.margin, margin
        )
        now.route_sums[route, LOAD, step] += load
        now.route_sums[route, MARGIN, step] += margin
    totals.value += shared.margin - home.margin + sign * instance.customers[customer].prize
    totals.excess[VEHICLE] += fit.overload - held.overload
    totals.excess[DEPOT] += shared.overload - home.overload
    held.step, held.load, held.margin, held.overload = fit
    home.step, _, home.margin, home.overload = shared


@inlined
def _swap_share(
    state: State, route: int, depot: int, row: int, step: int, old_cap: float, new_cap: float, change: float
) -> float:
    """A depot's sum after one route's sum changes; a route counts for no more than its vehicle allows."""
    own = state.now.route_sums[route, row, step]
    return state.now.depot_sums[depot, row, step] - min(own, old_cap) + min(own + change, new_cap)


@inlined
def _fill(instance: Instance, step: int, load: float, margin: float, capacity: float) -> Fit:
    if step == 0 or load > capacity:
        return Fit(step, load, margin, excess(load, capacity, instance.load_unit))
    return Fit(step, capacity, margin + instance.step_price[step] * (capacity - load), 0.0)
