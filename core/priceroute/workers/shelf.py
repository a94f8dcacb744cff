"""Large matrices go to workers as files, written once and mapped into memory, not as a copy with every job."""

import contextlib
import copyreg
import io
import os
import pickle
import tempfile
import threading
import weakref
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from priceroute.model.matrix import Matrix

_SMALL = 2**20  # bytes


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
    descriptor, path = tempfile.mkstemp(".npy", "priceroute-")
    shelved = _Shelved(path, array)
    weakref.finalize(shelved, _remove, path)
    with os.fdopen(descriptor, "wb") as file:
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


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):  # Windows keeps a file that a worker still maps
        os.remove(path)
