"""Yes and no, as people write them."""

import re
from typing import Any

from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.columns import plain

_YES = re.compile(
    "y|yes|t|true|1|x|on|open|active|inuse|existing|current|j|ja|wahr|waar|o|oui|vrai|s|si|sim|verdadero|verdadeiro|"
    "vero|tak|ano|igen|evet|kylla|да|是|はい"
)
_NO = re.compile(
    "n|no|f|false|0|off|closed|inactive|notinuse|candidate|new|proposed|planned|nein|falsch|nee|onwaar|non|faux|nao|"
    "falso|nej|nei|nie|ne|nem|hayır|ei|нет|否|いいえ"
)
_SIGNS = dict.fromkeys("✓✔☑✅", True) | dict.fromkeys("-–—☐❌", False)


def read_yes_no(cell: Any) -> bool | None:
    """None if the cell says neither."""
    text = cell_text(cell).removesuffix("\ufe0f")
    if text in _SIGNS or not (word := plain(text.removesuffix(".0"))) or (word.isdigit() and text[0] not in "01"):
        return _SIGNS.get(text)
    return True if _YES.fullmatch(word) else False if _NO.fullmatch(word) else None


def yes_no_fault(text: str) -> str:
    return f'"{text[:40]}" is neither yes nor no; write one of those, or leave it empty.'
