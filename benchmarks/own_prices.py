"""The search where every customer has a price of its own, and so offers of its own."""

from collections.abc import Iterator
from pathlib import Path

import priceroute
from benchmarks.options import OPTIONS
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate


def run(data: Path | None) -> None:
    scenario = generate(1_000, 30, seed=600, today=True)

    def rows() -> Iterator[list[object]]:
        long = priceroute.solve(scenario, "search", 300, len(OPTIONS.seeds)).profit or 0.0
        yield ["300 s", f"{long:,.0f}", ""]
        for limit in (30, 2):
            worst = min(priceroute.solve(scenario, "search", limit, seed).profit or 0.0 for seed in OPTIONS.seeds)
            yield [f"{limit} s", f"{worst:,.0f}", percent(shortfall(worst, long))]

    header = ("Time limit", "Profit of the worst seed", "Behind the longest")
    print_table("1,000 customers with prices of their own", header, rows())
