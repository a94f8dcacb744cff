"""Price zones in the tree. Each has a variable for each level, so pricing knows nothing of them."""

import numpy as np

from priceroute.model.problem import Problem
from priceroute.solvers.exact.kernels.graph import Floats
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.rows import Row, limit

_SPLITS_TRIED = 6


def zone_links(network: Network, amounts: Floats) -> list[Row]:
    """A customer gets an offer no more than its zone has a level that gives it."""
    problem = network.problem
    rows = []
    for customer, offer in np.argwhere(amounts[network.offer] > allowance(problem, amounts[network.level]) + 1e-6):
        levels = network.level[problem.zone[customer], problem.offer_at[customer] == offer]
        weights = np.append(1, np.full(len(levels), -1))
        rows.append(limit(np.append(network.offer[customer, offer], levels), weights, upper=0, lasting=False))
    return rows


def off_level(network: Network, allowed: np.ndarray) -> np.ndarray:
    """[customer, offer]: whether none of the `allowed` [zone, level] gives it."""
    return allowance(network.problem, allowed) == 0


def level_splits(network: Network, amounts: Floats, least: float) -> list[tuple[Row, Row]]:
    """A zone has none of its lower levels, or none of its higher ones. Either bans offers, which speeds up pricing."""
    levels = network.level[:, np.argsort(network.problem.scenario.pricing.levels)]
    lower = amounts[levels].cumsum(axis=1)
    doubt = np.minimum(lower, lower[:, -1:] - lower)
    splits = []
    for zone in np.argsort(-doubt.max(axis=1), kind="stable")[:_SPLITS_TRIED]:
        if doubt[zone].max() > least:
            below, above = np.split(levels[zone], [doubt[zone].argmax() + 1])
            splits.append((limit(below, upper=0), limit(above, upper=0)))
    return splits


def allowance(problem: Problem, shares: Floats) -> Floats:
    """[customer, offer]: the total share [zone, level] of the levels that give it; infinite outside the zones."""
    total = np.full(problem.margin.shape, np.inf)
    if problem.zone_count:
        total[problem.zone >= 0] = 0
        customer, level = np.nonzero((problem.zone[:, None] >= 0) & (problem.offer_at >= 0))
        np.add.at(total, (customer, problem.offer_at[customer, level]), shares[problem.zone[customer], level])
    return total
