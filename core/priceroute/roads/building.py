"""An extract as OSRM needs it: built once, and kept beside the extract.

It is built for multi-level Dijkstra. Contraction hierarchies answer about twice as fast, but take far longer to build,
above all for a town that is a grid.
"""

import contextlib
import hashlib
import json
import os
import re
import shutil
import zlib
from pathlib import Path

from priceroute.roads.boxes import WORLD, Box, box_around
from priceroute.roads.children import run, run_module
from priceroute.roads.client import Array
from priceroute.roads.engine import Engine
from priceroute.roads.extracts import Extract, scratch_folder
from priceroute.roads.memory import check_memory
from priceroute.roads.native_paths import is_beyond_code_page
from priceroute.roads.watch import RoadsError, Watch

BASE = "map.osrm"
LARGEST_UNCUT = 10 * 2**20  # bytes of an extract
_PROFILE = Path(__file__).with_name("stops.lua")
_MANIFEST, _MAP = "manifest.json", "map.osm.pbf"
_ONLY_FOR_BUILDING = (_MAP, *(f"{BASE}.{part}" for part in ("cnbg", "cnbg_to_ebg", "ebg", "enw")))
_MOST_CUTS = 3  # of one extract, on disk
_MEMORY_WHOLE, _MEMORY_CUT = 10, 40  # times the file's size; a cut has nothing but roads in it
_KILLED = 137  # as the system ends the largest process when memory runs out
_LESS = "take a smaller extract or places that lie closer together, or use an OSRM server of your own"


def built_folder(engine: Engine, extract: Extract, box: Box = WORLD) -> Path:
    """Another profile, another version of the engine or another cut gives another folder."""
    profile = hashlib.sha256((engine.profiles / "car.lua").read_bytes() + _PROFILE.read_bytes()).hexdigest()[:8]
    edges = "" if box == WORLD else "".join(f"_{edge:g}" for edge in box)
    return extract.folder / f"osrm-{engine.version}-{profile}{edges}"


def box_of(folder: Path) -> Box:
    with contextlib.suppress(ValueError, TypeError):
        return Box(*map(float, folder.name.split("_")[1:]))
    return WORLD


def folder_to_measure(engine: Engine, extract: Extract, places: Array) -> Path:
    """One that is there and has room enough around the places, or else the one to build."""
    needed = box_around(places, 0.5)
    for folder in _built(engine, extract):
        if folder == built_folder(engine, extract, box := box_of(folder)) and needed.within(box) == needed:
            return folder
    is_small = not extract.path.exists() or extract.path.stat().st_size <= LARGEST_UNCUT
    return built_folder(engine, extract, WORLD if is_small else box_around(places))


def folder_at_hand(engine: Engine, extract: Extract, places: Array) -> Path:
    """For a scenario that was measured. It may have gained a place beyond the cut, or come from an earlier profile."""
    if (best := folder_to_measure(engine, extract, places)).exists():
        return best
    shares = {folder: box_of(folder).holds(places).mean() for folder in _built(engine, extract)}
    return max((folder for folder in shares if shares[folder] >= 0.5), key=shares.__getitem__, default=best)


def is_whole(folder: Path, *, thorough: bool = False) -> bool:
    """A damaged file would crash the engine, or give wrong distances. Unless `thorough`, its date will do."""
    try:
        files = json.loads((folder / _MANIFEST).read_bytes())
        return bool(files) and all(
            (not thorough and _stamp(folder / name) == stamp) or _checksum(folder / name) == checksum
            for name, (stamp, checksum) in files.items()
        )
    except (OSError, ValueError, TypeError, AttributeError):
        return False


