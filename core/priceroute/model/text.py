"""Users' text, tidied and quoted."""

import re
import unicodedata
from collections.abc import Iterable

_UNPRINTABLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\ufeff]")


def tidy(text: str) -> str:
    """Text as it looks: single spaces, none at the ends, nothing invisible, and accents joined to their letters."""
    return unicodedata.normalize("NFC", " ".join(_UNPRINTABLE.sub("", text).split()))


def name_some(names: Iterable[str], shown: int = 5) -> str:
    """For example `"A", "B" and 3 more`."""
    quoted = [f'"{name[:60]}"' for name in names]
    return ", ".join(quoted[:shown]) + (f" and {len(quoted) - shown:,} more" if len(quoted) > shown else "")


def without_halves(text: str) -> str:
    """Half of an emoji, a lone surrogate, can be read but never saved. It becomes the sign for a lost character."""
    return text if text.isascii() else re.sub("[\ud800-\udfff]", "\ufffd", text)
