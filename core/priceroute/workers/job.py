"""One call in a worker, as its caller sees it."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

State = Literal["queued", "loading", "running", "finished", "stopped", "failed"]


@dataclass(frozen=True)
class Call:
    """What a worker is sent. With `latest_only`, a report replaces the one before, and most are never sent."""

    function: Callable[..., Any]
    args: tuple[Any, ...] = ()
    kwargs: dict[str, Any] = field(default_factory=dict)
    latest_only: bool = False


@dataclass(eq=False)
class Job:
    """Reports are kept here, outside the worker, so they outlive a Stop and even the worker's death.

    `result` is what the function returned, or None if it failed or did not return soon after a Stop. `error` is a
    sentence for the user.
    """

    call: Call
    needs: tuple[str, ...] = ()
    wanted: Callable[[], bool] = lambda: True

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
        return 0.0 if self._began is None else (self.ended_at or time.monotonic()) - self._began

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the job is done, after waiting for that at most `timeout` seconds."""
        return self._done.wait(timeout)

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
