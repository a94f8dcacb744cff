"""Large matrices go to workers as files, written once and mapped into memory, not as a copy with every job."""

import contextlib
import copyreg
import io
import os
import pickle
import sys
import tempfile
import threading
import weakref
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from priceroute.model.matrix import Matrix

_SMALL = 2**20  # bytes
_PREFIX, _SUFFIX = "priceroute-matrix-", ".npy"


@dataclass(eq=False)
class _Shelved:
    """Every matrix with this content holds it, and the file goes with the last of them."""

    path: str
    array: NDArray[np.float64]


_shelf: weakref.WeakValueDictionary[str, _Shelved] = weakref.WeakValueDictionary()
_lock = threading.Lock()


def pack(message: Any, *, may_shelve: bool) -> bytes:
    """A pickle. Only the server may shelve: a worker's file could go before the server had opened it."""

    def reduce(matrix: Matrix) -> tuple[Any, ...]:
        shelved = _shelve(matrix, may_shelve) if matrix.array.nbytes > _SMALL else None
        return (_fetch, (shelved.path, matrix.digest)) if shelved else matrix.__reduce__()

    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {**copyreg.dispatch_table, Matrix: reduce}
    pickler.dump(message)
    return stream.getvalue()


def remove_leftovers() -> None:
    """Delete the files of servers that were killed. A live server holds each of its own open and locked."""
    for path in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*{_SUFFIX}"):
        with contextlib.suppress(OSError):
            if path.is_file():
                with path.open("rb") as file:
                    _claim(file)
                path.unlink()


def _claim(file: IO[bytes]) -> None:
    """Raises `OSError` if another has it. On Windows, being open is enough to keep a file from being deleted."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _shelve(matrix: Matrix, may_write: bool) -> _Shelved | None:
    with _lock:
        shelved = _shelf.get(matrix.digest)
        if shelved is None and may_write:
            with contextlib.suppress(OSError):  # with a full disk, it is copied after all
                shelved = _shelf[matrix.digest] = _write(matrix.array)
                matrix.array = shelved.array  # the server too reads the file from now on, and frees its own copy
    vars(matrix)["shelved"] = shelved
    return shelved


def _write(array: NDArray[np.float64]) -> _Shelved:
    descriptor, path = tempfile.mkstemp(_SUFFIX, _PREFIX)
    shelved, file = _Shelved(path, array), os.fdopen(descriptor, "wb", buffering=0)
    weakref.finalize(shelved, _remove, file, path)
    _claim(file)
    np.save(file, array)
    if os.name == "posix":  # elsewhere a file that is mapped could not be removed
        shelved.array = np.asarray(np.load(path, mmap_mode="r"))
    return shelved


def _fetch(path: str, digest: str) -> Matrix:
    with _lock:
        shelved = _shelf.get(digest) or _shelf.setdefault(digest, _Shelved(path, np.load(path, mmap_mode="r")))
    matrix = Matrix(shelved.array)
    vars(matrix).update(digest=digest, shelved=shelved)
    return matrix


def _remove(file: IO[bytes], path: str) -> None:
    file.close()
    with contextlib.suppress(OSError):  # Windows keeps a file that a worker still maps
        os.remove(path)
