"""A plan put together from known routes, with as many vehicles at each depot as a given plan has: set packing.

With the vehicles fixed, the linear relaxation is nearly whole. Money is counted in `stop_cost`, and loads in vehicles.
"""

from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy import sparse

from priceroute.solvers.search.archive import Route
from priceroute.solvers.search.attempt import Mask
from priceroute.solvers.search.diving import Diver, Model
from priceroute.solvers.search.kernels.instance import RULED, Floats, Instance, Ints

_TANGENTS = np.array([-2, 0, 2])  # steps, from the one that the depot is at in the given plan


class Packing(NamedTuple):
    chosen: Ints  # positions among the routes
    promising: Ints
    steps: int  # of the simplex method


def pack_routes(
    instance: Instance, routes: list[Route], own: int, free: Mask, stopped: Callable[[], bool], same_kinds: bool = True
) -> Packing:
    """The first `own` routes are a valid plan. Only routes that keep to the `free` customers come or go.

    With `same_kinds`, the plan also keeps its number of each kind of vehicle.
    """
    sizes = [len(route.stops) for route in routes]
    stops = np.fromiter(chain.from_iterable(route.stops for route in routes), np.int64, sum(sizes))
    visits = sparse.csr_array((np.ones(len(stops)), stops, np.cumsum([0, *sizes])), (len(routes), len(free)))
    inside = visits @ ~free == 0
    fits = visits @ instance.step_load[:, -1] <= _capacities(instance, routes)  # it may have been met at other levels
    usable = np.flatnonzero(inside & fits | (np.arange(len(routes)) < own))
    routes = [routes[index] for index in usable]
    model = _build_model(instance, routes, visits[usable], ~inside[:own], free)
    if len(instance) == RULED and len(instance.rules.fleets) > 1:
        model = _count_kinds(model, instance, routes, same_kinds)
    diver = Diver(model, stopped)
    promising = diver.shortlist()
    return Packing(usable[diver.dive()], usable[promising], diver.steps)


def _build_model(instance: Instance, routes: list[Route], visits: sparse.csr_array, fixed: Mask, free: Mask) -> Model:
    """Columns: the routes at their best markups, then the margin that each full depot gives up to make them fit."""
    own = len(fixed)
    depots, home = np.unique([route.depot for route in routes], return_inverse=True)
    based = 1.0 * (home == np.arange(len(depots))[:, None])  # [depot, route]
    vehicles, room = based[:, :own].sum(axis=1), instance.depot_capacity[depots] / instance.capacity
    capacity = _capacities(instance, routes)[:, None] / instance.capacity
    load = np.minimum(visits @ instance.step_load / instance.capacity, capacity)  # [route, step]
    unit_cost = instance.rules.depots["unit_cost"][depots] if len(instance) == RULED else np.zeros(len(depots))
    price = np.maximum(instance.step_price - unit_cost[:, None], 0) * instance.capacity / instance.stop_cost  # by depot
    given_up = np.cumsum(-np.diff(load, prepend=load[:, :1]) * price[home], axis=1)  # to come down to each step
    depot_step = _first_step(based[:, :own] @ load[:own] > room[:, None])

    # Room that whole markups leave unused is still worth the depot's price to its other routes.
    wasted = np.maximum(
        1 - price[home, depot_step[home]] / np.maximum(price[home, _first_step(load >= capacity)], 1e-12), 0
    )
    costs, losses = np.array([(route.cost, route.loss) for route in routes]).T
    costs += unit_cost[home] * instance.capacity * load[:, -1]
    least_margin = visits @ (instance.step_margin[:, -1] + instance.customers["prize"])
    costs = (costs + wasted * losses - least_margin) / instance.stop_cost

    # What a full depot gives up is convex in its load, so tangents bound it. Its smallest load must fit as well.
    full = np.flatnonzero(vehicles > room)
    steps = np.clip(depot_step[full, None] + _TANGENTS, 0, load.shape[1] - 1).ravel()
    of_depot = np.repeat(full, len(_TANGENTS))
    tangents = based[of_depot] * (given_up + price[home] * load)[:, steps].T
    blocks = [
        [visits[:, np.flatnonzero(free)].T, None],
        [sparse.csr_array(based), None],
        [sparse.csr_array(tangents), sparse.csr_array(-1.0 * (of_depot[:, None] == full))],
        [sparse.csr_array(based[full] * load[:, -1]), None],
    ]
    required = np.where(instance.customers["must_serve"][free], 1, -np.inf)
    return Model(
        matrix=sparse.block_array(blocks, format="csc"),
        costs=np.append(costs - given_up[:, -1], np.ones(len(full))),
        lower=np.concatenate([required, vehicles, np.full(len(steps) + len(full), -np.inf)]),
        upper=np.concatenate([np.ones(len(required)), vehicles, price[of_depot, steps] * room[of_depot], room[full]]),
        routes=len(routes),
        fixed=fixed,
    )


def _count_kinds(model: Model, instance: Instance, routes: list[Route], same_kinds: bool) -> Model:
    """Add each vehicle's fixed cost, and a row for each kind."""
    fleets, uses = instance.rules.fleets, np.zeros((len(instance.rules.fleets), len(model.costs)))
    uses[[route.fleet for route in routes], np.arange(len(routes))] = 1
    running = uses[:, : len(model.fixed)].sum(axis=1)
    return model._replace(
        matrix=sparse.vstack([model.matrix, sparse.csc_array(uses)], format="csc"),
        costs=model.costs + fleets["fixed_cost"] @ uses / instance.stop_cost,
        lower=np.append(model.lower, running * same_kinds),
        upper=np.append(model.upper, running if same_kinds else fleets["vehicles"]),
    )


def _capacities(instance: Instance, routes: list[Route]) -> Floats:
    if len(instance) == RULED:
        return instance.rules.fleets["capacity"][[route.fleet for route in routes]]
    return np.full(len(routes), instance.capacity)


def _first_step(too_full: Mask) -> Ints:
    """For each row of [anything, step], the first step that fits."""
    return np.minimum(too_full.sum(axis=1), too_full.shape[1] - 1)
