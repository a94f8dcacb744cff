"""The server's side of one worker process."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from typing import IO, Any, cast

from priceroute.workers.channel import receive, send
from priceroute.workers.job import Job
from priceroute.workers.shelf import pack

DIED = "The solver's process ended unexpectedly, perhaps for lack of memory. A new one takes its place; try again."
# After a Stop, a function has this long to return a result, and then this long before its worker is replaced.
_RESULT_GRACE = 0.5
_KILL_GRACE = 4.0
_POLL = 0.05


class WorkerProcess:
    """Runs one job at a time. On Linux it dies with the thread that made it, so that thread must stay."""

    def __init__(self, niceness: int) -> None:
        self.loaded: set[str] = set()
        flags = 0
        if sys.platform == "win32" and niceness:
            flags = subprocess.BELOW_NORMAL_PRIORITY_CLASS
        # Not multiprocessing, whose children would run the dashboard's script again.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "priceroute.workers"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                "OPENBLAS_NUM_THREADS": "1",
                **os.environ,
                "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
            },
            creationflags=flags,
        )
        if sys.platform != "win32":  # from here, so that even its imports give way to quicker lanes
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self.pid, os.nice(0) + niceness)
        self._messages: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, job: Job) -> None:
        """Return when the job has ended and the worker is free, or dead."""
        self._send(pack(job.call, may_shelve=True))
        told_to_stop, last_compiled = False, 0.0
        while True:
            kind, content = self._next_message()
            if kind != "nothing":
                job.compiling = kind == "compiling"
            if kind == "report":
                job.add_report(content)
            elif kind == "result":
                return job.end(result=content)
            elif kind == "error":
                return job.end(error=content)
            if job.compiling:  # killing it now would only mean compiling again
                last_compiled = time.monotonic()
            if not job.wanted():
                job.stop()
            if job.stopped_at is not None:
                if not told_to_stop:
                    self._send("stop")
                    told_to_stop = True
                if time.monotonic() > job.stopped_at + _RESULT_GRACE:
                    job.end()
                if time.monotonic() > max(job.stopped_at, last_compiled) + _KILL_GRACE:
                    return self.kill()

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            cast(IO[bytes], self._process.stdin).close()

    def _send(self, message: Any) -> None:
        with contextlib.suppress(OSError, ValueError):  # the listener reports a dead worker
            send(cast(IO[bytes], self._process.stdin), message)

    def _next_message(self) -> tuple[str, Any]:
        try:
            packed = self._messages.get(timeout=_POLL)
        except queue.Empty:
            return "nothing", None
        if packed is None:
            self.kill()
            return "error", DIED
        return pickle.loads(packed)

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as pipe:
            for packed in receive(pipe):
                self._messages.put(packed)
        self._messages.put(None)
