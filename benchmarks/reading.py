"""How long the largest tables take to read, and how soon a table that is too large is refused."""

import time
from pathlib import Path

from benchmarks.tables import print_table
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.writing.exports import EXPORTS
from priceroute.generator import generate
from priceroute.model.bounds import MAX_CUSTOMERS

_TARGET_SECONDS = 2


def run(data: Path | None) -> None:
    scenario = generate(MAX_CUSTOMERS, 100)
    rows = [f"{c.id},Café {c.id},{c.x},{c.y},{c.demand:g}\n" for c in scenario.customers]
    clean = "id,name,x,y,demand\n" + "".join(rows)
    messy = "Shops\n\n" + clean.replace(",", ";").replace(".", ",").replace("demand", "Qty")
    files = {
        "CSV": clean.encode(),
        "CSV with a title, semicolons and decimal commas, in cp1252": messy.encode("cp1252"),
        "Workbook": EXPORTS["workbook"].write(scenario, None),
        "JSON": EXPORTS["scenario"].write(scenario, None),
        "CSV of 1,000,000 rows, refused": (clean + "".join(rows) * 49).encode(),
    }
    base, lines = generate(1, 100), []
    for name, content in files.items():
        started = time.perf_counter()
        draft = draft_import([Source(name, content)], base)
        seconds = time.perf_counter() - started
        if "refused" in name:
            assert "limit" in draft.errors[0]
        else:
            assert draft.scenario
            assert [(c.x, c.demand) for c in draft.scenario.customers] == [(c.x, c.demand) for c in scenario.customers]
        lines.append([name, f"{len(content) / 2**20:.1f}", f"{seconds:.2f}"])
    title = f"Reading and checking {MAX_CUSTOMERS:,} customers (target: {_TARGET_SECONDS} s)"
    print_table(title, ["File", "MB", "Seconds"], lines)
