"""How long the largest tables, ledgers and matrices take to read, and how soon a table that is too large is refused."""

import datetime
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmarks.tables import print_table
from priceroute.files.json_files import scenario_bytes
from priceroute.files.limits import MAX_LEDGER_LINES, MAX_MATRIX_PLACES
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
        _ledgers()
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


def _ledgers() -> None:
    def ledger(lines: int) -> Iterator[bytes]:
        """A year of 5,000 accounts. Nearly every invoice number and every value is another."""
        random, start = Random(1), datetime.date(2025, 1, 6)
        yield b"Invoice,Date,Account,Name,Latitude,Longitude,Item,Cases,Unit price,Unit cost,Discount %,Net value\n"
        for line in range(lines):
            day, account = start + datetime.timedelta(364 * line // lines), line // 5 * 7 % 5000
            item = random.randrange(900)
            cases, price, off = random.randint(1, 99), 5 + item / 10, random.randrange(20)
            yield (
                f"INV{line:08},{day},A{account},Shop {account},{52 + account // 70 / 100:.4f},{account % 70 / 50:.4f},"
                f"Article {item},{cases},{price:.2f},{0.6 * price:.2f},{off},{cases * price * (1 - off / 100):.2f}\n"
            ).encode()

    rows = []
    with tempfile.TemporaryDirectory() as folder:
        depots, path = Path(folder, "depots.csv"), Path(folder, "sales.csv")
        depots.write_text("Depot,Latitude,Longitude,Weekly rent\nMain,52.3,0.7,900\n")
        for lines in (MAX_LEDGER_LINES // 4, MAX_LEDGER_LINES // 2, MAX_LEDGER_LINES):
            with path.open("wb") as file:
                file.writelines(ledger(lines))
            rows.append([f"{lines:,}", *_measure([depots, path])[0]])
    title = "Reading a sales ledger (target: a million lines in 15 s and 2,048 MB)"
    print_table(title, ["Lines", "MB", "Seconds", "CPU seconds", "Peak memory, MB"], rows)


def _measure(paths: list[Path]) -> tuple[list[str], str]:
    """The size of the last file, the time and memory that reading takes, and the digest of the matrix."""
    *seconds, kilobytes, digest = subprocess.check_output([sys.executable, "-c", _READ, *paths], text=True).split()
    figures = (paths[-1].stat().st_size / 2**20, *map(float, seconds), int(kilobytes) / 1024)
    return [f"{figure:,.{digits}f}" for figure, digits in zip(figures, (0, 1, 1, 0), strict=True)], digest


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
            figures, digest = _measure([*[base] * ("CSV" in name), path])
            assert digest == matrix.digest
            lines.append([name, *figures])
    title = f"Reading a matrix of {MAX_MATRIX_PLACES:,} places (target: {_TARGET_MEGABYTES:,} MB)"
    print_table(title, ["File", "MB", "Seconds", "CPU seconds", "Peak memory, MB"], lines)
