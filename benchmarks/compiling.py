"""How long the search takes to get ready: on the very first start, and on a later one."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.tables import print_table

_PLAIN = "from priceroute.solvers import search; search.prepare()"
_RULES = _PLAIN + "; search.prepare_rules()"
_STARTS = {
    "The very first": _PLAIN,
    "A later one": _PLAIN,
    "The first with hours, kinds of vehicle, zones or costs for a unit": _RULES,
    "A later one with them": _RULES,
}


def run(data: Path | None) -> None:
    def rows(cache: str) -> Iterator[list[str]]:
        for start, program in _STARTS.items():
            began = perf_counter()
            subprocess.run([sys.executable, "-c", program], env={**os.environ, "NUMBA_CACHE_DIR": cache}, check=True)
            yield [start, f"{perf_counter() - began:.1f} s"]

    with TemporaryDirectory() as cache:
        print_table("Until the search is ready, in a new process", ("Start", "Time"), rows(cache))
