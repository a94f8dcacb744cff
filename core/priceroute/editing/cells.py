"""Numbers in a table's cells, as text. Text that is not plainly one number stays text, to be shown with its fault."""

from decimal import Decimal
from typing import Any

from priceroute.files.reading.words.columns import ALL_KEYS as COLUMN_KEYS
from priceroute.files.reading.words.measured import minutes_of
from priceroute.files.reading.words.numerals import from_percent, parse_degrees, parse_numeral, without_thousands
from priceroute.files.reading.words.yes_no import read_yes_no, yes_no_fault
from priceroute.model.fleet import Fleet
from priceroute.model.keys import keys_of
from priceroute.model.numbers import cell_value
from priceroute.model.text import without_halves

ALL_KEYS = keys_of(Fleet) | COLUMN_KEYS  # a name that both have is of the same kind in both
TEXT_FIELDS = [field for field, key in ALL_KEYS.items() if key.is_typed_as_text]
_SIDES = {"lat": "NS", "lon": "EW"}


def write_cell(field: str, value: Any) -> str | None:
    """With every digit, so that reading it back gives the same number."""
    if isinstance(value, tuple):
        return cell_value(ALL_KEYS[field], value)
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if ALL_KEYS[field].unit == "share":
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    return repr(value).removesuffix(".0")


def read_cell(field: str, value: Any) -> Any:
    """A markup is in percent, with the sign or without. The table writes a decimal point, so 1.234 is not 1234."""
    if not isinstance(value, str):
        return value
    value = without_halves(value)
    if field in TEXT_FIELDS:
        return value.strip() or None
    if not (text := " ".join(value.split())):
        return None
    if ALL_KEYS[field].unit == "yes_no":
        return text if (answer := read_yes_no(text)) is None else answer
    if ALL_KEYS[field].unit == "minutes" and (minutes := minutes_of(text)) is not None:
        return minutes
    numeral = parse_degrees(text, _SIDES[field]) if field in _SIDES else parse_numeral(text)
    if numeral and ALL_KEYS[field].unit == "share":
        return from_percent(without_thousands(numeral).value())
    if numeral is None or numeral.is_percent or (numeral.is_ambiguous and "," in text):
        return text
    return numeral.value()


def text_fault(text: str, field: str = "demand") -> str:
    """What is wrong with text that `read_cell` left in a column of numbers, or of yes and no."""
    if ALL_KEYS[field].unit == "yes_no":
        return yes_no_fault(text)
    numeral = parse_numeral(text)
    if numeral and numeral.is_ambiguous and not numeral.is_percent:
        return f'"{text}" may mean {numeral.point:.15g} or {numeral.comma:.15g}; write one of those.'
    return f'"{text}" is not a number; write only the number.'
