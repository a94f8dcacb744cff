"""Where machine code is kept between runs."""

import hashlib
import inspect
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba

from priceroute.locations import cache_folder

_KEPT_SECONDS = 30 * 24 * 3600  # since a folder was last used: other installations may share the cache
_FOLDERS = "kernels-" + 16 * "[0-9a-f]"


@contextmanager
def in_own_folder(function: Callable[..., Any]) -> Iterator[None]:
    """A cache that is made for the function within this context uses our folder."""
    usual = numba.config.CACHE_DIR
    try:
        numba.config.CACHE_DIR = _folder_for(Path(inspect.getfile(function)).parent)
        yield
    finally:
        numba.config.CACHE_DIR = usual


def prune(root: Path) -> None:
    """Delete the folders that have long been unused. Even loading from one changes the time of a folder inside it."""
    for folder in root.glob(_FOLDERS):
        with suppress(OSError):
            if max(path.stat().st_mtime for path in (folder, *folder.iterdir())) < time.time() - _KEPT_SECONDS:
                shutil.rmtree(folder)


@cache
def _folder_for(package: Path) -> str:
    """A folder named after the package's source, because numba misses changes in the files that a function calls.

    A package inside `kernels` may call that one too.
    """
    digest = hashlib.blake2b(digest_size=8)
    called = package.parent.glob("*.py") if package.parent.name == "kernels" else []
    for source in sorted([*package.glob("*.py"), *called]):
        digest.update(source.read_bytes())
    folder = cache_folder() / f"kernels-{digest.hexdigest()}"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            with suppress(OSError):
                folder.touch()
                prune(folder.parent)
            return str(folder)
    return tempfile.mkdtemp(prefix="priceroute-")
