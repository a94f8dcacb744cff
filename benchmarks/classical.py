"""The search on classical location-routing files, against their best-known costs."""

import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import priceroute
from benchmarks.tables import percent, print_table, shortfall

SEEDS = range(3)


def best_known_costs(data: Path) -> dict[Path, float]:
    with (data / "best_known.csv").open(encoding="utf-8") as file:
        return {data / row["set"] / row["file"]: float(row["best_known_cost"]) for row in csv.DictReader(file)}


def run_set(data: Path, folder: str, seconds: float) -> None:
    def rows() -> Iterator[list[str]]:
        table = []
        for path, cost in best_known_costs(data).items():
            if path.parent.name == folder:
                scenario = priceroute.read(path, classic=True)
                gaps = [shortfall(priceroute.solve(scenario, "search", seconds, seed).profit, -cost) for seed in SEEDS]
                table.append(gaps)
                yield [path.stem, f"{cost:,g}", *map(percent, (mean(gaps), min(gaps), max(gaps)))]
        summary = (mean(map(mean, table)), mean(map(min, table)), max(map(max, table)))
        yield ["**Mean, mean and worst**", "", *(f"**{percent(gap)}**" for gap in summary)]

    header = ("File", "Best known", "Mean gap", "Best seed", "Worst seed")
    print_table(f"{folder.title()}, classical, {seconds:g} s each", header, rows())
