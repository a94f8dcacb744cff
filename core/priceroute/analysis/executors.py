"""Where the points of a sweep can run: on this machine's processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from priceroute.model.errors import InputError

_CONNECT_SECONDS = 10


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
    """Dask's own executor takes tasks while its scheduler is away, and never ends them if it stays away."""

    def __init__(self, client: Any) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)
        self._is_lost = False

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        give_up_at = time.monotonic() + _CONNECT_SECONDS
        while self._client.status == "connecting" and not self._is_lost:
            self._is_lost = time.monotonic() > give_up_at
            time.sleep(0.1)
        if self._client.status == "running":
            future = self._executor.submit(function, *args, **kwargs)
            if self._client.status == "running":  # so Dask will cancel it, should the scheduler go
                return future
        raise BrokenExecutor("the scheduler no longer answers")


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
