"""A bounded set of workers, in three lanes that never wait for each other."""

import atexit
import logging
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from priceroute.solvers import default_threads
from priceroute.workers.job import Call, Job
from priceroute.workers.process import WorkerProcess
from priceroute.workers.tasks import do_nothing, load_method

# quick: someone is waiting with a hand on a slider. long: someone pressed a button. background: nobody asked.
Lane = Literal["quick", "long", "background"]
_NICENESS: dict[Lane, int] = {"quick": 0, "long": 5, "background": 15}


@dataclass(eq=False)
class _Slot:
    """Room for one worker, which starts with the slot's first job."""

    lane: Lane
    worker: WorkerProcess | None = None
    busy: bool = False


class Pool:
    """Each lane has its own workers and queue; the operating system gives the cores to quicker lanes first."""

    def __init__(self, sizes: Mapping[Lane, int] | None = None) -> None:
        self.sizes = sizes or {"quick": 2, "long": max(2, default_threads()), "background": 2}
        self._slots = [_Slot(lane) for lane, size in self.sizes.items() for _ in range(size)]
        self._queues: dict[Lane, deque[Job]] = {lane: deque() for lane in self.sizes}
        self._changed = threading.Condition()
        self._compiled: set[str] = set()
        self._compile_turn: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
        self._closed = False
        for slot in self._slots:
            threading.Thread(target=self._serve, args=(slot,), daemon=True, name=f"{slot.lane} worker").start()

    def submit(
        self,
        function: Callable[..., Any],
        /,
        *args: Any,
        lane: Lane = "long",
        needs: tuple[str, ...] = ("search",),
        latest_only: bool = False,
        wanted: Callable[[], bool] = lambda: True,
        **kwargs: Any,
    ) -> Job:
        """Queue `function(*args, **kwargs, report=..., stop=...)`, which a worker must be able to import.

        `report(value)` adds to the job's reports, and `stop` is a `threading.Event`. The methods in `needs` are loaded
        first. The job stops by itself once `wanted()` is false.
        """
        job = Job(Call(function, args, kwargs, latest_only), needs, wanted)
        with self._changed:
            if self._closed:
                job.stop()
            else:
                self._queues[lane].append(job)
                self._changed.notify_all()
        return job

    @property
    def compiling(self) -> bool:
        """Whether a solver is being compiled, which happens only on its first use on this computer."""
        return any(worker.compiling for worker in self.workers)

    @property
    def workers(self) -> list[WorkerProcess]:
        return [worker for slot in self._slots if (worker := slot.worker) and worker.alive]

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for waiting in self._queues.values():
                while waiting:
                    waiting.pop().stop()
            self._changed.notify_all()
        for worker in self.workers:
            worker.kill()

    def _serve(self, slot: _Slot) -> None:
        while job := self._take(slot):
            try:
                self._run(slot, job)
            except Exception:
                logging.getLogger(__name__).exception("A job could not be run")
                job.end(error="The solver could not be started; the server's log has more.")
                if slot.worker:
                    slot.worker.kill()
        if slot.worker:
            slot.worker.kill()

    def _take(self, slot: _Slot) -> Job | None:
        """A job goes to the lane's first free slot, so that further workers start only when they are needed."""
        waiting = self._queues[slot.lane]

        def my_turn() -> bool:
            return bool(waiting) and slot is next(s for s in self._slots if s.lane == slot.lane and not s.busy)

        with self._changed:
            slot.busy = False
            self._changed.wait_for(lambda: self._closed or my_turn())
            if self._closed:
                return None
            slot.busy = True
            self._changed.notify_all()
            return waiting.popleft()

    def _run(self, slot: _Slot, job: Job) -> None:
        if not job.wanted():
            job.stop()
        if job.done:
            return
        if not (slot.worker and slot.worker.alive):
            slot.worker = WorkerProcess(_NICENESS[slot.lane])
        for method in job.needs:
            if method not in slot.worker.loaded and job.advance("loading"):
                error = self._load(slot.worker, method)
                if error:
                    job.end(error=error)
        if job.advance("running"):
            slot.worker.run(job)

    def _load(self, worker: WorkerProcess, method: str) -> str | None:
        """The first worker loads a method alone: should it have to compile, the others then find that in the cache."""
        loading = Job(Call(load_method, (method,)))
        with self._changed:
            turn = self._compile_turn[method]
        with turn:
            if method not in self._compiled:
                worker.run(loading)
                if not loading.error:
                    self._compiled.add(method)
        if not loading.done:
            worker.run(loading)
        if not loading.error:
            worker.loaded.add(method)
        return loading.error


_shared: list[Pool] = []
_making = threading.Lock()


def shared_pool() -> Pool:
    """This process's one pool. Its first use starts loading `search`, ahead of the first plan."""
    with _making:
        if not _shared:
            _shared.append(Pool())
            _shared[0].submit(do_nothing, lane="quick")
            atexit.register(_shared[0].close)
        return _shared[0]
