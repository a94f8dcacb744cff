"""Compiled code cannot ask whether the run should stop, so a thread tells it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from priceroute.solvers.exact.kernels.graph import Integers
from priceroute.solvers.run import Run


@contextmanager
def watching(run: Run, halt: Integers) -> Iterator[None]:
    """Within this context, the one element of `halt` is set once the run should stop."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.02):
            halt[0] |= run.should_stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
