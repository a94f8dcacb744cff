"""A road network that can be asked: an extract with an engine running on it, or a server."""

import atexit
import shutil
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from priceroute.model.distances import Distances
from priceroute.model.scenario import Scenario
from priceroute.roads.boxes import WORLD, Box
from priceroute.roads.building import BASE, box_of, folder_at_hand, is_whole
from priceroute.roads.children import Child
from priceroute.roads.client import LARGEST_BLOCK, Array, Client
from priceroute.roads.engine import Engine, require_engine
from priceroute.roads.extracts import Extract, find_extract
from priceroute.roads.names import read_key
from priceroute.roads.servers import Server, find_server
from priceroute.roads.watch import RoadsError

Source = Extract | Server
_MOST_OPEN = 16
_START_SECONDS = 60
_REST_SECONDS = 20  # after a failure, so that no page waits for it again and again
_ENDED = "The road engine ended unexpectedly, perhaps for lack of memory; try again."


@dataclass(eq=False)
class Network:
    source: Source
    client: Client
    box: Box = WORLD
    engine: Child | None = None
    built: tuple[Path, float] | None = None  # the engine's folder, and when that was last changed

    @property
    def is_stale(self) -> bool:
        """Whether its engine has died, or its roads have been built again."""
        if not (self.engine and self.built):
            return False
        folder, changed = self.built
        return self.engine.wait() is not None or not folder.exists() or folder.stat().st_mtime != changed

    def close(self) -> None:
        if self.engine:
            self.engine.end()


_open: dict[str, Network] = {}
_failures: dict[str, tuple[RoadsError, float]] = {}
_turns: dict[str, threading.Lock] = {}
_opening = threading.Lock()


def find_source(key: str | None) -> Source | None:
    return find_extract(key) or find_server(key)


def is_on_roads(scenario: Scenario) -> bool:
    """Whether its distances were measured on roads, place by place."""
    return bool(read_key(scenario.roads)[1] and scenario.distance_matrix and scenario.coordinates == "latlon")


def points_of(scenario: Scenario) -> Array:
    return Distances(scenario.without_matrices()).points


def open_network(source: Source, scenario: Scenario) -> Network:
    """Never builds. The caller closes it."""
    if isinstance(source, Server):
        silence = "The OSRM server does not answer; check its address, and that it is running."
        return Network(source, Client(source.url, silence))
    if not is_whole(folder := _folder(source, scenario)):
        raise RoadsError(f"The prepared roads of {source.name} are damaged or gone; measure the roads again.")
    child, port = _start(require_engine(), folder)
    client = Client(f"http://127.0.0.1:{port}", _ENDED)
    box = Box(*source.box() or WORLD).within(box_of(folder))
    return Network(source, client, box, child, (folder, folder.stat().st_mtime))


@contextmanager
def network_of(scenario: Scenario) -> Iterator[Network]:
    """The one that its distances came from, kept open for the whole process. A stale engine starts anew."""
    if scenario.coordinates != "latlon" or (source := find_source(scenario.roads)) is None:
        raise RoadsError(f"The roads of {read_key(scenario.roads)[0]} are not on this computer.")
    where = source.url if isinstance(source, Server) else str(_folder(source, scenario))
    with _turns.setdefault(where, threading.Lock()):  # one engine's start keeps no other map waiting
        error, since = _failures.get(where, (None, 0.0))
        if error and time.monotonic() < since + _REST_SECONDS:
            raise RoadsError(*error.problems)
        with _remembering_failure(where):
            network = _take(where) or open_network(source, scenario)
        with _opening:
            _open[where] = network
    with _remembering_failure(where):
        yield network


def _folder(extract: Extract, scenario: Scenario) -> Path:
    return folder_at_hand(require_engine(), extract, points_of(scenario))


def _take(where: str) -> Network | None:
    """Also ends the engines that are stale, as those of deleted maps are, or too many."""
    with _opening:
        for other in [other for other, network in _open.items() if network.is_stale]:
            _open.pop(other).close()
        network = _open.pop(where, None)
        if len(_open) >= _MOST_OPEN:
            _open.pop(next(iter(_open))).close()
        return network


@contextmanager
def _remembering_failure(where: str) -> Iterator[None]:
    try:
        yield
    except RoadsError as error:
        _failures[where] = error, time.monotonic()
        raise


def forget_failures() -> None:
    _failures.clear()


@atexit.register
def close_networks() -> None:
    """They open again when they are needed."""
    forget_failures()
    with _opening:
        while _open:
            _open.popitem()[1].close()


def remove_extract(extract: Extract) -> None:
    """With all that was worked out from it."""
    with _opening:
        for where in [where for where in _open if Path(where).parent == extract.folder]:
            _open.pop(where).close()
    shutil.rmtree(extract.folder, ignore_errors=True)


def _start(engine: Engine, folder: Path) -> tuple[Child, int]:
    """The files are mapped, so that several engines on one extract share their memory."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    options = ["--ip=127.0.0.1", f"--port={port}", "--algorithm=MLD", "--mmap=1", f"--max-table-size={LARGEST_BLOCK}"]
    child = Child([engine.program("osrm-routed"), *options, BASE], folder, engine.environment)
    deadline = time.monotonic() + _START_SECONDS
    while child.wait(0.01) is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return child, port
    child.end()
    raise RoadsError(_ENDED)
