"""Where each place meets the roads.

OSRM moves a point to a road in silence, however far, and from a small island to the mainland unless all the points of a
request are on that island. So each place is located once, and then measured from its point on the road.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from priceroute.model.scenario import Scenario
from priceroute.roads.client import Array
from priceroute.roads.networks import Network, points_of
from priceroute.roads.watch import UNWATCHED, Watch

NEAR, FAR, OFF_THE_MAP = 100, 250, 5_000  # metres
MAINLAND, OUTSIDE = -1, -2  # any other part is an island, known by the node of one of its places


@dataclass(frozen=True)
class Spots:
    """By node."""

    places: Array
    roads: Array
    gaps: Array  # metres between the two
    parts: NDArray[np.intp]
    is_far: NDArray[np.bool_]


_latest: WeakKeyDictionary[Network, tuple[int, Spots]] = WeakKeyDictionary()


def locate(network: Network, scenario: Scenario, watch: Watch = UNWATCHED) -> Spots:
    places, depots = points_of(scenario), len(scenario.depots)
    known = _latest.get(network)
    if known and known[0] == depots and np.array_equal(known[1].places, places):
        return known[1]
    ends = places[[places[:, 0].argmin(), places[:, 0].argmax()]]  # in every request, so that all snap alike
    _, _, roads, gaps = network.client.table(places, ends, watch)
    spots = Spots(places, roads, gaps, np.full(len(places), MAINLAND), gaps > FAR)
    for node in np.flatnonzero(gaps > NEAR).tolist():
        watch.heed_stop()
        own_road, own_gap = network.client.nearest(places[node])
        if own_gap > OFF_THE_MAP or (own_gap > NEAR and not network.box.holds(places[node])):
            spots.parts[node], gaps[node] = OUTSIDE, own_gap
        elif gaps[node] - own_gap > FAR:
            spots.parts[node], roads[node], gaps[node], spots.is_far[node] = node, own_road, own_gap, own_gap > FAR
        elif gaps[node] - own_gap > NEAR:
            spots.is_far[node] = True
    _join_islanders(network, spots, depots, watch)
    _latest[network] = depots, spots
    return spots


def _join_islanders(network: Network, spots: Spots, depots: int, watch: Watch) -> None:
    """A depot on an island can serve it. Two places are on one island if OSRM leaves both where they are."""
    alone = np.flatnonzero(spots.parts >= 0).tolist()
    for depot in (node for node in alone if node < depots and spots.parts[node] == node):
        for other in (node for node in alone if node > depot and spots.parts[node] == node):
            watch.heed_stop()
            if network.client.table(spots.roads[[other]], spots.roads[[depot]]).gaps[0] < NEAR:
                spots.parts[other] = depot
