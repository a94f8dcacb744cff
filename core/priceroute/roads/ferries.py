"""Which legs take a ferry, whose fare and timetable the roads know nothing of."""

from collections.abc import Sequence

import numpy as np

from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some
from priceroute.roads.client import LARGEST_BLOCK, RefusedError
from priceroute.roads.networks import Network
from priceroute.roads.spots import MAINLAND, Spots
from priceroute.roads.watch import UNWATCHED, Watch

_MOST_ENDS = 50
_SLACK = 1.0  # seconds


def ferry_notes(
    network: Network, scenario: Scenario, spots: Spots, nodes: Sequence[int], watch: Watch = UNWATCHED
) -> list[str]:
    """For the legs of these places. A leg takes one if it comes out differently when ferries are barred.

    With more places than one request holds, only the legs to a spread of the others are tried.
    """
    everyone = np.flatnonzero(spots.parts == MAINLAND)
    origins = np.intersect1d(everyone, nodes)
    ends = everyone[:: 1 + len(everyone) // _MOST_ENDS] if len(origins) > LARGEST_BLOCK else everyone
    if not len(origins):
        return []
    points = spots.roads[origins], spots.roads[ends]
    try:
        dry = network.client.table(*points, watch, exclude="ferry").seconds
    except RefusedError:  # a server whose profile cannot bar them
        return []
    differ = ~np.isclose(dry, network.client.table(*points, watch).seconds, rtol=0, atol=_SLACK)
    if not differ.any():
        return []
    # Those across the water have the most such legs. Of two places on opposite shores, the customer is named.
    counts = differ.sum(axis=1)
    across = origins[2 * counts >= counts.max() + counts.min()]
    named = across[across >= len(scenario.depots)]
    names = name_some(scenario.places[node].label for node in (named if len(named) else across))
    return [f"Some legs take a ferry, among them legs of {names}. Its fare and the wait for it are not counted."]
