"""Fills the cache of compiled code. The search's two sets of kernels share files, so one process compiles both."""

from concurrent.futures import ProcessPoolExecutor

from priceroute.workers.tasks import load_solver


def prepare(names):
    for name in names:
        load_solver(name)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as processes:
        list(processes.map(prepare, [("search", "rules"), ("week", "bound", "milp")]))
