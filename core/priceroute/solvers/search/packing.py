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
from priceroute.solvers.search.kernels.instance import Instance, Ints

_TANGENTS = np.array([-2, 0, 2])  # steps, from the one that the depot is at in the given plan


class Packing(NamedTuple):
    chosen: Ints  # positions among the routes
    promising: Ints
    steps: int  # of the simplex method


def pack_routes(instance: Instance, routes: list[Route], own: int, free: Mask, stopped: Callable[[], bool]) -> Packing:
    """The first `own` routes are a valid plan. Only routes that keep to the `free` customers come or go."""
    sizes = [len(route.stops) for route in routes]
    stops = np.fromiter(chain.from_iterable(route.stops for route in routes), np.int64, sum(sizes))
    visits = sparse.csr_array((np.ones(len(stops)), stops, np.cumsum([0, *sizes])), (len(routes), len(free)))
    inside = visits @ ~free == 0
    usable = np.flatnonzero(inside | (np.arange(len(routes)) < own))
    diver = Diver(_build_model(instance, [routes[i] for i in usable], visits[usable], ~inside[:own], free), stopped)
    promising = diver.shortlist()
    return Packing(usable[diver.dive()], usable[promising], diver.steps)


def _build_model(instance: Instance, routes: list[Route], visits: sparse.csr_array, fixed: Mask, free: Mask) -> Model:
    """Columns: the routes at their best markups, then the margin that each full depot gives up to make them fit."""
    own = len(fixed)
    depots, home = np.unique([route.depot for route in routes], return_inverse=True)
    based = 1.0 * (home == np.arange(len(depots))[:, None])  # [depot, route]
    vehicles, room = based[:, :own].sum(axis=1), instance.depot_capacity[depots] / instance.capacity
    load = np.minimum(visits @ instance.step_load / instance.capacity, 1)  # [route, step]
    price = instance.step_price * instance.capacity / instance.stop_cost
    given_up = np.cumsum(-np.diff(load, prepend=load[:, :1]) * price, axis=1)  # to come down to each step
    depot_step = _first_step(based[:, :own] @ load[:own] > room[:, None])

    # Room that whole markups leave unused is still worth the depot's price to its other routes.
    wasted = np.maximum(1 - price[depot_step][home] / np.maximum(price[_first_step(load >= 1)], 1e-12), 0)
    lengths, losses = np.array([(route.length, route.loss) for route in routes]).T
    least_margin = visits @ (instance.step_margin[:, -1] + instance.customers["prize"])
    costs = (instance.cost_per_distance * lengths + wasted * losses - least_margin) / instance.stop_cost

    # What a full depot gives up is convex in its load, so tangents bound it. Its smallest load must fit as well.
    full = np.flatnonzero(vehicles > room)
    steps = np.clip(depot_step[full, None] + _TANGENTS, 0, len(price) - 1).ravel()
    of_depot = np.repeat(full, len(_TANGENTS))
    tangents = based[of_depot] * (given_up + price * load)[:, steps].T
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
        upper=np.concatenate([np.ones(len(required)), vehicles, price[steps] * room[of_depot], room[full]]),
        routes=len(routes),
        fixed=fixed,
    )


def _first_step(too_full: Mask) -> Ints:
    """For each row of [anything, step], the first step that fits."""
    return np.minimum(too_full.sum(axis=1), too_full.shape[1] - 1)
