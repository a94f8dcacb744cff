"""From bytes to text, whatever saved them."""

import codecs
import re

from priceroute.files.limits import MEGABYTE
from priceroute.files.reading.decode.code_pages import PAGES, rank_pages
from priceroute.files.reading.draft import Draft
from priceroute.model.errors import InputError
from priceroute.model.text import without_halves

_CANDIDATES = 4
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_FENCED = re.compile(r"\s*```\w*(\n.*\n)\s*```\s*", re.DOTALL)


def decode(name: str, content: bytes | str, draft: Draft) -> str:
    """The text, with plain line ends, and without the code fence that it may have been copied with."""
    text = without_halves(content if isinstance(content, str) else _decode_bytes(name, content, draft))
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    fenced = _FENCED.fullmatch(text)
    return fenced[1] if fenced else text


def _decode_bytes(name: str, content: bytes, draft: Draft) -> str:
    start = content[:2000]
    marked = next((encoding for mark, encoding in _MARKS.items() if start.startswith(mark)), None)
    even, odd = start[::2].count(0), start[1::2].count(0)
    if marked or abs(even - odd) > len(start) / 4:
        return _decode_as(name, content, marked or ("utf-16-be" if even > odd else "utf-16-le"))
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise InputError(f"{name} is neither text nor a spreadsheet; save it as CSV, xlsx or JSON.")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_legacy(name, content, draft)


def _decode_legacy(name: str, content: bytes, draft: Draft) -> str:
    chosen = draft.answer(name, "encoding")
    if chosen and chosen not in PAGES:
        return _decode_as(name, content, chosen)
    mixed = content.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(mixed))
    sound = len(mixed) - len(mixed.encode("ascii", "ignore")) - strays
    if not chosen and (sound >= 2 * strays or content.startswith(codecs.BOM_UTF8)):
        draft.notes.append(f"{name} is UTF-8 but for {strays:,} of its letters, which were read as Western European.")
        return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), mixed)
    readings = rank_pages(content)
    options = {page: f'{PAGES[page].label} ({page}), as in "{"".join(cells[:1])}"' for page, cells in readings.items()}
    if chosen and chosen not in options:
        return _decode_as(name, content, chosen)
    rivals = {
        tuple(cells): page for page, cells in reversed(readings.items())
    }  # of those that read alike, the likeliest
    examples = {page: cells for page, cells in readings.items() if page in rivals.values()}
    text, likely = "It does not say how its letters are stored.", next(iter(readings))
    page = draft.ask(name, "encoding", text, options, likely, dict(list(examples.items())[:_CANDIDATES]))
    return _decode_as(name, content, page or likely)


def _decode_as(name: str, content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise InputError(f'The encoding "{encoding}" is unknown; use one such as cp1252 or cp1251.') from None
    except UnicodeError:
        raise InputError(f"{name} is not valid {encoding}; choose another encoding, or save it as UTF-8.") from None


def is_utf8(content: bytes) -> bool:
    try:
        if not content.isascii():
            decoder = codecs.getincrementaldecoder("utf-8")()
            for start in range(0, len(content), MEGABYTE):
                decoder.decode(content[start : start + MEGABYTE])
    except UnicodeDecodeError:
        return False
    return True
