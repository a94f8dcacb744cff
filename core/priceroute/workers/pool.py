"""A bounded set of workers, in three lanes that never wait for each other."""

import atexit
import logging
import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from priceroute.solvers import default_threads
from priceroute.workers.job import Call, Job
from priceroute.workers.process import WorkerProcess
from priceroute.workers.shelf import remove_leftovers
from priceroute.workers.tasks import do_nothing, load_solver, with_kernels

# quick: someone is waiting with a hand on a slider. long: someone pressed a button. background: nobody asked.
Lane = Literal["quick", "long", "background"]
_NICENESS: dict[Lane, int] = {"quick": 0, "long": 5, "background": 15}


@dataclass(eq=False)
class _Slot:
    """Room for one worker, which starts with the slot's first job."""

    lane: Lane
    worker: WorkerProcess | None = None
    busy: bool = False
    loading_for: Job | None = None
    running: Job | None = None

    def is_ready_for(self, job: Job) -> bool:
        return self.worker is not None and self.worker.alive and self.worker.loaded.issuperset(job.needs)

    def will_be_free_for(self, job: Job) -> bool:
        """Whether it is loading all that a job needs, for the sake of one that will not keep it busy."""
        other = self.loading_for
        if other is None or not set(job.needs) <= set(other.needs):
            return False
        return other.done or other.call.function is do_nothing


class Pool:
    """Each lane has its own workers and queue; the operating system gives the cores to quicker lanes first."""

    def __init__(self, sizes: Mapping[Lane, int] | None = None) -> None:
        self.sizes = sizes or {"quick": 2, "long": max(2, default_threads()), "background": 2}
        self._slots = [_Slot(lane) for lane, size in self.sizes.items() for _ in range(size)]
        self._queues: dict[Lane, list[Job]] = {lane: [] for lane in self.sizes}
        self._changed = threading.Condition()
        self._first_loads: dict[str, Job] = {}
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
        owner: str | None = None,
        delay: float = 0.0,
        **kwargs: Any,
    ) -> Job:
        """Queue `function(*args, **kwargs, report=..., stop=...)`, which a worker must be able to import.

        `report(value)` adds to the job's reports, and `stop` is a `threading.Event`. The solvers in `needs` are loaded
        first. The job stops by itself once `wanted()` is false. Of those waiting, an `owner` with fewer jobs
        running goes first. Its worker waits for `delay` seconds before it begins.
        """
        job = Job(Call(function, args, kwargs, latest_only), with_kernels(needs, args), wanted, owner, delay)
        with self._changed:
            if self._closed:
                job.stop()
            else:
                self._queues[lane].append(job)
                self._changed.notify_all()
        return job

    def is_compiling_for(self, job: Job) -> bool:
        """Whether a job is held up by a solver's compilation, which happens only on its first use on this computer."""
        return (job.compiling and not job.done) or any(map(self.is_compiling, job.needs))

    def is_compiling(self, name: str) -> bool:
        return bool((job := self._first_loads.get(name)) and job.compiling and not job.done)

    def waiting(self, lane: Lane) -> int:
        """How many jobs are in a lane's queue."""
        with self._changed:
            return sum(not job.done for job in self._queues[lane])

    def is_idle(self, lane: Lane) -> bool:
        with self._changed:
            return not self.waiting(lane) and not any(slot.busy for slot in self._slots if slot.lane == lane)

    @property
    def workers(self) -> list[WorkerProcess]:
        return [worker for slot in self._slots if (worker := slot.worker) and worker.alive]

    def close(self) -> None:
        with self._changed:
            self._closed = True
            jobs = [job for waiting in self._queues.values() for job in waiting]
            jobs += [slot.running for slot in self._slots if slot.running]
            self._changed.notify_all()
        for job in jobs:  # each keeps what it has reported
            job.stop()
            job.end()
        for worker in self.workers:
            worker.kill()

    def _serve(self, slot: _Slot) -> None:
        while job := self._take(slot):
            try:
                if not job.wanted():
                    job.stop()
                elif slot.loading_for:
                    self._get_ready(slot, job)
                elif slot.worker and not job.wait(job.delay) and job.advance("running"):
                    slot.worker.run(job)
            except Exception:
                logging.getLogger(__name__).exception("A job could not be run")
                job.end(error="The solver could not be started; the server's log has more.")
                if slot.worker:
                    slot.worker.kill()
        if slot.worker:
            slot.worker.kill()

    def _take(self, slot: _Slot) -> Job | None:
        """The next job to run, or to get ready for. That one stays queued, for whichever worker is ready first."""
        with self._changed:
            slot.busy, slot.loading_for, slot.running = False, None, None
            self._changed.notify_all()
            while not self._closed:
                if job := self._choose(slot):
                    slot.busy = True
                    if slot.is_ready_for(job):
                        self._queues[slot.lane].remove(job)
                        slot.running = job
                    else:
                        slot.loading_for = job
                    self._changed.notify_all()
                    return job
                self._changed.wait()
            return None

    def _choose(self, slot: _Slot) -> Job | None:
        """A further worker starts only for a job that no free worker is ready for, and none is getting ready for."""
        waiting = self._queues[slot.lane] = [job for job in self._queues[slot.lane] if not job.done]
        free = [other for other in self._slots if other.lane == slot.lane and not other.busy]
        promised: list[_Slot] = []
        running = Counter(other.running.owner for other in self._slots if other.lane == slot.lane and other.running)
        for job in sorted(waiting, key=lambda job: running[job.owner]):
            if slot.is_ready_for(job):
                return job
            cared_for = any(s.loading_for is job for s in self._slots) or any(s.is_ready_for(job) for s in free)
            if cared_for:
                continue
            soon = [s for s in self._slots if s.lane == slot.lane and s not in promised and s.will_be_free_for(job)]
            if soon:
                promised.append(soon[0])
            elif slot is free[0]:
                return job
        return None

    def _get_ready(self, slot: _Slot, job: Job) -> None:
        job.advance("loading", only_from="queued")
        if not (slot.worker and slot.worker.alive):
            slot.worker = WorkerProcess(_NICENESS[slot.lane])
        for name in job.needs:
            if name not in slot.worker.loaded and (error := self._load(slot.worker, name)):
                if job.state == "loading":
                    job.end(error=error)
                return
        if job.call.function is do_nothing:
            job.end()
        job.advance("queued", only_from="loading")

    def _load(self, worker: WorkerProcess, name: str) -> str | None:
        """The first worker loads a solver alone: should it have to compile, the others then find that in the cache."""
        loading = Job(Call(load_solver, (name,)))
        with self._changed:
            turn = self._compile_turn[name]
        with turn:
            if name not in self._first_loads or self._first_loads[name].error:
                self._first_loads[name] = loading
                worker.run(loading)
        if not loading.done:
            worker.run(loading)
        if not loading.error:
            worker.loaded.add(name)
        return loading.error


_shared: list[Pool] = []
_making = threading.Lock()


def shared_pool() -> Pool:
    """This process's one pool. Its first use starts loading `search`, ahead of the first plan."""
    with _making:
        if not _shared:
            remove_leftovers()
            _shared.append(Pool())
            _shared[0].submit(do_nothing, lane="quick")
            atexit.register(_shared[0].close)
        return _shared[0]
