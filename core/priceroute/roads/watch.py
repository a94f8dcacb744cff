"""Progress, Stop and failure of work on roads."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from priceroute.model.errors import InputError


class RoadsError(InputError):
    """The engine or a server has failed, or is not there."""


class Step(NamedTuple):
    doing: str
    share: float  # of the whole work, done before this step


@dataclass(frozen=True)
class Watch:
    """Tells of one stage of the work, which takes it from `start` to `end`."""

    report: Callable[[Step], None] | None = None
    stop: threading.Event | None = None
    doing: str = ""
    start: float = 0
    end: float = 1

    def stage(self, doing: str, start: float, end: float) -> "Watch":
        watch = Watch(self.report, self.stop, doing, start, end)
        watch.tell(0)
        return watch

    def tell(self, share: float) -> None:
        self.heed_stop()
        if self.report:
            self.report(Step(self.doing, self.start + share * (self.end - self.start)))

    def heed_stop(self) -> None:
        if self.stop and self.stop.is_set():
            raise RoadsError("Stopped.")


UNWATCHED = Watch()
