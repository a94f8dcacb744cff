"""On Windows, libraries in C++ open files by names in the system's code page, which lacks most letters."""

import contextlib
import locale
import sys
from pathlib import Path


def allow_any_letters() -> None:
    """Before osmium gets a whole path: the C library then takes names as UTF-8. Python itself is unaffected."""
    if sys.platform == "win32":
        with contextlib.suppress(locale.Error):  # before Windows 10
            locale.setlocale(locale.LC_CTYPE, ".UTF8")


def is_beyond_code_page(path: Path) -> bool:
    """Whether another program may be unable to name it."""
    if sys.platform == "win32":
        try:
            str(path).encode("mbcs")
        except UnicodeEncodeError:
            return True
    return False
