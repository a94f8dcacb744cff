"""Dates and times of day as people and programs write them."""

import datetime
import re
from typing import Any, NamedTuple

from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.units import words_of
from priceroute.model.typed import read_clock_time

_NUMERIC = re.compile(r"(\d{1,4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,4})(?![\d,]|\.\d)")
_DAY = r"(\d{1,2})(?:st|nd|rd|th|er)?"
_WORDED = re.compile(  # Monday, 3 March 2025; Mar 3, 2025; 03-Mar-25
    rf"(?:[^\W\d]+\.?,? )?(?:{_DAY}\.?[-/ ]?(?:de )?)?([^\W\d]{{3,}})\.?[-/ ]?(?:de )?(?:{_DAY},?[-/ ](?=\d+\b(?!:)))?"
    r"(\d{4}|\d\d)\b"
)
_MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|maa|mrt|mrz",
    "apr|avr|abr",
    "ma[iyg]|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "se[pt]",
    "o[cktu]t",
    "nov",
    "de[cz]|dic",
)
_SHEET_EPOCH = datetime.date(1899, 12, 30)


class Dated(NamedTuple):
    """A date with the day first, and with the month first, or None where that makes no sense of it."""

    dmy: datetime.date | None
    mdy: datetime.date | None


def date_of(cell: Any, *, numbers_too: bool = False) -> Dated | None:
    """`numbers_too` takes 20250303, and a spreadsheet's count of days."""
    if isinstance(cell, datetime.date):
        return _one(cell.year, cell.month, cell.day)
    text = cell_text(cell)
    if found := _NUMERIC.match(text):
        first, second, last = map(int, found.groups())
        if len(found[1]) == 4:
            return _one(first, second, last)
        dated = Dated(_date(last, second, first), _date(last, first, second))
        is_dotted = "." in found[0] and dated.dmy  # nobody who writes dots puts the month first
        return (
            None if len(found[3]) in (1, 3) or not any(dated) else Dated(dated.dmy, dated.dmy) if is_dotted else dated
        )
    if numbers_too and re.fullmatch(r"(19|20)\d{6}", text):
        return _one(int(text[:4]), int(text[4:6]), int(text[6:]))
    if numbers_too and re.fullmatch(r"[345]\d{4}([.,]\d+)?", text):
        return date_of(_SHEET_EPOCH + datetime.timedelta(int(text[:5])))
    if (found := _WORDED.match(text[:40])) and bool(found[1]) != bool(found[3]):
        word = words_of(found[2].lower())[0]
        month = next((number for number, starts in enumerate(_MONTHS, 1) if re.match(starts, word)), 0)
        return _one(int(found[4]), month, int(found[1] or found[3]))
    return None


def clock_of(cell: Any) -> float | None:
    """Minutes after midnight, from a cell that shows that it is a time of day. Any date in it is passed over."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds() / 60
    text = re.sub(r"^\d+[-/.]\d+[-/.]\d+[ T]", "", cell_text(cell))
    text = re.sub(r"(?<=:\d\d:\d\d)(\.0+)?(Z|[+-]\d\d:?\d\d)$", "", text)
    return read_clock_time(text) if re.search(r"(?i)\d(:\d|h| ?[ap]\.?m| ?uhr)|noon|midnight", text) else None


def _one(year: int, month: int, day: int) -> Dated | None:
    return Dated(date, date) if (date := _date(year, month, day)) else None


def _date(year: int, month: int, day: int) -> datetime.date | None:
    year += 0 if year >= 100 else 2000 if year < 70 else 1900
    try:
        return datetime.date(year, month, day) if 1950 <= year <= 2100 else None
    except ValueError:
        return None
