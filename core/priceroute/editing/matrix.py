"""Keeps the matrices of distances and driving times in step with the places.

A place keeps its distances when it is renamed or moved, and takes them with it when it is deleted. A new place gets
estimates: the straight line, times the detour that is usual in the matrix.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix
from priceroute.model.scenario import Scenario

_SAMPLED_PLACES = 200


def usual_detour(scenario: Scenario) -> float:
    """The median ratio of the matrix's distances to straight lines."""
    return _usual_ratio(scenario, scenario.distance_matrix) or scenario.detour_factor


def carry_matrices(old: Scenario, new: Scenario, former_nodes: Sequence[int | None]) -> Scenario:
    """`new` with the matrices of `old`, given each new node's number in `old`, or None where it is to be estimated."""
    if list(former_nodes) == list(range(len(old.places))):
        return new.replace(**old.matrices, speed=old.speed)
    rows = [node or 0 for node in former_nodes]
    fresh = np.flatnonzero([node is None for node in former_nodes])
    straight = _straight(new).between(fresh[:, None], np.arange(len(rows))[None, :])
    carried = {}
    for key, given in old.matrices.items():
        matrix: NDArray[np.float64] = given.array[np.ix_(rows, rows)]
        estimates = (_usual_ratio(old, given) or old.detour_factor) * straight
        matrix[fresh, :], matrix[:, fresh] = estimates, estimates.T
        carried[key] = Matrix(matrix)
    return new.replace(**carried, speed=old.speed)


def _usual_ratio(scenario: Scenario, matrix: Matrix) -> float | None:
    nodes = np.arange(0, len(matrix), 1 + len(matrix) // _SAMPLED_PLACES)
    straight = _straight(scenario).between(nodes[:, None], nodes[None, :])
    given = matrix.array[np.ix_(nodes, nodes)]
    apart = (straight > 0) & np.isfinite(given)
    return float(np.median(given[apart] / straight[apart])) if apart.any() else None


def _straight(scenario: Scenario) -> Distances:
    return Distances(scenario.without_matrices().model_copy(update={"detour_factor": 1}))
