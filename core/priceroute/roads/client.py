"""Asks an OSRM server: the one that PriceRoute runs, or the user's own. Points are longitude, then latitude."""

import contextlib
import http.client
import itertools
import json
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np
from numpy.typing import NDArray

from priceroute.model.bounds import MAX_NUMBER
from priceroute.roads.watch import UNWATCHED, RoadsError, Watch

Array = NDArray[np.float64]
LARGEST_BLOCK = 250  # places each way in one request; a longer URL risks a dropped connection
PATIENCE = 10.0  # seconds; a table gets more, by its size
_USUAL_LIMIT = 100
_TOO_LONG = (413, 414, 431)


class Table(NamedTuple):
    """Infinite where there is no way. `roads` has the point on a road that each origin was measured from."""

    metres: Array
    seconds: Array
    roads: Array
    gaps: Array  # metres from each origin to that point


class RefusedError(RoadsError):
    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


class Client:
    """Follows no redirect and uses no proxy, so places go to this address and nowhere else."""

    def __init__(self, url: str, silence: str) -> None:
        """`silence` is what the user is told when no answer comes."""
        self._url, self._silence = urlsplit(url), silence
        self._block = LARGEST_BLOCK

    def table(self, origins: Array, destinations: Array, watch: Watch = UNWATCHED, exclude: str = "") -> Table:
        """In blocks, which shrink until they are within the server's limit. `exclude` is a class of ways to bar."""
        while True:
            try:
                return self._in_blocks(origins, destinations, watch, f"&exclude={exclude}" if exclude else "")
            except RefusedError as error:
                if error.code != "TooBig" or self._block == 1:
                    raise
                self._block = _USUAL_LIMIT if self._block > _USUAL_LIMIT else self._block // 2

    def nearest(self, point: Array) -> tuple[Array, float]:
        """The point on the nearest road, connected to others or not, and the metres to it."""
        reply = self._ask("nearest", point[None], "number=1")
        with _understood():
            roads, gaps = _waypoints(reply["waypoints"][:1], 1)
        return roads[0], float(gaps[0])

    def legs(self, points: Array, patience: float) -> list[Array]:
        """The way from each point to the next. As in a table, a vehicle may turn round at a stop."""
        options = "overview=full&geometries=geojson&annotations=datasources&continue_straight=false"
        reply = self._ask("route", points, options, patience)
        with _understood():
            route = reply["routes"][0]
            line = np.array(route["geometry"]["coordinates"], dtype=float)
            # An annotation has one entry for each piece of a leg, and this is the shortest to read.
            ends = np.cumsum([0, *(len(leg["annotation"]["datasources"]) for leg in route["legs"])])
            is_whole = len(ends) == len(points) and np.diff(ends).all() and line.shape == (ends[-1] + 1, 2)
            if not (is_whole and np.isfinite(line).all()):
                raise ValueError
        return [line[first : last + 1] for first, last in itertools.pairwise(ends)]

    def _in_blocks(self, origins: Array, destinations: Array, watch: Watch, options: str) -> Table:
        size, shape = self._block, (len(origins), len(destinations))
        whole = Table(np.empty(shape), np.empty(shape), np.empty((shape[0], 2)), np.empty(shape[0]))
        corners = list(itertools.product(range(0, shape[0], size), range(0, shape[1], size)))
        for done, (top, left) in enumerate(corners):
            watch.tell(done / len(corners))
            rows, columns = slice(top, top + size), slice(left, left + size)
            part = self._one_block(origins[rows], destinations[columns], options)
            whole.metres[rows, columns], whole.seconds[rows, columns], whole.roads[rows], whole.gaps[rows] = part
        return whole

    def _one_block(self, origins: Array, destinations: Array, options: str) -> Table:
        shape = (len(origins), len(destinations))
        numbers = list(map(str, range(sum(shape))))
        ends = f"sources={';'.join(numbers[: shape[0]])}&destinations={';'.join(numbers[shape[0] :])}"
        points, patience = np.concatenate([origins, destinations]), PATIENCE * (1 + shape[0] * shape[1] / 20_000)
        reply = self._ask("table", points, f"{ends}&annotations=distance,duration{options}", patience)
        with _understood():
            legs = np.array([reply["distances"], reply["durations"]], dtype=float)
            if legs.shape != (2, *shape) or (legs > MAX_NUMBER).any():
                raise ValueError
            # Places on one piece of road can come out slightly below zero.
            metres, seconds = np.where(np.isnan(legs).any(axis=0), np.inf, np.maximum(legs, 0))
            return Table(metres, seconds, *_waypoints(reply["sources"], shape[0]))

    def _ask(self, service: str, points: Array, options: str, patience: float | None = None) -> dict[str, Any]:
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points.tolist())
        kind = http.client.HTTPSConnection if self._url.scheme == "https" else http.client.HTTPConnection
        try:
            with contextlib.closing(kind(self._url.netloc, timeout=patience or PATIENCE)) as connection:
                path = f"{self._url.path}/{service}/v1/driving/{places}?{options}&generate_hints=false"
                connection.request("GET", path, headers={"User-Agent": "PriceRoute", "Connection": "close"})
                response = connection.getresponse()
                body = response.read()
        except (OSError, http.client.HTTPException, UnicodeError):
            raise RoadsError(self._silence) from None
        if response.status in _TOO_LONG:
            raise RefusedError("The OSRM server refuses even the shortest request as too long.", "TooBig")
        with _understood(f" (HTTP {response.status})"):
            reply = json.loads(body)
            if (code := str(reply["code"])) == "Ok":
                return reply
        raise RefusedError(f'The OSRM server refused: "{str(reply.get("message", code))[:200]}"', code)


def _waypoints(entries: Any, count: int) -> tuple[Array, Array]:
    roads, gaps = (np.array([entry[key] for entry in entries], dtype=float) for key in ("location", "distance"))
    if roads.shape != (count, 2) or not (np.abs(roads) <= (180, 90)).all() or not np.isfinite(gaps).all():
        raise ValueError
    return roads, gaps


@contextlib.contextmanager
def _understood(status: str = "") -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, LookupError, OverflowError):
        raise RoadsError(
            f"The server's answer{status} is not one of OSRM's; check that the address is that of osrm-routed."
        ) from None
