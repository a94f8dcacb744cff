"""Legs that nobody has measured: the straight line, times what is usual in the rest of the matrix."""

import numpy as np

from priceroute.model.distances import Distances
from priceroute.model.scenario import Scenario
from priceroute.roads.client import Array

_SAMPLED_PLACES = 200
DECIMALS = {"distance_matrix": 4, "duration_matrix": 3}  # of measured legs; an estimate keeps all its digits


def straight_lines(scenario: Scenario) -> Distances:
    return Distances(scenario.without_matrices().model_copy(update={"detour_factor": 1}))


def usual_ratio(scenario: Scenario, legs: Array) -> float:
    """The median ratio of a matrix's known legs to straight lines, or else the detour factor."""
    known = np.flatnonzero(~np.isnan(legs.diagonal()))
    nodes = known[:: 1 + len(known) // _SAMPLED_PLACES]
    straight, given = straight_lines(scenario).between(nodes[:, None], nodes[None, :]), legs[np.ix_(nodes, nodes)]
    apart = (straight > 0) & np.isfinite(given)
    return (float(np.median(given[apart] / straight[apart])) if apart.any() else 0) or scenario.detour_factor


def has_estimates(key: str, legs: Array) -> bool:
    """False only where that is certain: an imported matrix may have many digits of its own."""
    return not all(np.array_equal(row, row.round(DECIMALS[key])) for row in legs)


def fill_in(scenario: Scenario, legs: Array, ratio: float) -> None:
    """Wherever a leg is NaN."""
    origins, destinations = np.nonzero(np.isnan(legs))
    legs[origins, destinations] = ratio * straight_lines(scenario).between(origins, destinations)
