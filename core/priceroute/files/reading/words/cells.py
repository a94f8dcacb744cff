"""A cell as text, and cells that hold nothing."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

from priceroute.model.text import tidy

NO_VALUE = re.compile("|-|–|—|none|null|n/?a|no limit|unlimited", re.IGNORECASE)


def cell_text(cell: Any) -> str:
    if isinstance(cell, str) and cell.isascii() and (cell.isalnum() or not cell):  # the usual case, by a shorter way
        return cell
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell if abs(cell) < 1e15 else Decimal(repr(cell))))  # a spreadsheet holds the id 12 as 12.0
    return tidy(str(cell))


def loosely(text: str) -> str:
    """Equal for spellings of one label: "Pub", "PUB" and "Pub."."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold().rstrip(".")


def loose_id(cell: Any) -> str:
    """Also without the zeros that a spreadsheet may have stripped, or that a program may have added."""
    text = loosely(cell_text(cell)).removesuffix(".0")
    return text.lstrip("0") or text[:1]


def is_blank(row: list[Any]) -> bool:
    return not any(not isinstance(cell, str) or cell.strip() for cell in row)


TOTAL = re.compile(
    "(grand|sub|sous|sotto)?tota(ls?|le|les|al|ux)|(zwischen|gesamt)?summe|sum|suma|soma|somme|summa|(ins)?gesamt|"
    "(teil|gesamt)?ergebnis|average|razem|toplam|итого?|всего|[合小总總][计計]"
)
