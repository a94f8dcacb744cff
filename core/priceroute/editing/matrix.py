"""Keeps the matrices of distances and driving times in step with the places.

A place keeps its distances when it is renamed, and takes them with it when it is deleted. A new place gets estimates:
the straight line, times the detour that is usual in the matrix. In a matrix from roads, a new or moved place is
measured on those roads instead, if they are at hand.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from priceroute.model.assumptions import assume, confirm
from priceroute.model.matrix import Matrix
from priceroute.model.places import Place
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some
from priceroute.roads.estimates import fill_in, has_estimates, usual_ratio
from priceroute.roads.ferries import ferry_notes
from priceroute.roads.legs import measure_again
from priceroute.roads.networks import is_on_roads, network_of
from priceroute.roads.spots import locate
from priceroute.roads.troubles import describe_troubles, troubles_of
from priceroute.roads.watch import RoadsError


def usual_detour(scenario: Scenario) -> float:
    """The median ratio of the matrix's distances to straight lines."""
    return usual_ratio(scenario, scenario.distance_matrix.array)


def carry_matrices(old: Scenario, new: Scenario, former_nodes: Sequence[int | None]) -> Scenario:
    """`new` with the matrices of `old`, given each new node's number in `old`, or None where it has no distances."""
    if (on_roads := is_on_roads(old)) or not old.distance_matrix:  # a time must follow the distance that it is for
        points = [_point(place) for place in old.places]
        pairs = zip(former_nodes, new.places, strict=True)
        former_nodes = [node if node is not None and points[node] == _point(p) else None for node, p in pairs]
    if list(former_nodes) == list(range(len(old.places))):
        return new.replace(**old.matrices, speed=old.speed)
    rows = [node or 0 for node in former_nodes]
    fresh = [node for node, former in enumerate(former_nodes) if former is None]
    carried = {}
    for key, given in old.matrices.items():
        legs = given.array[np.ix_(rows, rows)]
        legs[fresh, :] = legs[:, fresh] = np.nan
        fill_in(new, legs, usual_ratio(old, given.array))
        carried[key] = Matrix(legs)
    estimated = new.replace(**carried, speed=old.speed)
    if on_roads and fresh:
        with suppress(RoadsError):
            return measure_again(estimated, fresh)
    if fresh:
        return assume(estimated, carried)
    marked = (key for key in carried if key in old.assumed and has_estimates(key, old.matrices[key].array))
    return confirm(estimated, [key for key in marked if not has_estimates(key, carried[key].array)])


def _point(place: Place) -> tuple[float | None, ...]:
    return place.lat, place.lon, place.x, place.y


def road_news(before: Scenario, after: Scenario) -> list[str]:
    """What the user must hear about the places that an edit has added or moved."""
    if not is_on_roads(after):
        return []
    points = {(place.lat, place.lon) for place in before.places}
    if not (fresh := [place for place in after.places if (place.lat, place.lon) not in points]):
        return []
    try:
        troubles = troubles_of(after)
        with network_of(after) as network:
            nodes = [node for node, place in enumerate(after.places) if (place.lat, place.lon) not in points]
            ferries = ferry_notes(network, after, locate(network, after), nodes)
    except RoadsError as error:
        return [f"The distances of {name_some(place.label for place in fresh)} are only estimates. {error}"]
    return describe_troubles(after, [trouble for trouble in troubles if trouble.place in fresh]) + ferries
