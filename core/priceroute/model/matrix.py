"""A table of legs between places, held as one array."""

import hashlib
import operator
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import GetPydanticSchema, ValidatorFunctionWrapHandler
from pydantic_core import core_schema

from priceroute.model.bounds import MAX_NUMBER, Distance
from priceroute.model.errors import InputError

Row = tuple[float | None, ...]


class Matrix(tuple[Row, ...]):
    """Reads as a tuple of rows, with None for a leg that cannot be driven. In `array` such a leg is infinite.

    It is a tuple because released programs treat it as one. Its rows are made only when asked for: as Python floats
    they take four times the memory.
    """

    array: NDArray[np.float64]

    def __new__(cls, array: NDArray[np.float64] | None = None) -> Self:
        matrix = super().__new__(cls)
        matrix.array = np.zeros((0, 0)) if array is None else np.asarray(array, dtype=float).view()
        matrix.array.flags.writeable = False
        return matrix

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(np.ascontiguousarray(self.array).reshape(-1).data).hexdigest()[:32]

    @cached_property
    def has_barred_legs(self) -> bool:
        return bool(self.array.size and self.array.max() == np.inf)

    @cached_property
    def _rows(self) -> dict[int, Row]:
        return {}

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[Row]:
        return map(self._row, range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return tuple(map(self._row, chosen))
        if chosen not in self._rows:
            self._rows[chosen] = self._row(chosen)
        return self._rows[chosen]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Matrix):
            return self is other or (self.array.shape == other.array.shape and self.digest == other.digest)
        return isinstance(other, tuple) and len(self) == len(other) and all(map(operator.eq, self, other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __contains__(self, row: object) -> bool:
        return any(own == row for own in self)

    def __add__(self, other: Any) -> Any:
        return tuple(self) + other

    def __radd__(self, other: Any) -> Any:
        return other + tuple(self)

    def __mul__(self, times: Any) -> Any:
        return tuple(self) * times

    __rmul__ = __mul__

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix, (self.array,)

    def index(self, *arguments: Any) -> int:
        return tuple(self).index(*arguments)

    def count(self, row: Any) -> int:
        return sum(own == row for own in self)

    def _row(self, index: int) -> Row:
        legs = self.array[index].tolist()
        return tuple(None if leg == np.inf else leg for leg in legs) if self.has_barred_legs else tuple(legs)


def _checked(value: Any, check_each: ValidatorFunctionWrapHandler, info: core_schema.ValidationInfo) -> Matrix:
    """All at once where all is well; otherwise cell by cell, which names the faults."""
    if isinstance(value, Matrix):
        return value
    if (array := _as_array(value)) is None:
        rows = check_each(value)
        size = len(info.data["depots"]) + len(info.data["customers"]) if _has_places(info) else len(rows)
        if (array := _as_array(rows)) is None:
            raise InputError(*shape_problems(info.field_name or "matrix", [len(row) for row in rows], size))
    if np.isinf(array.diagonal()).any():  # staying put is no leg
        np.fill_diagonal(array, np.nan_to_num(array.diagonal(), posinf=0))
    return Matrix(array)


def _has_places(info: core_schema.ValidationInfo) -> bool:
    return info.data is not None and "depots" in info.data and "customers" in info.data


def _as_array(rows: Any) -> NDArray[np.float64] | None:
    if not isinstance(rows, list | tuple | np.ndarray):
        return None
    if not len(rows):
        return np.zeros((0, 0))
    try:
        array = np.array(rows, dtype=float)
        barred = np.isnan(array)
        if array.ndim != 2 or (barred.any() and barred.sum() != sum(list(row).count(None) for row in rows)):
            return None
    except (TypeError, ValueError, OverflowError):
        return None
    if (array < 0).any() or (array > MAX_NUMBER).any():
        return None
    array[barred] = np.inf
    return array


def shape_problems(name: str, widths: list[int], size: int) -> Iterator[str]:
    need = f"it needs {size}, one for each depot and then each customer."
    if widths and len(widths) != size:
        yield f"{name} has {len(widths)} rows; {need}"
        return
    for number, width in enumerate(widths, 1):
        if width != size:
            yield f"{name}, row {number} has {width} values; {need}"


def _schema(_: Any, handler: Any) -> core_schema.CoreSchema:
    rows = handler.generate_schema(tuple[tuple[Distance | None, ...], ...])
    as_rows = core_schema.plain_serializer_function_ser_schema(tuple, return_schema=rows)
    return core_schema.with_info_wrap_validator_function(_checked, rows, serialization=as_rows)


CheckedMatrix = Annotated[Matrix, GetPydanticSchema(_schema)]
NO_MATRIX = Matrix()
