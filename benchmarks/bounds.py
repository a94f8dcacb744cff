"""The quick bound, given a good plan, and the proof of the sample `city`."""

from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import priceroute
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate
from priceroute.samples import load_sample
from priceroute.solvers import bound, prepare

_SCENARIOS: dict[str, tuple[int, int, dict[str, bool]]] = {
    "mild": (120, 8, {}),
    "today's prices": (120, 4, {"today": True, "segments": True}),
    "steep, tight depots": (160, 10, {"steep": True, "tight_depots": True}),
    "today's prices, unequal depots": (200, 12, {"today": True, "unequal_depots": True}),
    "steep, segments": (250, 12, {"steep": True, "segments": True}),
    "mild, segments, tight depots": (250, 15, {"segments": True, "tight_depots": True}),
}
_WORTH_SHOWING = 0.1


def run(data: Path | None) -> None:
    prepare("exact")
    header = ("Customers", "Scenario", "Search's profit", "Under 10% after")
    rows = (
        bound_row(name, generate(customers, depots, seed, **kind), 5, (3, 10))
        for seed, (name, (customers, depots, kind)) in enumerate(_SCENARIOS.items(), 1300)
    )
    print_table("The quick bound, above the profit of a 5 s search", (*header, "At 3 s", "At 10 s"), rows)
    title = "The quick bound, above the profit of a 15 s search"
    print_table(title, (*header, "At 10 s", "At 30 s"), [bound_row("`region`", load_sample("region"), 15, (10, 30))])
    print_table("`exact` on `city`, 60 s at most", ("Status", "Profit", "Gap", "Seconds"), _city())


def bound_row(name: str, scenario: priceroute.Scenario, search_seconds: float, marks: tuple[float, ...]) -> list[str]:
    result = priceroute.solve(scenario, "search", search_seconds)
    profit, began, seen = result.profit or 0.0, perf_counter(), []
    bound.upper_bound(
        scenario, marks[-1], plan=result.plan, on_bound=lambda upper: seen.append((perf_counter() - began, upper))
    )
    shown = next((f"{at:.1f} s" for at, upper in seen if upper < profit + _WORTH_SHOWING * abs(profit)), "never")
    gaps = [percent(-shortfall(min(upper for at, upper in seen if at <= mark), profit)) for mark in marks]
    return [f"{len(scenario.customers):,}", name, f"{profit:,.2f}", shown, *gaps]


def _city() -> Iterator[list[str]]:
    result = priceroute.solve(load_sample("city"), "exact", 60)
    yield [result.status, f"{result.profit:,.2f}", percent(100 * (result.gap or 0)), f"{result.seconds:.1f}"]
