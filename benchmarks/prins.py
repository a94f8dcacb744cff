"""The classical instances of Prins, Prodhon and Wolfler Calvo (2006)."""

from pathlib import Path

from benchmarks.classical import run_set


def run(data: Path) -> None:
    run_set(data, "prins", seconds=30, one_thread=True)
