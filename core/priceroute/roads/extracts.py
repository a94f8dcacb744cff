"""The OpenStreetMap extracts that users have given, each kept under the digest of its content.

Those of this computer's owner are in one folder. A visitor's are in that workspace's own, under a digest that nobody
else can work out.
"""

import contextlib
import hashlib
import itertools
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from priceroute.locations import data_folder
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario
from priceroute.model.text import tidy
from priceroute.roads.children import run_module
from priceroute.roads.memory import check_memory
from priceroute.roads.names import CODE_LENGTH, read_key, roads_folder, write_key
from priceroute.roads.native_paths import allow_any_letters
from priceroute.roads.ordering import is_in_order
from priceroute.roads.watch import UNWATCHED

MAX_EXTRACT_BYTES = 2 * 2**30
CREDIT = "© OpenStreetMap contributors"
_MAP, _NAME = "map.osm.pbf", "name.txt"
_DAY = 86_400
_MEMORY_TO_SORT = 25  # times the size of the file
_SORT_IT = "sort it with `osmium sort`, or download an extract, which comes sorted"


@dataclass(frozen=True)
class Extract:
    name: str
    digest: str
    path: Path

    @property
    def key(self) -> str:
        """For `Scenario.roads` and `find_extract`."""
        return write_key(self.name, self.digest)

    @property
    def folder(self) -> Path:
        """Also the place for whatever is worked out from the extract, which then goes when it goes."""
        return self.path.parent

    def require_intact(self) -> None:
        if not self.path.is_file() or _digest(self.path, self.folder.parent) != self.digest:
            raise InputError(f"PriceRoute's copy of {self.name} is damaged or gone; give the file again.")

    def box(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north, if the file states them."""
        import osmium

        allow_any_letters()
        with contextlib.suppress(RuntimeError), osmium.io.Reader(self.path, osmium.osm.NOTHING) as reader:
            if (box := reader.header().box()).valid():
                return box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat
        return None


def keep_extract(name: str, content: IO[bytes], visitors_folder: Path | None = None) -> Extract:
    """Check an .osm.pbf or .osm file, and keep a copy."""
    library = visitors_folder / "roads" if visitors_folder else roads_folder()
    name = tidy(name)[-80:] or _MAP
    _require_size(name, content.seek(0, os.SEEK_END))
    content.seek(0)
    is_xml = content.read(64).lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<")
    content.seek(0)
    with scratch_folder(library) as scratch:
        copy = scratch / ("map.osm" if is_xml else _MAP)
        with copy.open("wb") as file:
            shutil.copyfileobj(content, file)
        _read_through(name, copy, scratch / _MAP)
        digest = _digest(scratch / _MAP, library)
        extract = Extract(name, digest, library / digest / _MAP)
        extract.folder.mkdir(exist_ok=True)
        (extract.folder / _NAME).write_text(name, "utf-8")
        try:
            os.replace(scratch / _MAP, extract.path)
        except PermissionError:  # Windows replaces no file that is being read, and this has the same content
            extract.require_intact()
    return extract


def keep_extract_at(path: str | Path) -> Extract:
    """Only for a path that the owner of this computer has named."""
    if not os.path.isfile(path := Path(os.path.expanduser(path))):
        raise InputError(f"There is no file {path}; name an OpenStreetMap extract, such as region.osm.pbf.")
    try:
        with path.open("rb") as content:
            return keep_extract(path.name, content)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def find_extract(key: str | None) -> Extract | None:
    """Whoever has a key has had the file, or a scenario that was made from it."""
    name, digest = read_key(key)
    if digest is None:
        return None
    visitors = data_folder().glob(f"files/*/roads/{digest}/{_MAP}")
    paths = itertools.chain([roads_folder() / digest / _MAP], visitors)
    return next((Extract(name, digest, path) for path in paths if path.is_file()), None)


def extract_for(scenario: Scenario) -> Extract | None:
    """The one that the scenario's distances came from, if it is on this computer."""
    return find_extract(scenario.roads) if scenario.coordinates == "latlon" else None


def all_extracts() -> list[Extract]:
    """Those of this computer's owner."""
    names = sorted(roads_folder().glob(f"*/{_NAME}"))
    keys = (write_key(name.read_text("utf-8", "replace"), name.parent.name) for name in names)
    return [extract for key in keys if (extract := find_extract(key))]


@contextlib.contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """For work that is renamed into place once it is whole."""
    try:
        parent.mkdir(parents=True, exist_ok=True)
        for left_over in parent.glob("unfinished-*"):  # by a process that was killed
            with contextlib.suppress(OSError):
                if left_over.stat().st_mtime < time.time() - _DAY:
                    shutil.rmtree(left_over)
        with tempfile.TemporaryDirectory(prefix="unfinished-", dir=parent, ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    except OSError as error:
        raise InputError(f"{parent} cannot be written to: {error.strerror or error}.") from None


def _require_size(name: str, size: int) -> None:
    if size > MAX_EXTRACT_BYTES:
        raise InputError(
            f"{name} is {size / 2**30:.2f} GB, and the limit for a map is {MAX_EXTRACT_BYTES // 2**30} GB; "
            "take the extract of a smaller region, or use an OSRM server of your own."
        )


def _read_through(name: str, source: Path, packed: Path) -> None:
    """osmium says what is wrong with a file, where OSRM would only abort. It is packed and sorted on the way."""
    import osmium

    allow_any_letters()
    try:
        if source != packed:
            with osmium.SimpleWriter(packed) as writer:
                osmium.apply(source, writer)
        roads = sum(1 for _ in osmium.FileProcessor(packed).with_filter(osmium.filter.KeyFilter("highway")))
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError):
        raise InputError(
            f"{name} is damaged, or is no OpenStreetMap extract; download it again, as an .osm.pbf file."
        ) from None
    if not roads:
        raise InputError(f"{name} has no roads in it; take the extract of a whole town or region.")
    if not is_in_order(packed):
        check_memory(_MEMORY_TO_SORT * packed.stat().st_size, f"{name} is not sorted by id, and sorting it", _SORT_IT)
        if run_module("priceroute.roads.ordering", [packed.name], packed.parent, UNWATCHED)[0]:
            raise InputError(f"{name} is not sorted by id, and sorting it failed; {_SORT_IT}.")


def _digest(path: Path, library: Path) -> str:
    visitor = "" if library == roads_folder() else library.parent.name
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.sha256(visitor.encode())).hexdigest()[:CODE_LENGTH]
