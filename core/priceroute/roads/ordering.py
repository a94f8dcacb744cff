"""Readers of a map need its nodes, ways and relations in that order, each by rising ids above zero.

Files that an editor has saved, or that were joined from several, are valid without that.
`python -m priceroute.roads.ordering FILE` sorts one, in a process of its own because all of it is held in memory.
"""

import os
import sys
from itertools import islice
from pathlib import Path
from typing import Any

_FIRST_NEW_IDS = {"n": 15 * 10**9, "w": 2 * 10**9, "r": 10**9}  # above OpenStreetMap's own, and within OSRM's 34 bits


def is_in_order(path: Path) -> bool:
    import osmium

    try:
        osmium.apply(path, osmium.area.AreaManager().second_pass_handler())  # which checks the order, and quickly
    except RuntimeError:
        return False
    kinds = (osmium.osm.NODE, osmium.osm.WAY)
    return all(first.id > 0 for kind in kinds for first in islice(osmium.FileProcessor(path, kind), 1))


def put_in_order(path: Path) -> None:
    """In place. Of an object that is there twice, the later version is kept."""
    import osmium

    with osmium.io.Reader(path, osmium.osm.NOTHING) as reader:
        header = osmium.io.Header()
        if (box := reader.header().box()).valid():
            header.add_box(box)
    renumbered, ordered = path.with_name("renumbered.osm.pbf"), path.with_name("ordered.osm.pbf")
    with osmium.SimpleWriter(renumbered) as writer:
        for item in osmium.FileProcessor(path):
            writer.add(_renumbered(item))
    everything = osmium.MergeInputReader()
    everything.add_file(str(renumbered))
    with osmium.SimpleWriter(ordered, header=header) as writer:
        everything.apply(writer, simplify=True)
    os.replace(ordered, path)


def _renumbered(item: Any) -> Any:
    """An editor gives negative ids to what it has not uploaded."""
    id = _positive(item.type_str(), item.id)
    if item.is_way():
        return item.replace(id=id, nodes=[_positive("n", node.ref) for node in item.nodes])
    if item.is_relation():
        return item.replace(id=id, members=[(own.type, _positive(own.type, own.ref), own.role) for own in item.members])
    return item if id == item.id else item.replace(id=id)


def _positive(kind: str, id: int) -> int:
    return id if id > 0 else _FIRST_NEW_IDS[kind] - id


if __name__ == "__main__":
    put_in_order(Path(sys.argv[1]))
