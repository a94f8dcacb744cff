"""The search's time limits and memory on the largest inputs: 20,000 customers, and matrices of up to 5,000 places."""

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter

import numpy as np
from scipy.spatial.distance import cdist

import priceroute
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate
from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix
from priceroute.solvers import prepare

_CASES = ((20_000, 500, False), (20_000, 500, True), (2_860, 40, True), (4_960, 40, True))  # the last is `today`
_MATRIX_PLACES = 5_000


def run(data: Path | None) -> None:
    header = (
        "Scenario",
        "Limit 0.5 s",
        "Again, from that plan",
        "Limit 1 s",
        "Limit 4 s",
        "0.5 s and 1 s, behind that",
    )
    # A process to a scenario, so that each has its own peak of memory.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as process:
        print_table(
            "Seconds that `search` takes on the largest inputs", (*header, "Peak memory"), process.map(_row, _CASES)
        )


def _row(case: tuple[int, int, bool]) -> list[str]:
    customers, depots, today = case
    prepare("search")
    scenario = generate(customers, depots, seed=400, segments=True, today=today)
    name = f"{customers:,} customers" + ", own prices" * today
    if customers + depots <= _MATRIX_PLACES:
        scenario, name = _with_roads(scenario), f"{name}, matrix"
    results: list[priceroute.Result] = []
    cells = []
    for limit, warm in ((0.5, False), (0.5, True), (1.0, False), (4.0, False)):
        began = perf_counter()
        results.append(priceroute.solve(scenario, "search", limit, start=results[0].plan if warm else None))
        seconds = perf_counter() - began
        cells.append(f"{seconds:.2f}" + " (late)" * (seconds > 1.1 * limit + 0.3))
    behind = ", ".join(percent(shortfall(results[at].profit, results[-1].profit or 0.0)) for at in (0, 2))
    return [name, *cells, behind, f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9:.2f} GB"]


def _with_roads(scenario: priceroute.Scenario) -> priceroute.Scenario:
    """Legs differ by direction, and one in a thousand is barred."""
    points, random = Distances(scenario).points, np.random.default_rng(0)
    legs = cdist(points, points)
    for row in legs:
        row *= random.uniform(0.9, 1.1, len(row))
        row[(random.random(len(row)) < 0.001) & (row > 0)] = np.inf
    return scenario.replace(distance_matrix=Matrix(legs))
