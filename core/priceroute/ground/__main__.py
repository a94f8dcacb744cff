"""`python -m priceroute.ground FILE [EXTRACT]` writes the shapes of an extract, or else those of the atlas."""

import os
import sys
from pathlib import Path

from priceroute.ground.atlas import read_atlas
from priceroute.ground.shapes import write_shapes
from priceroute.ground.streets import read_streets


def main(file: Path, extract: Path | None = None) -> None:
    if hasattr(os, "nice"):
        os.nice(10)  # plans come first
    unfinished = file.with_suffix(f".{os.getpid()}.part")
    try:
        write_shapes(read_streets(extract) if extract else read_atlas(), unfinished)
        unfinished.replace(file)
    finally:
        unfinished.unlink(missing_ok=True)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
