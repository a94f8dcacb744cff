"""A detour factor and a speed, for more places than a matrix can hold."""

from typing import NamedTuple

import numpy as np

from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario
from priceroute.roads.estimates import straight_lines
from priceroute.roads.legs import road_legs
from priceroute.roads.networks import Network
from priceroute.roads.spots import MAINLAND, Spots
from priceroute.roads.watch import Watch

_SAMPLED_CUSTOMERS = 250
_NEIGHBOURS = 6


class Fit(NamedTuple):
    detour_factor: float
    speed: float
    legs: int  # in the sample
    miss: float  # the share of the sample's length that the factor puts on the wrong legs


def fit_lines(network: Network, scenario: Scenario, spots: Spots, watch: Watch) -> Fit:
    """To legs like those of routes, in their proportions: from the nearest depot, and on to a neighbour.

    Both are ratios of sums, so that the length and the time of a whole plan come out right.
    """
    lines, chance = straight_lines(scenario), np.random.default_rng(0)
    nodes = np.flatnonzero(spots.parts == MAINLAND)
    depots, customers = nodes[nodes < len(scenario.depots)], nodes[nodes >= len(scenario.depots)]
    origins = chance.permutation(customers)[:_SAMPLED_CUSTOMERS]
    by_distance = customers[lines.between(origins[:, None], customers).argsort(axis=1)[:, : _NEIGHBOURS + 1]]
    ends = [chance.permuted(by_distance[:, 1:], axis=1)[:, :1].ravel()]
    demand = sum(customer.demand for customer in scenario.customers) / len(scenario.customers)
    stops = np.clip(max(fleet.capacity for fleet in scenario.fleets) / (demand or 1), 1, len(customers) or 1)
    shares = [max(stops - 1, 0.1)]
    if len(depots):
        ends.append(depots[lines.between(origins[:, None], depots).argmin(axis=1)])
        shares.append(2)
    rows = np.concatenate([np.arange(len(some)) for some in ends])
    weights = np.repeat(shares, [len(some) for some in ends])
    destinations, columns = np.unique(np.concatenate(ends), return_inverse=True)
    table = road_legs(network, scenario, spots, origins, destinations, watch)
    sample = weights * [*(legs[rows, columns] for legs in table), lines.between(origins[rows], destinations[columns])]
    distances, minutes, straight = sample = sample[:, np.isfinite(sample).all(axis=0)]
    if not sample.sum(axis=1).all():
        raise InputError("Too few of the places are joined by roads to fit a detour factor; check their positions.")
    factor, speed = distances.sum() / straight.sum(), 60 * distances.sum() / minutes.sum()
    miss = np.abs(distances - factor * straight).sum() / distances.sum()
    return Fit(float(f"{factor:.3g}"), float(f"{speed:.3g}"), len(distances), float(miss))
