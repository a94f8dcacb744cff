"""The search for a week: public instances with visits on several days, and a large made-up week."""

import random
import resource
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import priceroute
from benchmarks.options import OPTIONS
from benchmarks.tables import percent, print_table, shortfall
from benchmarks.uchoa import best_known
from priceroute.generator import generate
from priceroute.solvers.search import week

_SECONDS, _LARGE_SECONDS = 30, 5


def run(data: Path) -> None:
    week.prepare()
    print_table(
        f"A large week, {_LARGE_SECONDS} s", ("Customers", "Visits", "Served", "Seconds", "Peak memory"), _large()
    )
    gaps_to_best_known(f"Periodic routing (Cordeau, Gendreau and Laporte), {_SECONDS} s", data, "periodic", _SECONDS)


def gaps_to_best_known(title: str, data: Path, folder: str, seconds: float) -> None:
    """On the scenario files of one folder of ../routing."""

    def rows() -> Iterator[list[str]]:
        gaps = []
        for path, cost in best_known(data, folder, ".json").items():
            scenario = priceroute.read(path)
            gaps.append(
                mean(shortfall(priceroute.solve(scenario, "search", seconds, s).profit, -cost) for s in OPTIONS.seeds)
            )
            yield [path.stem, f"{cost:,g}", percent(gaps[-1])]
        yield ["**Mean**", "", f"**{percent(mean(gaps))}**"]

    print_table(f"{title}: mean gap", ("File", "Best known", "Search"), rows())


def _large() -> Iterator[list[str]]:
    scenario, dice = generate(2_000, 10, seed=1), random.Random(1)
    visits = dice.sample([1, 2, 3, 4, 5] * 400, 2_000)
    scenario = scenario.replace(
        days=5,
        customers=[
            c.replace(visits=n, demand=n * c.demand, status="serve")
            for c, n in zip(scenario.customers, visits, strict=True)
        ],
        depots=[depot.replace(capacity=depot.capacity and 3 * depot.capacity) for depot in scenario.depots],
        fleet=scenario.fleet.replace(vehicles=None, cost_per_period=100),
    )
    result = priceroute.solve(scenario, "search", _LARGE_SECONDS)
    served, peak = (
        len(result.costing.stops) if result.costing else 0,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    )
    yield ["2,000", f"{sum(visits):,}", f"{served:,}", f"{result.seconds:.1f}", f"{peak / 2**20:.2f} GB"]
