"""Output in an encoding that lacks some of our signs, such as cp1252, which Windows uses when it is redirected."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "priceroute.nearest"
_LOOKALIKES = {
    **dict.fromkeys("−–—·", "-"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    "×": "x",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "±": "+/-",
    "≈": "~",
}


def forgive_encoding() -> None:
    """From now on, a sign that standard output or error cannot hold is written as the nearest that it can."""
    codecs.register_error(_HANDLER, _write_nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _write_nearest(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    unaccented = "".join(part for part in unicodedata.normalize("NFKD", sign) if not unicodedata.combining(part))
    nearest = _LOOKALIKES.get(sign, unaccented)
    return (nearest if nearest.isascii() else sign.encode("ascii", "backslashreplace").decode()), error.start + 1
