"""Keeps a distance matrix in step with the places.

A place keeps its distances when it is renamed or moved, and takes them with it when it is deleted. A new place gets
estimates: the straight line, times the detour that is usual in the matrix.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from priceroute.model.distances import Distances
from priceroute.model.matrix import NO_MATRIX, Matrix
from priceroute.model.scenario import Scenario

_SAMPLED_PLACES = 200


def usual_detour(scenario: Scenario) -> float:
    """The median ratio of the matrix's distances to straight lines."""
    count = len(scenario.distance_matrix)
    nodes = np.arange(0, count, 1 + count // _SAMPLED_PLACES)
    straight = _straight(scenario).between(nodes[:, None], nodes[None, :])
    given = scenario.distance_matrix.array[np.ix_(nodes, nodes)]
    apart = (straight > 0) & np.isfinite(given)
    return float(np.median(given[apart] / straight[apart])) if apart.any() else scenario.detour_factor


def carry_matrix(old: Scenario, new: Scenario, former_nodes: Sequence[int | None]) -> Scenario:
    """`new` with the matrix of `old`, given each new node's number in `old`, or None where it is to be estimated."""
    if list(former_nodes) == list(range(len(old.places))):
        return new.replace(distance_matrix=old.distance_matrix)
    rows = [node or 0 for node in former_nodes]
    matrix: NDArray[np.float64] = old.distance_matrix.array[np.ix_(rows, rows)]
    fresh = np.flatnonzero([node is None for node in former_nodes])
    estimates = usual_detour(old) * _straight(new).between(fresh[:, None], np.arange(len(rows))[None, :])
    matrix[fresh, :], matrix[:, fresh] = estimates, estimates.T
    return new.replace(distance_matrix=Matrix(matrix))


def _straight(scenario: Scenario) -> Distances:
    return Distances(scenario.model_copy(update={"distance_matrix": NO_MATRIX, "detour_factor": 1}))
