"""The classical instances of Schneider and Löffler (2019). In those of type `e`, depots differ tenfold in size."""

from pathlib import Path

from benchmarks.classical import run_set


def run(data: Path) -> None:
    run_set(data, "schneider", seconds=30)
