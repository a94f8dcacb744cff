"""How delimited text becomes a grid of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from priceroute.files.limits import (
    MAX_TABLE_ROWS,
    MEGABYTE,
    require_few_columns,
    require_few_lines,
    require_small_file,
    too_many_rows,
)
from priceroute.files.reading.tables.sheets import Sheet, column_letter
from priceroute.files.reading.words.columns import count_headings
from priceroute.model.bounds import MAX_MATRIX_PLACES
from priceroute.model.errors import InputError

SMALLEST_BULK = MEGABYTE
_HEAD_ROWS, _HEAD_BYTES = 2_000, MEGABYTE // 4
_TITLES = 1  # lines that hold no data
_DELIMITERS = "\t;|,"  # in a tie the first wins: a comma may be only a decimal mark


_DECLARED = re.compile(r'"?sep=([^"\n])"?[ \t,;]*(?=\n)', re.IGNORECASE)


def read_delimited(name: str, text: str) -> Sheet:
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        lines = text[:1_000_000].lstrip("\n").split("\n", 60)[:60]
        require_few_columns(name, max(map(lines[0].count, _DELIMITERS)) + 1, 2 * MAX_MATRIX_PLACES)
        sample = "\n".join(lines)[:120_000]
        delimiter = max(_DELIMITERS + " ", key=lambda candidate: _fit(sample, candidate))
    require_few_lines(name, text.count("\n") - _TITLES)
    try:
        rows = list(_split(text, delimiter))
    except csv.Error:
        raise InputError(f'{name} has a quotation mark (") that is never closed, or is not a table.') from None
    if '"' in text:
        _refuse_swallowed_rows(name, rows, delimiter)
    return Sheet(name, rows, delimiter=delimiter)


def head_of(content: bytes) -> str:
    """The first rows of a large file in UTF-8."""
    end = 0
    for line in range(_HEAD_ROWS):
        if not (end := content.find(b"\n", end, 8 * MEGABYTE) + 1) or (end > _HEAD_BYTES and line > 12):
            break
    return content[: end or 8 * MEGABYTE].decode("utf-8-sig", "ignore").replace("\r\n", "\n")


def open_bulk(name: str, content: bytes, head: str) -> Sheet | None:
    """Only its first rows are parsed, because a ledger or a matrix is read straight from the bytes."""
    if _DECLARED.match(head) or "\r" in head[:2000]:
        return None
    return replace(read_delimited(name, head), bulk=content)


def last_rows(sheet: Sheet) -> list[list[str]]:
    """Of a large file."""
    tail = (sheet.bulk or b"")[-20_000:].decode(errors="ignore").splitlines()[1:]
    return [next(_split(line, sheet.delimiter), []) for line in tail]


def in_full(sheet: Sheet) -> Sheet:
    """A large file that has turned out to be an ordinary table."""
    assert sheet.bulk
    if sheet.bulk.count(b"\n") > 2 * MAX_TABLE_ROWS:
        raise too_many_rows(sheet.file)
    require_small_file(sheet.file, len(sheet.bulk))
    return read_delimited(sheet.file, sheet.bulk.decode("utf-8-sig").replace("\r\n", "\n").rstrip("\x1a"))


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """The most headings that the delimiter reveals in one row, then the most rows that it makes equally wide."""
    rows = [row for row in _split(sample, delimiter) if len(row) > 1]
    if not rows or (delimiter == " " and any(other in sample for other in _DELIMITERS)):
        return 0, 0
    headings = max(map(count_headings, rows[:30]))
    return headings if headings > 2 else 0, max(Counter(map(len, rows)).values())


def _refuse_swallowed_rows(name: str, rows: list[list[str]], delimiter: str) -> None:
    """An unclosed quotation mark makes one cell of the rows after it."""
    separators = max(Counter(map(len, filter(None, rows))).most_common(1)[0][0], len(rows[0])) - 1
    for number, row in enumerate(rows, 1):
        for index, cell in enumerate(row):
            if "\n" in cell and cell.count(delimiter) >= max(separators, 3):
                raise InputError(
                    f'{name}, row {number}, column {column_letter(index)}: a quotation mark (") opens here and is not '
                    "closed in this row; close it or remove it."
                )
