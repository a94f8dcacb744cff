"""Price zones in the tree. Rows tie the mean level of each customer to its zone's, and splits ban offers.

Rows for each single offer would be a little tighter, but their duals make all offers alike, and pricing slow.
"""

import numpy as np

from priceroute.solvers.exact.kernels.graph import Floats
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.rows import Row, limit

_SPLITS_TRIED = 6


def zone_rows(network: Network) -> list[Row]:
    """A customer who is served has an offer that begins at or below its zone's level, and ends at or above it."""
    problem, rows = network.problem, []
    for customer in np.flatnonzero(problem.zone >= 0):
        offers = slice(problem.offer_count[customer])
        features = np.append(network.offer[customer, offers], network.level[problem.zone[customer]])
        lowest, highest = network.level_ranks[:, customer, offers] / max(len(problem.scenario.pricing.levels) - 1, 1)
        rows += [limit(features, np.append(lowest, -1), upper=0), limit(features, np.append(1 - highest, 1), upper=1)]
    return rows


def level_splits(network: Network, amounts: Floats, least: float) -> list[tuple[Row, Row]]:
    """Where a zone has offers on both sides of a level: it has none of the lower, or none of the higher."""
    problem, splits = network.problem, []
    for zone in range(problem.zone_count):
        members = problem.zone == zone
        offers, (lowest, highest) = network.offer[members].ravel(), network.level_ranks[:, members].reshape(2, -1)
        ranks = np.arange(len(problem.scenario.pricing.levels))[:, None]
        below, above = highest <= ranks, lowest > ranks
        doubt = np.minimum(below @ amounts[offers], above @ amounts[offers])
        if doubt[rank := doubt.argmax()] > least:
            splits.append((doubt[rank], (limit(offers[below[rank]], upper=0), limit(offers[above[rank]], upper=0))))
    return [split for _, split in sorted(splits, key=lambda pair: -pair[0])[:_SPLITS_TRIED]]
