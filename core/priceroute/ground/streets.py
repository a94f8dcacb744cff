"""Streets, water, borders and towns from an OpenStreetMap extract."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import osmium
import shapely

from priceroute.ground.shapes import Features, polygons_of
from priceroute.ground.shore import shore_of

_ROADS = {
    "highway": ("motorway", "trunk"),
    "main_road": ("primary",),
    "road": ("secondary", "tertiary", "motorway_link", "trunk_link", "primary_link"),
    "street": ("residential", "unclassified", "living_street", "road", "secondary_link", "tertiary_link"),
    "lane": ("service", "pedestrian"),
}
_LINES = {
    **{("highway", value): kind for kind, values in _ROADS.items() for value in values},
    ("waterway", "river"): "river",
    ("waterway", "canal"): "river",
    ("natural", "coastline"): "coast",
    ("admin_level", "2"): "border",
}
_WATER = (("natural", "water"), ("waterway", "riverbank"), ("landuse", "reservoir"))
_USUAL_POPULATION = {"city": 100_000, "town": 10_000, "suburb": 2_000, "village": 1_000, "quarter": 500, "hamlet": 50}
_COVER_STEP = 0.01  # degrees
_AT_ONCE = 100_000  # geometries take several times the room of their bytes


def read_streets(extract: Path) -> Iterator[Features]:
    """With one more shape, the `cover`: where the extract takes the place of the atlas."""
    encoded, towns = _scan(extract)
    reached = [np.empty((0, 2))]
    yield from shore_of(shapely.from_wkb(encoded.pop("coast", [])))
    for kind, own in encoded.items():
        for start in range(0, len(own), _AT_ONCE):
            geometries = shapely.from_wkb(own[start : start + _AT_ONCE])
            if kind == "water":
                yield Features(kind, polygons_of(geometries))
                continue
            joined = shapely.line_merge(shapely.multilinestrings(geometries))  # long lines thin out better
            yield Features(kind, shapely.get_parts(joined))
            if kind != "river":
                reached.append(np.unique((shapely.get_coordinates(joined) / _COVER_STEP).round(), axis=0))
    cover = shapely.concave_hull(shapely.multipoints(np.concatenate(reached) * _COVER_STEP), 0.1)
    yield Features("cover", np.array([cover.buffer(_COVER_STEP, quad_segs=2).simplify(_COVER_STEP / 2)]))
    if towns:
        positions, names, populations = zip(*towns, strict=True)
        yield Features("town", shapely.points(positions), names, populations)


def _scan(extract: Path) -> tuple[dict[str, list[bytes]], list[tuple[tuple[float, float], str, int]]]:
    wanted = osmium.filter.TagFilter(*_LINES, *_WATER, *(("place", value) for value in _USUAL_POPULATION))
    reader = osmium.FileProcessor(extract).with_areas(osmium.filter.TagFilter(*_WATER)).with_filter(wanted)
    factory, keys = osmium.geom.WKBFactory(), dict.fromkeys(key for key, _ in _LINES)
    encoded, towns = defaultdict(list), []
    for found in reader:
        tags = found.tags
        with suppress(RuntimeError, osmium.InvalidLocationError):  # a shape that the edge of the extract has cut
            if isinstance(found, osmium.osm.Way):
                for key in keys:
                    if kind := _LINES.get((key, tags.get(key) or "")):
                        encoded[kind].append(bytes.fromhex(factory.create_linestring(found)))
            elif isinstance(found, osmium.osm.Area) and any(tags.get(key) == value for key, value in _WATER):
                encoded["water"].append(bytes.fromhex(factory.create_multipolygon(found)))
            elif isinstance(found, osmium.osm.Node) and tags.get("place") in _USUAL_POPULATION and "name" in tags:
                stated = (tags.get("population") or "")[:9]
                population = int(stated) if stated.isdecimal() else _USUAL_POPULATION[tags["place"]]
                towns.append(((found.lon, found.lat), tags["name"], population))
    return encoded, towns
