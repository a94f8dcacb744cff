"""Square pieces of the background, as `ground.js` paints them: each has only as much detail as its zoom can show."""

from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from priceroute.ground.shapes import Box, Found, Shapes

PIXELS = 512  # across a tile; the whole world is one tile at zoom 0
EXTENT = 4096  # units across a tile
DEEPEST_ATLAS, DEEPEST_STREETS = 11, 14  # closer up, these zooms are enlarged

# The zooms at which each kind shows, in the order of painting.
_ATLAS = {"land": range(99), "lake": range(99), "island": range(99), "river": range(4, 10)}
_ATLAS |= {"state": range(3, 99), "border": range(99)}
_STREETS_FROM = {"shore": 7, "water": 5, "river": 5, "lane": 13, "street": 10, "road": 8, "main_road": 6}
_STREETS_FROM |= {"highway": 5, "border": 5}
_AREAS = {"land", "lake", "island", "shore", "water"}
_MOST_SHAPES = 8_000  # of a kind in a tile
_TOWNS_ACROSS = 6
_MARGIN = 8  # pixels, for the width of a line just outside

Tile = dict[str, Any]


class Square(NamedTuple):
    zoom: int
    x: int
    y: int

    @property
    def exists(self) -> bool:
        return 0 <= self.zoom <= DEEPEST_STREETS and 0 <= min(self.x, self.y) <= max(self.x, self.y) < 2**self.zoom

    @property
    def pixel(self) -> float:
        return 1 / (PIXELS * 2**self.zoom)

    def box(self, margin: float = 0) -> Box:
        """With a margin in pixels."""
        side, more = PIXELS * self.pixel, margin * self.pixel
        return self.x * side - more, self.y * side - more, (self.x + 1) * side + more, (self.y + 1) * side + more

    def units(self, positions: np.ndarray) -> np.ndarray:
        return ((positions * 2**self.zoom - (self.x, self.y)) * EXTENT).round().astype(int)


@lru_cache(256)
def cut_tile(square: Square, atlas: Shapes, streets: Shapes | None) -> Tile:
    """`layers` has a kind and an SVG path each, and `towns` x, y, a name and a population."""
    cover = None
    if streets and square.zoom >= min(_STREETS_FROM.values()):
        cover = next(iter(streets.find("cover", square.box(), 1).geometries), None)
    layers = [
        (kind, _outside(cover, kind, _visible(atlas, kind, square)))
        for kind, zooms in _ATLAS.items()
        if square.zoom in zooms
    ]
    towns = _towns(square, atlas.find("town", square.box(), _MOST_SHAPES), cover)
    if streets and cover is not None:
        kinds = (kind for kind, zoom in _STREETS_FROM.items() if square.zoom >= zoom)
        layers += [(kind, _visible(streets, kind, square)) for kind in kinds]
        towns += _towns(square, streets.find("town", square.box(), _MOST_SHAPES), None)
    paths = [(kind, _path(square, geometries, kind in _AREAS)) for kind, geometries in layers]
    return {"layers": [layer for layer in paths if layer[1]], "towns": towns, "streets": cover is not None}


def _visible(shapes: Shapes, kind: str, square: Square) -> np.ndarray:
    smallest = (2 if kind in _AREAS else 0.3) * square.pixel
    return shapes.find(kind, square.box(_MARGIN), _MOST_SHAPES, smallest).geometries


def _outside(cover: shapely.Geometry | None, kind: str, geometries: np.ndarray) -> np.ndarray:
    """What the extract does not have better. A lake that its edge cuts is missing from it altogether."""
    if cover is None or kind in ("land", "state"):
        return geometries
    return geometries[~shapely.contains(cover, geometries)] if kind in _AREAS else shapely.difference(geometries, cover)


def _path(square: Square, geometries: np.ndarray, is_area: bool) -> str:
    parts = shapely.get_parts(shapely.clip_by_rect(geometries, *square.box(_MARGIN)))
    if is_area:  # holes must run the other way round
        rings = shapely.get_rings(shapely.orient_polygons(parts))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        parts = shapely.linestrings(points, indices=ring) if len(rings) else rings
    thinned = shapely.simplify(parts, 0.3 * square.pixel, preserve_topology=False)
    points, part = shapely.get_coordinates(thinned, return_index=True)
    units = square.units(points)
    starts = np.flatnonzero(np.diff(part, prepend=-1))
    steps = list(map(str, np.diff(units, axis=0, prepend=[[0, 0]]).ravel().tolist()))
    # After a relative move, further pairs are relative lines.
    path = "".join(f"m{' '.join(steps[2 * start : 2 * end])}" for start, end in pairwise([*starts, len(units)]))
    return path.replace(" -", "-")


def _towns(square: Square, found: Found, cover: shapely.Geometry | None) -> list[tuple[Any, ...]]:
    """The largest in each cell of a grid, so that the country has names as well as the city."""
    rows = np.flatnonzero(shapely.is_geometry(found.geometries) & ~shapely.contains(cover, found.geometries))
    units = square.units(shapely.get_coordinates(found.geometries[rows]))
    _, firsts = np.unique(units * _TOWNS_ACROSS // EXTENT, axis=0, return_index=True)
    return [(*units[at].tolist(), found.names[rows[at]], int(found.weights[rows[at]])) for at in firsts]
