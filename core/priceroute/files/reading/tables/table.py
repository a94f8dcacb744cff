"""A table within a sheet: its headings, its rows, and its cells read as text or numbers."""

import copy
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from priceroute.files.limits import MAX_COLUMNS
from priceroute.files.own_workbook import unquote
from priceroute.files.reading.draft import Caution, Draft, TableView
from priceroute.files.reading.tables.decimals import likely_mark
from priceroute.files.reading.tables.faults import Fault, describe_faults, name_rows
from priceroute.files.reading.tables.header_row import find_header
from priceroute.files.reading.tables.sheets import Sheet, column_letter
from priceroute.files.reading.words.cells import cell_text, is_blank
from priceroute.files.reading.words.columns import LABELS, known_fields, looks_needed
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.numerals import Numeral
from priceroute.model.text import name_some

_PREVIEW_ROWS = 8

Row = tuple[int, list[Any]]  # with the number by which the user knows it


class _Origin(NamedTuple):
    """Where the cells of an added column came from."""

    table: "Table"
    column: int
    rows: Mapping[int, int]  # its row for each of ours, where they differ


class Table:
    """Faults are collected, not raised, so that all of them can be listed at once.

    `is_own` marks a sheet of PriceRoute's own workbook, in which nothing needs guessing.
    """

    def __init__(self, sheet: Sheet, draft: Draft, *, is_own: bool = False) -> None:
        self.sheet, self.draft, self.is_own, self.where = sheet, draft, is_own, sheet.where
        self.filled = [(number, row) for number, row in enumerate(sheet.rows, sheet.first_row) if not is_blank(row)]
        self.columns: dict[str, int] = {}
        self.units: dict[str, str] = {}  # by field, what cells say beyond the heading: a currency, a pack, a length
        self.spent: set[int] = set()  # columns that have served otherwise than as a field
        self.derived: set[str] = set()  # fields that were worked out from a ledger, and so have no column to choose
        self.addends: list[int] = []  # further columns of fixed costs
        self.undecided: set[str] = set()  # fields whose column waits for an answer
        self.converted: set[str] = set()  # fields that are no longer in the unit of their heading
        self._origins: dict[int, _Origin] = {}
        self._faults: list[Fault] = []
        self.start_at(find_header([[cell_text(cell) for cell in row[:MAX_COLUMNS]] for _, row in self.filled[:30]]))

    def start_at(self, header: int | None) -> None:
        """Take the headings from this one of the filled rows, and the data from those below it."""
        self.header = header
        self.body: list[Row] = self.filled[0 if header is None else header + 1 :]
        widest = max((len(row) for _, row in self.filled), default=0) if header is None else 0
        self.titles = [""] * widest if header is None else [self.text_of(cell) for cell in self.filled[header][1]]
        if header and sum(map(bool, above := [cell_text(cell) for cell in self.filled[header - 1][1]])) > 1:
            upper = {index: text for index, text in enumerate(above) if known_fields([text])}  # headings in two rows
            self.titles = [title or upper.get(index, "") for index, title in enumerate(self.titles)]
        self._name_columns()

    def drop_titles(self) -> None:
        """The row that was taken for headings is only a title."""
        self.note(f"the figures start in row {self.body[0][0]}; the rows above were not read.")
        self.header, self.titles = None, [""] * max(len(row) for _, row in self.body)
        self._name_columns()

    def part(self, label: str, rows: list[Row]) -> "Table":
        """Some of its rows, as a table of their own."""
        part = copy.copy(self)
        vars(part).update(
            {name: copy.copy(own) for name, own in vars(self).items() if isinstance(own, set | dict | list)}
        )
        part.where, part.body = f"{self.where} ({label})", list(rows)
        return part

    def add_columns(
        self,
        columns: Sequence[tuple[str, list[Any]]],
        source: "Table",
        indexes: Sequence[int],
        rows: Mapping[int, int] | None = None,
    ) -> None:
        """Titles and cells that were made from these columns of `source`, which is where their faults are told."""
        self._check_widths()
        width = len(self.titles)
        added = zip(*(cells for _, cells in columns), strict=True)
        self.body = [
            (number, [*row[:width], *[""] * (width - len(row)), *more])
            for (number, row), more in zip(self.body, added, strict=True)
        ]
        self._origins |= {width + at: _Origin(source, index, rows or {}) for at, index in enumerate(indexes)}
        self.titles = [*self.titles, *(title for title, _ in columns)]
        self._name_columns()

    def join(self, other: "Table", matches: Sequence[Row | None]) -> None:
        """Each row gains the cells of its match in the other table."""
        other._check_widths()
        self._faults += other._faults
        self.spent |= {len(self.titles) + index for index in other.spent}
        self.units |= other.units
        self.derived |= other.derived
        self.columns |= {field: len(self.titles) + index for field, index in other.columns.items() if field != "id"}
        columns = [
            (title, [_at(m[1], index) if m else "" for m in matches]) for index, title in enumerate(other.titles)
        ]
        rows = {number: match[0] for (number, _), match in zip(self.body, matches, strict=True) if match}
        self.add_columns(columns, other, range(len(columns)), rows)

    def leave_out(self, numbers: Collection[int], why: str) -> None:
        gone = set(numbers)
        self.body = [(number, row) for number, row in self.body if number not in gone]
        if why:
            self.note(f"{name_rows(sorted(gone))} {'was' if len(gone) == 1 else 'were'} left out, {why}.")

    def rename(self, fields: Mapping[str, str]) -> None:
        """Let columns fill other fields than they were matched to."""
        self.columns = {fields.get(field, field): index for field, index in self.columns.items()}
        self.draft.tables = [
            replace(view, columns={f: self.heading(f) for f in view.columns}) if view.key == self.where else view
            for view in self.draft.tables
        ]

    def show(self, role: Any, columns: Mapping[str, str | None]) -> None:
        """Put the table in the draft, for the user to look over."""
        width = min(len(self.headings), MAX_COLUMNS)
        rows = tuple(
            tuple(cell_text(_at(row, index)) for index in range(width)) for _, row in self.body[:_PREVIEW_ROWS]
        )
        view = TableView(self.where, role, (*self.headings[:width],), rows, len(self.body), columns)
        self.draft.tables.append(replace(view, derived=frozenset(self.derived)))
        if self.header and role not in ("costs", "vehicles"):
            self.note(f"the headings are in row {self.filled[self.header][0]}; the rows above were not read.")

    def heading(self, field: str) -> str | None:
        return self.headings[self.columns[field]] if field in self.columns else None

    def stated(self, field: str) -> str:
        """All that is said of a field's unit: its heading, and what the cells add."""
        return (
            f"{self.titles[self.columns[field]]} {self.units.get(field, '')}".strip() if field in self.columns else ""
        )

    def require(self, *fields: str, mend: str = "") -> bool:
        if missing := [field for field in fields if field not in self.columns]:
            self.draft.errors.append(
                f"{self.where} has no column for {' or '.join(LABELS[field].lower() for field in missing)}; name "
                f"{'one' if len(missing) == 1 else 'them'} {name_some(missing)}, or choose among "
                f"{name_some(self.headings, 12)}. {mend}".strip()
            )
        return not missing

    def cells(self, index: int) -> list[Any]:
        return [row[index] if index < len(row) else "" for _, row in self.body]

    def texts(self, field: str) -> list[str | None]:
        """None for an empty cell."""
        if field not in self.columns:
            return [None] * len(self.body)
        texts = map(cell_text, self.cells(self.columns[field]))
        return [(unquote(text) if self.is_own else text) if text else None for text in texts]

    def text_of(self, cell: Any) -> str:
        return unquote(cell_text(cell)) if self.is_own else cell_text(cell)

    def fault(self, position: int, index: int, message: str) -> None:
        """Record what is wrong with a cell, given its place in `body` and its column."""
        self.fault_in_row(self.body[position][0], index, message)

    def fault_in_row(self, number: int, index: int, message: str) -> None:
        table, index, number = self._trace(index, number)
        title = f' ("{table.titles[index][:40]}")' if index < len(table.titles) and table.titles[index] else ""
        self._faults.append(Fault(table.sheet.where, number, index, column_letter(index) + title, message))

    def check_width(self, number: int, row: list[Any]) -> None:
        if len(row) > (width := len(self.titles)) and not is_blank(row[width:]):
            mend = f'put quotation marks around any value with "{self.sheet.delimiter}" in it'
            self.fault_in_row(number, width, f"the row has more cells than there are headings; {mend}.")

    def note(self, message: str) -> None:
        self.draft.notes.append(f"{self.where}: {message}")

    def report_faults(self) -> None:
        self.draft.errors += [error for error in describe_faults(self._faults) if error not in self.draft.errors]

    def leave_unused(
        self, indexes: Sequence[int], suspects: Collection[int] = (), harmless: Collection[int] = ()
    ) -> None:
        """Account for columns that have no effect. `suspects` and `harmless` overrule their headings."""
        indexes, needed = [index for index in indexes if not is_blank(self.cells(index))], []
        for index in indexes:
            figures = (re.search("[1-9]", cell_text(cell)) for cell in self.cells(index)[:500])
            is_worded = bool(ideas_of(self.titles[index], "week") & {"visit", "window"})
            matters = index in suspects or (looks_needed(self.titles[index]) and (is_worded or any(figures)))
            matters &= index not in harmless
            needed += [self.headings[index]] * matters
            table, own, _ = self._trace(index, 0)
            self.draft.leave_unused(table.where, f'column "{table.headings[own][:60]}"', matters=matters)
        if indexes:
            self.note(f"these columns were not read: {name_some((self.headings[i] for i in indexes), 20)}.")
        if needed:
            text = "these columns look like costs, quantities or limits, but no plan will use them"
            self.draft.warn(Caution("unread", f"{self.where}: {text}: {name_some(needed, 12)}."))

    def finish(self, suspects: Collection[int] = ()) -> None:
        """Report the faults in reading order, and what was not read."""
        self._check_widths()
        self.report_faults()
        last, used = max(self.columns.values(), default=0), {*self.columns.values(), *self.spent}
        if short := [str(number) for number, row in self.body if len(row) <= last]:
            self.note(f"these rows end early, and their last cells count as empty: {name_some(short)}.")
        self.leave_unused([index for index in range(len(self.titles)) if self.columns and index not in used], suspects)
        if hidden := sorted(self.sheet.marks.hidden_columns.intersection(self.columns.values()) - self._origins.keys()):
            self.note(f"these columns are hidden, and were read: {name_some(self.headings[i] for i in hidden)}.")

    def decimal_mark(self, numerals: list[Numeral | None], elsewhere: set[str | None], cells: list[Any]) -> str | None:
        """How to read numbers such as 1.234: as their own column shows, else as the other columns do, else ask."""
        doubt = next((at for at, numeral in enumerate(numerals) if numeral and numeral.is_ambiguous), None)
        if doubt is None or (doubtful := numerals[doubt]) is None:
            return None
        answer = self.draft.answer(self.where, "decimal")
        own = {numeral.proves for numeral in numerals if numeral} - {None}
        if len(own) == 1 and not answer:
            return own.pop()
        likely, text = likely_mark(numerals, elsewhere, self.sheet.delimiter), cell_text(cells[doubt])
        if likely == "point" and "," not in text and self.sheet.delimiter in (",", " ") and not answer:
            return likely  # the plainest CSV there is
        options = {mark: f"{doubtful.value(mark):g} (decimal {mark})" for mark in ("point", "comma")}
        row = self.body[doubt % len(self.body)][0]
        question = f'"{text}" in row {row} may mean {doubtful.value("point"):g} or {doubtful.value("comma"):g}.'
        return self.draft.ask(self.where, "decimal", question, options, likely)

    def _trace(self, index: int, number: int) -> tuple["Table", int, int]:
        """The table, column and row that a cell came from."""
        table = self
        while origin := table._origins.get(index):
            table, index, number = origin.table, origin.column, origin.rows.get(number, number)
        return table, index, number

    def _name_columns(self) -> None:
        repeats = Counter(self.titles)
        self.headings = [
            title if title and repeats[title] == 1 else f"{title or 'Column'} ({column_letter(index)})"
            for index, title in enumerate(self.titles)
        ]

    def _check_widths(self) -> None:
        for number, row in self.body:
            self.check_width(number, row)


def _at(row: list[Any], index: int) -> Any:
    return row[index] if index < len(row) else ""