def build(engine: Engine, extract: Extract, folder: Path, watch: Watch) -> list[str]:
    """Returns any warning. The tools cannot take a path with a space in it, so they work on copies in one folder."""
    extract.require_intact()
    box = box_of(folder)
    with scratch_folder(extract.folder) as scratch:
        work = shutil.copytree(engine.profiles, scratch / "work", ignore=shutil.ignore_patterns("examples"))
        shutil.copy(_PROFILE, work)
        _put_map(extract, box, work / _MAP, watch)
        need = (work / _MAP).stat().st_size * (_MEMORY_WHOLE if box == WORLD else _MEMORY_CUT)
        warning = check_memory(need, f"Preparing the roads of {extract.name}", _LESS)
        reading = ". ".join(filter(None, (warning.rstrip("."), f"Reading the roads of {extract.name}")))
        for tool, arguments, stage in (
            ("osrm-extract", ["-p", _PROFILE.name, _MAP], (reading, 0.2, 0.4)),
            ("osrm-partition", [BASE], ("Dividing the map into areas", 0.4, 0.5)),
            ("osrm-customize", [BASE], ("Working out the ways across each area", 0.5, 0.6)),
        ):
            code, last_line = run([engine.program(tool), *arguments], work, engine.environment, watch.stage(*stage))
            _require_success(extract, tool, code, last_line)
        for name in _ONLY_FOR_BUILDING:
            (work / name).unlink(missing_ok=True)
        files = {path.name: (_stamp(path), _checksum(path)) for path in work.glob(f"{BASE}*")}
        (work / _MANIFEST).write_text(json.dumps(files))
        if not is_whole(folder, thorough=True):  # another process may have been quicker
            _make_room(engine, extract, folder)
            with contextlib.suppress(OSError):  # opening it tells of any failure
                work.rename(folder)
    return [warning] if warning else []


def _built(engine: Engine, extract: Extract) -> list[Path]:
    """The newest first."""
    with contextlib.suppress(OSError):
        return sorted(extract.folder.glob(f"osrm-{engine.version}-*"), key=os.path.getmtime, reverse=True)
    return []


def _make_room(engine: Engine, extract: Extract, folder: Path) -> None:
    others = [own for own in _built(engine, extract) if own == built_folder(engine, extract, box_of(own)) != folder]
    for earlier in set(extract.folder.glob("osrm-*")) - set(others[: _MOST_CUTS - 1]):
        shutil.rmtree(earlier, ignore_errors=True)


def _put_map(extract: Extract, box: Box, target: Path, watch: Watch) -> None:
    if box == WORLD:
        try:
            os.link(extract.path, target)
        except OSError:
            shutil.copyfile(extract.path, target)
        return
    watch = watch.stage(f"Cutting {extract.name} to your places", 0.05, 0.2)
    with scratch_folder(target.parent) as scratch:
        arguments = [os.path.relpath(extract.path, scratch), _MAP, *map(str, box)]
        code, last_line = run_module("priceroute.roads.cutting", arguments, scratch, watch)
        _require_success(extract, "Cutting", code, last_line)
        if last_line == "0":
            raise RoadsError(
                f"The places are outside the map of {extract.name}. Use a map of their region, and check that latitude "
                "and longitude are not swapped."
            )
        (scratch / _MAP).rename(target)


def _require_success(extract: Extract, tool: str, code: int, last_line: str) -> None:
    if not code:
        return
    if code == _KILLED or re.search("memory|alloc|temporarily unavailable|pthread_create|map segment", last_line, re.I):
        why = f"This computer ran out of memory; close other programs, {_LESS}."
    elif re.search("no space|not enough space|quota", last_line, re.I):
        why = f"The disk is full; make room, {_LESS}."
    elif re.search("no edges", last_line, re.I):
        why = "It has no roads on which a car may stop; try another extract."
    elif is_beyond_code_page(extract.folder):
        why = "It cannot open a path with these letters; set PRICEROUTE_DATA_DIR to a folder such as C:\\PriceRoute."
    else:
        why = f"Try another extract. {tool} ended with code {code}: {last_line[-200:]}"
    raise RoadsError(f"The road engine could not prepare {extract.name}. {why}")


def _stamp(path: Path) -> str:
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns}"


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(2**20):
            checksum = zlib.crc32(block, checksum)
    return checksum
