"""Large matrices as CSV. Only their first rows become a table; the rest is read straight from the bytes."""

import codecs
import csv
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from priceroute.files.limits import MEGABYTE
from priceroute.files.reading.columns import has_positions, known_fields
from priceroute.files.reading.draft import Draft
from priceroute.files.reading.matrices.layout import is_long
from priceroute.files.reading.matrices.legs import Legs, is_leg
from priceroute.files.reading.sheets import Sheet, is_blank, read_delimited
from priceroute.files.reading.table import Row, Table
from priceroute.model.errors import InputError

SMALLEST_BULK = MEGABYTE
_HEAD_ROWS, _HEAD_BYTES = 2_000, MEGABYTE // 4
_WIDE = 100  # columns


def open_bulk(name: str, content: bytes) -> Sheet | None:
    """None unless it is a large matrix in UTF-8."""
    if len(content) < SMALLEST_BULK or b"\0" in content[:2000] or content[:100].lstrip()[:1] in (b"{", b"["):
        return None
    end = 0
    for line in range(_HEAD_ROWS):
        end = content.find(b"\n", end, 8 * MEGABYTE) + 1
        if not end or (end > _HEAD_BYTES and line > 12):
            break
    try:
        head = content[:end].decode("utf-8-sig").replace("\r\n", "\n")
        table = Table(sheet := read_delimited(name, head), Draft())
    except (UnicodeDecodeError, InputError, IndexError):
        return None
    last = table.filled[-1][1] if table.filled else []
    is_grid = len(last) > _WIDE and all(map(is_leg, last[4:_WIDE])) and not has_positions(known_fields(table.titles))
    is_plain = not head.lower().lstrip('"').startswith("sep=")
    return replace(sheet, bulk=content) if (is_grid or is_long(table)) and is_plain and _is_utf8(content) else None


def rows_of(table: Table) -> Iterator[Row]:
    """All below the headings."""
    if not table.sheet.bulk:
        yield from table.body
        return
    text = io.TextIOWrapper(io.BytesIO(table.sheet.bulk), "utf-8-sig", newline="")
    reader = csv.reader(text, delimiter=table.sheet.delimiter, skipinitialspace=True)
    try:
        yield from (row for row in enumerate(reader, 1) if row[0] >= table.body[0][0] and not is_blank(row[1]))
    except csv.Error:
        raise InputError(f'{table.where} has a quotation mark (") that is never closed.') from None


def column_blocks(
    table: Table, indexes: Sequence[int], find_all: Callable[[Sequence[str]], NDArray[np.intp]], legs: Legs
) -> Iterator[tuple[Any, ...]]:
    """The columns from, to and distance, as the parts of blocks. Raises `RaggedError` at a row of another length."""
    import pyarrow as pa
    from pyarrow import compute
    from pyarrow import csv as arrow_csv

    def values_of(cells: Any) -> NDArray[np.float64]:
        try:
            if legs.mark == "comma" and compute.any(compute.match_substring(cells, ".")).as_py():
                raise pa.ArrowInvalid
            plain = compute.replace_substring(cells, ",", ".") if legs.mark == "comma" else cells
            return compute.cast(plain, pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            return by_distinct(cells, legs.read_all)

    def by_distinct(cells: Any, read: Callable[[Sequence[str]], NDArray[Any]]) -> NDArray[Any]:
        coded = cells.dictionary_encode()
        return read(coded.dictionary.to_pylist())[coded.indices.to_numpy()]

    names, first = [str(index) for index in range(len(table.titles))], table.body[0][0]
    wanted = [names[index] for index in indexes]
    try:
        for batch in arrow_csv.open_csv(
            pa.BufferReader(table.sheet.bulk),
            arrow_csv.ReadOptions(use_threads=False, skip_rows=first - 1, column_names=names),
            arrow_csv.ParseOptions(delimiter=table.sheet.delimiter),
            arrow_csv.ConvertOptions(include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())),
        ):
            starts, ends, cells = batch.columns

            def locate(at: int, first: int = first, cells: Any = cells) -> tuple[int, int, str]:
                return first + at, indexes[2], cells[at].as_py()

            yield by_distinct(starts, find_all), by_distinct(ends, find_all), values_of(cells), locate
            first += len(batch)
    except pa.ArrowInvalid:
        raise RaggedError from None


class RaggedError(Exception):
    """The quick reader takes only rows that are all equally long."""


def _is_utf8(content: bytes) -> bool:
    try:
        if not content.isascii():
            decoder = codecs.getincrementaldecoder("utf-8")()
            for start in range(0, len(content), MEGABYTE):
                decoder.decode(content[start : start + MEGABYTE])
    except UnicodeDecodeError:
        return False
    return True
