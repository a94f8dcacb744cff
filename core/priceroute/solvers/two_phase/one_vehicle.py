"""Step 3 of the paper's Fig. 1: the best single route from one depot through a subgroup."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.model.matrix import Matrix
from priceroute.model.problem import Problem, Tour, tolerant
from priceroute.model.scenario import Scenario
from priceroute.solvers import milp, search
from priceroute.solvers.diagnosis import rule_out
from priceroute.solvers.driving import drivable, driving_cost, leg_minutes
from priceroute.solvers.run import Run

_EASY_CUSTOMERS = 10  # with more, HiGHS is slow to find the best route unless it is handed a good one
_MOST_MILP_CUSTOMERS = 100
_ITERATIONS_PER_CUSTOMER = 200


class Subproblem(NamedTuple):
    problem: Problem
    depot: int
    subgroup: Sequence[int]
    room: float
    frugal: bool  # offer only the highest markup, to leave the most room for others


def route_profit(problem: Problem, tour: Tour) -> float:
    """U_r, before the depot's fixed cost."""
    path = [tour.depot, *(problem.depot_count + customer for customer, _ in tour.stops), tour.depot]
    length = problem.distances.between(path[:-1], path[1:]).sum()
    driving = driving_cost(problem.fleets[0], length, leg_minutes(problem, path[:-1], path[1:]).sum())
    customers, offers = np.transpose(tour.stops)
    handling = problem.unit_cost[tour.depot] * problem.quantity[customers, offers]
    gain = (problem.margin[customers, offers] + problem.penalty[customers] - handling).sum()
    return float(gain - driving - problem.vehicle_cost)


def quick_route(sub: Subproblem) -> Tour | None:
    """A first guess: a leading part of the subgroup in its own order, if one pays or is required."""
    problem = sub.problem
    customers = np.array(sub.subgroup)
    nodes = problem.depot_count + customers
    origins, fleet = np.concatenate([[sub.depot], nodes[:-1]]), problem.fleets[0]
    lengths = np.cumsum(problem.distances.between(origins, nodes)) + problem.distances.between(nodes, sub.depot)
    minutes = np.cumsum(leg_minutes(problem, origins, nodes)) + leg_minutes(problem, nodes, sub.depot)
    loads = np.cumsum(problem.quantity[customers, 0])
    allowed = (lengths <= tolerant(fleet.max_distance)) & (lengths < np.inf) & (minutes <= tolerant(fleet.max_minutes))
    fitting = np.flatnonzero((loads <= tolerant(sub.room)) & allowed) + 1
    best, best_worth = None, (0, 0.0)
    for count in _spread(fitting.tolist()):
        visited = sub.subgroup[:count]
        offers = [0] * count if sub.frugal else _fill(problem, sub.depot, visited, sub.room - loads[count - 1])
        tour = Tour(sub.depot, tuple(zip(visited, offers, strict=True)))
        worth = (int(problem.must_serve[customers[:count]].sum()), route_profit(problem, tour))
        if worth > best_worth:
            best, best_worth = tour, worth
    return best


def _spread(counts: list[int]) -> list[int]:
    """A handful of them, the last included."""
    return counts[:: -max(1, math.ceil(len(counts) / 6))]


def _fill(problem: Problem, depot: int, customers: Sequence[int], spare: float) -> list[int]:
    """From the highest markups, keep lowering the one that gains most margin per unit of room."""
    quantity = problem.quantity[customers].tolist()
    margin = (problem.margin[customers] - problem.unit_cost[depot] * problem.quantity[customers]).tolist()
    offers = [0] * len(customers)
    steps: list[tuple[float, int, float]] = []

    def queue_step(stop: int) -> None:
        offer = offers[stop]
        if offer + 1 < problem.offer_count[customers[stop]]:
            extra = quantity[stop][offer + 1] - quantity[stop][offer]
            if extra > 0 and margin[stop][offer + 1] > margin[stop][offer]:
                heapq.heappush(steps, ((margin[stop][offer] - margin[stop][offer + 1]) / extra, stop, extra))

    for stop in range(len(customers)):
        queue_step(stop)
    while steps:
        _, stop, extra = heapq.heappop(steps)
        if extra <= spare:
            spare -= extra
            offers[stop] += 1
            queue_step(stop)
    return offers


