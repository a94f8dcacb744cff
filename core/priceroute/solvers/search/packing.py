"""The best plan that can be put together from the routes of other plans: set packing, in HiGHS.

A route is a yes-or-no choice at its smallest load. Each depot then buys extra load step by step at the step's price, up
to what its chosen routes can take, which prices a full depot exactly as the annealer does.
"""

from collections.abc import Sequence
from itertools import zip_longest

import highspy
import numpy as np
from scipy import sparse

from priceroute.solvers.search.attempt import Attempt, Stops, join_routes, list_routes, whole_routes
from priceroute.solvers.search.kernels.instance import NOBODY, Ints
from priceroute.solvers.search.territory import Territory

# HiGHS's own heuristics and strong branching cost seconds here, and the best plan is a good start already.
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_max_nodes": 100,
    "mip_rel_gap": 1e-6,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def pack_routes(territory: Territory, plans: Sequence[Attempt], extra: int, seconds: float) -> tuple[Ints, int]:
    """Recombine the first of `plans` with up to `extra` routes of the others. Also returns the simplex steps taken."""
    own = list_routes(plans[0].before)
    routes = own + _other_routes(territory, plans, own, extra)
    if len(routes) == len(own):
        return plans[0].before, 0
    highs = highspy.Highs()
    for name, value in (*_OPTIONS.items(), ("time_limit", seconds)):
        highs.setOptionValue(name, value)
    highs.passModel(_build_model(territory, routes))
    highs.setSolution(len(routes), np.arange(len(routes), dtype=np.int32), 1.0 * (np.arange(len(routes)) < len(own)))
    highs.run()
    solution, steps = highs.getSolution(), max(highs.getInfo().simplex_iteration_count, 0)
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return plans[0].before, steps
    chosen = [route for route, value in zip(routes, solution.col_value, strict=False) if value > 0.5]
    return join_routes(territory.size, chosen), steps


def _other_routes(territory: Territory, plans: Sequence[Attempt], own: list[Stops], most: int) -> list[Stops]:
    """New routes from the earlier plans first; of those with the same depot and customers, the shortest."""
    shortest = {(depot, frozenset(stops)): (depot, stops) for depot, stops in own}
    for plan in plans[1:]:
        if len(shortest) >= len(own) + most:
            break
        differing = whole_routes(plan.before, plan.before != plans[0].before)
        for route in list_routes(np.where(differing, plan.before, NOBODY)):
            key = (route[0], frozenset(route[1]))
            known = shortest.setdefault(key, route)
            if known != route and _length(territory, route) < _length(territory, known) * (1 - 1e-9):
                shortest[key] = route
    return [route for route, first in zip_longest(shortest.values(), own) if route != first]


def _length(territory: Territory, route: Stops) -> float:
    tour = np.array([territory.size + route[0], *route[1], territory.size + route[0]])
    return float(territory.distance(tour[:-1], tour[1:]).sum())


def _build_model(territory: Territory, routes: list[Stops]) -> highspy.HighsLp:
    """Columns: routes, depots, then each depot's extra load by step. Money and loads are scaled to about 1."""
    instance = territory.instance
    depots, home = np.unique([depot for depot, _ in routes], return_inverse=True)
    customer = np.concatenate([stops for _, stops in routes])
    column = np.repeat(np.arange(len(routes)), [len(stops) for _, stops in routes])
    visits = _ones(customer, column, territory.size, len(routes))
    based = _ones(home, np.arange(len(routes)), len(depots), len(routes))
    load = np.minimum(visits.T @ instance.step_load / instance.capacity, 1)  # [route, step], in vehicles
    costs = [instance.cost_per_distance * _length(territory, route) + instance.vehicle_cost for route in routes]
    profit = visits.T @ (instance.step_margin[:, -1] + instance.customers["prize"]) - costs

    steps = len(instance.step_price) - 1
    bought = len(depots) * steps
    step_row = (home[:, None] * steps + np.arange(steps)).ravel()
    step_column = np.repeat(np.arange(len(routes)), steps)
    can_take = sparse.csr_array((-np.diff(load).ravel(), (step_row, step_column)), shape=(bought, len(routes)))
    pairs, link = np.unique(customer * len(depots) + home[column], return_inverse=True)
    links = len(pairs)
    blocks = [
        [visits, None, None],  # a customer is served at most once
        [np.ones((1, len(routes))), None, None],  # the fleet
        [  # depot capacity
            based * load[:, -1],
            sparse.diags_array(-instance.depot_capacity[depots] / instance.capacity),
            _ones(np.repeat(np.arange(len(depots)), steps), np.arange(bought), len(depots), bought),
        ],
        [-can_take, None, sparse.eye_array(bought)],
        [  # a customer's depot is open
            _ones(link, column, links, len(routes)),
            -_ones(np.arange(links), pairs % len(depots), links, len(depots)),
            None,
        ],
    ]
    matrix = sparse.block_array(blocks, format="csc")
    matrix.eliminate_zeros()
    gains = [profit, -territory.depot_cost[depots], np.tile(instance.step_price[1:] * instance.capacity, len(depots))]
    others, choices = len(depots) + bought + links, len(routes) + len(depots)

    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = -np.concatenate(gains) / instance.stop_cost
    model.col_lower_ = np.zeros(choices + bought)
    model.col_upper_ = np.repeat([1, np.inf], [choices, bought])
    model.integrality_ = [highspy.HighsVarType.kInteger] * choices + [highspy.HighsVarType.kContinuous] * bought
    model.row_lower_ = np.append(np.where(instance.customers["must_serve"], 1, -np.inf), np.full(1 + others, -np.inf))
    model.row_upper_ = np.repeat([1.0, instance.vehicles, 0.0], [territory.size, 1, others])
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return model


def _ones(rows: Ints, columns: Ints, height: int, width: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(height, width))
