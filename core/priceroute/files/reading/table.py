"""A table within a sheet: its headings, its rows, and its cells read as text or numbers."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from priceroute.files.own_workbook import Role, unquote
from priceroute.files.reading.columns import FIELDS, LABELS, fields_for, known_fields
from priceroute.files.reading.draft import Draft, TableView
from priceroute.files.reading.numerals import Numeral, parse_numeral
from priceroute.files.reading.sheets import Sheet, cell_text, column_letter, is_blank
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.text import name_some, tidy

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 8, 200
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|∞)", re.IGNORECASE)


class Table:
    """Faults are collected, not raised, so that all of them can be listed at once.

    `is_own` marks a sheet of PriceRoute's own workbook, in which nothing needs guessing.
    """

    def __init__(self, sheet: Sheet, draft: Draft, *, is_own: bool = False) -> None:
        self.sheet, self.draft, self.is_own, self.where = sheet, draft, is_own, sheet.where
        filled = [(number, row) for number, row in enumerate(sheet.rows, sheet.first_row) if not is_blank(row)]
        self.filled = filled
        self.columns: dict[str, int] = {}
        self.units: dict[str, str] = {}  # by field, what its cells name: a currency, a pack, a length
        self._faults: list[tuple[int, int, str]] = []
        self.start_at(_find_header([[cell_text(cell) for cell in row[:200]] for _, row in filled[:30]]))

    def start_at(self, header: int | None) -> None:
        """Take the headings from this one of the filled rows, and the data from those below it."""
        self.header = header
        self.body = self.filled if header is None else self.filled[header + 1 :]
        widest = max((len(row) for _, row in self.filled[:30]), default=0)
        self.titles = [""] * widest if header is None else [self.text_of(cell) for cell in self.filled[header][1]]
        repeats = Counter(self.titles)
        self.headings = [
            title if title and repeats[title] == 1 else f"{title or 'Column'} ({column_letter(index)})"
            for index, title in enumerate(self.titles)
        ]

    def map_columns(self, role: Role, chosen: Mapping[str, str | None]) -> None:
        """Give each field its column: the user's choice, or else the heading that names it best."""
        fields = FIELDS[role]
        for field, heading in chosen.items():
            if field in fields and heading is not None:
                self._choose(field, heading)
        for rank in range(3):
            for field in sorted(fields, key=lambda field: field == "id"):  # a vague "Shop" is rather a name
                if field not in self.columns and field not in chosen:
                    self._match(field, rank)
        self.show(role, {field: self.heading(field) for field in fields})

    def show(self, role: Role, columns: Mapping[str, str | None]) -> None:
        """Put the table in the draft, for the user to look over."""
        width = min(len(self.headings), _PREVIEW_COLUMNS)
        rows = tuple(
            tuple(cell_text(_at(row, index)) for index in range(width)) for _, row in self.body[:_PREVIEW_ROWS]
        )
        self.draft.tables.append(TableView(self.where, role, (*self.headings[:width],), rows, len(self.body), columns))
        if self.header:
            self.note(f"the headings are in row {self.filled[self.header][0]}; the rows above were not read.")

    def heading(self, field: str) -> str | None:
        return self.headings[self.columns[field]] if field in self.columns else None

    def require(self, *fields: str) -> bool:
        missing = [field for field in fields if field not in self.columns]
        for field in missing:
            self.draft.errors.append(
                f"{self.where} has no column for {LABELS[field].lower()}; "
                f'name one "{field}", or choose one of {name_some(self.headings, 12)}.'
            )
        return not missing

    def cells(self, index: int) -> list[Any]:
        return [_at(row, index) for _, row in self.body]

    def texts(self, field: str) -> list[str | None]:
        """None for an empty cell."""
        cells = self.cells(self.columns[field]) if field in self.columns else [""] * len(self.body)
        return [self.text_of(cell) if cell_text(cell) else None for cell in cells]

    def text_of(self, cell: Any) -> str:
        return unquote(cell_text(cell)) if self.is_own else cell_text(cell)

    def fault(self, position: int, index: int, message: str) -> None:
        """Record what is wrong with a cell, given its place in `body` and its column."""
        number = self.body[position][0]
        title = f' ("{self.titles[index][:40]}")' if index < len(self.titles) and self.titles[index] else ""
        self._faults.append(
            (number, index, f"{self.where}, row {number}, column {column_letter(index)}{title}: {message}")
        )

    def note(self, message: str) -> None:
        self.draft.notes.append(f"{self.where}: {message}")

    def finish(self) -> None:
        """Report the faults in reading order, and what was not read."""
        width = len(self.titles)
        for position, (_, row) in enumerate(self.body):
            if len(row) > width and not is_blank(row[width:]):
                mend = f'put quotation marks around any value with "{self.sheet.delimiter}" in it'
                self.fault(position, width, f"the row has more cells than there are headings; {mend}.")
        self.draft.errors += [message for _, _, message in sorted(self._faults)]
        last = max(self.columns.values(), default=0)
        if short := [str(number) for number, row in self.body if len(row) <= last]:
            self.note(f"these rows end early, and their last cells count as empty: {name_some(short)}.")
        unread = [index for index in range(width) if self.columns and index not in self.columns.values()]
        if ignored := [self.headings[index] for index in unread if not is_blank(self.cells(index))]:
            self.note(f"these columns were not read: {name_some(ignored, 20)}.")

    def decimal_mark(self, numerals: list[Numeral | None], elsewhere: set[str | None], cells: list[Any]) -> str | None:
        """How to read numbers such as 1.234: as their own column shows, else as the other columns do, else ask."""
        doubt = next((at for at, numeral in enumerate(numerals) if numeral and numeral.is_ambiguous), None)
        if doubt is None or (doubtful := numerals[doubt]) is None:
            return None
        answer = self.draft.answer(self.where, "decimal")
        own = {numeral.proves for numeral in numerals if numeral} - {None}
        if len(own) == 1 and not answer:
            return own.pop()
        marks = own or elsewhere - {None} or ({"point"} if self.sheet.delimiter in (",", " ") else set())
        likely = marks.pop() if len(marks) == 1 else None
        text = cell_text(cells[doubt])
        if likely == "point" and "," not in text and self.sheet.delimiter in (",", " ") and not answer:
            return likely  # the plainest CSV there is
        options = {mark: f"{doubtful.value(mark):g} (decimal {mark})" for mark in ("point", "comma")}
        row = self.body[doubt % len(self.body)][0]
        question = f'"{text}" in row {row} may mean {doubtful.value("point"):g} or {doubtful.value("comma"):g}.'
        return self.draft.ask(self.where, "decimal", question, options, likely)

    def _choose(self, field: str, heading: str) -> None:
        wanted = tidy(heading).casefold()
        names = (self.headings, [column_letter(index) for index in range(len(self.headings))])
        matches = [index for row in names for index, name in enumerate(row) if name.casefold() == wanted]
        if matches:
            self.columns[field] = self.headings.index(heading) if heading in self.headings else matches[0]

    def _match(self, field: str, rank: int) -> None:
        free = (index for index in range(len(self.titles)) if index not in self.columns.values())
        matches = [index for index in free if fields_for(self.titles[index]).get(field) == rank]
        if len(matches) > 1 and field not in ("id", "name"):
            options = {self.headings[index]: f'Column "{self.headings[index]}"' for index in matches}
            text = f"More than one column could be the {LABELS[field].lower()}."
            self._choose(field, self.draft.ask(self.where, field, text, options) or self.headings[matches[0]])
        elif matches:
            self.columns[field] = matches[0]
            if rank == 2 and field not in ("id", "name"):
                self.note(f'the column "{self.headings[matches[0]]}" was read as the {LABELS[field].lower()}.')


