"""The search's noise where the choice of depots is hard: five short runs against each other."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import priceroute
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate

_FIRST_SEED = 500  # of the scenarios; the search's constants were chosen on others


def run(data: Path | None) -> None:
    def rows() -> Iterator[list[object]]:
        for number, (unequal, steep) in enumerate(product((False, True), repeat=2), _FIRST_SEED):
            scenario = generate(250, 15, number, steep=steep, segments=True, tight_depots=True, unequal_depots=unequal)
            results = [priceroute.solve(scenario, "search", 5.0, seed) for seed in range(5)]
            profits = [result.profit or 0.0 for result in results]
            sets = {frozenset(route.depot for route in result.plan.routes) for result in results}
            kind = ["unequal" if unequal else "equal", "steep" if steep else "mild"]
            yield [*kind, f"{max(profits):,.1f}", percent(shortfall(min(profits), max(profits))), len(sets)]

    header = ("Depots", "Curve", "Best profit", "Spread of the five", "Different sets of depots")
    print_table("Five seeds at 5 s, 250 customers and 15 tight depots", header, rows())
