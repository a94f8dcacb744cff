"""The search's noise: five short runs against each other, and against a long one."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import priceroute
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate

_FIRST_SEED = 100  # of the scenarios; the search's constants were chosen on others


def run(data: Path | None) -> None:
    def rows() -> Iterator[list[object]]:
        kinds = product(((100, 8), (250, 15)), (True, False), (False, True))
        for seed, ((customers, depots), steep, segments) in enumerate(kinds, _FIRST_SEED):
            scenario = generate(customers, depots, seed, steep=steep, segments=segments, tight_depots=True)
            short = [priceroute.solve(scenario, "search", 5.0, seed).profit or 0.0 for seed in range(5)]
            long = priceroute.solve(scenario, "search", 120.0, 5).profit or 0.0
            spread, behind = shortfall(min(short), max(short)), shortfall(min(short), long)
            curve = ("steep" if steep else "mild") + (", segments" if segments else "")
            yield [customers, curve, f"{long:,.1f}", percent(spread), percent(behind)]

    header = ("Customers", "Curve", "Profit in 2 minutes", "Spread of the five", "Worst of the five, behind that")
    print_table("Five seeds at 5 s, with tight depots", header, rows())
