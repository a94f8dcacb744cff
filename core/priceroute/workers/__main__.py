"""The worker's side: run each call that arrives on standard input, and end when that pipe closes."""

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from typing import IO, Any, NoReturn

from priceroute.model.errors import InputError
from priceroute.workers.channel import receive, send
from priceroute.workers.job import Call

_REPORT_INTERVAL = 0.2
_PR_SET_PDEATHSIG = 1


class Outbox:
    """Sends from any thread. Reports that replace each other are thinned out, but the last one always arrives."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe = pipe
        self._lock = threading.RLock()
        self._held: list[Any] = []
        self._holding = threading.Event()
        threading.Thread(target=self._release_held, daemon=True).start()

    def send(self, kind: str, content: Any = None) -> None:
        with self._lock:
            self._flush()
            send(self._pipe, (kind, content))

    def report(self, report: Any) -> None:
        self.send("report", report)

    def report_latest(self, report: Any) -> None:
        with self._lock:
            self._held = [report]
            self._holding.set()

    def _flush(self) -> None:
        with self._lock:
            self._holding.clear()
            if self._held:
                send(self._pipe, ("report", self._held.pop()))

    def _release_held(self) -> None:
        while self._holding.wait():
            began = time.monotonic()
            self._flush()
            time.sleep(max(_REPORT_INTERVAL, 10 * (time.monotonic() - began)))  # large plans are sent less often


def main() -> NoReturn:
    _belong_to_server()
    # Libraries print, and Pyomo redirects the standard streams, so the pipes move out of their reach.
    inbox, outbox = os.fdopen(os.dup(0), "rb"), Outbox(os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    calls: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inbox, calls), daemon=True).start()
    from priceroute.solvers.compiled import when_compiling  # slow to load, so only once the pipes are served

    with when_compiling(lambda: outbox.send("compiling")):
        while True:
            _run(*calls.get(), outbox)


def _belong_to_server() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    if sys.platform == "linux":  # ends even a worker that is too busy to notice its closed pipe
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _listen(inbox: IO[bytes], calls: "queue.SimpleQueue[tuple[bytes, threading.Event]]") -> NoReturn:
    stop = threading.Event()
    for message in map(pickle.loads, receive(inbox)):
        if message == "stop":
            stop.set()
        else:
            stop = threading.Event()
            calls.put((message, stop))
    os._exit(0)


def _run(packed: bytes, stop: threading.Event, outbox: Outbox) -> None:
    try:
        call: Call = pickle.loads(packed)
        report = outbox.report_latest if call.latest_only else outbox.report
        outbox.send("result", call.function(*call.args, **call.kwargs, report=report, stop=stop))
    except InputError as error:
        outbox.send("error", str(error))
    except MemoryError:
        outbox.send("error", "The solver ran out of memory. Try the search method, or a smaller scenario.")
    except Exception as error:
        traceback.print_exc()
        outbox.send("error", f"The solver met an unexpected fault ({type(error).__name__}); the server's log has more.")


if __name__ == "__main__":
    main()
