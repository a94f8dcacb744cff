"""The search's noise under price zones: five short runs against each other."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import priceroute
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate

_FIRST_SEED = 200  # of the scenarios; the search's constants were chosen on others


def run(data: Path | None) -> None:
    def rows() -> Iterator[list[object]]:
        for seed, (today, tight) in enumerate(product((False, True), repeat=2), _FIRST_SEED):
            scenario = generate(200, 10, seed, segments=True, today=today, tight_depots=tight, zones=12)
            profits = [priceroute.solve(scenario, "search", 5.0, seed).profit or 0.0 for seed in range(5)]
            kind = "price changes" if today else "markups", "tight" if tight else "roomy"
            yield [*kind, f"{max(profits):,.1f}", percent(shortfall(min(profits), max(profits)))]

    header = ("Levels", "Depots", "Best profit", "Spread of the five")
    print_table("200 customers in 12 zones, five seeds at 5 s", header, rows())
