"""Where the dashboard, the samples and the user's own files live."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent


def bundle_folder() -> Path:
    """The folder with `app.py`, `pages/` and `sample_instances/`: inside a wheel's package, else the checkout."""
    bundled = _PACKAGE / "bundled"
    return bundled if bundled.is_dir() else _PACKAGE.parents[1]


def data_folder() -> Path:
    """Where saved work is kept."""
    return Path(os.environ.get("PRICEROUTE_DATA_DIR") or platformdirs.user_data_dir("priceroute", appauthor=False))


def cache_folder() -> Path:
    """Where compiled solvers are kept. Deleting it costs only a new compilation."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("priceroute", appauthor=False))
