"""Run benchmarks and print their tables: `python -m benchmarks DATA [NAME ...]`. See docs/benchmarks.md."""

import argparse
import importlib
from pathlib import Path

from benchmarks.options import OPTIONS

SEARCH = (
    *("small", "barreto", "prins", "schneider", "uchoa", "peer", "steadiness", "depots", "resolve", "own_prices"),
    *("operations", "zones", "week", "windows", "scale", "limits", "largest", "awkward", "speed", "compiling"),
)
OTHERS = (
    "paper",
    "exact",
    "bounds",
    "rule_proofs",
    "dashboard",
    "sweep",
    "sites",
    "reading",
    "roads",
    "ground",
    "addresses",
    "classroom",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "data",
        type=Path,
        help="a folder of sets such as prins/, with best_known.csv; uchoa reads ../routing",
    )
    parser.add_argument("names", nargs="*", help=f"search ({', '.join(SEARCH)}), one of those, or {', '.join(OTHERS)}")
    parser.add_argument("--seeds", type=int, default=3, help="how many the search's tables take their means over")
    parser.add_argument("--release", type=Path, help="a checkout of the last release, for speed")
    arguments = parser.parse_intermixed_args()
    names = [name for given in arguments.names for name in (SEARCH if given == "search" else [given])]
    if unknown := set(names) - {*SEARCH, *OTHERS}:
        parser.error(f"there is no benchmark called {', '.join(sorted(unknown))}")
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    if arguments.release and not (arguments.release / "core" / "priceroute").is_dir():
        parser.error(f"{arguments.release} is not a checkout of PriceRoute")
    if arguments.seeds < 1:
        parser.error("--seeds must be 1 or more")
    OPTIONS.seeds, OPTIONS.release = range(arguments.seeds), arguments.release
    for name in names or SEARCH + OTHERS:
        importlib.import_module(f"benchmarks.{name}").run(arguments.data)


if __name__ == "__main__":
    main()
