"""Progress of a long solve, on standard error."""

import sys
import threading
import time
from typing import Self

from priceroute.model import numbers
from priceroute.model.result import Result

_QUIET_SECONDS = 2.0  # a solve shorter than this shows nothing


class Progress:
    """While entered, shows the time and the latest result: in place on a terminal, else as a line now and then."""

    def __init__(self, stop: threading.Event) -> None:
        self.latest: Result | None = None
        self._stop, self._done = stop, threading.Event()
        self._stream = sys.stderr
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def update(self, result: Result) -> None:
        self.latest = result

    def __enter__(self) -> Self:
        self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._ticker.join()

    def _tick(self) -> None:
        started, in_place, pause, width = time.monotonic(), self._stream.isatty(), _QUIET_SECONDS, 0
        while not self._done.wait(pause):
            elapsed = time.monotonic() - started
            line = f"{elapsed:.0f} s: {self._state()}"
            width = max(width, len(line))
            print(
                f"\r{line:{width}}" if in_place else line, end="" if in_place else "\n", file=self._stream, flush=True
            )
            pause = 0.25 if in_place else min(elapsed, 30)
        if in_place and width:
            print(f"\r{'':{width + 2}}\r", end="", file=self._stream, flush=True)

    def _state(self) -> str:
        result = self.latest
        if self._stop.is_set():
            return "stopping"
        if result is None or result.profit is None:
            return "no plan yet"
        bound = "" if result.bound is None else f", bound {numbers.money(result.bound)}"
        return f"profit {numbers.money(result.profit)}{bound} (Ctrl-C keeps this plan)"
