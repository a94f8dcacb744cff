"""The streets, towns and postcodes of one extract, and which lies in which."""

import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.addresses.extract_tables import QUARTERS, SETTLEMENTS, fill_from
from priceroute.addresses.globe import in_space, km_from, middle_of
from priceroute.addresses.index import Index
from priceroute.addresses.matches import OSM, Candidate
from priceroute.addresses.spelling import district_of, street_key, town_key
from priceroute.addresses.towns import Town
from priceroute.figures.drawing import Point
from priceroute.roads.extracts import Extract
from priceroute.roads.watch import UNWATCHED, Step, Watch

_LEAST_LIKENESS, _MOST_ALIKE = 75, 12
_QUARTER, _VILLAGE, _TOWN, _POSTCODE = 1.5, 2.0, 8.0, 0.5  # km: how far a name holds from where it was seen
_MUNICIPALITY = 7  # the first `admin_level` that is no county


class Spot(NamedTuple):
    """A house or a point on a street. Its town and postcode are empty unless the map states them."""

    street: str
    point: Point
    number: str
    town: str
    postcode: str


class _Nearest:
    """Labelled points."""

    def __init__(self, labelled: Sequence[tuple[Point, str]]) -> None:
        from scipy.spatial import KDTree

        self._tree = KDTree(in_space([point for point, _ in labelled]))
        self._labels = [*(label for _, label in labelled), ""]

    def labels(self, points: Sequence[Point], within: float) -> list[str]:
        return [self._labels[index] for index in self._tree.query(in_space(points), distance_upper_bound=within)[1]]


def address_index(extract: Extract, watch: Watch = UNWATCHED) -> Index:
    return Index(extract.folder, "addresses", partial(fill_from, extract, watch))


def index_addresses(
    extract: Extract, *, report: Callable[[Step], None] | None = None, stop: threading.Event | None = None
) -> None:
    """Ahead of their first use, as a job that can be stopped."""
    watch = Watch(report, stop).stage(f"Reading the addresses of {extract.name}", 0, 1)
    address_index(extract, watch).rows("SELECT key FROM streets LIMIT 1")


