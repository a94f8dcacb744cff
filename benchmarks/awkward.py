"""The search in other units and on awkward data: short runs against a longer one."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import priceroute
from benchmarks.options import OPTIONS
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate
from tests.support import twists


def run(data: Path | None) -> None:
    plain = generate(150, 10, seed=500, steep=True, segments=True)
    cases = {
        "As generated": (plain, 1),
        "Money times 1,000": (twists.scale_money(plain, 1_000), 1_000),
        "Distances times 1,000": (twists.scale_distances(plain, 1_000), 1),
        "Asymmetric matrix": (twists.with_asymmetric_matrix(plain), 1),
        "Five customers to an address, some at a depot's": (twists.with_shared_addresses(plain), 1),
        "A third of the demands zero": (twists.with_zero_demands(plain), 1),
        "Routes of 100 stops, 400 customers": (generate(400, 5, seed=500, steep=True, stops_per_route=100), 1),
    }

    def rows() -> Iterator[list[object]]:
        for name, (scenario, money) in cases.items():
            long = priceroute.solve(scenario, "search", 10.0, len(OPTIONS.seeds)).profit or 0.0
            short = mean(priceroute.solve(scenario, "search", 1.0, seed).profit or 0.0 for seed in OPTIONS.seeds)
            yield [name, f"{long / money:,.1f}", percent(shortfall(short, long))]

    header = ("Scenario", "Profit in 10 s, in the first unit", "Mean gap at 1 s")
    print_table("Units and awkward data, 150 customers", header, rows())
