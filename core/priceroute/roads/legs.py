"""A scenario's two matrices, from the roads."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from priceroute.model.assumptions import assume, confirm
from priceroute.model.distances import KM_PER_MILE
from priceroute.model.matrix import Matrix
from priceroute.model.scenario import MATRICES, Scenario
from priceroute.roads.client import Array
from priceroute.roads.estimates import DECIMALS, fill_in, has_estimates, usual_ratio
from priceroute.roads.networks import Network, network_of
from priceroute.roads.spots import MAINLAND, OUTSIDE, Spots, locate
from priceroute.roads.watch import UNWATCHED, RoadsError, Watch

Nodes = NDArray[np.intp]


def road_legs(
    network: Network, scenario: Scenario, spots: Spots, origins: Nodes, destinations: Nodes, watch: Watch = UNWATCHED
) -> tuple[Array, Array]:
    """Distances in the scenario's unit, and minutes. Infinite where no road leads, and NaN outside the map."""
    distances, minutes = (np.full((len(origins), len(destinations)), np.inf) for _ in MATRICES)
    starts, ends = spots.parts[origins], spots.parts[destinations]
    metres_in_one = 1000 * (KM_PER_MILE if scenario.distance_unit == "mi" else 1)
    for part in np.setdiff1d(np.intersect1d(starts, ends), [OUTSIDE]):
        points = spots.roads[origins[starts == part]], spots.roads[destinations[ends == part]]
        table = network.client.table(*points, watch if part == MAINLAND else Watch(stop=watch.stop))
        cells = np.ix_(starts == part, ends == part)
        distances[cells], minutes[cells] = table.metres / metres_in_one, table.seconds / 60
    unknown = np.outer(starts < 0, ends < 0) & ~np.outer(starts == MAINLAND, ends == MAINLAND)
    for key, legs in zip(MATRICES, (distances, minutes), strict=True):
        legs.round(DECIMALS[key], out=legs)
        legs[np.equal.outer(origins, destinations)] = 0
        legs[unknown] = np.nan
    return distances, minutes


def with_legs(scenario: Scenario, matrices: dict[str, Array]) -> Scenario:
    """Legs that are NaN are estimated, and the scenario says so for as long as it has any estimate."""
    for key, legs in matrices.items():
        if np.isnan(legs).any():
            fill_in(scenario, legs, usual_ratio(scenario, legs))
            scenario = assume(scenario, [key])
        elif key in scenario.assumed and not has_estimates(key, legs):
            scenario = confirm(scenario, [key])
    return scenario.replace(**{key: Matrix(legs) for key, legs in matrices.items()})


def measure_again(scenario: Scenario, nodes: Sequence[int]) -> Scenario:
    """With the legs to and from some places taken from the roads that the others came from."""
    some, everyone = np.array(nodes), np.arange(len(scenario.places))
    with network_of(scenario) as network:
        spots = locate(network, scenario)
        rows = road_legs(network, scenario, spots, some, everyone)
        columns = road_legs(network, scenario, spots, everyone, some)
    matrices = {key: matrix.array.copy() for key, matrix in scenario.matrices.items()}
    for key, row, column in zip(MATRICES, rows, columns, strict=True):
        if key in matrices:
            matrices[key][some, :], matrices[key][:, some] = row, column
    return with_legs(scenario, matrices)


def measure_or_estimate(scenario: Scenario, nodes: Sequence[int]) -> Scenario:
    """Like `measure_again`; where the roads are not at hand, those legs are estimated from the others."""
    try:
        return measure_again(scenario, nodes)
    except RoadsError:
        matrices = {key: matrix.array.copy() for key, matrix in scenario.matrices.items()}
        for legs in matrices.values():
            legs[nodes, :] = legs[:, nodes] = np.nan
        return with_legs(scenario, matrices)