def best_route(run: Run, sub: Subproblem, start: Tour | None, seconds: float) -> tuple[Tour | None, bool]:
    """Equations 1-13 with one vehicle: the best route found, and whether it is proven best."""
    inner = Run(Problem(_as_scenario(sub)), "milp", seconds, stop=run.stop)
    inner.start = sub.problem.to_plan([start] if start else [])
    if not rule_out(inner):
        inner.offer_plan(inner.start)
        size = len(sub.subgroup)
        if size > _EASY_CUSTOMERS:
            search.solve(inner.part(seconds, _ITERATIONS_PER_CUSTOMER * size))
        if size <= _MOST_MILP_CUSTOMERS:
            milp.solve(inner)
            run.message = inner.message or run.message  # only if HiGHS failed
    tour = None
    if inner.plan.routes:
        [(_, stops, *_)] = inner.problem.to_tours(inner.plan)
        tour = Tour(sub.depot, tuple((sub.subgroup[index], offer) for index, offer in stops))
    return tour, inner.result().status == "optimal"


def _as_scenario(sub: Subproblem) -> Scenario:
    """One free depot, one vehicle, and the subgroup.

    The subgroup is too large for the vehicle by design, so "serve" becomes a penalty that outweighs all else.
    """
    problem, scenario, subgroup = sub.problem, sub.problem.scenario, list(sub.subgroup)
    nodes = np.array([sub.depot, *(problem.depot_count + customer for customer in subgroup)])
    tables = {"distance_matrix": problem.distances.given, "duration_matrix": problem.distances.given_minutes}
    matrices = {key: Matrix(table[np.ix_(nodes, nodes)]) for key, table in tables.items() if table is not None}
    priority = 2 * _at_stake(sub, nodes) or 1.0
    customers = []
    for index in subgroup:
        customer = scenario.customers[index]
        changes: dict[str, object] = {"markup": float(problem.markup[index, 0])} if sub.frugal else {}
        if customer.status == "serve":
            changes |= {"status": "consider", "unserved_penalty": customer.unserved_penalty + priority}
        customers.append(customer.model_copy(update=changes))
    free = {"fixed_cost": 0.0, "opening_cost": None, "capacity": sub.room, "status": "open"}
    depot = scenario.depots[sub.depot].model_copy(update=free)
    return scenario.model_copy(
        update={
            "fleet": scenario.fleet.model_copy(update={"vehicles": 1}),
            "depots": (depot,),
            "customers": tuple(customers),
            **matrices,
        }
    )


def _at_stake(sub: Subproblem, nodes: NDArray[np.int64]) -> float:
    """No route through the subgroup gains or loses more."""
    problem, subgroup, fleet = sub.problem, list(sub.subgroup), sub.problem.fleets[0]
    if problem.scenario.matrices:
        pairs = nodes[:, None], nodes
        legs, minutes = (
            drivable(problem.distances.between(*pairs)).max(axis=1),
            leg_minutes(problem, *pairs).max(axis=1),
        )
    else:
        legs, minutes = 2 * problem.distances.between(sub.depot, nodes), 2 * leg_minutes(problem, sub.depot, nodes)
    driving = driving_cost(fleet, min(legs.sum(), fleet.max_distance), min(minutes.sum(), fleet.max_minutes))
    sales = np.abs(problem.margin[subgroup]) + problem.unit_cost[sub.depot] * problem.quantity[subgroup]
    return float(sales.max(axis=1).sum() + problem.penalty[subgroup].sum() + driving + fleet.fixed_cost)
