"""Run benchmarks and print their tables: `python -m benchmarks DATA [NAME ...]`. See docs/benchmarks.md."""

import argparse
import importlib
from pathlib import Path

SEARCH = ("small", "barreto", "prins", "peer", "steadiness", "resolve", "scale", "limits", "awkward")
OTHERS = ("paper", "exact", "dashboard", "sweep", "reading")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with pmlrp/, barreto/, prins/ and best_known.csv")
    parser.add_argument("names", nargs="*", help=f"search (the first nine), or any of: {', '.join(SEARCH + OTHERS)}")
    arguments = parser.parse_args()
    names = [name for given in arguments.names for name in (SEARCH if given == "search" else [given])]
    if unknown := set(names) - {*SEARCH, *OTHERS}:
        parser.error(f"there is no benchmark called {', '.join(sorted(unknown))}")
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    for name in names or SEARCH + OTHERS:
        importlib.import_module(f"benchmarks.{name}").run(arguments.data)


if __name__ == "__main__":
    main()
