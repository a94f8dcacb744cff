"""What an OpenStreetMap extract knows of addresses, written into the tables of an index."""

import contextlib
import itertools
import math
import re
import sqlite3
from collections.abc import Iterable, Iterator
from statistics import fmean
from typing import Any

from priceroute.addresses.spelling import postcode_key, street_key, town_key
from priceroute.figures.drawing import Point
from priceroute.model.errors import InputError
from priceroute.roads.extracts import Extract
from priceroute.roads.native_paths import allow_any_letters
from priceroute.roads.watch import Watch

# The kinds of place, with the people that one is taken to have.
SETTLEMENTS = {"city": 100_000, "town": 10_000, "village": 1_000}
QUARTERS = {"borough": 500, "suburb": 500, "quarter": 100, "neighbourhood": 100, "hamlet": 100}
_OTHER_NAMES = ("alt_name", "official_name", "short_name", "name:")
_NO_STREETS = {"bus_stop", "platform", "proposed", "elevator", "via_ferrata"}
_SHORTEST_STEP, _LONGEST_STEP = 0.0004, 0.003  # degrees between the points that are kept of a street
_CELL = 0.003  # degrees

_TABLES = """
CREATE TABLE spots (key, name, lat, lon, number, town, postcode);
CREATE TABLE places (key, name, lat, lon, kind);
CREATE TABLE outlines (key, level, shape);
"""
_SUMMARIES = f"""
CREATE INDEX spots_by_key ON spots (key);
CREATE INDEX outlines_by_key ON outlines (key);
CREATE TABLE streets AS SELECT DISTINCT key FROM spots WHERE key != '';
CREATE TABLE cells AS SELECT avg(lat) AS lat, avg(lon) AS lon, town, postcode FROM spots
    WHERE town != '' OR postcode != '' GROUP BY round(lat / {_CELL}), round(lon / {_CELL}), town, postcode;
"""

Row = tuple[str, tuple[Any, ...]]  # with its table


def fill_from(extract: Extract, watch: Watch, database: sqlite3.Connection) -> None:
    """A spot is a house, or a point on a street, which has no number. A cell sums up the houses of a few blocks."""
    import osmium

    allow_any_letters()
    database.executescript(_TABLES)
    borders = osmium.filter.TagFilter(("boundary", "administrative"))
    wanted = osmium.filter.KeyFilter("addr:housenumber", "addr:postcode", "highway", "place", "boundary")
    try:
        for item in osmium.FileProcessor(extract.path).with_areas(borders).with_filter(wanted):
            watch.heed_stop()
            for table, values in _rows(item):
                database.execute(f"INSERT INTO {table} VALUES ({','.join('?' * len(values))})", values)
    except (RuntimeError, UnicodeError):
        raise InputError(
            f"PriceRoute's copy of {extract.name} is damaged, unsorted or gone; give the file again."
        ) from None
    database.executescript(_SUMMARIES)


def _rows(item: Any) -> Iterator[Row]:
    if not (item.is_node() or item.is_way()):
        yield from _outline(item) if item.is_area() else ()
        return
    tags = dict(item.tags)
    name, number, postcode = (tags.get(key, "").strip() for key in ("name", "addr:housenumber", "addr:postcode"))
    if not (name or number or postcode) or not (points := _points([item] if item.is_node() else item.nodes)):
        return
    middle = fmean(lat for lat, _ in points), fmean(lon for _, lon in points)
    if number or postcode:
        street = tags.get("addr:street") or tags.get("addr:place", "")
        yield "spots", (street_key(street), street, *middle, number, tags.get("addr:city", ""), postcode_key(postcode))
    if name and (kind := tags.get("place")) in SETTLEMENTS | QUARTERS:
        yield from (("places", (key, name, *middle, kind)) for key in _town_keys(tags))
    elif name and (kind == "square" or (item.is_way() and tags.get("highway", "proposed") not in _NO_STREETS)):
        some = set(_evenly(points))
        for key in set(map(street_key, _names(tags))):
            yield from (("spots", (key, name, *point, "", "", "")) for point in sorted(some))


def _outline(area: Any) -> Iterator[Row]:
    import osmium

    level = area.tags.get("admin_level", "")
    if area.tags.get("boundary") == "administrative" and level.isdecimal() and int(level) >= 4:
        with contextlib.suppress(RuntimeError):  # the extract's edge cuts through it
            shape = osmium.geom.WKBFactory().create_multipolygon(area)
            yield from (("outlines", (key, int(level), shape)) for key in _town_keys(dict(area.tags)))


def _points(nodes: Iterable[Any]) -> list[Point]:
    return [(spot.lat, spot.lon) for node in nodes if (spot := node.location).valid()]


def _evenly(points: list[Point]) -> Iterator[Point]:
    """Few where the way has many, and more where a long straight piece would look like a gap in the street."""
    kept = points[:1]
    for point in points[1:-1]:
        if math.dist(point, kept[-1]) >= _SHORTEST_STEP:
            kept.append(point)
    for (lat, lon), end in itertools.pairwise([*kept, points[-1]]):
        steps = min(math.ceil(math.dist((lat, lon), end) / _LONGEST_STEP), 100)
        yield from ((lat + (end[0] - lat) * n / steps, lon + (end[1] - lon) * n / steps) for n in range(steps))
    yield points[-1]


def _names(tags: dict[str, str]) -> list[str]:
    names = (name for key, name in tags.items() if key == "name" or key.startswith(_OTHER_NAMES))
    return [part for name in names for part in name.split(";")]


def _town_keys(tags: dict[str, str]) -> set[str]:
    """Also of each half of a name in two languages."""
    return {town_key(part) for name in _names(tags) for part in (name, *re.split(" - | ?/ ?", name))}
