"""A planar scenario in other units, or made awkward."""

import numpy as np

from priceroute.model.distances import Distances


def scale_money(scenario, factor):
    pricing, fleet = scenario.pricing, scenario.fleet
    segments = {name: curve.replace(b=curve.b / factor) for name, curve in pricing.segments.items()}
    return scenario.replace(
        pricing=pricing.replace(w=pricing.w * factor, b=pricing.b / factor, segments=segments),
        fleet=fleet.replace(cost_per_distance=fleet.cost_per_distance * factor, fixed_cost=fleet.fixed_cost * factor),
        depots=[depot.replace(fixed_cost=depot.fixed_cost * factor) for depot in scenario.depots],
        customers=[c.replace(unserved_penalty=c.unserved_penalty * factor) for c in scenario.customers],
    )


def scale_distances(scenario, factor):
    """The same trips at the same cost, measured in a smaller unit."""

    def stretched(places):
        return [place.replace(x=place.x * factor, y=place.y * factor) for place in places]

    fleet = scenario.fleet.replace(cost_per_distance=scenario.fleet.cost_per_distance / factor)
    return scenario.replace(depots=stretched(scenario.depots), customers=stretched(scenario.customers), fleet=fleet)


def with_asymmetric_matrix(scenario):
    straight = Distances(scenario).matrix()
    winding = np.random.default_rng(0).uniform(0.8, 1.6, straight.shape)
    return scenario.replace(distance_matrix=(straight * winding).tolist())


def with_shared_addresses(scenario):
    addresses = [*scenario.depots[:3], *scenario.customers]
    moved = [c.replace(x=addresses[n // 5].x, y=addresses[n // 5].y) for n, c in enumerate(scenario.customers)]
    return scenario.replace(customers=moved)


def with_zero_demands(scenario):
    """Every third customer buys nothing; half of those must be visited, and the rest carry a penalty."""
    rules = ({"status": "serve"}, {"unserved_penalty": 10})
    return scenario.replace(
        customers=[c if n % 3 else c.replace(demand=0, **rules[n % 2]) for n, c in enumerate(scenario.customers)]
    )
