"""What the values of a column look like."""

import math
from collections.abc import Sequence
from itertools import islice, pairwise
from statistics import pstdev
from typing import Any

from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.measured import measured
from priceroute.files.reading.words.numerals import parse_degrees, without_thousands

_SAMPLED = 200


def sample(table: Table, index: int) -> list[Any]:
    """The first cells that are not empty."""
    cells = (row[index] for _, row in table.body if index < len(row))
    return list(islice((cell for cell in cells if cell != "" and cell_text(cell)), _SAMPLED))


def number_in(cell: Any) -> float | None:
    """Roughly: good enough to judge a column by. Of 1.234 and 1234, it is the smaller."""
    numeral = measured(cell)[0] or parse_degrees(cell_text(cell), "NS") or parse_degrees(cell_text(cell), "EW")
    return without_thousands(numeral).value() if numeral and math.isfinite(numeral.value()) else None


def numbers_in(cells: Sequence[Any]) -> list[float]:
    """None at all, unless most of the cells are numbers."""
    numbers = [number for cell in cells if (number := number_in(cell)) is not None]
    return numbers if len(numbers) > len(cells) / 2 else []


def is_serial(numbers: Sequence[float], *, is_suspected: bool = False) -> bool:
    """Row numbers, or long numbers that lie close together, as those of orders and invoices do.

    A few rows of 1, 2, 3 may be chance, unless the heading is already suspected.
    """
    distinct = sorted(set(numbers))
    if len(distinct) < 3 or any(number != int(number) for number in distinct):
        return False
    counts_up = all(later - earlier == 1 for earlier, later in pairwise(numbers))
    is_close = distinct[0] >= 1000 and distinct[-1] - distinct[0] < min(0.05 * distinct[0], 50 * len(distinct))
    return (counts_up and (is_suspected or len(numbers) > 5 or distinct[0] > 99)) or (
        is_close and any(n % 10 for n in distinct)
    )


def is_unique(table: Table, index: int) -> bool:
    texts = [text for cell in table.cells(index) if (text := cell_text(cell))]
    return len(set(texts)) == len(texts) > len(table.body) / 2


def values_per(table: Table, key: int, index: int) -> float:
    """How many different values a column has, on average, for each value of the `key` column."""
    rows = zip(table.cells(key), table.cells(index), strict=True)
    pairs = {(str(own).casefold(), str(value).casefold()) for own, value in rows if "" not in (own, value)}
    return len(pairs) / max(len({own for own, _ in pairs}), 1)


def grows_with(table: Table, index: int, other: int) -> bool:
    """Whether one column is much like a multiple of the other, as an order's value is of its quantity."""
    rows = [row for _, row in table.body[:_SAMPLED] if len(row) > max(index, other)]
    pairs = [(number_in(row[index]) or 0, number_in(row[other]) or 0) for row in rows]
    logs = [(math.log(first), math.log(second)) for first, second in pairs if first > 0 and second > 0]
    return len(logs) > 2 and pstdev(a - b for a, b in logs) < 0.5 * pstdev(a for a, _ in logs)
