"""A ledger's cells, a column at a time. Each different cell is read once, so that a million lines take seconds."""

import csv
import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.files.limits import MEGABYTE, require_few_lines
from priceroute.files.reading.draft import Caution
from priceroute.files.reading.recognise.ledgers import Column, Ledger, Parent
from priceroute.files.reading.tables.faults import name_rows, number_fault
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import NO_VALUE, cell_text, loose_id
from priceroute.files.reading.words.measured import measured
from priceroute.files.reading.words.numerals import Numeral, numeral_of
from priceroute.files.reading.words.units import scale_of
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.errors import InputError
from priceroute.model.numbers import count
from priceroute.model.text import name_some

Numbers = NDArray[np.float64]
Mask = NDArray[np.bool_]
_BLOCK_BYTES, _MOST_FAULTS = 8 * MEGABYTE, 1_000


class Cells(NamedTuple):
    """Line `n` has `values[codes[n]]`."""

    codes: NDArray[Any]
    values: list[Any]

    def map(self, read: Callable[[Any], Any], kind: type = bool) -> NDArray[Any]:
        return np.fromiter(map(read, self.values), kind, len(self.values))[self.codes]

    def at(self, line: Any) -> Any:
        return self.values[self.codes[line]]


class _Rows:
    """The body of one table, with the numbers by which the user knows its rows."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._arrow: Any = None
        self._listed = [] if table.sheet.bulk else table.body
        numbers = self._parse(table.sheet.bulk) if table.sheet.bulk else np.zeros(0, int)
        for number, row in self._listed:
            table.check_width(number, row)
        self.numbers = np.concatenate([numbers, np.array([number for number, _ in self._listed], int)])

    def cells(self, index: int) -> Cells:
        seen: dict[Any, int] = {}
        codes = [seen.setdefault(row[index] if index < len(row) else "", len(seen)) for _, row in self._listed]
        listed = Cells(np.array(codes, np.int32), list(seen))
        if self._arrow is None:
            return listed
        coded = self._arrow.column(index).combine_chunks().dictionary_encode()
        values = coded.dictionary.to_numpy(zero_copy_only=False).tolist()
        return _stacked([Cells(coded.indices.to_numpy(), values), listed])

    def _parse(self, content: bytes) -> NDArray[Any]:
        """Rows of another length than the headings are set aside, and read the slow way."""
        import pyarrow as pa
        from pyarrow import csv as arrow_csv

        table, total = self.table, content.count(b"\n")
        top, names = table.filled[table.header or 0][0], [str(index) for index in range(len(table.titles))]
        require_few_lines(table.where, total - top)

        ragged: list[tuple[int, str]] = []

        def set_aside(row: Any) -> str:
            ragged.append((row.number, row.text))
            return "skip"

        batches, done = [], 0
        try:
            for batch in arrow_csv.open_csv(
                pa.BufferReader(content),
                arrow_csv.ReadOptions(
                    use_threads=False, block_size=_BLOCK_BYTES, skip_rows_after_names=top, column_names=names
                ),
                arrow_csv.ParseOptions(
                    delimiter=table.sheet.delimiter,
                    newlines_in_values=True,
                    ignore_empty_lines=False,
                    invalid_row_handler=set_aside,
                ),
                arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
            ):
                batches.append(batch)
                done += len(batch)
                table.draft.progress(0.6 * done / total, f"Reading {table.where}: {done:,} of {total - top:,} lines")
            split = partial(csv.reader, delimiter=table.sheet.delimiter, skipinitialspace=True)
            self._listed = [(number, next(split([text]), [])) for number, text in ragged if number > top]
            self._arrow = pa.Table.from_batches(batches, pa.schema(dict.fromkeys(names, pa.string())))
            if top + done + len(self._listed) < total and self._swallows_rows():
                raise csv.Error
        except (pa.ArrowInvalid, csv.Error):
            raise InputError(f'{table.where} has a quotation mark (") that is never closed; remove it.') from None
        numbers = np.arange(top + 1, top + 1 + done + len(self._listed))
        return numbers[~np.isin(numbers, [number for number, _ in self._listed])][:done]

    def _swallows_rows(self) -> bool:
        """An unclosed quotation mark makes one cell of the rows after it."""
        from pyarrow import compute

        broken = (own.filter(compute.match_substring(own, "\n")).unique().to_pylist() for own in self._arrow.columns)
        cells = (cell for own in (*broken, *(row for _, row in self._listed)) for cell in own if "\n" in cell)
        return any(cell.count(self.table.sheet.delimiter) >= max(len(self.table.titles) - 1, 3) for cell in cells)


class Lines:
    """Every line of a ledger, with the columns of its order and its product."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.table = ledger, ledger.table
        self._rows = {table: _Rows(table) for table in ledger.tables}
        self._parts = np.repeat(np.arange(len(ledger.parts)), [len(self._rows[own].numbers) for own in ledger.parts])
        self._numbers = np.concatenate([self._rows[part].numbers for part in ledger.parts])
        self.count = len(self._numbers)
        require_few_lines(self.table.where, self.count)
        self._matches = {parent.table: self._match(parent) for parent in ledger.parents}

    def cells(self, column: Column) -> Cells:
        if column.table is self.table:
            return _stacked([self._rows[part].cells(column.at) for part in self.ledger.parts])
        own = self._rows[column.table].cells(column.at)
        return Cells(np.append(own.codes, len(own.values))[self._matches[column.table]], [*own.values, ""])

    def numbers(self, column: Column, needed: Mask) -> tuple[Numbers, str]:
        """NaN for an empty cell. Also returns what the heading and the cells say of the unit."""
        cells = self.cells(column)
        numerals = [_numeral(value) for value in cells.values[:5000]]
        doubt = next((code for code, own in enumerate(numerals) if own and own.is_ambiguous), None)
        proofs = {numeral.proves for numeral in numerals if numeral} - {None}
        mark = next(iter(proofs)) if len(proofs) == 1 else "comma" if column.table.sheet.delimiter == ";" else "point"
        if doubt is not None and (len(proofs) != 1 or column.table.draft.answer(column.table.where, "decimal")):
            shown = {numeral_of(cell) for _, row in column.table.body[:200] for cell in row if isinstance(cell, str)}
            elsewhere = {own.proves for own in shown if own}
            head = [*column.table.cells(column.at), cells.values[doubt]]
            mark = column.table.decimal_mark(list(map(_numeral, head)), elsewhere, head) or mark
        values = _as_floats(cells.values, mark)[cells.codes]
        for line in np.flatnonzero(np.isinf(values) & needed)[:_MOST_FAULTS]:
            self.fault(line, column, number_fault(cells.at(line), None) or "")
        signs = {sign for own in numerals if own for sign in (own.currency, "%" * own.is_percent) if sign}
        if len(signs - {"%"}) > 1:
            text = f'"{column.title}" mixes {name_some(sorted(signs))}; nothing was converted.'
            self.table.draft.warn(Caution("units", f"{column.table.where}: {text}"))
        unit = next(filter(None, (measured(value)[1] for value in cells.values[:20])), "")
        values[np.isinf(values)] = np.nan
        return values * scale_of(column.title), " ".join([column.title, *signs, unit])

    def origin(self, line: Any, table: Table) -> tuple[Table, int]:
        """The table and the row in which a line has its cells of this table's columns."""
        if table is self.table or (row := self._matches[table][line]) < 0:
            return self.ledger.parts[self._parts[line]], int(self._numbers[line])
        return table, int(self._rows[table].numbers[row])

    def fault(self, line: Any, column: Column, message: str) -> None:
        table, number = self.origin(line, column.table)
        table.fault_in_row(number, column.at, message)

    def tell(self, which: Mask, what: str) -> None:
        if lines := int(which.sum()):
            rows = name_rows(self._numbers[which][:3].tolist())
            self.table.note(f"{count(lines, 'line')} {what} ({'the first are ' * (lines > 3)}{rows}).")

    def _match(self, parent: Parent) -> NDArray[Any]:
        """For each line, its row in the parent, or -1."""
        keys = self._rows[parent.table].cells(parent.key)
        rows = {loose_id(keys.values[code]): row for row, code in enumerate(keys.codes.tolist())}
        pointers = self.cells(Column(self.table, parent.pointer))
        self.table.note(f'it was joined to {parent.table.where}, by "{self.table.titles[parent.pointer]}".')
        return pointers.map(lambda cell: rows.get(loose_id(cell), -1), int)


