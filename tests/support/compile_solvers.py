"""Fills the cache of compiled code, one method to a process."""

from concurrent.futures import ProcessPoolExecutor
from importlib import import_module


def prepare(module):
    import_module(f"priceroute.solvers.{module}").prepare()


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as processes:
        list(processes.map(prepare, ["search", "bound", "exact", "two_phase"]))
