"""How the server shares itself out when many use it at once."""

import os
import threading
import time
from typing import Any

from pages.shared.internals import is_open
from priceroute.solvers import default_threads
from priceroute.workers import Lane, shared_pool

_RECENT_SECONDS = 60.0
_TABS_FOR_EACH_CORE = 2

_last_runs: dict[str, float] = {}
_lock = threading.Lock()


def note_tab(session: str) -> None:
    with _lock:
        _last_runs[session] = time.monotonic()


def is_crowded() -> bool:
    """Whether more open tabs were used in the last minute than can each have the cores to themselves."""
    with _lock:
        for session, ran_at in list(_last_runs.items()):
            if time.monotonic() - ran_at > _RECENT_SECONDS or not is_open(session):
                del _last_runs[session]
        return len(_last_runs) > _TABS_FOR_EACH_CORE * default_threads()


def may_work_unasked() -> bool:
    """Longer searches run at a low priority, but following them and drawing what they find does not."""
    return os.environ.get("PRICEROUTE_BACKGROUND") != "0" and not is_crowded()


def share_of(lane: Lane, time_limit: float) -> dict[str, Any]:
    """A solve's settings. In a crowd a quick one leaves a core to the pages, and up to half its time to the queue."""
    if lane != "quick" or not is_crowded():
        return {"time_limit": time_limit}
    return {"time_limit": time_limit * max(0.5, 1 / (1 + shared_pool().waiting(lane) / 4)), "threads": 1}