def _stacked(parts: list[Cells]) -> Cells:
    if len(filled := [part for part in parts if part.values]) == 1:
        return filled[0]
    seen: dict[Any, int] = {}
    codes = [part.map(lambda cell: seen.setdefault(cell, len(seen)), np.int32) for part in parts]
    return Cells(np.concatenate(codes), list(seen))


def _numeral(cell: Any) -> Numeral | None:
    """Books also write a credit as 12.50- or 12.50 CR."""
    if (numeral := measured(cell)[0]) or not (credit := re.fullmatch(r"(.*\d) ?(?:-|CR)", cell_text(cell))):
        return numeral
    return numeral_of(f"-{credit[1]}")


def _as_floats(values: list[Any], mark: str | None) -> Numbers:
    """Infinite for what is no number."""

    def read(cell: Any) -> float:
        try:
            is_other = mark == "comma" and isinstance(cell, str)
            number = float(cell.replace(".", "!").replace(",", ".") if is_other else cell)
        except (ValueError, TypeError):
            numeral = _numeral(cell)
            number = numeral.value(mark) if numeral else math.nan if NO_VALUE.fullmatch(cell_text(cell)) else math.inf
        return math.inf if abs(number) > MAX_NUMBER else number

    return np.fromiter(map(read, values), float, len(values))
