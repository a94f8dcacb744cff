"""Possible sites, and a scenario with some of them as depots."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix
from priceroute.model.places import Depot
from priceroute.model.scenario import Scenario


class Terms(NamedTuple):
    """What every new depot costs and holds."""

    fixed_cost: float
    capacity: float | None = None


class Site(NamedTuple):
    """At a customer's address, whose distances it shares, unless it has a `point` (east, north) of its own near it."""

    customer: int
    point: tuple[float, float] | None = None


def spread_addresses(scenario: Scenario, count: int) -> list[int]:
    """Up to this many customers, each in the middle of a group of them."""
    from scipy.cluster.vq import kmeans, vq

    points = Distances(scenario).points[len(scenario.depots) :]
    distinct = np.unique(points, axis=0)
    starts = distinct[np.linspace(0, len(distinct) - 1, min(count, len(distinct))).astype(int)]
    return sorted(set(vq(kmeans(points, starts)[0], points)[0].tolist()))


def with_sites(scenario: Scenario, sites: Sequence[Site], terms: Terms, status: str = "consider") -> Scenario:
    """The new depots come last."""
    taken = {depot.id for depot in scenario.depots}
    ids = (id for number in itertools.count(1) if (id := f"N{number}") not in taken)
    depots = [_depot(scenario, site, id, terms, status) for site, id in zip(sites, ids, strict=False)]
    matrix, first = scenario.distance_matrix, len(scenario.depots)
    if matrix:
        nodes = [*range(first), *(first + site.customer for site in sites), *range(first, len(matrix))]
        legs = matrix.array[np.ix_(nodes, nodes)]
        legs[np.equal.outer(nodes, nodes)] = 0
        matrix = Matrix(legs)
    return scenario.replace(depots=[*scenario.depots, *depots], distance_matrix=matrix)


def _depot(scenario: Scenario, site: Site, id: str, terms: Terms, status: str) -> Depot:
    customer = scenario.customers[site.customer]
    point = site.point or [getattr(customer, axis) for axis in scenario.axes]
    keys: dict[str, Any] = {
        "id": id,
        "name": f"New site {'near' if site.point else 'at'} {customer.label}",
        "status": status,
    }
    keys |= terms._asdict() | dict(zip(scenario.axes, point, strict=True))
    return Depot.from_dict(keys | ({"open_today": False} if scenario.has_today else {}))
