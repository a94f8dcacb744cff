"""How large the paper's model would be, known before any of it is built."""

import numpy as np
from numpy.typing import NDArray

from priceroute.model.problem import Problem
from priceroute.model.scenario import Scenario

MAX_VARIABLES = 100_000  # past this, HiGHS spends a usual time limit on its first relaxation
MAX_EXPORTED_VARIABLES = 500_000


def vehicles_by_depot(problem: Problem) -> NDArray[np.int64]:
    """|K_h| [depot, kind], each day: the fleet size as in the paper, or fewer where no best plan needs so many."""
    counts = np.zeros((problem.depot_count, len(problem.fleets)), dtype=np.int64)
    most_shipped = np.minimum(problem.week.cycle * problem.depot_capacity, problem.drop.max(axis=1).sum())
    for kind, fleet in enumerate(problem.fleets):
        most = np.full(problem.depot_count, min(fleet.vehicles, np.count_nonzero(problem.offer_count)))
        if not (problem.scenario.matrices or problem.has_windows) and fleet.max_distance == fleet.max_minutes == np.inf:
            # Two routes that fit one vehicle can be joined at no loss, so on average a vehicle is over half full.
            most = np.minimum(most, np.maximum(np.ceil(2 * most_shipped / fleet.capacity), 1))
        counts[:, kind] = np.where(problem.forced_closed, 0, most)
    return counts


def variable_count(problem: Problem) -> int:
    customers = int(np.count_nonzero(problem.offer_count))
    arcs, offers = customers * (customers + 1), int(problem.offer_count.sum())
    levels = problem.zone_count * len(problem.scenario.pricing.levels)
    routes = int(vehicles_by_depot(problem).sum()) * problem.week.horizon
    return routes * (arcs + offers + customers * (1 + problem.has_windows)) + problem.depot_count + levels


def size_fault(problem: Problem, limit: int = MAX_VARIABLES) -> str | None:
    count = variable_count(problem)
    if count <= limit:
        return None
    return (
        f"The paper's MILP would have {count:,} variables for this scenario, and the limit is {limit:,}. "
        'Use the method "search" for a good plan quickly'
        + ("." if problem.scenario.needs_schedule else ', or "exact" for a proof.')
    )


def refusal(scenario: Scenario) -> str | None:
    """Why `milp` will not take this scenario, or None if it will."""
    return size_fault(Problem(scenario))
