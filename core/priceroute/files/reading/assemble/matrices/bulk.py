"""Large matrices as CSV. Only their first rows become a table; the rest is read straight from the bytes."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from priceroute.files.reading.tables.legs import Legs
from priceroute.files.reading.tables.table import Row, Table
from priceroute.files.reading.words.cells import is_blank
from priceroute.model.errors import InputError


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
