"""How long the largest tables and matrices take to read, and how soon a table that is too large is refused."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.tables import print_table
from priceroute.files.json_files import scenario_bytes
from priceroute.files.limits import MAX_MATRIX_PLACES
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.writing.exports import EXPORTS
from priceroute.generator import generate
from priceroute.model.bounds import MAX_CUSTOMERS
from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix

_TARGET_SECONDS, _TARGET_MEGABYTES = 2, 1024
# In a process of its own, so that its peak memory is that of reading alone.
_READ = """
import re, sys, time
from priceroute.files.reading.importing import draft_import
from priceroute.files.reading.loading import open_sources
started, used = time.perf_counter(), time.process_time()
matrix = draft_import(*open_sources(sys.argv[1:])).scenario.distance_matrix
seconds = time.perf_counter() - started, time.process_time() - used
print(*seconds, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], matrix.digest)
"""


def run(data: Path | None) -> None:
    _tables()
    if sys.platform == "linux":
        _matrices()


def _tables() -> None:
    scenario = generate(MAX_CUSTOMERS, 100)
    rows = [f"{c.id},Café {c.id},{c.x},{c.y},{c.demand:g}\n" for c in scenario.customers]
    clean = "id,name,x,y,demand\n" + "".join(rows)
    messy = "Shops\n\n" + clean.replace(",", ";").replace(".", ",").replace("demand", "Qty")
    paired = "id,xy,demand\n" + "".join(f'{c.id},"{c.x}, {c.y}",{c.demand:g} cases\n' for c in scenario.customers)
    files = {
        "CSV": clean.encode(),
        "CSV with a title, semicolons and decimal commas, in cp1252": messy.encode("cp1252"),
        "CSV with both coordinates in one cell, and units in cells": paired.encode(),
        "Workbook": EXPORTS["workbook"].write(scenario, None),
        "JSON": EXPORTS["scenario"].write(scenario, None),
        "CSV of 1,000,000 rows, refused": (clean + "".join(rows) * 49).encode(),
    }
    base, lines = generate(1, 100), []
    for name, content in files.items():
        started, used = time.perf_counter(), time.process_time()
        draft = draft_import([Source(name, content)], base)
        seconds = time.perf_counter() - started, time.process_time() - used
        if "refused" in name:
            assert "limit" in draft.errors[0]
        else:
            assert draft.scenario
            assert [(c.x, c.demand) for c in draft.scenario.customers] == [(c.x, c.demand) for c in scenario.customers]
        lines.append([name, f"{len(content) / 2**20:.1f}", *(f"{each:.2f}" for each in seconds)])
    title = f"Reading and checking {MAX_CUSTOMERS:,} customers (target: {_TARGET_SECONDS} s)"
    print_table(title, ["File", "MB", "Seconds", "CPU seconds"], lines)


def _matrices() -> None:
    places = generate(MAX_MATRIX_PLACES - 20, 20)
    exact = Distances(places).matrix() * 1.3
    rounded, ids = Matrix(exact.round(2)), [place.id for place in places.places]

    def square() -> Iterator[bytes]:
        yield f",{','.join(ids)}\n".encode()
        for origin, row in zip(ids, rounded, strict=True):
            yield f"{origin},{','.join(map(repr, row))}\n".encode()

    def long() -> Iterator[bytes]:
        yield b"from,to,distance\n"
        for origin, row in zip(ids, rounded, strict=True):
            yield "".join(f"{origin},{end},{leg}\n" for end, leg in zip(ids, row, strict=True)).encode()

    def whole(matrix: Matrix) -> Iterator[bytes]:
        yield scenario_bytes(places.replace(distance_matrix=matrix))

    files = {
        "Square CSV": (square(), rounded),
        "CSV of from, to and distance": (long(), rounded),
        "Scenario JSON, with all digits": (whole(Matrix(exact)), Matrix(exact)),
    }
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        base, path = Path(folder, "places.json"), Path(folder, "legs")
        base.write_bytes(scenario_bytes(places))
        for name, (parts, matrix) in files.items():
            with path.open("wb") as file:
                file.writelines(parts)
            command = [sys.executable, "-c", _READ, *[str(base)] * ("CSV" in name), str(path)]
            *seconds, kilobytes, digest = subprocess.check_output(command, text=True).split()
            assert digest == matrix.digest
            figures = (path.stat().st_size / 2**20, *map(float, seconds), int(kilobytes) / 1024)
            lines.append(
                [name, *(f"{figure:,.{digits}f}" for figure, digits in zip(figures, (0, 1, 1, 0), strict=True))]
            )
    title = f"Reading a matrix of {MAX_MATRIX_PLACES:,} places (target: {_TARGET_MEGABYTES:,} MB)"
    print_table(title, ["File", "MB", "Seconds", "CPU seconds", "Peak memory, MB"], lines)