class Gazetteer:
    def __init__(self, extract: Extract) -> None:
        self._index = address_index(extract)
        self.spots, self._outlines, self.postcode = (
            cache(self._spots),
            cache(self._read_outlines),
            cache(self._postcode),
        )

    def has_street(self, name: str) -> bool:
        return street_key(name) in self._streets

    def streets_like(self, key: str) -> list[tuple[str, float]]:
        """Other keys, each with its likeness out of 100."""
        from rapidfuzz import fuzz, process

        found = process.extract(key, self._keys, scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS, limit=_MOST_ALIKE)
        return [(other, score) for other, score, _ in found if other != key]

    def has_town(self, name: str) -> bool:
        key = town_key(name)
        return bool(key) and (key in self._places or key in self._postal_towns or bool(self._outlines(key)))

    def towns_named(self, name: str) -> list[Town]:
        return [town for town, _ in self._places.get(town_key(name), ())]

    def towns_at(self, points: Sequence[Point]) -> list[str]:
        """Going by the nearest house that states one, or the nearest town's centre."""
        return self._town_signs.labels(points, _TOWN)

    def districts_at(self, spots: Sequence[Spot]) -> list[str]:
        guesses = self._postcode_signs.labels([spot.point for spot in spots], _POSTCODE)
        return [district_of(spot.postcode or guess) for spot, guess in zip(spots, guesses, strict=True)]

    def lie_in(self, spots: Sequence[Spot], name: str) -> NDArray[np.bool_]:
        """Which are in the town of this name: by their own word, by its border, or else by their neighbours."""
        from shapely import contains_xy

        key, points = town_key(name), [spot.point for spot in spots]
        found = np.array([town_key(spot.town) == key for spot in spots])
        for outline in (outlines := self._outlines(key)):
            found |= contains_xy(outline, np.flip(points, axis=1))
        if found.any() and not outlines and key not in self._places:  # only its houses name it
            signs = _Nearest([(spot.point, town_key(spot.town)) for spot in spots if spot.town])
            found |= [label == key for label in signs.labels(points, _VILLAGE)]
        for town, kind in self._places.get(key, ()):
            if any(contains_xy(outline, *town.point[::-1]) for outline in outlines):
                continue
            if kind in QUARTERS:
                found |= km_from(town.point, points) < _QUARTER
                continue
            guesses = zip(spots, self.towns_at(points), strict=True)
            found |= [not spot.town and guess == town.name for spot, guess in guesses]
            if kind == "village":  # its post often goes by the name of a larger one
                found |= [centre == town.name for centre in self._centres.labels(points, _VILLAGE)]
        return found

    def _postcode(self, key: str) -> Candidate | None:
        """The middle of the houses that have it, or else of its district."""
        cells = self._districts.get(district_of(key), [])
        own = [cell for cell in cells if cell.postcode == key and district_of(key) != key.lstrip("0")]
        if not (points := [cell.point for cell in own or cells]):
            return None
        middle = middle_of(points)
        towns = Counter(cell.town for cell in own or cells if cell.town).most_common(1)
        code = key if own or district_of(key) == key.lstrip("0") else district_of(key)
        label = f"{code} {towns[0][0] if towns else self.towns_at([middle])[0]}".strip()
        reach = max(float(np.quantile(km_from(middle, points), 0.9)), 0.2 if own else 1)
        return Candidate(middle, "postcode", label, OSM, reach)

    def _spots(self, key: str) -> list[Spot]:
        rows = self._index.rows("SELECT name, lat, lon, number, town, postcode FROM spots WHERE key = ?", key)
        return [Spot(name, (lat, lon), *rest) for name, lat, lon, *rest in rows]

    def _read_outlines(self, key: str) -> list[Any]:
        from shapely import from_wkb

        rows = self._index.rows("SELECT level, shape FROM outlines WHERE key = ?", key)
        least = min(max((level for level, _ in rows), default=0), _MUNICIPALITY)  # not the county of the same name
        return [from_wkb(shape) for level, shape in rows if level >= least]

    @cached_property
    def _keys(self) -> list[str]:
        return [key for (key,) in self._index.rows("SELECT key FROM streets")]

    @cached_property
    def _streets(self) -> frozenset[str]:
        return frozenset(self._keys)

    @cached_property
    def _places(self) -> dict[str, list[tuple[Town, str]]]:
        places = defaultdict(list)
        for key, name, lat, lon, kind in self._index.rows("SELECT * FROM places WHERE key != ''"):
            places[key].append((Town(name, (lat, lon), (SETTLEMENTS | QUARTERS)[kind], source=OSM), kind))
        return dict(places)

    @cached_property
    def _cells(self) -> list[Spot]:
        return [Spot("", (lat, lon), "", *rest) for lat, lon, *rest in self._index.rows("SELECT * FROM cells")]

    @cached_property
    def _postal_towns(self) -> set[str]:
        return {town_key(cell.town) for cell in self._cells}

    @cached_property
    def _districts(self) -> dict[str, list[Spot]]:
        districts = defaultdict(list)
        for cell in self._cells:
            districts[district_of(cell.postcode)].append(cell)
        return {district: cells for district, cells in districts.items() if district}

    @cached_property
    def _settlements(self) -> list[tuple[Point, str]]:
        places = (place for namesakes in self._places.values() for place in namesakes)
        return sorted({(town.point, town.name) for town, kind in places if kind in SETTLEMENTS})

    @cached_property
    def _centres(self) -> _Nearest:
        return _Nearest(self._settlements)

    @cached_property
    def _town_signs(self) -> _Nearest:
        names = {town_key(name): name for _, name in self._settlements}  # which leaves out mappers' slips
        houses = [(cell.point, names[key]) for cell in self._cells if (key := town_key(cell.town)) in names]
        return _Nearest(self._settlements + houses)

    @cached_property
    def _postcode_signs(self) -> _Nearest:
        return _Nearest([(cell.point, cell.postcode) for cell in self._cells if cell.postcode])
