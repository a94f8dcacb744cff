"""Possible sites, and a scenario with some of them as depots."""

import itertools
from collections.abc import Sequence
from statistics import median_low, mode
from typing import Any, NamedTuple

import numpy as np

from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix
from priceroute.model.places import Depot
from priceroute.model.scenario import Scenario
from priceroute.roads.networks import network_of
from priceroute.roads.spots import OUTSIDE, locate
from priceroute.roads.watch import RoadsError


class Terms(NamedTuple):
    """What every new depot costs and holds."""

    fixed_cost: float
    capacity: float | None = None
    unit_cost: float | None = None


class Site(NamedTuple):
    """At a customer's address, whose row of any matrix it shares, or at a `point` (east, north) near it."""

    customer: int
    point: tuple[float, float] | None = None


def usual_fixed_cost(scenario: Scenario) -> float:
    return median_low([depot.fixed_cost for depot in scenario.depots] or [0.0])


def usual_unit_cost(scenario: Scenario) -> float:
    """That of the middle depot. A new one without any would gain from a saving that nobody gave."""
    return median_low([depot.unit_cost or 0.0 for depot in scenario.depots] or [0.0])


def sites_on_roads(scenario: Scenario) -> dict[int, Site]:
    """For each customer on the map, the point of the road that it is measured from; none without the roads at hand."""
    try:
        with network_of(scenario) as network:
            spots, first = locate(network, scenario), len(scenario.depots)
    except RoadsError:
        return {}
    on_map = np.flatnonzero(spots.parts[first:] != OUTSIDE).tolist()
    return {customer: Site(customer, tuple(spots.roads[first + customer].tolist())) for customer in on_map}


def spread_addresses(scenario: Scenario, count: int, among: Sequence[int] = ()) -> list[int]:
    """Up to this many customers, each in the middle of a group of them."""
    from scipy.cluster.vq import kmeans, vq

    customers = list(among or range(len(scenario.customers)))
    points = Distances(scenario).points[len(scenario.depots) :][customers]
    distinct = np.unique(points, axis=0)
    starts = distinct[np.linspace(0, len(distinct) - 1, min(count, len(distinct))).astype(int)]
    return sorted({customers[nearest] for nearest in vq(kmeans(points, starts)[0], points)[0]})


def with_sites(scenario: Scenario, sites: Sequence[Site], terms: Terms, status: str = "consider") -> Scenario:
    """The new depots come last."""
    taken = {depot.id for depot in scenario.depots}
    ids = (id for number in itertools.count(1) if (id := f"N{number}") not in taken)
    depots = [_depot(scenario, site, id, terms, status) for site, id in zip(sites, ids, strict=False)]
    matrices, first = {}, len(scenario.depots)
    for key, matrix in scenario.matrices.items():
        nodes = [*range(first), *(first + site.customer for site in sites), *range(first, len(matrix))]
        legs = matrix.array[np.ix_(nodes, nodes)]
        legs[np.equal.outer(nodes, nodes)] = 0
        matrices[key] = Matrix(legs)
    return scenario.replace(depots=[*scenario.depots, *depots], **matrices)


def _depot(scenario: Scenario, site: Site, id: str, terms: Terms, status: str) -> Depot:
    customer = scenario.customers[site.customer]
    point = site.point or [getattr(customer, axis) for axis in scenario.axes]
    keys: dict[str, Any] = {
        "id": id,
        "name": f"New site {'near' if site.point else 'at'} {customer.label}",
        "status": status,
    }
    keys["window"] = mode([depot.window for depot in scenario.depots] or [None])  # or it would gain hours nobody gave
    keys |= terms._asdict() | dict(zip(scenario.axes, point, strict=True))
    return Depot.from_dict(keys | ({"open_today": False} if scenario.has_today else {}))
