"""Numbers as people write them: 1,234.5 and 1.234,5 and € 1 234 and 15% and 48°08'N."""

import re
from typing import Any, NamedTuple

from priceroute.files.reading.words.units import CURRENCY_CODES
from priceroute.model.text import tidy


class Numeral(NamedTuple):
    """A written number's value under each decimal mark, or None where that mark makes no sense of it."""

    point: float | None
    comma: float | None
    is_percent: bool = False
    currency: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and abs(self.point - self.comma) > 0

    @property
    def proves(self) -> str | None:
        """The decimal mark that this number cannot be read without."""
        return "point" if self.comma is None else "comma" if self.point is None else None

    def value(self, mark: str | None = None) -> float:
        preferred, other = (self.comma, self.point) if mark == "comma" else (self.point, self.comma)
        return (other or 0.0) if preferred is None else preferred


def _digits(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[-+]?\d+)?", re.IGNORECASE)


_WITH_POINT, _WITH_COMMA = _digits(".", ","), _digits(",", ".")
_PLAIN = re.compile(r"-?(?:(?P<doubtful>[1-9]\d{0,2}\.\d{3})|\d+(?:\.\d+)?)")
_PLAIN_WITH_COMMA = re.compile(r"-?\d+,(?:\d\d?|\d{4,})")
_LOOKALIKES = str.maketrans("−–－．，’′″％‘´”“˚", "---.,''\"%''\"\"°")
_CURRENCY = rf"(?:[A-Z]{{0,3}}\$|[¢£¥\u20a0-\u20c0฿￥]|{CURRENCY_CODES}|TRY|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?)"
_DRESSED = re.compile(
    rf"(?P<minus>[-+(]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>[-(]?)(?P<digits>[\d.,][\d.,' ]*?(?:[eE][-+]?\d+)?)"
    rf"(?:(?<=[.,])-)? ?(?P<percent>%)? ?(?P<after>{_CURRENCY})? ?(?P<last>[-)]?)"
)
_PART = r"\d+(?:[.,]\d+)?"
_DEGREES = re.compile(
    rf"(?:(?P<minus>-)|\+)?(?P<before>[NSEW]?) ?(?P<degrees>{_PART})"
    rf"(?:(?: ?(?:[°º:*D-]|DEG) ?| )(?P<minutes>{_PART})"
    rf"(?:(?: ?['M:-] ?| )(?P<seconds>{_PART}) ?(?:\"|''|S(?= ?[NSEW]))?| ?['M])?| ?(?:[°º]|DEG))?"
    r" ?(?P<after>[NSEW]?)"
)
_PACKED = re.compile(r"(\d{2,3})([0-5]\d)([0-5]\d(?:\.\d+)?) ?([NSEW])")  # 520600N
_COMPASS = re.compile(r"\b(?:NORTH|SOUTH|EAST|WEST)\b")


def parse_numeral(text: str) -> Numeral | None:
    """None if the tidied text is not a number."""
    if plain := _PLAIN.fullmatch(text):  # the usual case, by a shorter way
        has_comma_reading = plain["doubtful"] or "." not in text
        return Numeral(float(text), float(text.replace(".", "")) if has_comma_reading else None)
    if _PLAIN_WITH_COMMA.fullmatch(text):
        return Numeral(None, float(text.replace(",", ".")))
    match = _DRESSED.fullmatch(text.translate(_LOOKALIKES))
    if not match:
        return None
    signs = match["minus"] + match["inner"] + match["last"]
    if signs not in ("", "+", "-", "()"):
        return None
    digits, sign = match["digits"], "-" if signs in ("-", "()") else ""
    point = float(sign + re.sub("[,' ]", "", digits)) if _WITH_POINT.fullmatch(digits) else None
    comma = float(sign + re.sub("[.' ]", "", digits).replace(",", ".")) if _WITH_COMMA.fullmatch(digits) else None
    if point is None and comma is None:
        return None
    return Numeral(point, comma, bool(match["percent"]), match["before"] or match["after"] or "")


def numeral_of(cell: Any) -> Numeral | None:
    if isinstance(cell, str):
        return parse_numeral(cell) or parse_numeral(tidy(cell))
    return Numeral(cell, cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else None


def parse_degrees(text: str, sides: str) -> Numeral | None:
    """A latitude (`sides` "NS") or longitude ("EW"). Neither reaches 1,000, so a separator is a decimal mark."""
    if numeral := parse_numeral(text):
        return without_thousands(numeral)
    text = _COMPASS.sub(lambda word: word[0][0], text.translate(_LOOKALIKES).upper())
    if packed := _PACKED.fullmatch(text):
        text = " ".join(packed.groups())
    match = _DEGREES.fullmatch(text)
    if not match or (side := match["before"] + match["after"]) not in ("", *sides):
        return None
    parts = match.group("degrees", "minutes", "seconds")
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    is_bare = not side and not re.search("[°º:'D]", text) and not (parts[2] and " " in text)  # "52 5" may be a pair
    if minutes >= 60 or seconds >= 60 or is_bare or (parts[1] and degrees % 1) or (parts[2] and minutes % 1):
        return None
    value = (degrees + minutes / 60 + seconds / 3600) * (-1 if match["minus"] or side == sides[1] else 1)
    return Numeral(value, value)


def without_thousands(numeral: Numeral) -> Numeral:
    """For a number known to be small: of 1.234 and 1234, only the first."""
    if not numeral.is_ambiguous:
        return numeral
    point_is_smaller = abs(numeral.value("point")) < abs(numeral.value("comma"))
    return numeral._replace(comma=None) if point_is_smaller else numeral._replace(point=None)


def from_percent(value: float) -> float:
    """Moves the decimal point, because 7.3 / 100 is not the float 0.073."""
    digits, _, exponent = repr(value).partition("e")
    return float(f"{digits}e{int(exponent or 0) - 2}") if digits[-1].isdigit() else value
