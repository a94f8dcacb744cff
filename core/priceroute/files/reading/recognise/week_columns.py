"""Windows and days that stand in several columns, or that only their values give away."""

import contextlib
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from priceroute.files.own_workbook import Role
from priceroute.files.reading.recognise.matching import best_column, free_columns
from priceroute.files.reading.tables.samples import number_in, numbers_in, sample
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.columns import LABELS
from priceroute.files.reading.words.dates import clock_of, date_of
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.units import minutes_in, time_of
from priceroute.files.reading.words.week import ANY, patterns_of, reads_as, window_of
from priceroute.files.reading.words.yes_no import read_yes_no
from priceroute.model.text import name_some
from priceroute.model.typed import read_patterns, write_window

_DAY = 24 * 60
_NO_DELIVERY = {"closed", "pause", "closing", "order", "name", "id", "address", "town", "shop", "type"}
_NO_PAIR = {"order", "date", "today", "another_time", "pause"}
_NO_WINDOW = {"cost", "price", "lat", "lon", "x", "y", "distance", "closed", "pause", "depot", "demand"}


def find_week_columns(table: Table, role: Role) -> None:
    """Each becomes one column, which is then read like any other."""
    if table.is_own or table.header is None:
        return
    if best_column(table, role, "window") is None and not _pair_ends(table):
        _by_values(table, "window", lambda cell: re.search("(?i)[:h]|[ap]m", cell_text(cell)) and window_of(cell))
    if role == "customers" and best_column(table, role, "visit_days") is None and not _tick_days(table):
        _by_values(table, "visit_days", lambda c: re.search(r"[^\W\d]{3}", cell_text(c)) and patterns_of(c))


def _by_values(table: Table, field: str, read: Callable[[Any], Any]) -> None:
    for index in free_columns(table):
        ideas = ideas_of(table.titles[index], "week")
        if ideas.isdisjoint(_NO_DELIVERY) and reads_as(read, sample(table, index)[:30]):
            table.columns[field] = index
            table.note(f'by its values, "{table.headings[index]}" was read as the {LABELS[field].lower()}.')
            return


def _pair_ends(table: Table) -> bool:
    """Two columns for when a window begins and ends. Under vague headings, only clock times will do."""
    found: dict[bool, int] = {}
    for index in free_columns(table):
        ideas, cells = ideas_of(table.titles[index], "week"), sample(table, index)
        ends = bool(ideas & {"ends", "closing"}) or ideas >= {"window", "max"}
        if not cells or ideas & _NO_WINDOW or not (ends or ideas & {"begins", "opening"} or ideas >= {"window", "min"}):
            continue
        is_named = bool(ideas & {"window", "time"}) or "window" in ideas_of(table.titles[index])
        is_named |= ideas >= {"opening", "begins"} or ideas >= {"opening", "ends"}
        is_clock = sum(clock_of(cell) is not None for cell in cells) > len(cells) / 2
        if is_clock or (is_named and numbers_in(cells) and not date_of(cells[0])):
            found.setdefault(ends, index)
    found = found if len(found) == 2 else _side_by_side(table) or found
    is_deadline = found.keys() == {True} and clock_of(sample(table, found[True])[0]) is not None
    if len(found) < 2 and not (is_deadline and "closing" not in ideas_of(table.titles[found[True]], "week")):
        return False
    columns = [table.cells(found[end]) if end in found else [""] * len(table.body) for end in (False, True)]
    if len({date for cells in columns for cell in set(cells) if (date := date_of(cell))}) > 1:
        return False  # they are for single orders, not for every day
    titles, minutes = [table.titles[index] for index in found.values()], _reader(table, found, columns)
    windows = [_window(opens, closes, minutes) for opens, closes in zip(*columns, strict=True)]
    _add(table, "window", " – ".join(titles), windows, list(found.values()))
    return True


