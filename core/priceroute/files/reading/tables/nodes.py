"""The places that a matrix is about, numbered depots first."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from priceroute.files.reading.words.cells import loose_id
from priceroute.model.distances import Distances
from priceroute.model.errors import InputError
from priceroute.model.places import Place
from priceroute.model.scenario import Scenario

NOWHERE = -1
_POSITION = re.compile(r"[(\[]?(-?\d+(?:\.\d+)?)[,; ]+(-?\d+(?:\.\d+)?)[)\]]?")
_SAMPLED = 200


class Nodes:
    """Finds places by id or, failing that, by name, by position, or by an id that has lost its zeros."""

    def __init__(self, data: dict[str, Any], order: Sequence[int] | None = None) -> None:
        """`order` has the nodes as the user listed them, where that is not depots first."""
        self._data, places = data, [*data["depots"], *data["customers"]]
        self.depots, self.count = len(data["depots"]), len(places)
        self.order = list(order or range(self.count))
        self.ids: list[str] = [place.get("id", "") for place in places]
        self.strangers: dict[str, None] = {}
        self.confused: dict[str, None] = {}
        self._shared = {name for name, count in Counter(self.ids).items() if count > 1}
        kinds = ["depot"] * self.depots + ["customer"] * (self.count - self.depots)
        self._exact = {f"{kind}:{name}": node for node, (kind, name) in enumerate(zip(kinds, self.ids, strict=True))}
        self._exact |= {name: node for node, name in enumerate(self.ids) if name not in self._shared}
        aliases = [{loose_id(place.get(key) or "") for key in ("id", "name")} - {""} for place in places]
        uses = Counter(alias for own in aliases for alias in own)
        self._loose = {alias: node for node, own in enumerate(aliases) for alias in own if uses[alias] == 1}

    def peek(self, label: str) -> int:
        node = self._exact.get(label, self._loose.get(loose_id(label), NOWHERE))
        if node == NOWHERE and (pair := _POSITION.fullmatch(label)):
            return self._by_position.get((round(float(pair[1]), 5), round(float(pair[2]), 5)), NOWHERE)
        return node

    @cached_property
    def _by_position(self) -> dict[tuple[float, float], int]:
        """With the coordinates in either order, the usual one going first."""
        places = list(enumerate([*self._data["depots"], *self._data["customers"]]))
        orders = (("lon", "lat"), ("y", "x"), ("lat", "lon"), ("x", "y"))
        return {
            (round(place[first], 5), round(place[second], 5)): node
            for first, second in orders
            for node, place in places
            if first in place and second in place
        }

    def knows(self, label: str) -> bool:
        return label in self._shared or self.peek(label) != NOWHERE

    def find(self, label: str) -> int:
        """Remembers the labels that it cannot place."""
        if (node := self.peek(label)) == NOWHERE and label:
            (self.confused if label in self._shared else self.strangers)[label] = None
        return node

    def are_row_numbers(self, labels: Sequence[str]) -> bool:
        """Whether the labels count the places from 0 or 1, and are not their ids."""
        counts = any(list(labels) == [str(n) for n in range(first, first + self.count)] for first in (0, 1))
        found = [self.peek(label) for label in labels]
        agrees = bool(self._shared) or all(node in (NOWHERE, own) for node, own in zip(found, self.order, strict=False))
        return counts and NOWHERE in found and agrees

    @cached_property
    def lines(self) -> Distances:
        """Straight lines between the places."""
        places: Any = tuple(
            Place.model_construct(**place) for place in (*self._data["depots"], *self._data["customers"])
        )
        parts: dict[str, Any] = {name: self._data.get(name) for name in ("coordinates", "distance_unit")}
        return Distances(Scenario.model_construct(depots=places, customers=(), **parts))

    def compare(self, matrix: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Some legs of the matrix that have a length, and the straight lines beside them."""
        rows = np.arange(0, self.count, 1 + self.count // _SAMPLED)
        rows = np.union1d(rows, np.arange(min(self.depots, 10)))
        given, straight = matrix[np.ix_(rows, rows)], self.lines.between(rows[:, None], rows[None, :])
        usable = np.isfinite(given) & (given > 0) & (straight > 0)
        return given[usable], straight[usable]

    def detour(self, matrix: NDArray[np.float64]) -> float | None:
        """The usual ratio of the matrix's legs to straight lines."""
        given, straight = self.compare(matrix)
        return float(np.median(given / straight)) if given.size else None


def order_for(where: str, height: int | None, width: int, nodes: Nodes) -> tuple[list[int], list[int]]:
    """The nodes of the rows and of the columns of a grid without labels, by its shape."""
    depots, customers = list(range(nodes.depots)), list(range(nodes.depots, nodes.count))
    for down, across in ((nodes.order, nodes.order), (depots, customers), (customers, depots)):
        if height in (None, len(down)) and width == len(across):
            return down, across
    raise InputError(
        f"{where} names no places, and has {height or width:,} rows of {width:,} distances, but there are "
        f"{nodes.count:,} places. Give all of them, depots first, or put the ids above it and to its left."
    )
