"""The decorators for compiled functions."""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from priceroute.locations import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


# Without reference counts, passing tuples of arrays around is free; the price is that no array can be created.
_LEAN = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile with numba, free of the interpreter lock, and keep the machine code between runs."""
    return _compile_and_keep(function, error_model="numpy")


def lean_kernel(function: Function) -> Function:
    """A `kernel` that creates no arrays."""
    return _compile_and_keep(function, **_LEAN)


def inner(function: Function) -> Function:
    """A part of a lean kernel. Python cannot call it, which saves most of its compile time."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_LEAN)(function))


def inlined(function: Function) -> Function:
    """An `inner` function so small and hot that it is copied into its callers."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_LEAN)(function))


def when_compiling(tell: Callable[[], object]) -> AbstractContextManager[object]:
    """Within this context, `tell` is called for each function that is compiled because the cache lacks it."""

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            if not started.data["dispatcher"].py_func.__module__.startswith("numba."):
                tell()

        def on_end(self, ended: Any) -> None:
            pass

    return event.install_listener("numba:compile", Listener())


def _compile_and_keep(function: Function, **options: Any) -> Function:
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_for(Path(inspect.getfile(function)).parent)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **options)(function))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _cache_for(package: Path) -> str:
    """A folder named after the package's source, because numba misses changes in the files that a function calls."""
    digest = hashlib.blake2b(digest_size=8)
    for source in sorted(package.glob("*.py")):
        digest.update(source.read_bytes())
    folder = cache_folder() / f"{package.name}-{digest.hexdigest()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return tempfile.mkdtemp(prefix="priceroute-")
    return str(folder) if os.access(folder, os.W_OK) else tempfile.mkdtemp(prefix="priceroute-")
