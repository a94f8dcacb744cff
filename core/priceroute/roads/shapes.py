"""The shapes of a plan's routes along the roads. Each leg is asked for once, as most outlast a change of plan."""

import contextlib
import itertools
import math
import threading
import time
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from priceroute.model.lines import RouteLine
from priceroute.model.scenario import Scenario
from priceroute.roads.client import Array, Client, RefusedError
from priceroute.roads.networks import is_on_roads, network_of
from priceroute.roads.watch import RoadsError

Point = tuple[float, float]  # latitude, then longitude
Leg = list[Point]
_Ends = tuple[Point, Point]
_PATIENCE = 3.0  # seconds for one request
_MOST_SECONDS = 10.0  # for all of them; the next drawing goes on from there
_LEGS_A_TRIP = 50
_MOST_LEGS = 30_000
_TOLERANCE = 2e-5  # degrees: about 2 m
_MOVED = 2e-3  # about 200 m

_known: OrderedDict[tuple[str | None, _Ends], Array] = OrderedDict()
_lock = threading.Lock()


def route_shapes(scenario: Scenario, routes: Sequence[RouteLine]) -> list[list[Leg] | None]:
    """For each route its legs, each from one place's own point to the next's; None where the roads are not at hand."""
    if not is_on_roads(scenario):
        return [None] * len(routes)
    by_route = [list(itertools.pairwise(_points(route))) for route in routes]
    with _lock:
        legs = {ends: _known.pop((scenario.roads, ends), None) for ends in dict.fromkeys(itertools.chain(*by_route))}
    if missing := [ends for ends, leg in legs.items() if leg is None]:
        legs.update(_fetch(scenario, missing))
    found = {ends: leg for ends, leg in legs.items() if leg is not None}
    with _lock:
        _known.update(((scenario.roads, ends), leg) for ends, leg in found.items())
        while len(_known) > _MOST_LEGS:
            _known.popitem(last=False)
    return [
        [list(map(tuple, found[ends].tolist())) for ends in route] if found.keys() >= set(route) else None
        for route in by_route
    ]


def _points(route: RouteLine) -> list[Point]:
    places = [route.depot, *(stop.customer for stop in route.stops), route.depot]
    return [(place.lat or 0.0, place.lon or 0.0) for place in places]


def _fetch(scenario: Scenario, missing: list[_Ends]) -> Iterator[tuple[_Ends, Array]]:
    """As many as can be had. The engine works on one trip while another is read."""
    deadline = time.monotonic() + _MOST_SECONDS
    trips = [missing[first : first + _LEGS_A_TRIP] for first in range(0, len(missing), _LEGS_A_TRIP)]
    with contextlib.suppress(RoadsError), network_of(scenario) as network, ThreadPoolExecutor(2) as threads:

        def drive(wanted: list[_Ends]) -> list[tuple[_Ends, Array]]:
            return list(_in_one_trip(network.client, wanted)) if time.monotonic() < deadline else []

        for legs in threads.map(drive, trips):
            yield from legs


def _in_one_trip(client: Client, wanted: list[_Ends]) -> Iterator[tuple[_Ends, Array]]:
    """A trip may be refused for its length, or for a leg that only joins two wanted ones. Then it is halved."""
    trip = [*wanted[0]]
    for start, end in wanted[1:]:
        trip += [end] if start == trip[-1] else [start, end]
    try:
        ways = dict(zip(itertools.pairwise(trip), client.legs(np.array(trip)[:, ::-1], _PATIENCE), strict=True))
    except RefusedError as error:
        if error.code not in ("NoRoute", "TooBig"):
            raise
        if half := len(wanted) // 2:
            yield from _in_one_trip(client, wanted[:half])
            yield from _in_one_trip(client, wanted[half:])
        else:  # to a place outside the map
            yield wanted[0], np.array(wanted[0])
        return
    for ends, line in zip(wanted, _simplified([ways[ends] for ends in wanted]), strict=True):
        leg = np.concatenate([ends[:1], line[:, ::-1], ends[1:]])
        if len(wanted) > 1 and min(math.dist(ends[0], leg[1]), math.dist(ends[1], leg[-2])) > _MOVED:
            yield from _in_one_trip(client, [ends])  # perhaps from an island, on which a trip of its own stays
        else:
            yield ends, leg


def _simplified(lines: list[Array]) -> list[Array]:
    import shapely

    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    simple = shapely.simplify(
        shapely.linestrings(np.concatenate(lines), indices=owners), _TOLERANCE, preserve_topology=False
    )
    return np.split(shapely.get_coordinates(simple), shapely.get_num_coordinates(simple).cumsum()[:-1])