def numeral_of(cell: Any) -> Numeral | None:
    if isinstance(cell, str):
        return parse_numeral(cell) or parse_numeral(tidy(cell))
    return Numeral(cell, cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else None


def number_fault(cell: Any, value: float | None, lowest: float = 0, highest: float = MAX_NUMBER) -> str | None:
    """What is wrong with a cell that should hold a number, given the value that was read from it."""
    if value is not None and lowest <= value <= highest:
        return None
    text = cell_text(cell)[:40]
    if not text:
        return "the number is missing; fill it in."
    if _NOT_FINITE.fullmatch(text) or (value is not None and not math.isfinite(value)):
        return f'"{text}" is not a finite number; give a real one.'
    if value is None:
        kind = "a date or time, not a number" if hasattr(cell, "isoformat") else "not a number"
        return f'"{text}" is {kind}; write only the number.'
    if value < 0 == lowest:
        return f"{text} is negative; it must be 0 or more."
    return f"{text} is out of range; it must be from {lowest:g} to {highest:g}."


def _at(row: list[Any], index: int) -> Any:
    return row[index] if index < len(row) else ""


def _find_header(rows: list[list[str]]) -> int | None:
    """The row that names the most fields; failing that, the first full row, unless it is already data."""
    if not rows:
        return None
    named = [len(known_fields(row)) for row in rows]
    best = named.index(max(named))
    if named[best] >= 3:
        return best
    filled = [sum(map(bool, row)) for row in rows]
    first = next(index for index, count in enumerate(filled) if count >= min(0.7 * max(filled), 3))
    return None if sum(parse_numeral(cell) is not None for cell in rows[first]) >= 2 else first
