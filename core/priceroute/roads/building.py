"""An extract as OSRM needs it: built once, and kept beside the extract.

It is built for multi-level Dijkstra. Contraction hierarchies answer about twice as fast, but take far longer to build,
above all for a town that is a grid.
"""

import contextlib
import hashlib
import json
import os
import shutil
import zlib
from pathlib import Path

from priceroute.roads.children import run
from priceroute.roads.engine import Engine
from priceroute.roads.extracts import Extract, scratch_folder
from priceroute.roads.watch import RoadsError, Watch

BASE = "map.osrm"
_MANIFEST = "manifest.json"
_ONLY_FOR_BUILDING = ("map.osm.pbf", *(f"{BASE}.{part}" for part in ("cnbg", "cnbg_to_ebg", "ebg", "enw")))


def built_folder(engine: Engine, extract: Extract) -> Path:
    """Another profile or another version of the engine gives another folder."""
    profile = hashlib.sha256((engine.profiles / "car.lua").read_bytes()).hexdigest()[:8]
    return extract.folder / f"osrm-{engine.version}-{profile}"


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


def build(engine: Engine, extract: Extract, watch: Watch) -> None:
    """The tools cannot take a path with a space in it, so they work on copies in one folder."""
    extract.require_intact()
    folder = built_folder(engine, extract)
    with scratch_folder(extract.folder) as scratch:
        work = shutil.copytree(engine.profiles, scratch / "work", ignore=shutil.ignore_patterns("examples"))
        try:
            os.link(extract.path, work / "map.osm.pbf")
        except OSError:
            shutil.copyfile(extract.path, work / "map.osm.pbf")
        for tool, arguments, stage in (
            ("osrm-extract", ["-p", "car.lua", "map.osm.pbf"], (f"Reading the roads of {extract.name}", 0.05, 0.4)),
            ("osrm-partition", [BASE], ("Dividing the map into areas", 0.4, 0.5)),
            ("osrm-customize", [BASE], ("Working out the ways across each area", 0.5, 0.6)),
        ):
            code, last_line = run([engine.program(tool), *arguments], work, engine.environment, watch.stage(*stage))
            if code:
                raise RoadsError(
                    f"The road engine could not prepare {extract.name}. It may have no roads for cars, or be too large "
                    f"for this computer's memory or disk; try another extract. {tool} ended with: {last_line[-200:]}"
                )
        for name in _ONLY_FOR_BUILDING:
            (work / name).unlink(missing_ok=True)
        files = {path.name: (_stamp(path), _checksum(path)) for path in work.glob(f"{BASE}*")}
        (work / _MANIFEST).write_text(json.dumps(files))
        if not is_whole(folder, thorough=True):  # another process may have been quicker
            for earlier in extract.folder.glob("osrm-*"):
                shutil.rmtree(earlier, ignore_errors=True)
            with contextlib.suppress(OSError):  # opening it tells of any failure
                work.rename(folder)


def _stamp(path: Path) -> str:
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns}"


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(2**20):
            checksum = zlib.crc32(block, checksum)
    return checksum
