"""Where the points of a sweep can run: on this machine's processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, InvalidStateError, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from priceroute.model.errors import InputError

_CONNECT_SECONDS = 10
_WATCH_SECONDS = 0.1
_GONE = "the scheduler no longer answers"


class LocalProcesses(Executor):
    """A process pool that is renewed when a worker is killed, and whose workers end with it, even in mid-search."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._context = multiprocessing.get_context("spawn")
        self._watched_end, self._lifeline = self._context.Pipe(duplex=False)
        self._pool = self._new_pool()

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        try:
            return self._pool.submit(function, *args, **kwargs)
        except BrokenExecutor:
            self._pool = self._new_pool()
            return self._pool.submit(function, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Ends the workers at once, which fails what is left. Cancelling it too would upset Python 3.11's pool."""
        self._lifeline.close()
        self._pool.shutdown()

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(self._workers, self._context, _start_worker, (self._watched_end,))


def _start_worker(lifeline: Connection) -> None:
    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    threading.Thread(target=end_with_parent, daemon=True).start()


class _Cluster(Executor):
    """Dask's own executor may never end a task whose scheduler has gone, so a watch on the connection ends those."""

    def __init__(self, client: Any) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)
        self._is_lost = False
        self._pending: set[Future[Any]] = set()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        give_up_at = time.monotonic() + _CONNECT_SECONDS
        while self._client.status == "connecting" and not self._is_lost:
            self._is_lost = time.monotonic() > give_up_at
            time.sleep(_WATCH_SECONDS)
        if self._client.status != "running":
            raise BrokenExecutor(_GONE)
        task, own = self._executor.submit(function, *args, **kwargs), Future[Any]()
        self._pending.add(own)
        task.add_done_callback(partial(self._end, own))
        return own

    def _watch(self) -> None:
        while True:
            status = self._client.status
            for own in list(self._pending) if status != "running" else ():
                self._end(own)
            if status == "closed" and not self._pending:
                return
            time.sleep(_WATCH_SECONDS)

    def _end(self, own: Future[Any], task: Future[Any] | None = None) -> None:
        self._pending.discard(own)
        with suppress(InvalidStateError):  # both the watch and the task may end it
            if error := BrokenExecutor(_GONE) if task is None or task.cancelled() else task.exception():
                own.set_exception(error)
            elif task:
                own.set_result(task.result())


@contextmanager
def dask_cluster(address: str, say: Callable[[str], None]) -> Iterator[Executor]:
    """The workers of a running Dask scheduler. Each needs this version of PriceRoute installed."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; install PriceRoute with its "cluster" extra.') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(f'No Dask scheduler answers at "{address}"; check the address, or start one.') from None
    with client:
        if not client.nthreads():
            say(f"The scheduler has no workers yet. Waiting for one; start it with `dask worker {address}`.")
        yield _Cluster(client)
