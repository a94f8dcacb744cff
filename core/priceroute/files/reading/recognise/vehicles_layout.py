"""How a table of vehicles lies in its sheet: with a row for each, or a column."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any

from priceroute.files.reading.draft import Draft
from priceroute.files.reading.tables.samples import sample
from priceroute.files.reading.tables.sheets import Sheet
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text, is_blank
from priceroute.files.reading.words.columns import is_pack_size
from priceroute.files.reading.words.dates import clock_of
from priceroute.files.reading.words.ideas import ideas_of, terms_of
from priceroute.files.reading.words.measured import measured
from priceroute.files.reading.words.numerals import numeral_of
from priceroute.files.reading.words.setting_labels import Label, read_label
from priceroute.model.bounds import MAX_FLEETS
from priceroute.model.settings import FLEET_SETTINGS

_TOP_ROWS, _MOST_ROWS, _MOST_COLUMNS = 10, 2000, 60
_OF_VEHICLES = {*FLEET_SETTINGS, "days", "speed", "service_minutes"}


def find_vehicles(sheet: Sheet, draft: Draft, *, is_named: bool, is_own: bool = False) -> Table | None:
    """It gives capacities, and its name or its kinds speak of vehicles. The table's own sheet may be turned."""
    if sheet.bulk or len(sheet.rows) > _MOST_ROWS:
        return None
    narrow = [row[: 2 * MAX_FLEETS] for row in sheet.rows[:60]]
    top = next((at for at, row in enumerate(narrow) if sum(bool(cell_text(cell)) for cell in row) > 1), 0)
    turned = replace(sheet, rows=[list(column) for column in zip_longest(*narrow[top:], fillvalue="")], first_row=1)
    for grid in (sheet, turned):
        rows = [row for row in grid.rows if not is_blank(row)]
        for header, row in enumerate(rows[: _TOP_ROWS if grid is sheet else 1]):
            titles = [cell_text(cell) for cell in row[:_MOST_COLUMNS]]
            labels = vehicle_labels(titles, rows[header + 1] if header + 1 < len(rows) else [])
            kinds = kinds_among(rows[header + 1 :], labels)
            # A sheet of costs with a column for last year is no table of vehicles, whatever its name.
            is_told = any(speaks_of_vehicles(cell_text(cell)) for own in kinds for cell in own[:1])
            is_told |= grid is sheet and (is_named or speaks_of_vehicles(titles[0]))
            is_several = len(kinds) > 1 or (len(kinds) == 1 and grid is sheet and 0 not in labels)
            if is_own or (is_several and is_told):
                table = Table(grid, draft, is_own=is_own)
                table.start_at(header)
                return table
    return None


def other_rows(turned: Table, sheet: Sheet) -> Sheet:
    """A sheet with a column for each kind, less the rows that are about the kinds."""
    labels = vehicle_labels(turned.titles, turned.body[0][1])
    own = {turned.titles[0], *(turned.titles[at] for at, label in labels.items() if label.name in FLEET_SETTINGS)}
    return replace(sheet, rows=[[] if row and cell_text(row[0]) in own else row for row in sheet.rows])


def vehicle_labels(titles: list[str], below: list[Any]) -> dict[int, Label]:
    """By column. A row without digits under the headings has their units."""
    units = [] if has_digits(below) else [cell_text(cell) for cell in below]
    pairs = zip_longest(titles[:_MOST_COLUMNS], units[: len(titles)], fillvalue="")
    found = ((_label(f"{title} ({unit})") if unit else None) or _label(title) for title, unit in pairs)
    return {index: label for index, label in enumerate(found) if label}


def kinds_among(rows: list[list[Any]], labels: dict[int, Label]) -> list[list[Any]]:
    column = next((index for index, label in labels.items() if label.name == "capacity"), None)
    return [row for row in rows if column is not None and column < len(row) and measured(row[column])[0]]


def has_digits(row: list[Any]) -> bool:
    return any(character.isdigit() for cell in row for character in cell_text(cell))


def speaks_of_vehicles(text: str) -> bool:
    return bool(ideas_of(text, "costs") & {"vehicle", "fleet"})


def _label(title: str) -> Label | None:
    """In a table of vehicles, a heading need not say that it is about them."""
    if not title or len(title) > 60 or numeral_of(title) or is_pack_size(title):
        return None
    words = [term.word for term in terms_of(title, "costs")]
    is_which = ideas_of(title, "costs") <= {"vehicle", "fleet"} and not title.casefold().endswith("s")
    if title.casefold() == "in fleet":
        return Label("vehicles", {})
    if is_which or not words or words[-1] in ("no", "nr") or (words[1:] and words[-1] in ("number", "nummer")):
        return None  # which one, not how many
    found = (read_label(text) for text in (title, f"vehicle {title}"))
    return next((label for label in found if label and label.name in _OF_VEHICLES), None)


def hours_among(vehicles: Table) -> list[int]:
    """The columns that say when the vehicles may leave and must be back, as against how long they may drive."""
    return [
        index
        for index, title in enumerate(vehicles.titles)
        if ideas_of(title, "week") & {"begins", "ends"}
        and ("window" in ideas_of(title, "week") or any(map(clock_of, sample(vehicles, index))))
    ]
