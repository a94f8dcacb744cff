"""Extracts, their prepared roads and the engine's process, when things go wrong."""

import contextlib
import io
import json
import os
import platform
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import osmium
import psutil
import pytest

from priceroute.locations import data_folder
from priceroute.model.errors import InputError
from priceroute.roads import engine, extracts
from priceroute.roads.building import built_folder
from priceroute.roads.extracts import all_extracts, find_extract, keep_extract, keep_extract_at
from priceroute.roads.measuring import measure_roads
from priceroute.roads.networks import network_of, open_network
from priceroute.roads.troubles import troubles_of
from tests.support.tiny_map import at, scenario_at

SCENARIO = scenario_at([at(2, 2)], [at(7, 7), at(3, 12)])


def engines():
    """Those that work in this test's data folder."""
    found = []
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if child.name().startswith("osrm-") and Path(child.cwd()).is_relative_to(data_folder().resolve()):
                found.append(child)
    return found


def kill_engines():
    for process in engines():
        process.kill()
        process.wait()


@pytest.mark.parametrize(
    "damage", [lambda b: b[:-40], lambda b: b[:500] + b"x" * 9 + b[509:], lambda b: b"", bytes.hex]
)
def test_a_damaged_extract_is_refused_and_not_kept(tiny_map, damage):
    content = damage(tiny_map.read_bytes())
    with pytest.raises(InputError, match=r"town\.osm\.pbf is damaged"):
        keep_extract("town.osm.pbf", io.BytesIO(content if isinstance(content, bytes) else content.encode()))
    assert list((data_folder() / "roads").iterdir()) == []


def test_the_size_limit_and_a_missing_file_are_named(tiny_map, monkeypatch):
    with pytest.raises(InputError, match="There is no file"):
        keep_extract_at(tiny_map.parent)
    monkeypatch.setattr(extracts, "MAX_EXTRACT_BYTES", 100)
    with pytest.raises(InputError, match="the limit for a map"):
        keep_extract_at(tiny_map)


def test_xml_is_packed(tiny_map, tmp_path):
    with osmium.SimpleWriter(tmp_path / "map.osm") as writer:
        osmium.apply(tiny_map, writer)
    ids = [
        [item.id for item in osmium.FileProcessor(p)] for p in (keep_extract_at(tmp_path / "map.osm").path, tiny_map)
    ]
    assert ids[0] == ids[1]


def test_a_visitors_extract_is_found_only_by_its_own_key(tiny_map):
    first, second = (
        keep_extract("a.pbf", io.BytesIO(tiny_map.read_bytes()), data_folder() / "files" / id) for id in "12"
    )
    assert (find_extract(first.key), find_extract(second.key), all_extracts()) == (first, second, [])
    assert len({first.digest, second.digest, keep_extract_at(tiny_map).digest}) == 3
    assert [find_extract(key) for key in (str(tiny_map), f"x ({tiny_map})", "x (*)", "", None)] == [None] * 5


def test_damaged_roads_are_built_again_and_a_damaged_copy_is_asked_for_again(extract, tiny_map):
    sound = measure_roads(SCENARIO, extract)
    part = built_folder(engine.find_engine(), extract) / "map.osrm.mldgr"
    part.write_bytes(bytes(part.stat().st_size))
    with pytest.raises(InputError, match="damaged or gone; measure the roads again"):
        open_network(extract, SCENARIO)
    extract.path.write_bytes(b"")
    with pytest.raises(InputError, match="give the file again"):
        measure_roads(SCENARIO, extract)
    mended = measure_roads(SCENARIO, keep_extract_at(tiny_map))
    assert (mended.scenario, sound.notes) == (sound.scenario, [])
    assert "built again" in mended.notes[0]


def test_a_map_without_roads_for_cars_gives_a_message(extract):
    nodes = '<node id="1" lat="46" lon="8"/><node id="2" lat="46" lon="8.1"/>'
    path = f'<osm version="0.6">{nodes}<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="steps"/></way></osm>'
    with pytest.raises(InputError, match=r"could not prepare walk\.osm"):
        measure_roads(SCENARIO, keep_extract("walk.osm", io.BytesIO(path.encode())))


def test_a_stop_while_building_leaves_nothing_behind(extract):
    shutil.rmtree(built_folder(engine.find_engine(), extract))
    stop = threading.Event()
    with pytest.raises(InputError, match="Stopped"):
        measure_roads(SCENARIO, extract, stop=stop, report=lambda step: "Reading" in step.doing and stop.set())
    assert (sorted(os.listdir(extract.folder)), engines()) == (["map.osm.pbf", "name.txt"], [])


def test_a_killed_engine_gives_a_message_and_starts_anew(extract):
    with pytest.raises(InputError, match="ended unexpectedly"):
        measure_roads(SCENARIO, extract, report=lambda step: "Measuring" in step.doing and kill_engines())
    scenario = measure_roads(SCENARIO, extract).scenario
    with network_of(scenario) as network:
        kill_engines()
        assert network.engine.wait(30)
    assert troubles_of(scenario) == []


def test_the_engine_listens_on_loopback_and_ends_with_a_killed_parent(extract):
    script = (
        "import json, sys; from priceroute.roads.networks import *; "
        "network = open_network(find_source(sys.argv[1]), Scenario.from_dict(json.loads(sys.argv[2])));"
        " print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-c", script, extract.key, json.dumps(SCENARIO.to_dict())], **pipes
    ) as parent:
        parent.stdout.readline()
        (process,) = engines()
        assert {connection.laddr.ip for connection in process.net_connections()} == {"127.0.0.1"}
        parent.kill()
    assert psutil.wait_procs([process], 30)[1] == []


def test_a_computer_without_a_wheel_is_told_why(monkeypatch):
    monkeypatch.setattr(engine, "find_engine", lambda: None)
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    monkeypatch.setattr(platform, "release", lambda: "23.6.0")
    with pytest.raises(InputError, match="macOS 15 or later"):
        engine.install_engine()
    monkeypatch.setattr(platform, "release", lambda: "24.0.0")
    with pytest.raises(InputError, match="priceroute roads --install"):
        engine.require_engine()
