"""How often one second of search reaches the best-known profit of the paper's eight instances."""

from collections.abc import Iterator
from pathlib import Path

import priceroute
from benchmarks.tables import print_table
from tests.support.checker import PAPER_BEST_KNOWN

_SEEDS = range(10)


def run(data: Path) -> None:
    def rows() -> Iterator[list[object]]:
        for name, best in PAPER_BEST_KNOWN.items():
            scenario = priceroute.read(data / "pmlrp" / f"{name}.json")
            profits = [priceroute.solve(scenario, "search", 1.0, seed).profit or 0.0 for seed in _SEEDS]
            yield [name, f"{best:,.4f}", f"{sum(profit >= best - 1e-4 for profit in profits)} of {len(profits)}"]

    print_table("The paper's instances, 1 s each", ("Instance", "Best known", "Seeds that reach it"), rows())
