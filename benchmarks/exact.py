"""Proofs by the exact method, and its gaps where a proof takes too long."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

import priceroute
from benchmarks.classical import best_known_costs
from benchmarks.tables import percent, print_table
from priceroute.generator import generate

_CLASSICAL = ("coordGaspelle", "coordMin27", "coord20-")
_KINDS: dict[str, dict[str, bool]] = {
    "mild": {},
    "steep, segments": {"steep": True, "segments": True},
    "mild, segments, tight depots": {"segments": True, "tight_depots": True},
    "steep, tight depots": {"steep": True, "tight_depots": True},
}


def run(data: Path | None) -> None:
    columns = ("Status", "Profit", "Bound", "Gap", "Seconds")
    if data:
        print_table("`exact` on the paper's instances, 60 s at most", ("Instance", *columns), _paper(data))
        header = ("File", "Best-known cost", *columns)
        print_table("`exact` on classical files, 120 s at most", header, _classical(data))
    print_table("`exact` on 50 customers and 5 depots, 60 s at most", ("Scenario", *columns), _fifty())


def _paper(data: Path) -> Iterator[list[str]]:
    seconds = []
    for path in sorted((data / "pmlrp").glob("*.json")):
        result = priceroute.solve(priceroute.read(path), "exact", 60)
        seconds.append(result.seconds)
        yield [path.stem, *outcome(result)]
    if seconds:
        yield ["**Median**", "", "", "", "", f"**{median(seconds):.1f}**"]


def _classical(data: Path) -> Iterator[list[str]]:
    for path, cost in best_known_costs(data).items():
        if path.name.startswith(_CLASSICAL):
            result = priceroute.solve(priceroute.read(path, classic=True), "exact", 120)
            yield [path.stem, f"{cost:,g}", *outcome(result)]


def _fifty() -> Iterator[list[str]]:
    for seed, (name, kind) in enumerate(_KINDS.items(), 500):
        yield [name, *outcome(priceroute.solve(generate(50, 5, seed, **kind), "exact", 60))]


def outcome(result: priceroute.Result) -> list[str]:
    gap = "none" if result.gap is None else percent(100 * result.gap)
    return [result.status, _money(result.profit), _money(result.bound), gap, f"{result.seconds:.1f}"]


def _money(value: float | None) -> str:
    return "none" if value is None else f"{value:,.2f}"
