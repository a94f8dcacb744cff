"""`python -m priceroute.roads.cutting EXTRACT OUT WEST SOUTH EAST NORTH` writes the roads of a box, and counts them.

osmium's own trackers of ids take over a GB for any real map, so the ids are kept in arrays.
"""

import sys
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import EntityFilter, KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from priceroute.roads.boxes import Box

_LONG_WAY_ROUND = 100  # km beyond the box in which main roads are kept, for the way round a lake or a mountain
_MAIN = {f"{kind}{link}" for kind in ("motorway", "trunk", "primary", "secondary") for link in ("", "_link")}
_NO_CARS = {"footway", "path", "cycleway", "steps", "bridleway", "corridor", "platform", "proposed"}
_FOR_CARS = ("motorcar", "motor_vehicle", "vehicle", "access")
_CROSSINGS = ("ferry", "shuttle_train")
_OF_NODES = ("highway", "barrier", "traffic_calming", *_FOR_CARS)
_UNITS = 1e7  # of a position, in a degree


def cut(extract: Path, out: Path, box: Box) -> int:
    """Whole ways, with their nodes and turn restrictions. Its notes go beside `out`."""
    ways, notes, way_ids = out.with_name("ways.osm.pbf"), out.with_name("positions.bin"), array("q")
    ids, positions = array("q"), array("i")
    with osmium.SimpleWriter(ways) as writer:
        for way in _roads(extract, box, notes):
            writer.add_way(way)
            way_ids.append(way.id)
            for node in way.nodes:
                if (location := node.location).valid():
                    ids.append(node.ref)
                    positions.extend((location.x, location.y))
    wanted, first = np.unique(ids, return_index=True)
    with osmium.SimpleWriter(out) as writer:
        for node in _nodes(extract, wanted, np.reshape(positions, (-1, 2))[first]):
            writer.add_node(node)
        osmium.apply(ways, writer)
        kept = set(way_ids)
        rule: Any
        for rule in osmium.FileProcessor(extract, RELATION).with_filter(TagFilter(("type", "restriction"))):
            if all(member.ref in kept for member in rule.members if member.type == "w"):
                writer.add_relation(rule)
    return len(way_ids)


def _roads(extract: Path, box: Box, notes: Path) -> Iterator[Any]:
    """The positions of all nodes are noted on disk, where they take no memory that something else needs."""
    wider = box.widened(_LONG_WAY_ROUND)
    reader = osmium.FileProcessor(extract, NODE | WAY).with_locations(f"sparse_file_array,{notes}")
    way: Any
    for way in reader.with_filter(EntityFilter(WAY)).with_filter(KeyFilter("highway", "route")):
        tags, nodes = way.tags, way.nodes
        kind, is_crossing = tags.get("highway"), tags.get("route") in _CROSSINGS
        if not is_crossing and (kind is None or (kind in _NO_CARS and not any(key in tags for key in _FOR_CARS))):
            continue
        west, south, east, north = wider if is_crossing or kind in _MAIN else box
        samples = (nodes[at].location for at in (0, len(nodes) // 2, len(nodes) - 1) if len(nodes))
        if points := [(location.lon, location.lat) for location in samples if location.valid()]:
            lons, lats = zip(*points, strict=True)
            if min(lons) <= east and max(lons) >= west and min(lats) <= north and max(lats) >= south:
                yield way


def _nodes(extract: Path, ids: Any, positions: Any) -> Iterator[Any]:
    """In the order of their ids. Only gates, signals and the like are read again, for their tags."""
    tagged = iter(osmium.FileProcessor(extract, NODE).with_filter(KeyFilter(*_OF_NODES)))
    ahead: Any = next(tagged, None)
    for id, position in zip(map(int, ids), positions, strict=True):
        while ahead is not None and ahead.id < id:
            ahead = next(tagged, None)
        if ahead is not None and ahead.id == id:
            yield ahead
        else:
            yield osmium.osm.mutable.Node(id=id, location=osmium.osm.Location(*(position / _UNITS).tolist()))


if __name__ == "__main__":
    print(cut(Path(sys.argv[1]), Path(sys.argv[2]), Box(*map(float, sys.argv[3:]))))
