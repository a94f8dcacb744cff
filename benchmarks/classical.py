"""The search on classical location-routing files, against their best-known costs."""

import csv
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import priceroute
from benchmarks.options import OPTIONS
from benchmarks.tables import percent, print_table, shortfall


def best_known_costs(data: Path) -> dict[Path, float]:
    with (data / "best_known.csv").open(encoding="utf-8") as file:
        return {data / row["set"] / row["file"]: float(row["best_known_cost"]) for row in csv.DictReader(file)}


def run_set(data: Path, folder: str, seconds: float, one_thread: bool = False) -> None:
    """With `one_thread`, two runs go side by side: each gets half the work, and the table takes half the time."""
    costs = {path: cost for path, cost in best_known_costs(data).items() if path.parent.name == folder}

    def rows(profits: Iterator[float | None]) -> Iterator[list[str]]:
        table = []
        for path, cost in costs.items():
            gaps = [shortfall(next(profits), -cost) for _ in OPTIONS.seeds]
            table.append(gaps)
            yield [path.stem, f"{cost:,.10g}", *map(percent, (mean(gaps), min(gaps), max(gaps)))]
        summary = (mean(map(mean, table)), mean(map(min, table)), max(map(max, table)))
        yield ["**Mean, mean and worst**", "", *(f"**{percent(gap)}**" for gap in summary)]

    title = f"{folder.title()}, classical, {seconds:g} s each" + (", on one thread" if one_thread else "")
    with ProcessPoolExecutor(2 if one_thread else 1, get_context("spawn")) as processes:
        profits = processes.map(partial(_solve, seconds, 1 if one_thread else None), product(costs, OPTIONS.seeds))
        print_table(title, ("File", "Best known", "Mean gap", "Best seed", "Worst seed"), rows(profits))


def _solve(seconds: float, threads: int | None, case: tuple[Path, int]) -> float | None:
    path, seed = case
    return priceroute.solve(priceroute.read(path, classic=True), "search", seconds, seed, threads=threads).profit
