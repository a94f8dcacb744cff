"""One call in a worker, as its caller sees it."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

State = Literal["queued", "loading", "running", "finished", "stopped", "failed"]


@dataclass(frozen=True)
class Call:
    """What a worker is sent. With `latest_only`, a report replaces the one before, and most are never sent."""

    function: Callable[..., Any]
    args: tuple[Any, ...] = ()
    kwargs: dict[str, Any] = field(default_factory=dict)
    latest_only: bool = False


class Outcome(NamedTuple):
    """All that is left of a job that has ended."""

    state: State
    reports: list[Any]
    result: Any
    error: str | None
    seconds: float


@dataclass(eq=False)
class Job:
    """Reports are kept here, outside the worker, so they outlive a Stop and even the worker's death.

    `result` is what the function returned, or None if it failed or did not return soon after a Stop. `error` is a
    sentence for the user.
    """

    call: Call
    needs: tuple[str, ...] = ()
    wanted: Callable[[], bool] = lambda: True
    owner: str | None = None
    delay: float = 0.0

    state: State = "queued"
    reports: list[Any] = field(default_factory=list)
    result: Any = None
    error: str | None = None
    stopped_at: float | None = None
    ended_at: float | None = None
    compiling: bool = False
    _began: float | None = None
    _done: threading.Event = field(default_factory=threading.Event)
    _lock: threading.RLock = field(default_factory=threading.RLock)
    _afterwards: list[Callable[[], object]] = field(default_factory=list)

    @classmethod
    def ended_with(cls, outcome: Outcome, call: Call) -> Self:
        """A job that ended before this process began."""
        job = cls(call, ended_at=0.0, _began=-outcome.seconds)
        job.state, job.reports, job.result, job.error, _ = outcome
        job._done.set()
        return job

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.state, self.reports, self.result, self.error, self.seconds)

    @property
    def done(self) -> bool:
        return self._done.is_set()

    @property
    def latest(self) -> Any:
        """The last report, or None."""
        return self.reports[-1] if self.reports else None

    @property
    def seconds(self) -> float:
        """Time spent running, without the wait for a worker."""
        until = time.monotonic() if self.ended_at is None else self.ended_at
        return 0.0 if self._began is None else until - self._began

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the job is done, after waiting for that at most `timeout` seconds."""
        return self._done.wait(timeout)

    def when_done(self, action: Callable[[], object]) -> None:
        """Act once: in the thread that ends the job, or now if it has ended."""
        with self._lock:
            if not self.done:
                self._afterwards.append(action)
                return
        action()

    def stop(self) -> None:
        """End the job promptly, whether or not its function listens."""
        with self._lock:
            if self.stopped_at is None and not self.done:
                self.stopped_at = time.monotonic()
                if self.state != "running":
                    self.end()

    def advance(self, state: State, only_from: State | None = None) -> bool:
        """For the pool: move on, unless the job has ended meanwhile."""
        with self._lock:
            if not self.done and only_from in (None, self.state):
                self.state = state
                self._began = time.monotonic() if state == "running" else None
            return not self.done

    def add_report(self, report: Any) -> None:
        """For the pool."""
        if self.done:
            return
        if self.call.latest_only:
            self.reports = [report]
        else:
            self.reports.append(report)

    def end(self, result: Any = None, error: str | None = None) -> None:
        """For the pool. Only the first ending counts."""
        with self._lock:
            if not self.done:
                self.result, self.error, self.ended_at = result, error, time.monotonic()
                self.state = "failed" if error else "finished" if self.stopped_at is None else "stopped"
                self._done.set()
            actions, self._afterwards = self._afterwards, []
        for action in actions:
            action()
