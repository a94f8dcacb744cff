"""Land and sea along an extract's coast, where the atlas is too coarse: it would put a harbour's streets under water."""

from collections.abc import Iterator

import numpy as np
import shapely

from priceroute.ground.shapes import Features, polygons_of

_REACH = 0.03  # degrees either side of the coast, which is more than the atlas errs by
_STEP_ASIDE = 1e-7  # degrees


def shore_of(coast: np.ndarray) -> Iterator[Features]:
    """The coast cuts a band along itself into faces. OpenStreetMap draws it with the land on its left."""
    if not len(coast):
        return
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coast), directed=True))
    band = shapely.union_all(shapely.buffer(shapely.simplify(lines, _REACH / 10), _REACH, quad_segs=2))
    cut_off = lines[~shapely.is_closed(lines)]
    ends = np.concatenate([shapely.get_point(cut_off, 0), shapely.get_point(cut_off, -1)])
    cuts = shapely.union_all([band.boundary, *lines, *_ways_out(ends, band)])
    faces = shapely.get_parts(shapely.polygonize([cuts]))
    faces = faces[shapely.intersects(band, shapely.point_on_surface(faces))]
    on_left, on_right = (_count_in(faces, _beside(lines, side)) for side in (1, -1))
    yield Features("shore", polygons_of(faces[on_left > on_right]))
    yield Features("water", polygons_of(faces[on_left < on_right]))


def _ways_out(ends: np.ndarray, band: shapely.Geometry) -> np.ndarray:
    """From where the extract cuts the coast off to just past the edge of the band, so that the sides stay apart."""
    ways = shapely.get_coordinates(shapely.shortest_line(ends, band.boundary)).reshape(-1, 2, 2)
    ways[:, 1] += 0.01 * (ways[:, 1] - ways[:, 0])
    return shapely.linestrings(ways)


def _beside(lines: np.ndarray, side: int) -> np.ndarray:
    """A point to the left (1) or right (-1) of each segment."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero(line[1:] == line[:-1])
    along = points[starts + 1] - points[starts]
    left = along[:, ::-1] * (-1, 1) / np.linalg.norm(along, axis=1, keepdims=True)
    return shapely.points(points[starts] + along / 2 + side * _STEP_ASIDE * left)


def _count_in(faces: np.ndarray, points: np.ndarray) -> np.ndarray:
    return np.bincount(shapely.STRtree(points).query(faces, "contains")[0], minlength=len(faces))
