"""Tiles for a page, one at a time as the browser asks, and for a file that must carry its own."""

import itertools
import json
from concurrent.futures import wait

import numpy as np

from priceroute.ground.shapes import Shapes, project
from priceroute.ground.sources import atlas_shapes, street_shapes
from priceroute.ground.tiles import DEEPEST_ATLAS, DEEPEST_STREETS, PIXELS, Square, Tile, cut_tile

MOST_BYTES = 1_500_000
_MOST_TILES = 64  # of one zoom
_BROWSERS_WAIT, _FILES_WAIT = 0.2, 60  # seconds, for shapes that are still being made
_VIEW = np.array([1200, 600])  # pixels


def tile_for_page(square: Square, roads: str | None) -> Tile:
    """One that is `unfinished` is worth asking for again."""
    atlas, streets, unfinished = _shapes(roads, _BROWSERS_WAIT)
    return (cut_tile(square, atlas, streets) if atlas else {}) | {"unfinished": unfinished}


def tiles_for_file(points: list[tuple[float, float]], roads: str | None) -> dict[str, Tile]:
    """By "zoom/x/y": a view of these latitudes and longitudes, then wider and closer ones that there is room for."""
    atlas, streets, _ = _shapes(roads, _FILES_WAIT)
    if not (atlas and points):
        return {}
    places, deepest = project(np.array(points)[:, ::-1]), DEEPEST_STREETS if streets else DEEPEST_ATLAS
    low, high = places.min(axis=0), places.max(axis=0)
    first = int(np.clip(np.log2(np.min(_VIEW / PIXELS / np.maximum(high - low, 1e-9))), 0, deepest))
    by_need = (first, 0, first - 1, first + 1, first - 3, *range(first + 2, deepest + 1))
    tiles: dict[str, Tile] = {}
    room = MOST_BYTES
    for zoom in dict.fromkeys(zoom for zoom in by_need if 0 <= zoom <= deepest):
        middle, reach = (low + high) / 2, _VIEW / 2 / PIXELS / 2**zoom if zoom <= first + 1 else 0
        level, size = {}, 0
        for square in _squares(zoom, np.minimum(low, middle - reach), np.maximum(high, middle + reach)):
            level["/".join(map(str, square))] = tile = cut_tile(square, atlas, streets)
            if (size := size + len(json.dumps(tile))) > room and zoom != first:
                break  # part of a zoom would look like a town that ends in a straight line
        else:
            tiles, room = tiles | level, room - size
    return tiles


def _squares(zoom: int, low: np.ndarray, high: np.ndarray) -> list[Square]:
    """Those that cover a box, or none if they are too many."""
    first, last = ((corner * 2**zoom).clip(0, 2**zoom - 1).astype(int) for corner in (low, high))
    if np.prod(last - first + 1) > _MOST_TILES:
        return []
    return [Square(zoom, x, y) for x, y in itertools.product(*map(range, first, last + 1))]


def _shapes(roads: str | None, patience: float) -> tuple[Shapes | None, Shapes | None, bool]:
    """The atlas and the streets as far as they are at hand, and whether more is to come."""
    futures = (atlas_shapes(), street_shapes(roads))
    done, coming = wait(filter(None, futures), patience)
    atlas, streets = (future.result() if future and future in done else None for future in futures)
    return atlas, streets, bool(coming)
