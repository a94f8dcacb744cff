"""`priceroute sweep` on the default sample, from start to exit: with default settings, and on one and two workers."""

import json
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.tables import print_table
from priceroute.samples import DEFAULT_SAMPLE
from priceroute.solvers import prepare

_COMMAND = (
    sys.executable,
    "-m",
    "priceroute.cli",
    "sweep",
    DEFAULT_SAMPLE,
    "--vary",
    "cost_per_distance=1:4:20",
    "--json",
)
_EQUAL_WORK = ("--iterations", "300000")


def run(data: Path | None) -> None:
    prepare("search")  # compiling happens once for a machine, and is not timed
    usual, profits = _sweep()
    one, thorough = _sweep(*_EQUAL_WORK, "--workers", "1")
    two, again = _sweep(*_EQUAL_WORK, "--workers", "2")
    shortfall = max((best - profit) / abs(best) for profit, best in zip(profits, thorough, strict=True) if best)
    print_table(
        "A sweep of 20 points on the default sample",
        ["Run", "Measured", "Target"],
        [
            ["Default settings", f"{usual:.1f} s", "15 s"],
            ["Its worst point, below the longer sweep's", f"{shortfall:.2%}", ""],
            ["300,000 iterations a point, one worker", f"{one:.1f} s", ""],
            ["The same on two workers", f"{two:.1f} s, {'the same' if again == thorough else 'other'} profits", ""],
            ["Speed-up", f"{one / two:.2f}", "1.7"],
        ],
    )


def _sweep(*options: str) -> tuple[float, list[float]]:
    started = time.perf_counter()
    output = subprocess.run([*_COMMAND, *options], capture_output=True, check=True).stdout
    return time.perf_counter() - started, [point["plan"]["profit"] for point in json.loads(output)]
