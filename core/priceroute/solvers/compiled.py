"""The decorators for compiled functions."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from priceroute.solvers.code_cache import cache_of
from priceroute.solvers.linking import AS_PART, AS_WHOLE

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
    return cast(Function, numba.njit(no_cpython_wrapper=True, **AS_PART, **_LEAN)(function))


def inlined(function: Function) -> Function:
    """An `inner` function so small and hot that it is copied into its callers."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **AS_PART, **_LEAN)(function))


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
    compiled = numba.njit(nogil=True, **AS_WHOLE, **options)(function)
    compiled._cache = cache_of(function)  # what `cache=True` sets
    return cast(Function, compiled)
