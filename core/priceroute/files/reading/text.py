"""From bytes to text, whatever saved them."""

import codecs
import re

from priceroute.files.reading.draft import Draft
from priceroute.model.errors import InputError

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1257": "Baltic",
    "cp850": "Western European, DOS",
    "mac_roman": "Western European, old Mac",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
_WESTERN = ("äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúüºª", "áàâãçéêíóôõúºª", "àèéìòù", "æøåäöé")
# The letters beyond ASCII of each language that a code page serves. Statistics fail on a few names; spelling does not.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľĺôä", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıi̇öşü",),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_FENCED = re.compile(r"\s*```\w*(\n.*\n)\s*```\s*", re.DOTALL)


def decode(name: str, content: bytes | str, draft: Draft) -> str:
    """The text, with plain line ends, and without the code fence that it may have been copied with."""
    text = content if isinstance(content, str) else _decode_bytes(name, content, draft)
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    fenced = _FENCED.fullmatch(text)
    return fenced[1] if fenced else text


def _decode_bytes(name: str, content: bytes, draft: Draft) -> str:
    start = content[:2000]
    marked = next((encoding for mark, encoding in _MARKS.items() if start.startswith(mark)), None)
    even, odd = start[::2].count(0), start[1::2].count(0)
    if marked or abs(even - odd) > len(start) / 4:
        return _decode_as(name, content, marked or ("utf-16-be" if even > odd else "utf-16-le"))
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50 or start.startswith(b"%PDF"):
        raise InputError(f"{name} is neither text nor a spreadsheet; save it as CSV, xlsx or JSON.")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_legacy(name, content, draft)


def _decode_legacy(name: str, content: bytes, draft: Draft) -> str:
    chosen = draft.answer(name, "encoding")
    if chosen and chosen not in CODE_PAGES:
        return _decode_as(name, content, chosen)
    mixed = content.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(mixed))
    sound = len(mixed) - len(mixed.encode("ascii", "ignore")) - strays
    if not chosen and (sound >= 2 * strays or content.startswith(codecs.BOM_UTF8)):
        draft.notes.append(f"{name} is UTF-8 but for {strays:,} of its letters, which were read as Western European.")
        return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), mixed)
    lines = [line for line in content.splitlines() if not line.isascii()][:300]
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(b"\n".join(lines))))
    example = max(words[:20], key=len)[:30]
    options = {
        page: f'{label} ({page}), as in "{example.decode(page, "replace")}"' for page, label in CODE_PAGES.items()
    }
    likely = _likely_code_page(words, b"\n".join(lines))
    page = draft.ask(name, "encoding", "It does not say how its letters are stored.", options, likely)
    return _decode_as(name, content, page or likely)


def _likely_code_page(words: list[bytes], sample: bytes) -> str:
    from charset_normalizer import from_bytes

    spelt = {page: sum(_is_spelt(word, page) for word in words) for page in _ALPHABETS}
    latin = max(spelt, key=spelt.__getitem__)
    if spelt[latin] >= 0.7 * len(words):
        return latin
    match = from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return match.encoding if match and match.encoding in CODE_PAGES else latin


def _is_spelt(word: bytes, page: str) -> bool:
    """Whether the word, read in this code page, could be from one of the page's languages."""
    text = re.sub("^[€£¥]|[€£¥]$|[°\xa0’–]", "", word.decode(page, "replace"))
    foreign = [letter for letter in text.lower() if not letter.isascii()]
    mostly_plain = len(foreign) <= max(1, 0.75 * len(text))
    well_cased = text.isupper() or not any(letter.isupper() and not letter.isascii() for letter in text[1:])
    return mostly_plain and well_cased and any(set(foreign) <= set(alphabet) for alphabet in _ALPHABETS[page])


def _decode_as(name: str, content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise InputError(f'The encoding "{encoding}" is unknown; use one such as cp1252 or cp1251.') from None
    except UnicodeError:
        raise InputError(f"{name} is not valid {encoding}; choose another encoding, or save it as UTF-8.") from None
