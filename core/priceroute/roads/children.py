"""Other programs, which never outlive this process."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, cast

from priceroute.roads.watch import Watch

_KEEPER = Path(__file__).with_name("keeper.py")
_APART = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)


class Child:
    def __init__(
        self,
        command: Sequence[str | Path],
        folder: Path,
        environment: Mapping[str, str],
        output: IO[bytes] | int = subprocess.DEVNULL,
    ) -> None:
        self._keeper = subprocess.Popen(
            [sys.executable, "-I", "-S", _KEEPER, *command],
            cwd=folder,
            env={**os.environ, **environment},
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            start_new_session=True,  # out of the reach of Ctrl-C, except on Windows
            creationflags=_APART,
        )

    def wait(self, seconds: float = 0) -> int | None:
        """Its exit code, or None if it is still running by then."""
        try:
            return self._keeper.wait(seconds)
        except subprocess.TimeoutExpired:
            return None

    def end(self) -> None:
        cast(IO[bytes], self._keeper.stdin).close()
        self._keeper.wait()


def run_module(module: str, arguments: Sequence[str | Path], folder: Path, watch: Watch) -> tuple[int, str]:
    """One of PriceRoute's own, found where this process found it."""
    environment = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)), "PYTHONIOENCODING": "utf-8"}
    return run([sys.executable, "-P", "-m", module, *arguments], folder, environment, watch)


def run(command: Sequence[str | Path], folder: Path, environment: Mapping[str, str], watch: Watch) -> tuple[int, str]:
    """The exit code and the last line printed."""
    with tempfile.TemporaryFile() as output:
        child = Child(command, folder, environment, output)
        try:
            while (code := child.wait(0.1)) is None:
                watch.heed_stop()
        finally:
            child.end()
        output.seek(max(0, output.seek(0, os.SEEK_END) - 2000))
        return code, output.read().decode(errors="replace").strip().rpartition("\n")[2].strip()
