"""Whether every method keeps its time limit, which it should within 10% plus 0.3 s."""

from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import priceroute
from benchmarks.tables import print_table
from priceroute.generator import generate
from priceroute.solvers import METHODS, prepare

_SIZES = ((25, 4), (100, 8), (1_000, 30), (10_000, 100), (20_000, 500))
_LIMITS = (0.5, 3.0)


def run(data: Path | None) -> None:
    for method in METHODS:
        prepare(method)

    def rows() -> Iterator[list[object]]:
        for customers, depots in _SIZES:
            scenario = generate(customers, depots, seed=400, segments=True)
            yield [f"{customers:,}", *(_time(scenario, method) for method in METHODS)]

    limits = " and ".join(f"{limit:g} s" for limit in _LIMITS)
    print_table(f"Seconds taken with limits of {limits}", ("Customers", *(f"`{m}`" for m in METHODS)), rows())


def _time(scenario: priceroute.Scenario, method: str) -> str:
    taken = []
    for limit in _LIMITS:
        began = perf_counter()
        try:
            result = priceroute.solve(scenario, method, limit)
        except priceroute.InputError:
            return f"refused in {perf_counter() - began:.2f}"
        seconds = perf_counter() - began
        remarks = " (late)" * (seconds > 1.1 * limit + 0.3) + " (no routes)" * (not result.plan.routes)
        taken.append(f"{seconds:.2f}{remarks}")
    return ", ".join(taken)