def _side_by_side(table: Table) -> dict[bool, int]:
    """Under any headings, two columns of clock times of which the second is always the later."""
    free = [at for at in free_columns(table) if ideas_of(table.titles[at], "week").isdisjoint(_NO_PAIR)]
    for first, second in pairwise(at for at in free if (cells := sample(table, at)) and clock_of(cells[0]) is not None):
        pairs = zip(*(map(clock_of, table.cells(at)[:200]) for at in (first, second)), strict=True)
        if second == first + 1 and all(a < b for a, b in pairs if a is not None and b is not None):
            table.note(f'by their values, "{table.titles[first]}" and "{table.titles[second]}" were read as a window.')
            return {False: first, True: second}
    return {}


def _reader(table: Table, found: dict[bool, int], columns: list[list[Any]]) -> Callable[[Any], float | None]:
    """Bare numbers are in the unit that the headings name, or else in the one that makes them times of day."""
    bare = {cell for cells in columns for cell in cells if clock_of(cell) is None}
    numbers = [number for number in map(number_in, bare) if number is not None]
    titles = " ".join(table.titles[index] for index in found.values())
    most, named = max(numbers, default=0), time_of(re.sub(r"(?i)\b(min|max)[\W_]|_(min|max)\b", "", titles))
    is_digits = 24 < most <= 2400 and all(n % 100 in (0, 15, 30, 45, 59) and (n == 0 or n >= 100) for n in numbers)
    is_dotted = 1 < most <= 24 and all(round(n % 1, 2) in (0, 0.15, 0.3, 0.45) for n in numbers)
    by_size = "d" if most <= 1 else "h" if most <= 24 else "s" if most > 3 * _DAY else "min"
    unit = named if named in ("s", "min") else by_size
    digits = 0 if named in ("s", "min") else 1 if is_digits else 100 if is_dotted else 0
    if numbers and not named:
        names = {"d": "parts of a day", "h": "hours", "s": "seconds", "min": "minutes"}
        how = "hours and minutes" if digits else names[unit]
        table.note(f"the figures under {name_some(table.titles[i] for i in found.values())} were read as {how}.")

    def minutes(cell: Any) -> float | None:
        if (clock := clock_of(cell)) is not None or (number := number_in(cell)) is None:
            return clock
        hours, rest = divmod(round(number * digits), 100)
        return 60 * hours + rest if digits else round(number * minutes_in(unit), 6)

    return minutes


def _window(opens: Any, closes: Any, minutes: Callable[[Any], float | None]) -> str:
    """As text, so that a faulty end is told like a faulty window."""
    is_given = [not ANY.fullmatch(cell_text(cell)) for cell in (opens, closes)]
    first, last = minutes(opens) if is_given[0] else 0, minutes(closes) if is_given[1] else _DAY
    if first is None or last is None or min(first, last) < 0:
        return f"{cell_text(opens)}-{cell_text(closes)}"
    return write_window((first, last)) if any(is_given) and (first or last) else ""


def _tick_days(table: Table) -> bool:
    """A column for each weekday, with a mark where there is a delivery."""
    days: dict[int, int] = {}
    for index in free_columns(table):
        with contextlib.suppress(ValueError):
            is_word = table.titles[index].isalpha() and len(table.titles[index]) > 1
            if is_word and all(read_yes_no(cell) is not None for cell in sample(table, index)):
                days[index] = (read_patterns(table.titles[index]) or [[0]])[0][0]
    if len(set(days.values())) < 4:
        return False
    marks = zip(*map(table.cells, days), strict=True)
    texts = [" ".join(str(d) for d, mark in zip(days.values(), row, strict=True) if read_yes_no(mark)) for row in marks]
    _add(table, "visit_days", " ".join(table.titles[index] for index in days), texts, list(days))
    return True


def _add(table: Table, field: str, title: str, cells: list[str], indexes: list[int]) -> None:
    table.columns[field] = len(table.titles)
    table.spent |= set(indexes)
    table.add_columns([(title, cells)], table, indexes[:1])
