"""Which of the towns of one name is meant, going by where the other rows are."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.addresses.globe import clusters_of, in_space
from priceroute.addresses.towns import CITY, Town, may_lie_in
from priceroute.figures.drawing import Point

_CELL = 2  # degrees
_FEWEST = 3  # other places, to tell a region by
_NEAR, _SAME_CONTINENT = 50, 1500  # km
_GAPS = 4  # a town belongs to the region within so many of the usual gaps between places
_FRINGE = 3  # times that, within which a namesake is still asked about
_DWARFS, _OUTWEIGHS = 100, 10  # times the people of a namesake, in the region or on its fringe, that is passed over
_METROPOLIS = 100_000
_SAMPLED = 25  # known positions, to tell their country by


class Namesakes(NamedTuple):
    towns: tuple[Town, ...]
    is_bounded: bool  # whether a country has narrowed them down
    is_stated: bool = False  # whether the row itself names their country or state


class Region:
    """`known` are the positions that are certain. Each of `rows` adds its likeliest town."""

    def __init__(self, known: Sequence[Point], rows: Sequence[Namesakes]) -> None:
        from scipy.spatial import KDTree

        self._known = known = sorted({(round(lat, 2), round(lon, 2)) for lat, lon in known})
        votes = Counter(map(_cell, known))
        for row in rows:
            votes.update(_votes(row))
        self._guesses = _without_strays(known, {row: _likeliest(row, votes) for row in rows})
        is_anchored = bool(known) or any(row.is_stated for row in rows)
        self._is_torn = not is_anchored and 3 * len(self._guesses) < 2 * len(rows)
        self.countries = {town.country for town in self._guesses.values()} - {""}
        spots = in_space([*known, *(town.point for town in self._guesses.values())])
        self._own = {row: index for index, row in enumerate(self._guesses, len(known))}
        self.lies_in = cache(self._lies_in)
        self._tree, self._rank = KDTree(spots), 1 if len(spots) < 8 else 2  # two wrong guesses may lie together
        self._is_known = bool(known) or len(rows) > _FEWEST
        self._limit = max(_NEAR, _GAPS * _usual_gap(spots, self._rank) if len(spots) > _FEWEST else 0)
        self._middle = np.median(spots, axis=0) if len(spots) else np.zeros(3)
        self._radius = 2 * np.median(np.linalg.norm(spots - self._middle, axis=1)) if self._rank > 1 else 0

    def _lies_in(self, country: str) -> bool:
        """Whether most of the places do."""
        areas, step = frozenset([country]), 1 + len(self._known) // _SAMPLED
        inside = step * sum(may_lie_in(point, areas) for point in self._known[::step])
        inside += sum(town.lies_in(areas) for town in self._guesses.values())
        return 2 * inside > len(self._known) + len(self._guesses)

    def km_to(self, point: Point, without: Namesakes | None = None) -> float:
        distances, indexes = self._tree.query(in_space(point)[0], self._rank + 1)
        own = self._own.get(without) if without else None
        return float(distances[indexes != own][self._rank - 1])

    def holds(self, point: Point, without: Namesakes | None = None) -> bool:
        is_amid = np.linalg.norm(in_space(point) - self._middle) < self._radius
        return self._is_known and bool(is_amid or self.km_to(point, without) <= self._limit)

    def rank(self, row: Namesakes) -> tuple[list[Town], str]:
        """The likeliest first, and the doubt about it, if any."""
        towns = sorted(row.towns, key=_weight, reverse=True)
        near = [town for town in towns if self.holds(town.point, row)]
        far = [town for town in towns if town not in near]
        best, *rivals = near or far
        name = f'"{best.name}"'
        if best.named == "so":  # a smaller town that once had the name is no rival
            rivals = [town for town in rivals if town.named != "also" or town.population > best.population]
        fringe = [town for town in far if near and self.km_to(town.point, row) <= _FRINGE * self._limit]
        rivals += [town for town in fringe if _weight(best) < _OUTWEIGHS * _weight(town)]
        is_rivalled = any(_weight(best) < _DWARFS * _weight(town) for town in rivals)
        if is_rivalled or (near and any(_outranks(town, best) for town in far)):
            doubt = "Several towns have this name."
        elif best.named == "in part":
            doubt = f"This is only a part of the name {name}."
        elif near:
            doubt = "The towns lie far apart, and no country is given." if self._is_torn and not row.is_bounded else ""
        elif self._is_known:
            is_plain = best.population >= _METROPOLIS and self.km_to(best.point, row) < _SAME_CONTINENT
            doubt = "" if is_plain else f"{name} lies far from the other places."
        else:
            doubt = "" if row.is_bounded or best.population >= CITY else f"{name} is small, and no country is given."
        return near + far, doubt


def strays_among(points: Sequence[Point], least: float) -> list[bool]:
    """Which lie alone or with a few others, at least so many km from all the rest."""
    if len(points) < _FEWEST:
        return [False] * len(points)
    groups = _groups(points, least)
    sizes = Counter(groups)
    has_body = 2 * max(sizes.values()) > len(points)
    return [has_body and sizes[group] <= max(1, len(points) // 5) for group in groups]


def _without_strays(known: Sequence[Point], guesses: dict[Namesakes, Town]) -> dict[Namesakes, Town]:
    """Wrong guesses may lie together, as English namesakes of American villages do, and must not vouch for each other.

    So a group of guesses far from the rest counts only with a certain position in it, or a city on the same continent.
    """
    points = [*known, *(town.point for town in guesses.values())]
    if len(points) <= _FEWEST:
        return guesses
    groups, continents = _groups(points, _FRINGE * _NEAR), clusters_of(points, _SAME_CONTINENT)
    towns = dict(enumerate(guesses.values(), len(known)))
    certain = [*range(len(known)), *(at for at, row in enumerate(guesses, len(known)) if row.is_stated)]
    homes = {continents[at] for at in certain} or {Counter(continents).most_common(1)[0][0]}
    sizes = Counter(group for group, continent in zip(groups, continents, strict=True) if continent in homes)
    kept = {groups[at] for at in certain} | {sizes.most_common(1)[0][0]}
    kept |= {groups[at] for at, town in towns.items() if groups[at] in sizes and town.population >= CITY}
    return {row: town for at, (row, town) in enumerate(guesses.items(), len(known)) if groups[at] in kept}


def _groups(points: Sequence[Point], least: float) -> list[int]:
    return clusters_of(points, max(least, _FRINGE * _GAPS * _usual_gap(in_space(points), 1)))


def _usual_gap(spots: NDArray[np.float64], rank: int) -> float:
    from scipy.spatial import KDTree

    return float(np.median(KDTree(spots).query(spots, [rank + 1])[0]))


def _weight(town: Town) -> float:
    return max(town.population, 500) * (1 if town.named == "so" else 0.2)


def _outranks(town: Town, other: Town) -> bool:
    """Whether people would think of it first, however far away it is."""
    if town.named == "so" and other.named != "so" and town.population > other.population:
        return True
    return town.population >= _METROPOLIS and _weight(town) > _DWARFS * _weight(other)


def _cell(point: Point) -> tuple[int, int]:
    return math.floor(point[0] / _CELL), math.floor(point[1] / _CELL)


def _votes(row: Namesakes) -> Counter[tuple[int, int]]:
    """One vote, shared among its towns."""
    total, votes = sum(math.sqrt(_weight(town)) for town in row.towns), Counter[tuple[int, int]]()
    for town in row.towns:
        votes.update({_cell(town.point): math.sqrt(_weight(town)) / total})
    return votes


def _likeliest(row: Namesakes, votes: Counter[tuple[int, int]]) -> Town:
    own = _votes(row)

    def score(town: Town) -> float:
        north, east = _cell(town.point)
        around = itertools.product(range(north - 1, north + 2), range(east - 1, east + 2))
        return math.sqrt(_weight(town)) * (0.05 + sum(votes[cell] - own[cell] for cell in around)) ** 2

    return max(row.towns, key=score)
