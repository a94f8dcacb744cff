"""A slider's work: the Plan page's first search, from the last plan, against a long run from nothing."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import priceroute
from benchmarks.options import OPTIONS
from benchmarks.tables import percent, print_table, shortfall
from priceroute.analysis.parameters import vary
from priceroute.generator import generate
from priceroute.workers.tasks import resolve_seconds


def run(data: Path | None) -> None:
    scenario = generate(100, 8, seed=200, steep=True, segments=True, tight_depots=True)
    pricing, fleet = scenario.pricing, scenario.fleet
    changes = {
        "a": (pricing.a, 1.05),
        "b": (pricing.b, 1.05),
        "v": (pricing.v, 0.95),
        "w": (pricing.w, 0.95),
        "capacity": (fleet.capacity, 0.95),
        "cost_per_distance": (fleet.cost_per_distance, 1.05),
    }

    def rows() -> Iterator[list[object]]:
        last = priceroute.solve(scenario, "search", 1.0).plan  # what the Plan page would have
        brief = resolve_seconds(scenario, last)
        for name, (value, factor) in changes.items():
            changed = vary(scenario, {name: value * factor})
            cold = priceroute.solve(changed, "search", 10.0).profit or 0.0
            gaps = [
                shortfall(priceroute.solve(changed, "search", brief, s, start=last).profit, cold) for s in OPTIONS.seeds
            ]
            yield [f"`{name}` {factor - 1:+.0%}", f"{cold:,.1f}", percent(mean(gaps)), percent(max(gaps))]

    header = ("Change", "Profit, cold, in 10 s", "Mean gap at 0.2 s", "Worst seed")
    print_table("Re-solving 100 customers from the last plan", header, rows())
