"""The decorators for compiled functions.

With a release of numba that was not tried, they keep to its public interface. That compiles more slowly.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any, TypeVar, cast

import numba

from priceroute.solvers.code_cache import in_own_folder

Function = TypeVar("Function", bound=Callable[..., Any])

IS_TRIED = numba.__version__.split(".")[:2] == ["0", "68"]


def _if_known(**options: Any) -> dict[str, Any]:
    """Options that numba does not document. An untried release has to compile something with them first."""
    try:
        if not IS_TRIED:
            numba.njit("void()", **options)(lambda: None)
    except Exception:
        return {}
    return options


if IS_TRIED:
    from priceroute.solvers.forgiving_cache import ForgivingCache
    from priceroute.solvers.linking import AS_PART, AS_WHOLE
else:
    AS_PART = AS_WHOLE = {}

# Without reference counts, passing tuples of arrays around is free; the price is that no array can be created.
_LEAN = {"error_model": "numpy", **_if_known(_nrt=False, no_cfunc_wrapper=True)}
_INNER = _LEAN | AS_PART | _if_known(no_cpython_wrapper=True)
_INLINED = _INNER | _if_known(forceinline=True)


def kernel(function: Function) -> Function:
    """Compile with numba, free of the interpreter lock, and keep the machine code between runs."""
    return _compile_and_keep(function, error_model="numpy")


def lean_kernel(function: Function) -> Function:
    """A `kernel` that creates no arrays."""
    return _compile_and_keep(function, **_LEAN)


def inner(function: Function) -> Function:
    """A part of a lean kernel. Python cannot call it, which saves most of its compile time."""
    return cast(Function, numba.njit(**_INNER)(function))


def inlined(function: Function) -> Function:
    """An `inner` function so small and hot that it is copied into its callers."""
    return cast(Function, numba.njit(**_INLINED)(function))


def when_compiling(tell: Callable[[], object]) -> AbstractContextManager[object]:
    """Within this context, `tell` is called for each function that is compiled because the cache lacks it."""
    try:
        from numba.core import event
    except ImportError:
        return nullcontext()

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            with suppress(LookupError, AttributeError):
                if not started.data["dispatcher"].py_func.__module__.startswith("numba."):
                    tell()

        def on_end(self, ended: Any) -> None:
            pass

    return event.install_listener("numba:compile", Listener())


def _compile_and_keep(function: Function, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, **AS_WHOLE, **options)(function)
    with suppress(OSError, RuntimeError), in_own_folder(function):  # unless nowhere can be written to
        if IS_TRIED:
            compiled._cache = ForgivingCache(function)  # what `cache=True` sets
        else:
            compiled = numba.njit(nogil=True, cache=True, **options)(function)
    return cast(Function, compiled)
