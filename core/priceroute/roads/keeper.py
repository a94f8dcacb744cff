"""A script that runs a program until that ends or standard input closes, as it does when the parent dies in any way."""

import ctypes
import os
import signal
import subprocess
import sys
import threading

_PR_SET_PDEATHSIG = 1


def main() -> None:
    tie = _die_with_keeper if sys.platform == "linux" else None
    program = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, preexec_fn=tie)

    def end_with_parent() -> None:
        os.read(0, 1)
        program.kill()

    threading.Thread(target=end_with_parent, daemon=True).start()
    code = program.wait()
    if code > 255:  # a crash on Windows
        print(f"Windows status {code:#x}", file=sys.stderr, flush=True)
    os._exit(128 - code if code < 0 else min(code, 255))


def _die_with_keeper() -> None:
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


if __name__ == "__main__":
    main()
