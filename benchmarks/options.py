"""What the command line chose, for the benchmarks that it concerns."""

from dataclasses import dataclass
from pathlib import Path


@dataclass
class Options:
    seeds: range = range(3)
    release: Path | None = None


OPTIONS = Options()
