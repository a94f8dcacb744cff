"""The background of maps from a large extract: a made-up region whose streets are as dense as a city's throughout."""

import json
import os
import resource
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from unittest import mock

import numpy as np
import osmium

from benchmarks.tables import print_table
from priceroute.ground.delivery import tiles_for_file
from priceroute.ground.shapes import project
from priceroute.ground.sources import atlas_shapes, street_shapes
from priceroute.ground.tiles import DEEPEST_STREETS, Square, cut_tile
from priceroute.roads.extracts import keep_extract_at

_SIDE, _STEP, _SOUTH, _WEST = 1200, 0.0006, 48.0, 10.0  # nodes each way, and degrees
_CLASSES = {240: "motorway", 60: "primary", 15: "secondary", 3: "residential"}  # by every how many lines


def run(data: Path | None) -> None:
    with TemporaryDirectory() as folder, mock.patch.dict(os.environ, PRICEROUTE_DATA_DIR=folder):
        extract, ways = keep_extract_at(_write_region(Path(folder))), 2 * (_SIDE // 3) * (_SIDE // 3 - 1)
        atlas, before = atlas_shapes().result(), os.times()
        streets = street_shapes(extract.key).result()
        reading, peak = sum(os.times()[2:4]) - sum(before[2:4]), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        corners = [(_SOUTH, _WEST), (_SOUTH + _SIDE * _STEP, _WEST + _SIDE * _STEP)]
        middle, tiles = project(np.mean(corners, axis=0, keepdims=True)[:, ::-1])[0], []
        for zoom in range(5, DEEPEST_STREETS + 1):
            tiles.append(_measured(cut_tile, Square(zoom, *(middle * 2**zoom).astype(int).tolist()), atlas, streets))
        rows = [
            (f"Reading {ways:,} streets, once", reading, f"{peak / 1024:,.0f} MB of memory"),
            *(
                (what, seconds, f"{size / 1000:,.0f} kB")
                for what, (size, seconds) in (
                    ("The largest tile", max(tiles)),
                    ("A report's background", _measured(tiles_for_file, corners, extract.key)),
                )
            ),
        ]
    print_table("The background of maps", ("Step", "CPU time", "Size"), ((a, f"{b:.2f} s", c) for a, b, c in rows))


def _measured(make, *arguments) -> tuple[int, float]:
    began = process_time()
    return len(json.dumps(make(*arguments))), process_time() - began


def _write_region(folder: Path) -> Path:
    """A wobbly grid, with a way from each junction to the next."""
    cells = [(row, column) for row in range(_SIDE) for column in range(_SIDE) if not (row % 3 and column % 3)]
    points = (np.array(cells) + np.random.default_rng(0).normal(0, 0.2, (len(cells), 2))) * _STEP + (_SOUTH, _WEST)
    text, packed, number = folder / "region.opl", folder / "region.osm.pbf", 0
    with text.open("w") as file:
        for (row, column), (lat, lon) in zip(cells, points.tolist(), strict=True):
            file.write(f"n{1 + row * _SIDE + column} x{lon:.6f} y{lat:.6f}\n")
        for line in range(0, _SIDE, 3):
            kind = next(name for every, name in _CLASSES.items() if line % every == 0)
            for across, along in ((_SIDE, 1), (1, _SIDE)):
                for start in range(0, _SIDE - 3, 3):
                    nodes = ",".join(f"n{1 + line * across + (start + step) * along}" for step in range(4))
                    file.write(f"w{(number := number + 1)} Thighway={kind} N{nodes}\n")
    with osmium.SimpleWriter(packed) as writer:
        osmium.apply(text, writer)
    return packed
