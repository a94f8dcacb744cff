"""Checks what the tests' own machine and Python cannot show.

The tested versions must have wheels for Windows and macOS, the workflow that tests there must be valid, and the built
wheel must solve a sample on each newer Python that is installed. It uses uv, because pip judges a dependency's markers
only for the system that it runs on.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SYSTEMS = ("x86_64-pc-windows-msvc", "aarch64-apple-darwin")
VERSIONS = ("3.11", "3.12", "3.13", "3.14")
TESTED = ("--only-binary=:all:", "--constraint", ROOT / "constraints.txt")


def main(folder: Path) -> None:
    uv = ("uv", "--quiet")
    for system in SYSTEMS:
        for version in VERSIONS:
            target = ("--python", sys.executable, "--python-platform", system, "--python-version", version)
            run(*uv, "pip", "compile", ROOT / "pyproject.toml", *TESTED, *target)
        print(f"{system}: every dependency has a wheel for Python {', '.join(VERSIONS)}.")

    schema = ("check-jsonschema", "--builtin-schema", "vendor.github-workflows")
    run(*uv, "tool", "run", "--python", sys.executable, *schema, *ROOT.glob(".github/workflows/*.yml"))
    print("The GitHub workflow keeps to its schema.")

    run(*uv, "build", "--wheel", "--python", sys.executable, "--out-dir", folder, ROOT)
    (wheel,) = folder.glob("*.whl")
    os.environ["NUMBA_CACHE_DIR"] = str(folder / "kernels")
    os.environ["NUMBA_OPT"] = "0"  # LLVM's optimiser only takes time here: it is the same on every Python
    pythons = newer_pythons()
    for version, python in pythons.items():
        environment = folder / version
        run(*uv, "venv", "--python", python, environment)
        run(*uv, "pip", "install", *TESTED, "--python", environment, wheel)
        require_good_plan(version, environment / "bin" / "priceroute")
    if not pythons:
        print("No newer Python is installed, so none was tried.")


def newer_pythons() -> dict[str, Path]:
    """One for each version, from the PATH and from pyenv, whose shims run only the versions that are selected."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [*map(Path, os.get_exec_path()), *sorted(pyenv.glob("versions/*/bin"))]
    found: dict[str, Path] = {}
    for python in (python for folder in folders for python in folder.glob("python3.*")):
        named = re.fullmatch(r"python(3\.(\d+))", python.name)
        is_wanted = named and int(named[2]) > sys.version_info.minor and named[1] not in found
        if named and is_wanted and not subprocess.run([python, "-V"], capture_output=True, check=False).returncode:
            found[named[1]] = python
    return dict(sorted(found.items()))


def require_good_plan(version: str, command: Path) -> None:
    stored = ROOT / "sample_instances" / "plans" / "teaching.plan.json"
    best = json.loads(run(command, "evaluate", "teaching", stored, "--json"))["profit"]
    found = json.loads(run(command, "solve", "teaching", "--iterations", "5000", "--json"))["profit"]
    if found is None or found < best - 1e-6 * best:
        sys.exit(f"Python {version}: the teaching sample earns {found}, not {best}.")
    print(f"Python {version}: the wheel installs, and solves the teaching sample as well as its stored plan.")


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"Failed: {' '.join(map(str, command))}\n{done.stderr}")
    return done.stdout


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
