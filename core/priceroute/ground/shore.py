"""Land and sea along an extract's coast, where the coarse atlas would put a harbour's streets under water."""

from collections.abc import Iterator

import numpy as np
import shapely

from priceroute.ground.shapes import Features, polygons_of

_REACH = 0.03  # degrees either side of the coast, which is more than the atlas errs by
_STEP_ASIDE = 1e-7  # degrees


def shore_of(coast: np.ndarray) -> Iterator[Features]:
    """The coast cuts a band along itself into faces. OpenStreetMap draws it with the land on its left."""
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coast), directed=True))
    lines = lines[shapely.is_closed(lines) | (shapely.length(lines) > _REACH / 3)]  # a scrap says nothing of the sides
    if not len(lines):
        return
    band = shapely.union_all(shapely.buffer(shapely.simplify(lines, _REACH / 10), _REACH, quad_segs=2))
    cuts = shapely.union_all([band.boundary, *lines, *_ways_out(lines[~shapely.is_closed(lines)], band)])
    faces = shapely.get_parts(shapely.polygonize([cuts]))
    faces = faces[shapely.intersects(band, shapely.point_on_surface(faces))]
    on_left, on_right = (_count_in(faces, _beside(lines, side)) for side in (1, -1))
    yield Features("shore", polygons_of(faces[on_left > on_right]))
    yield Features("water", polygons_of(faces[on_left < on_right]))


def _ways_out(cut_off: np.ndarray, band: shapely.Geometry) -> np.ndarray:
    """From each loose end onwards, then to just past the edge of the band, so that the two sides stay apart."""

    def at(*distances: float) -> np.ndarray:
        return shapely.get_coordinates(shapely.line_interpolate_point(cut_off[:, None], distances))

    ends, before = at(0, 1e9), at(_REACH / 3, -_REACH / 3)
    onwards = ends + (ends - before) / 2
    edge = shapely.get_coordinates(shapely.shortest_line(shapely.points(onwards), band.boundary))[1::2]
    return shapely.linestrings(np.stack([ends, onwards, edge + (edge - onwards) / 100], axis=1))


def _beside(lines: np.ndarray, side: int) -> np.ndarray:
    """A point to the left (1) or right (-1) of each segment."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero(line[1:] == line[:-1])
    along = points[starts + 1] - points[starts]
    left = along[:, ::-1] * (-1, 1) / np.linalg.norm(along, axis=1, keepdims=True)
    return shapely.points(points[starts] + along / 2 + side * _STEP_ASIDE * left)


def _count_in(faces: np.ndarray, points: np.ndarray) -> np.ndarray:
    return np.bincount(shapely.STRtree(points).query(faces, "contains")[0], minlength=len(faces))
