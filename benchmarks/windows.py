"""Delivery windows, on public instances: Solomon's, and Gehring and Homberger's side by side with PyVRP."""

from pathlib import Path

import pyvrp
from pyvrp.stop import MaxRuntime

import priceroute
from benchmarks.uchoa import side_by_side
from benchmarks.week import gaps_to_best_known
from priceroute.solvers.search import week

_SECONDS, _LARGE_SECONDS = 10, 60


def run(data: Path) -> None:
    week.prepare()
    gaps_to_best_known(f"Windows, 100 customers (Solomon), {_SECONDS} s", data, "windows", _SECONDS)
    title = f"Windows, 1,000 customers (Gehring and Homberger), {_LARGE_SECONDS} s"
    side_by_side(title, data, "windows", _search, _pyvrp, suffix=".vrp")


def _search(path: Path, seed: int) -> float | None:
    return priceroute.solve(priceroute.read(path, classic=True), "search", _LARGE_SECONDS, seed, threads=1).profit


def _pyvrp(path: Path, seed: int) -> float:
    """It counts in tenths."""
    return (
        -pyvrp.solve(pyvrp.read(path, "dimacs"), MaxRuntime(_LARGE_SECONDS), seed=seed, collect_stats=False).cost() / 10
    )
