"""A sweep's searches on any executor, with their outcomes in a fixed order."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, wait

from priceroute.analysis.exchange import Point

_TRIES = 3


def run_in_order(
    executor: Executor, tasks: Sequence[Callable[[], Point]], stop: threading.Event
) -> Iterator[tuple[int, Point]]:
    """Run all at once but yield in order, so that the outcome does not depend on the workers.

    Lost tasks run again. Should one keep failing, the later ones that have finished still come before its error.
    """
    futures = [_submit(executor, task) for task in tasks]
    for number in range(len(tasks)):
        for _ in range(_TRIES - 1):
            if not _finishes(futures[number], stop) or not _failed(futures[number]):
                break
            for later in range(number, len(tasks)):
                if _failed(futures[later]):
                    futures[later] = _submit(executor, tasks[later])
        if not _finishes(futures[number], stop):
            return
        if _failed(futures[number]):
            for later in range(number, len(tasks)):
                if futures[later].done() and not _failed(futures[later]):
                    yield later, futures[later].result()
        yield number, futures[number].result()


def _submit(executor: Executor, task: Callable[[], Point]) -> Future[Point]:
    try:
        return executor.submit(task)
    except Exception as error:  # each kind of executor has its own way to say that it is gone
        refused: Future[Point] = Future()
        refused.set_exception(error)
        return refused


def _finishes(future: Future[Point], stop: threading.Event) -> bool:
    """False once stopped: a search that was cut short would put a false dip in the curve."""
    while not (future.done() or stop.is_set()):
        wait([future], timeout=0.1)
    return not stop.is_set()


def _failed(future: Future[Point]) -> bool:
    return future.done() and (future.cancelled() or future.exception() is not None)
