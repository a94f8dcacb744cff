"""The cells of a matrix as numbers: infinite where a leg is barred, NaN where it is not given."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from priceroute.files.own_workbook import BARRED
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.measured import measured, minutes_of
from priceroute.files.reading.words.numerals import numeral_of
from priceroute.files.reading.words.units import length_factor, length_of, minutes_in, time_of

FAULTY = -math.inf
_BARRED = re.compile(
    rf"{BARRED}|null|none|nil|\+?inf(inity|inite)?|∞|x|unreachable|no[ _]?(route|path|road)|zero_results|impossible|"
    "blocked|closed|forbidden",
    re.IGNORECASE,
)
_NOT_GIVEN = re.compile(r"|[-–—?]+|nan|#?n/?a", re.IGNORECASE)


def is_leg(cell: Any) -> bool:
    text = cell_text(cell)
    return (
        bool(measured(cell)[0] or _BARRED.fullmatch(text) or _NOT_GIVEN.fullmatch(text)) or minutes_of(cell) is not None
    )


class Legs:
    """Reads the distances in some columns of a table or, with `timed`, the driving times.

    `unit` is the one that the cells name most, or else the one in `stated`. All values come in it; times in minutes.
    """

    def __init__(self, table: Table, columns: Sequence[int], stated: str, *, timed: bool = False) -> None:
        cells = [cell for index in columns for cell in table.cells(index)]
        texts = {cell: measured(cell) for cell in set(cells) if isinstance(cell, str) and not cell.isdigit()}
        numerals = [texts[cell][0] if cell in texts else None for cell in cells] if texts else []
        proofs = {numeral.proves for numeral, _ in texts.values() if numeral}
        self.mark = table.decimal_mark(numerals, set(), cells) or ("comma" if "comma" in proofs else "point")
        self._timed, self._other = timed, lru_cache(maxsize=50_000)(self._read_slowly)
        named = Counter(unit for _, words in texts.values() if (unit := length_of(words)))
        self.unit = time_of(stated) if timed else length_of(stated) or max(named, key=named.__getitem__, default=None)
        self._scale = minutes_in(self.unit) if timed and self.unit else 1.0
        if timed and any(minutes_of(text) is not None for text in texts):
            self.unit = self.unit or "min"

    def read_all(self, cells: Sequence[Any]) -> NDArray[np.float64]:
        try:
            if self.mark == "comma":
                raise ValueError
            values = np.fromiter(map(float, cells), float, len(cells))
        except (ValueError, TypeError):
            return np.fromiter(map(self._read, cells), float, len(cells))
        return values * self._scale

    def _read(self, cell: Any) -> float:
        try:
            is_other = self.mark == "comma" and isinstance(cell, str)
            return self._scale * float(cell.replace(".", "_ ").replace(",", ".") if is_other else cell)
        except (ValueError, TypeError):
            return self._other(cell)

    def _read_slowly(self, cell: Any) -> float:
        if (numeral := numeral_of(cell)) and not numeral.is_percent:
            return self._scale * numeral.value(self.mark)
        text = cell_text(cell)
        if _NOT_GIVEN.fullmatch(text) or _BARRED.fullmatch(text):
            return math.nan if _NOT_GIVEN.fullmatch(text) else math.inf
        if self._timed:
            return FAULTY if (minutes := minutes_of(cell)) is None else minutes
        numeral, words = measured(cell)
        if numeral is None or (unit := length_of(words)) is None:
            return FAULTY
        return numeral.value(self.mark) / length_factor(self.unit or unit, unit)


def says_barred(cell: Any) -> bool:
    """In a word, such as the status of a road."""
    return "blocked" in ideas_of(cell_text(cell)) or cell_text(cell).casefold() == "closed"
