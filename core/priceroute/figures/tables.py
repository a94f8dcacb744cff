"""Tables of figures, with a kind for each column that says how it is written."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, Literal, NamedTuple

from priceroute.model import numbers
from priceroute.model.scenario import Scenario

Kind = Literal["text", "written", "whole", "number", "money", "price", "percent", "change"]

_WRITERS: dict[Kind, Callable[[Any], str]] = {
    "text": str,
    "written": str,  # a number that has been written already
    "whole": "{:,}".format,
    "number": numbers.number,
    "money": numbers.money,
    "price": numbers.price,
    "percent": numbers.percent,
    "change": partial(numbers.percent, signed=True),
}


class PlanTable(NamedTuple):
    title: str
    columns: dict[str, Kind]
    rows: list[tuple[Any, ...]]

    def written_rows(self) -> list[list[str]]:
        return [[written(*cell) for cell in zip(row, self.columns.values(), strict=True)] for row in self.rows]

    def trimmed(self) -> "PlanTable":
        """Without empty columns, and without a column of text that only repeats the one before it."""
        cells = list(zip(*self.rows, strict=True))
        kept = [
            at
            for at, (kind, column) in enumerate(zip(self.columns.values(), cells, strict=False))
            if any(cell is not None for cell in column)
            and not (
                at
                and kind == "text"
                and all(own in (None, left) for left, own in zip(cells[at - 1], column, strict=True))
            )
        ]
        if not self.rows:
            return self
        return self._with_only(kept)

    def without(self, headings: Collection[str]) -> "PlanTable":
        return self._with_only([at for at, heading in enumerate(self.columns) if heading not in headings])

    def _with_only(self, kept: list[int]) -> "PlanTable":
        columns = list(self.columns.items())
        return PlanTable(
            self.title, dict(columns[at] for at in kept), [tuple(row[at] for at in kept) for row in self.rows]
        )


class Units:
    """Headings with the scenario's units, where it names them."""

    def __init__(self, scenario: Scenario) -> None:
        length = numbers.distance_unit(scenario)
        self.money = partial(_with_unit, unit=scenario.currency)
        self.quantity = partial(_with_unit, unit=scenario.unit)
        self.distance = partial(_with_unit, unit=None if length == "distance units" else length)


def written(value: Any, kind: Kind) -> str:
    return "" if value is None else _WRITERS[kind](value)


def _with_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label
