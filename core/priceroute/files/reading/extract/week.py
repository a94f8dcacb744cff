"""The columns of a place's working week that are not plain numbers: windows, days, and what holds today."""

from collections.abc import Callable
from typing import Any

from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.week import ANY, DAILY, EVERY_DAY, patterns_of, window_of
from priceroute.files.reading.words.yes_no import read_yes_no, yes_no_fault


def _yes_or_no(cell: Any) -> bool:
    if (answer := read_yes_no(cell)) is None:
        raise ValueError(yes_no_fault(cell_text(cell)).removesuffix("."))
    return answer


_READERS: dict[str, Callable[[Any], Any]] = {
    "window": window_of,
    "visit_days": patterns_of,
    "keep_price": _yes_or_no,
    "served_today": _yes_or_no,
}


def read_week(table: Table) -> dict[str, list[Any]]:
    columns = {field: _typed(table, field, read) for field, read in _READERS.items() if field in table.columns}
    columns["depot_today"] = table.texts("depot_today")
    if "visits" not in table.columns:
        columns["visits"] = [EVERY_DAY if DAILY.fullmatch(text or "") else None for text in table.texts("visit_days")]
    if "prospect" in ideas_of(table.heading("served_today") or "", "week"):
        columns["served_today"] = [None if is_new is None else not is_new for is_new in columns["served_today"]]
    elif "served_today" not in columns and "price_today" in table.columns:
        said = (ideas_of(text or "", "week") for text in table.texts("status"))
        columns["served_today"] = [False if "prospect" in ideas else None for ideas in said]
    return columns


def _typed(table: Table, field: str, read: Callable[[Any], Any]) -> list[Any]:
    values: list[Any] = [None] * len(table.body)
    for position, text in enumerate(table.texts(field)):
        try:
            values[position] = read(text) if text and not ANY.fullmatch(text) else None
        except ValueError as error:
            table.fault(position, table.columns[field], f"{error}.")
    return values
