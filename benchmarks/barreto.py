"""The classical instances of Barreto, Ferreira, Paixão and Santos (2007)."""

from pathlib import Path

from benchmarks.classical import run_set


def run(data: Path) -> None:
    run_set(data, "barreto", seconds=10)
