"""The cache of machine code, with a kernel of the test's own."""

import importlib
import os
import subprocess
import sys
import time

import pytest
from numba.core.caching import IndexDataCacheFile

from priceroute.solvers.code_cache import prune

SOURCE = """
from priceroute.solvers.compiled import inner, lean_kernel

@inner
def half(value):
    return value / 2

@lean_kernel
def quarter(value):
    return half(half(value))
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Uses the kernel as a new process would, and says whether it came from the cache."""
    (tmp_path / "own_kernel.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))

    def use():
        sys.modules.pop("own_kernel", None)
        quarter = importlib.import_module("own_kernel").quarter
        assert quarter(10.0) == 2.5
        return bool(quarter.stats.cache_hits)

    return use


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("share", [0, 0.5], ids=["emptied", "truncated"])
def test_a_damaged_file_is_compiled_anew_and_replaced(start, tmp_path, pattern, share):
    assert not start()
    (file,) = tmp_path.rglob(pattern)
    os.truncate(file, int(share * file.stat().st_size))
    assert [start(), start()] == [False, True]


def test_a_failed_write_does_no_harm(start, monkeypatch):
    def refuse(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", refuse)
    assert [start(), start()] == [False, False]


def test_only_our_own_folders_go_and_only_when_unused_for_weeks(tmp_path):
    days = {f"kernels-{'a' * 16}": (40, 40), f"kernels-{'b' * 16}": (40, 10), "kernels-of-others": (40, 40)}
    for name, ages in days.items():
        (tmp_path / name / "inside").mkdir(parents=True)
        for path, age in zip((tmp_path / name, tmp_path / name / "inside"), ages, strict=True):
            os.utime(path, (time.time() - age * 86_400,) * 2)
    prune(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == list(days)[1:]


UNTRIED = """
import numba, numba.core.ccallback, numba.core.codegen, numba.core.cpu
numba.__version__ = "0.99.0"
del numba.core.caching.FunctionCache, numba.core.codegen.JITCodeLibrary, numba.core.cpu._options_mixin._nrt
from own_kernel import quarter
print(quarter(10.0), len(quarter.stats.cache_hits), "_nrt" in quarter.targetoptions)
"""


def test_an_untried_numba_without_its_private_parts_still_compiles_and_caches(start, tmp_path):
    printed = [subprocess.check_output([sys.executable, "-c", UNTRIED], cwd=tmp_path, text=True) for _ in range(2)]
    assert [line.split() for line in printed] == [["2.5", "0", "False"], ["2.5", "1", "False"]]
