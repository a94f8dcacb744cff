"""The search on 1,000 and 10,000 customers."""

import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import priceroute
from benchmarks.options import OPTIONS
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate


def run(data: Path | None) -> None:
    header = ("Customers, depots", "Time limit", "Mean profit", "Behind the longest", "First plan", "Peak memory")
    print_table("Large scenarios", header, [*_rows(1_000, 30, (2, 30), 600), *_rows(10_000, 100, (5,), 20)])


def _rows(customers: int, depots: int, limits: tuple[int, ...], long_limit: int) -> Iterator[list[object]]:
    scenario = generate(customers, depots, seed=300, steep=True, segments=True)
    # A process to a run, so that each has its own peak of memory.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as process:
        runs = {
            limit: [process.submit(_measure, scenario, limit, seed).result() for seed in seeds]
            for limit, seeds in (*((limit, OPTIONS.seeds) for limit in limits), (long_limit, [len(OPTIONS.seeds)]))
        }
    for limit, measured in runs.items():
        profits, firsts, memory = zip(*measured, strict=True)
        behind = percent(shortfall(mean(profits), runs[long_limit][0][0])) if limit in limits else ""
        size = f"{customers:,}, {depots}"
        yield [size, f"{limit} s", f"{mean(profits):,.0f}", behind, f"{max(firsts):.1f} s", f"{max(memory):.2f} GB"]


def _measure(scenario: priceroute.Scenario, limit: float, seed: int) -> tuple[float, float, float]:
    """The profit, when the first plan with routes came, and the process's peak memory (Linux counts it in kB)."""
    times: list[float] = []

    def note(best: priceroute.Result) -> None:
        if best.plan.routes:
            times.append(best.seconds)

    profit = priceroute.solve(scenario, "search", limit, seed, on_progress=note).profit or 0.0
    return profit, times[0], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
