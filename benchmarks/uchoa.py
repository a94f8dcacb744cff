"""Plain vehicle routing, on the X instances of Uchoa et al. (2017): the search and PyVRP, side by side."""

import csv
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import pyvrp
import vrplib
from pyvrp.stop import MaxRuntime

import priceroute
from benchmarks.options import OPTIONS
from benchmarks.tables import percent, print_table, shortfall
from priceroute.files.reading.decode.prodhon import CLASSIC_PRICING
from priceroute.solvers import prepare

_SECONDS = 20
Solver = Callable[[Path, int], float | None]  # from a file and a seed to a profit


def run(data: Path) -> None:
    prepare("search")
    side_by_side(f"Uchoa's X instances, {_SECONDS} s", data, "uchoa", _search, _pyvrp)


def best_known(data: Path, wanted: str, suffix: str = "") -> dict[Path, float]:
    """The costs of the files in one folder of ../routing."""
    routing = data.resolve().parent / "routing"
    with (routing / "best_known.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.reader(file) if row[0] == wanted and row[1].endswith(suffix)]
    return {routing / folder / name: float(cost) for folder, name, cost in rows}


def side_by_side(title: str, data: Path, wanted: str, *solvers: Solver, suffix: str = "") -> None:
    """The search and PyVRP at the same time, on each file of one folder of ../routing."""
    costs = best_known(data, wanted, suffix)

    def rows(processes: ProcessPoolExecutor) -> Iterator[list[str]]:
        table = []
        for path, cost in costs.items():
            pairs = [[processes.submit(solve, path, seed) for solve in solvers] for seed in OPTIONS.seeds]
            table.append([mean(shortfall(pair[side].result(), -cost) for pair in pairs) for side in (0, 1)])
            yield [path.stem, f"{cost:,g}", *map(percent, table[-1])]
        yield ["**Mean**", "", *(f"**{percent(mean(gaps))}**" for gaps in zip(*table, strict=True))]

    with ProcessPoolExecutor(2, get_context("spawn")) as processes:
        header = ("File", "Best known", "Search", "PyVRP")
        print_table(f"{title} and one thread each: mean gap", header, rows(processes))


def _search(path: Path, seed: int) -> float | None:
    instance = vrplib.read_instance(path)
    depot, *customers = ({"id": str(n), "x": x, "y": y} for n, (x, y) in enumerate(instance["node_coord"].tolist()))
    demands = instance["demand"][1:].tolist()
    scenario = priceroute.Scenario.from_dict(
        {
            "format": 1,
            "name": path.stem,
            "coordinates": "planar",
            "pricing": CLASSIC_PRICING,
            "fleet": {"capacity": instance["capacity"], "cost_per_distance": 1},
            "depots": [{**depot, "fixed_cost": 0}],
            "customers": [{**c, "demand": q, "status": "serve"} for c, q in zip(customers, demands, strict=True)],
            "distance_matrix": instance["edge_weight"].round().tolist(),
        }
    )
    return priceroute.solve(scenario, "search", _SECONDS, seed, threads=1).profit


def _pyvrp(path: Path, seed: int) -> float:
    return -pyvrp.solve(pyvrp.read(path, "round"), MaxRuntime(_SECONDS), seed=seed, collect_stats=False).cost()
