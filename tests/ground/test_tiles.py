import json
import math
import re

import numpy as np
import pytest
import shapely

from priceroute.ground import delivery, sources, tiles
from priceroute.ground.delivery import tile_for_page, tiles_for_file
from priceroute.ground.shapes import Features, Shapes, write_shapes
from priceroute.ground.shore import shore_of
from priceroute.ground.sources import atlas_shapes, street_shapes
from priceroute.ground.streets import read_streets
from priceroute.ground.tiles import EXTENT, Square, cut_tile
from priceroute.roads.extracts import keep_extract_at
from tests.support.tiny_map import ON_ISLAND, at, write_tiny_map

IS_DRY = {"land": True, "island": True, "shore": True, "lake": False, "water": False}


@pytest.fixture(scope="module")
def atlas():
    return atlas_shapes().result()


@pytest.fixture(scope="module")
def streets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("streets")
    return shapes_from(read_streets(write_tiny_map(folder)), folder)


def shapes_from(features, folder):
    write_shapes(features, folder / "own.shapes")
    return Shapes(folder / "own.shapes")


def locate(point, zoom):
    """The square of a latitude and longitude, and the position in it."""
    x = (point[1] + 180) / 360 * 2**zoom
    y = (1 - math.log(math.tan(math.radians(45 + point[0] / 2))) / math.pi) / 2 * 2**zoom
    return Square(zoom, int(x), int(y)), np.array([x % 1, y % 1]) * EXTENT


def lines_of(path):
    steps = [np.array(re.findall(r"-?\d+", part), int).reshape(-1, 2) for part in path.split("m")[1:]]
    return np.split(np.concatenate(steps).cumsum(axis=0), np.cumsum([len(part) for part in steps])[:-1])


def is_dry(point, zoom, atlas, streets=None):
    """What a canvas would paint there last, by the winding rule."""
    square, position = locate(point, zoom)
    dry = False
    for kind, path in cut_tile(square, atlas, streets)["layers"]:
        angles = (np.unwrap(np.arctan2(*(ring - position).T)) for ring in lines_of(path))
        if kind in IS_DRY and round(sum(turn[-1] - turn[0] for turn in angles) / math.tau):
            dry = IS_DRY[kind]
    return dry


@pytest.mark.parametrize("zoom", [2, 6, 11])
def test_the_atlas_knows_land_from_water(atlas, zoom):
    land = {"Madrid": (40.4, -3.7), "Denver": (39.7, -105), "Alice Springs": (-23.7, 133.9), "Chukotka": (67, -177)}
    water = {"North Sea": (56, 3), "Lake Victoria": (-1, 33), "Caspian": (42, 50.5), "Pacific": (-40, -179.9)}
    assert {name for name, point in (land | water).items() if is_dry(point, zoom, atlas)} == set(land)


def test_small_towns_wait_for_a_closer_zoom(atlas):
    far, near = (
        {name for _, _, name, _ in cut_tile(locate((47.14, 9.52), zoom)[0], atlas, None)["towns"]} for zoom in (2, 10)
    )
    assert "Berlin" in far
    assert "Vaduz" in near - far


def test_an_extract_brings_its_own_coast_water_streets_and_towns(atlas, streets):
    points = {"town": at(4, 4), "island": ON_ISLAND, "sea": at(10, 24), "pond": at(12.5, 6.5)}
    assert {name for name, point in points.items() if is_dry(point, 13, atlas, streets)} == {"town", "island"}
    square, position = locate(at(10, 4), 13)
    tile = cut_tile(square, atlas, streets)
    drawn = shapely.MultiLineString(lines_of(dict(tile["layers"])["street"]))
    assert drawn.distance(shapely.Point(position)) < 2
    assert drawn.distance(shapely.Point(locate(at(10.5, 4.5), 13)[1])) > 50
    assert (*position.round(), "Westwick") in [town[:3] for town in tile["towns"]]
    assert "street" not in dict(cut_tile(locate(at(10, 4), 8)[0], atlas, streets)["layers"])


@pytest.mark.parametrize("seed", range(8))
def test_a_coast_that_is_cut_off_still_has_the_land_on_its_left(seed):
    rng = np.random.default_rng(seed)
    angles = np.linspace(0, math.tau, 300, endpoint=False)
    radii = 0.2 + sum(rng.uniform(0, 0.12 / waves) * np.sin(waves * angles + rng.random()) for waves in (3, 7, 19, 41))
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) * radii[:, None]
    ways = [ring[start : start + 11] for start in (*range(0, 90, 10), *range(150, 220, 10))]
    shore, water = (
        shapely.union_all(found.geometries) for found in shore_of(shapely.linestrings(rng.permutation(ways)))
    )
    probes = shapely.points(np.concatenate([ring[10:80], ring[160:210]]) + rng.normal(0, 0.002, (120, 2)))
    on_land = shapely.contains(shapely.Polygon(ring), probes)
    assert (shapely.contains(shore, probes) == on_land).all()
    assert (shapely.contains(water, probes) != on_land).all()


def test_a_crowded_tile_keeps_its_longest_streets(atlas, tmp_path, monkeypatch):
    monkeypatch.setattr(tiles, "_MOST_SHAPES", 5)
    rows = shapely.linestrings([[at(row, 0)[::-1], at(row, 1 + row / 2)[::-1]] for row in range(12)])
    cover = np.array([shapely.box(7, 45, 9, 47)])
    streets = shapes_from([Features("street", rows), Features("cover", cover)], tmp_path)
    square, _ = locate(at(0, 0), 10)
    kept = lines_of(dict(cut_tile(square, atlas, streets)["layers"])["street"])
    assert sorted(line[0, 1] for line in kept) == [round(locate(at(row, 0), 10)[1][1]) for row in range(11, 6, -1)]


def test_a_file_carries_whole_zooms_as_far_as_its_room_allows(atlas, monkeypatch):
    corners = [(51.5, 4.0), (52.4, 5.5)]
    monkeypatch.setattr(delivery, "MOST_BYTES", 500_000)
    carried = tiles_for_file(corners, None)
    zooms = {int(key.split("/")[0]) for key in carried}
    assert 300_000 < len(json.dumps(carried)) < 505_000
    assert {0, 8} <= zooms
    assert all("/".join(map(str, locate(corner, zoom)[0])) in carried for corner in corners for zoom in zooms)


def test_damaged_shapes_are_made_again_and_a_damaged_extract_leaves_the_atlas(atlas, tmp_path, caplog):
    extract, square = keep_extract_at(write_tiny_map(tmp_path)), locate(at(4, 4), 12)[0]
    (extract.folder / f"{sources._LAYOUT}.shapes").write_bytes(b"ARROW1 and then nothing")
    street_shapes(extract.key).result()
    assert tile_for_page(square, extract.key)["streets"]

    (extract.folder / f"{sources._LAYOUT}.shapes").unlink()
    extract.path.write_bytes(extract.path.read_bytes()[:300])
    assert street_shapes(extract.key).result() is None
    tile = tile_for_page(square, extract.key)
    assert (tile["layers"][0][0], tile["streets"], tile["unfinished"]) == ("land", False, False)
    assert "no background" in caplog.text
