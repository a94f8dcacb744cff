"""Proofs by the exact method, its gaps where a proof takes too long, and the quick bound."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import perf_counter

import priceroute
from benchmarks.classical import best_known_costs
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate
from priceroute.solvers import bound

_CLASSICAL = ("coordGaspelle", "coordMin27", "coord20-")
_KINDS: dict[str, dict[str, bool]] = {
    "mild": {},
    "steep, segments": {"steep": True, "segments": True},
    "mild, segments, tight depots": {"segments": True, "tight_depots": True},
    "steep, tight depots": {"steep": True, "tight_depots": True},
}
# Customers, depots, seconds of search for the plan, and how many of the kinds.
_BOUND_SIZES = ((100, 8, 3, 4), (1_000, 30, 10, 2), (20_000, 200, 20, 1))


def run(data: Path | None) -> None:
    columns = ("Status", "Profit", "Bound", "Gap", "Seconds")
    if data:
        print_table("`exact` on the paper's instances, 60 s at most", ("Instance", *columns), _paper(data))
        header = ("File", "Best-known cost", *columns)
        print_table("`exact` on classical files, 120 s at most", header, _classical(data))
    print_table("`exact` on 50 customers and 5 depots, 60 s at most", ("Scenario", *columns), _fifty())
    header = ("Customers", "Scenario", "Search's profit", "Given 10 s", "Given 20 s")
    print_table("The quick bound, above the search's profit", header, _quick_bounds())


def _paper(data: Path) -> Iterator[list[str]]:
    seconds = []
    for path in sorted((data / "pmlrp").glob("*.json")):
        result = priceroute.solve(priceroute.read(path), "exact", 60)
        seconds.append(result.seconds)
        yield [path.stem, *_outcome(result)]
    if seconds:
        yield ["**Median**", "", "", "", "", f"**{median(seconds):.1f}**"]


def _classical(data: Path) -> Iterator[list[str]]:
    for path, cost in best_known_costs(data).items():
        if path.name.startswith(_CLASSICAL):
            result = priceroute.solve(priceroute.read(path, classic=True), "exact", 120)
            yield [path.stem, f"{cost:,g}", *_outcome(result)]


def _fifty() -> Iterator[list[str]]:
    for seed, (name, kind) in enumerate(_KINDS.items(), 500):
        yield [name, *_outcome(priceroute.solve(generate(50, 5, seed, **kind), "exact", 60))]


def _quick_bounds() -> Iterator[list[str]]:
    bound.prepare()
    for customers, depots, search_seconds, kinds in _BOUND_SIZES:
        for seed, (name, kind) in enumerate(list(_KINDS.items())[:kinds], 510):
            scenario = generate(customers, depots, seed, **kind)
            result = priceroute.solve(scenario, "search", search_seconds)
            short, longer = _bound(scenario, result, 10), _bound(scenario, result, 20) if customers <= 100 else ""
            yield [f"{customers:,}", name, _money(result.profit), short, longer]


def _bound(scenario: priceroute.Scenario, result: priceroute.Result, limit: float) -> str:
    began = perf_counter()
    upper = bound.upper_bound(scenario, limit, plan=result.plan)
    return f"{percent(-shortfall(upper, result.profit))} in {perf_counter() - began:.1f} s"


def _outcome(result: priceroute.Result) -> list[str]:
    gap = "none" if result.gap is None else percent(100 * result.gap)
    return [result.status, _money(result.profit), _money(result.bound), gap, f"{result.seconds:.1f}"]


def _money(value: float | None) -> str:
    return "none" if value is None else f"{value:,.2f}"
