"""`run.py` on a checkout of its own, with real virtual environments and a stand-in for pip."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path
from types import SimpleNamespace

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="These environments are made of symbolic links")


@pytest.fixture
def script(tmp_path, monkeypatch, pytestconfig):
    root = tmp_path / "Zoë's Büro"
    (root / "core").mkdir(parents=True)
    (root / "core" / "own_package.py").touch()
    (root / "pyproject.toml").touch()
    (root / "constraints.txt").touch()
    spec = importlib.util.spec_from_file_location("own_run", shutil.copy(pytestconfig.rootpath / "run.py", root))
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    script.calls, script.pip_error, really_run = [], b"", subprocess.run
    script.untested = b""

    def run(command, **options):
        if command[1] != "-m":
            return really_run(command, **options)
        script.calls.append(command[2])
        if command[2] == "pip":
            (site_packages(script) / "_priceroute.pth").write_bytes(str(script.SOURCE).encode())
            error = script.pip_error or (script.untested if "--constraint" in command else b"")
            return SimpleNamespace(returncode=bool(error), stdout=error)
        return SimpleNamespace(returncode=2)  # there is no road engine to be had

    def hand_over(*arguments):
        raise SystemExit(0)

    monkeypatch.setenv("PYTHONPATH", "")
    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.setattr(venv.EnvBuilder, "_setup_pip", lambda *_: None)
    monkeypatch.setattr(script, "hand_over", hand_over)
    return script


def site_packages(script):
    return next(script.ENVIRONMENT.glob("lib/*/site-packages"))


def start(script):
    with pytest.raises(SystemExit) as ended:
        script.main([])
    return ended.value.code


def can_import(script, **environment):
    return subprocess.call([script.PYTHON, "-c", "import own_package"], env=os.environ | environment) == 0


def test_it_installs_once_and_starts_even_without_the_road_engine(script):
    assert [start(script), start(script)] == [0, 0]
    assert script.calls == ["pip", "priceroute.cli"]


@pytest.mark.parametrize("fate", ["gone", "different"])
def test_an_environment_whose_interpreter_has_gone_or_changed_is_made_anew(script, tmp_path, fate):
    start(script)
    (old_library := site_packages(script) / "old.py").touch()
    Path(script.PYTHON).unlink()
    Path(script.PYTHON).symlink_to(other := tmp_path / "python")
    if fate == "different":
        other.write_text("#!/bin/sh\necho cpython-399 linux\n")
        other.chmod(0o755)
    assert start(script) == 0
    assert (script.calls.count("pip"), old_library.exists(), can_import(script)) == (2, False, True)


@pytest.mark.parametrize("changed", ["pyproject.toml", "constraints.txt", ".venv/installed.txt"])
def test_a_sound_environment_is_added_to_and_never_emptied(script, changed):
    start(script)
    (own_library := site_packages(script) / "own.py").touch()
    (script.ROOT / changed).write_text("other")
    start(script)
    assert (script.calls.count("pip"), own_library.exists()) == (2, True)


def test_the_package_is_found_in_an_ascii_locale_and_without_the_pth_file(script):
    start(script)
    assert can_import(script, PYTHONPATH="", LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    (site_packages(script) / "_priceroute.pth").unlink()
    assert can_import(script)


def test_under_a_name_that_the_locale_misreads_it_starts_again_in_utf_8(script):
    start(script)
    (script.SOURCE / "priceroute").mkdir()
    (script.SOURCE / "priceroute" / "cli.py").write_text("print(ascii(__file__))")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    printed = subprocess.check_output([sys.executable, script.__file__], env=ascii_only, text=True)
    assert ascii("Zoë's Büro")[1:-1] in printed


@pytest.mark.parametrize(
    ("system", "said", "advice"),
    [
        ("darwin", b"No matching distribution found for numba>=0.68", "Intel Macs"),
        ("darwin", b"Retrying after connection broken\nNo matching distribution", "Check the connection"),
        ("linux", b"No matching distribution found for numba>=0.68", "is not to be had for Python"),
        ("linux", b"[Errno 28] No space left on device", "disk is full"),
    ],
)
def test_a_failed_install_names_its_cause_and_is_tried_again(script, monkeypatch, system, said, advice):
    monkeypatch.setattr(script, "sys", SimpleNamespace(**vars(sys) | {"platform": system}))
    monkeypatch.setattr(script.platform, "machine", lambda: "x86_64")
    script.pip_error = said
    assert advice in start(script)
    script.pip_error, script.calls = b"", []
    assert (start(script), script.calls.count("pip")) == (0, 1)


@pytest.mark.parametrize(("said", "tries"), [(b"", 1), (b"No matching distribution found for numpy==2", 2)])
def test_other_versions_are_installed_only_for_want_of_the_tested_ones_and_are_left_whole(script, said, tries):
    start(script)
    names = ("scipy/stats/tests/a.py", "babel/locale-data/fy.dat", "scipy/stats/a.py", "babel/locale-data/ko.dat")
    for file in (files := [site_packages(script) / name for name in names]):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    script.CONSTRAINTS.write_text("other")
    script.untested, script.calls = said, []
    assert (start(script), script.calls.count("pip")) == (0, tries)
    assert [file.exists() for file in files] == [bool(said), bool(said), True, True]


def test_every_dependency_has_a_tested_version(pytestconfig):
    def names(lines):
        return {re.match(r"[\w.-]*", line)[0].lower().replace("_", "-") for line in lines}

    project = tomllib.loads((pytestconfig.rootpath / "pyproject.toml").read_text("utf-8"))["project"]
    pinned = (pytestconfig.rootpath / "constraints.txt").read_text("utf-8").splitlines()
    assert names(project["dependencies"]) - names(line for line in pinned if "==" in line) == set()
