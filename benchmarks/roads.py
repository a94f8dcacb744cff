"""From an extract to a scenario on its roads, and what roads add to the wait at the dashboard. Reads ../roads."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import numpy as np
import osmium
from playwright.sync_api import sync_playwright

from benchmarks.dashboard import move_control, open_plan
from benchmarks.tables import print_table
from priceroute import Scenario
from priceroute.files.json_files import scenario_bytes
from priceroute.generator import generate
from tests.browser.harness import PRICEROUTE, Server, chromium

_EXTRACT = "liechtenstein.osm.pbf"
_MOVES = 7


def run(data: Path) -> None:
    extract = data.resolve().parent / "roads" / _EXTRACT
    with tempfile.TemporaryDirectory() as scratch:
        folder, large, small = Path(scratch), scenario_on(extract, 990, 10), scenario_on(extract, 100, 5)
        (first, large_on_roads), (again, _) = (_measure(folder, large, extract) for _ in range(2))
        size = f"{extract.stat().st_size / 1e6:.1f} MB"
        rows = [(f"An extract of {size} to 1,000 places: at first; once built", f"{first:.1f} s; {again:.1f} s")]
        rows += _waits(folder, [(small, _measure(folder, small, extract)[1]), (large, large_on_roads)])
    print_table("Roads", ("Wait", "Measured"), rows)


def scenario_on(extract: Path, customers: int, depots: int) -> Scenario:
    """A made-up scenario whose places are houses of the extract."""
    houses = osmium.FileProcessor(extract).with_locations().with_filter(osmium.filter.KeyFilter("addr:housenumber"))
    corners = (house if house.is_node() else house.nodes[0] for house in houses if not house.is_relation())
    points = [(corner.lat, corner.lon) for corner in corners if corner.location.valid()]
    chosen, made_up = iter(np.random.default_rng(0).permutation(points).tolist()), generate(customers, depots)

    def moved(places: tuple) -> list:
        pairs = zip(places, chosen, strict=False)
        return [place.replace(x=None, y=None, lat=lat, lon=lon) for place, (lat, lon) in pairs]

    return made_up.replace(coordinates="latlon", depots=moved(made_up.depots), customers=moved(made_up.customers))


def _measure(folder: Path, scenario: Scenario, extract: Path) -> tuple[float, Scenario]:
    """The whole command, from starting Python to the written file."""
    (folder / "in.json").write_bytes(scenario_bytes(scenario))
    command = [sys.executable, "-m", "priceroute.cli", "roads", "in.json", "--map", extract, "-o", "out.json"]
    began = perf_counter()
    subprocess.run(command, cwd=folder, env=os.environ | {"PRICEROUTE_DATA_DIR": str(folder)}, check=True)
    return perf_counter() - began, Scenario.from_dict(json.loads((folder / "out.json").read_bytes()))


def _waits(folder: Path, pairs: list[tuple[Scenario, Scenario]]) -> Iterator[tuple[str, str]]:
    with sync_playwright() as playwright, chromium(playwright) as browser, Server(folder, PRICEROUTE) as server:
        for pair in pairs:
            waits = []
            for scenario in pair:
                page = open_plan(browser, server, scenario)
                waits.append(statistics.median(move_control(page) for _ in range(_MOVES)))
                page.context.close()
            label = f"{len(pair[0].places):,} places, control to map, median of {_MOVES}: without roads; with; ratio"
            yield label, f"{waits[0]:.2f} s; {waits[1]:.2f} s; {waits[1] / waits[0]:.2f}"
