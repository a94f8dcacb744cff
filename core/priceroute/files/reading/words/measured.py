"""A number with its unit in one cell: 13.0 km, 20 cases, £950 a week, 1 h 5 min."""

import datetime
import re
from typing import Any

from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.ideas import terms_of
from priceroute.files.reading.words.numerals import Numeral, numeral_of, parse_numeral
from priceroute.files.reading.words.units import is_unit, minutes_in, time_of

LONGEST_STOP = 150  # minutes; a column of stops that are mostly longer holds something else
_WITH_UNIT = re.compile(r"(?P<number>\D{0,4}\d[\d.,' ]*?(?: ?[£€$])?) ?(?P<unit>(?:/|[^\W\d])\D{0,30}|m3|m³)")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_SPAN = re.compile(r"(\d+(?:[.,]\d+)?) ?([^\W\d]+)[.,]? ?")


def measured(cell: Any) -> tuple[Numeral | None, str]:
    """The number, and the words after it. Without a unit that is known, such a cell is no number."""
    if (numeral := numeral_of(cell)) or not isinstance(cell, str):
        return numeral, ""
    match = _WITH_UNIT.fullmatch(cell_text(cell))
    if match and is_unit(match["unit"]) and (numeral := parse_numeral(match["number"].strip())):
        return numeral, match["unit"]
    return None, ""


def minutes_of(cell: Any) -> float | None:
    """A time that names its own units: 17 mins, 1 hour 5 mins, PT1H5M, 1:05, 1:05:00."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds() / 60
    text = cell_text(cell).removeprefix("PT")
    if clock := _CLOCK.fullmatch(text):
        return 60 * int(clock[1]) + int(clock[2]) + float(clock[3] or 0) / 60
    spans = [(number, "min" if word in "mM" else time_of(word)) for number, word in _SPAN.findall(text)]
    if not spans or _SPAN.sub("", text) or not all(unit for _, unit in spans):
        return None
    return sum(float(number.replace(",", ".")) * minutes_in(unit) for number, unit in spans if unit)


def figure_of(cell: Any) -> tuple[Numeral | None, str]:
    """Like `measured`, for a setting, whose unit may be any rate: 28 mph, 45p a mile, £600 per van per week."""
    if (found := measured(cell))[0] or not (match := _WITH_UNIT.fullmatch(cell_text(cell))):
        return found
    numeral = parse_numeral(match["number"].strip()) if is_rate(match["unit"]) else None
    return numeral, match["unit"] if numeral else ""


def is_rate(text: str) -> bool:
    """Whether these words say only what a figure is measured in."""
    units = {"pack", "bulk", "period", "days", "length", "time", "currency", "speed", "vehicle"}
    is_worded = not re.search(r"\d", re.sub(r"\b10+\b|m3", "", text))
    return is_worded and all(term.is_per or term.idea in units for term in terms_of(text, "costs"))
