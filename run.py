"""Set PriceRoute up in `.venv` beside this file, then run it. Only Python is needed.

python run.py            the dashboard
python run.py test       the tests; further arguments go to pytest
python run.py setup      only the set-up, with the tools for tests and linting
python run.py solve ...  any other `priceroute` command
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)


def main(arguments: list[str]) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("PriceRoute needs Python 3.11 or newer. Install one from python.org and run this again with it.")
    command = arguments[0] if arguments else ""
    if command not in ("test", "setup"):
        install(".")
        hand_over("-m", "priceroute.cli", *arguments)
    install(".[dev]")
    install_chromium()
    if command == "test":
        os.chdir(ROOT)
        # Compiled once here, not by every test process at the same time.
        subprocess.run([PYTHON, "-m", "tests.support.compile_solvers"], check=True)
        hand_over("-m", "pytest", "--numprocesses=2", "--dist=loadfile", *arguments[1:])


def install(target: str) -> None:
    """Skipped while the list of dependencies and the checkout's place are as they were at the last install."""
    stamp = ENVIRONMENT / "installed.txt"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() in (wanted + target, wanted + ".[dev]"):
        return
    print("Installing PriceRoute's libraries in .venv. This takes a minute or two, once.", file=sys.stderr, flush=True)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv first.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target]
    if subprocess.run(pip, cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        sys.exit("The libraries could not be installed; see above. Check the connection, and run this again.")
    stamp.write_text(wanted + target)


def install_chromium() -> None:
    if any(shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome")):
        return
    if subprocess.run([PYTHON, "-m", "playwright", "install", "chromium"], check=False).returncode:
        print("Chromium could not be fetched, so the browser tests will be skipped.", file=sys.stderr)


def hand_over(*arguments: str) -> None:
    """Become the command where the system allows it, so that signals reach it and not this script."""
    if os.name != "nt":
        os.execv(PYTHON, [PYTHON, *arguments])
    child = subprocess.Popen([PYTHON, *arguments])
    while True:
        try:
            sys.exit(child.wait())
        except KeyboardInterrupt:  # the child got it too, and may have a plan to print
            continue


if __name__ == "__main__":
    main(sys.argv[1:])
