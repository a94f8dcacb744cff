"""A made-up OpenStreetMap extract: two towns on one grid of streets, a lake, a river, a coast and an island.

Rows run east and columns north, a `STEP` apart. The grid is just large enough for OSRM to take it for a mainland, to
which it moves the places of the island.
"""

import io
import itertools

import osmium

from priceroute.model.scenario import Scenario

SIZE, STEP = 20, 0.002
SOUTH, WEST = 46.0, 8.0
ONE_WAY_ROW = 5  # eastwards only
ISLAND_ROW, ISLAND_COLUMNS = 10, (28, 29, 30, 31)
STREETS = {2: "Mill Lane", ONE_WAY_ROW: "Arrow Street", 9: "Market Street", 14: "Königstraße", 17: "Orchard Road"}
TOWNS = {"Westwick": ("1001", (10, 4)), "Eastby": ("1002", (10, 15))}  # postcode, and the row and column of its middle


def at(row, column):
    """Latitude and longitude."""
    return round(SOUTH + row * STEP, 7), round(WEST + column * STEP, 7)


# Street, number, postcode, town, (lat, lon). Each street has the numbers 1 to 4 in both towns.
ADDRESSES = [
    (street, str(number), postcode, town, at(row + 0.1, column - 4.5 + 2 * number))
    for row, street in STREETS.items()
    for town, (postcode, (_, column)) in TOWNS.items()
    for number in range(1, 5)
]
ON_ISLAND, IN_THE_FIELDS, ABROAD = at(ISLAND_ROW + 0.05, 29.5), at(-3, 8), (48.5, 11.0)


def write_tiny_map(folder):
    """Returns the file's path."""
    ids, nodes, ways = {}, [], []

    def node(point, tags=None):
        if tags or point not in ids:
            nodes.append(osmium.osm.mutable.Node(id=len(nodes) + 1, location=point[::-1], tags=tags or {}))
            return len(nodes) if tags else ids.setdefault(point, len(nodes))
        return ids[point]

    def way(cells, **tags):
        ways.append(osmium.osm.mutable.Way(id=len(ways) + 1, nodes=[node(at(*cell)) for cell in cells], tags=tags))

    for line in range(SIZE):
        rule = {"oneway": "yes"} if line == ONE_WAY_ROW else {}
        way([(line, c) for c in range(SIZE)], highway="residential", name=STREETS.get(line, f"Row {line}"), **rule)
        way([(r, line) for r in range(SIZE)], highway="primary" if line == 10 else "residential")
    way([(ISLAND_ROW, column) for column in ISLAND_COLUMNS], highway="residential", name="Gull Walk")
    way([(9, 27), (9, 32), (11, 32), (11, 27), (9, 27)], natural="coastline", place="island")
    way([(-5, 21), (8, 22), (16, 21), (24, 22)], natural="coastline")
    way([(12.2, 6.2), (12.2, 6.8), (12.8, 6.8), (12.8, 6.2), (12.2, 6.2)], natural="water", name="Mill Pond")
    way([(7.5, -2), (7.3, 6), (7.7, 13), (7.5, 22)], waterway="river", name="Wend")
    for street, number, postcode, town, point in ADDRESSES:
        node(point, {"addr:street": street, "addr:housenumber": number, "addr:postcode": postcode, "addr:city": town})
    for town, (_, cell) in TOWNS.items():
        node(at(*cell), {"place": "town", "name": town})

    header, path = osmium.io.Header(), folder / "tiny.osm.pbf"
    header.add_box(osmium.osm.Box(*at(-5, -2)[::-1], *at(24, 33)[::-1]))
    with osmium.SimpleWriter(path, header=header, overwrite=True) as writer:
        for item in itertools.chain(nodes, ways):
            writer.add(item)
    return path


def scenario_at(depots, customers, **keys):
    """Depots D1, D2, ... and customers C1, C2, ... at these latitudes and longitudes, all worth serving."""

    def places(letter, points, **values):
        return [{"id": f"{letter}{n}", "lat": lat, "lon": lon, **values} for n, (lat, lon) in enumerate(points, 1)]

    return Scenario.from_dict(
        {
            "format": 1,
            "name": "Tiny map",
            "coordinates": "latlon",
            "pricing": {"w": 5, "a": 1.5, "b": 0.1, "v": 1, "markups": [0.3, 0.6]},
            "fleet": {"capacity": 40, "cost_per_distance": 1},
            "depots": places("D", depots, fixed_cost=5),
            "customers": places("C", customers, demand=10),
            **keys,
        }
    )


def xml_map(ways, nodes=(), id_of=lambda number: number):
    """An .osm file as an editor saves it. Ways are pairs of cells and tags; nodes are pairs of a cell and tags."""

    def tagged(tags):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())

    cells = {cell: {} for line, _ in ways for cell in line} | dict(nodes)
    ids = {cell: id_of(number) for number, cell in enumerate(cells, 1)}
    items = [f'<node id="{ids[c]}" lat="{at(*c)[0]}" lon="{at(*c)[1]}">{tagged(cells[c])}</node>' for c in cells]
    for number, (line, tags) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{ids[cell]}"/>' for cell in line)
        items.append(f'<way id="{id_of(number)}">{refs}{tagged(tags)}</way>')
    return io.BytesIO(f'<osm version="0.6">{"".join(items)}</osm>'.encode())
