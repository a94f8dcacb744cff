"""The search on scenarios of formats 1 and 2, beside a checkout of the last release (`--release`)."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import priceroute
from benchmarks.options import OPTIONS
from benchmarks.tables import percent, print_table, shortfall

_SIZES = ((100, 8, 1), (1_000, 30, 1), (10_000, 100, 1), (100, 8, 2), (1_000, 30, 2))  # customers, depots, format
_ITERATIONS, _SECONDS = 200_000, 2
# It uses only what the release has, and prints seconds and a profit for each size.
_PROGRAM = f"""
import json, sys, priceroute
from priceroute.generator import generate
seed, figures = int(sys.argv[1]), []
for *size, version in {_SIZES}:
    scenario = generate(*size, seed=700, steep=True, segments=True)
    if version == 2:
        scenario = scenario.replace(speed=40, service_minutes=5, fleet=scenario.fleet.replace(cost_per_hour=10))
    priceroute.solve(scenario, iterations=10)
    seconds = priceroute.solve(scenario, seed=seed, iterations={_ITERATIONS}).seconds
    figures.append([seconds, priceroute.solve(scenario, "search", {_SECONDS}, seed).profit])
print(json.dumps(figures))
"""


def run(data: Path | None) -> None:
    if OPTIONS.release is None:
        print("\nThe benchmark `speed` needs --release, and is left out.")
        return
    folders = OPTIONS.release.resolve() / "core", Path(priceroute.__file__).parents[1]
    runs = [[_measure(folder, seed) for folder in folders] for seed in OPTIONS.seeds]

    def rows() -> Iterator[list[object]]:
        for row, (customers, _, version) in enumerate(_SIZES):
            seconds, profits = ([mean(pair[side][row][at] for pair in runs) for side in (0, 1)] for at in (0, 1))
            ahead = percent(-shortfall(profits[1], profits[0]))
            yield [version, f"{customers:,}", *(f"{taken:.2f} s" for taken in seconds), f"{profits[0]:,.0f}", ahead]

    header = (
        "Format",
        "Customers",
        f"{_ITERATIONS:,} iterations, release",
        "Now",
        f"Profit in {_SECONDS} s, release",
        "Now ahead by",
    )
    print_table("Formats 1 and 2, beside the last release", header, rows())


def _measure(folder: Path, seed: int) -> list[list[float]]:
    command, environment = [sys.executable, "-c", _PROGRAM, str(seed)], {**os.environ, "PYTHONPATH": str(folder)}
    return json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)
