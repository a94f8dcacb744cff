"""Phase 2, equations 18-22: keep the routes and depots that earn most with the vehicles there are."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from priceroute.model.problem import Problem, Tour


class Candidate(NamedTuple):
    tour: Tour
    profit: float
    required: bool  # it visits a customer marked "serve"
    round: int


def select(problem: Problem, candidates: Sequence[Candidate]) -> list[Candidate] | None:
    """The exact optimum, or None if the required routes outnumber the fleet.

    A depot given n vehicles drives its n best routes, so the model is a knapsack over depots, solved here by dynamic
    programming: unlike a MILP solver, that takes a known, short time after phase 1 has used up the clock.
    """
    by_depot = defaultdict(list)
    for candidate in sorted(candidates, key=lambda candidate: (not candidate.required, -candidate.profit)):
        by_depot[candidate.tour.depot].append(candidate)
    values = [_value_by_route_count(problem, depot, routes) for depot, routes in by_depot.items()]
    counts: list[int] | None = [int(value.argmax()) for value in values]
    if sum(counts or ()) > problem.vehicles:
        counts = _share_vehicles(values, problem.vehicles)
    if counts is None:
        return None
    return [route for routes, count in zip(by_depot.values(), counts, strict=True) for route in routes[:count]]


def _value_by_route_count(problem: Problem, depot: int, routes: list[Candidate]) -> np.ndarray:
    value = np.cumsum([0.0, *(route.profit for route in routes)])
    if not problem.forced_open[depot]:
        value[1:] -= problem.depot_cost[depot]
    value[: sum(route.required for route in routes)] = -np.inf
    return value


def _share_vehicles(values: list[np.ndarray], vehicles: int) -> list[int] | None:
    best = np.zeros(vehicles + 1)  # by the number of vehicles that the depots so far may use
    choices = []
    for value in values:
        before, best, choice = best, np.full(vehicles + 1, -np.inf), np.zeros(vehicles + 1, dtype=int)
        for count in range(min(len(value), vehicles + 1)):
            total = before[: vehicles + 1 - count] + value[count]
            better = total > best[count:]
            best[count:][better], choice[count:][better] = total[better], count
        choices.append(choice)
    if best[vehicles] == -np.inf:
        return None
    counts = []
    for choice in reversed(choices):
        counts.append(int(choice[vehicles]))
        vehicles -= counts[-1]
    return counts[::-1]
