"""Random scenarios of any size, in which depots, service and prices all matter."""

import math

import numpy as np

from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario

_BASE_PRICE = 10.0
_MEAN_DEMAND = 20.0
_SPACING = 10.0  # the side of the square that one customer has to itself


def generate(
    customers: int,
    depots: int,
    seed: int = 0,
    *,
    steep: bool = False,
    segments: bool = False,
    tight_depots: bool = False,
    stops_per_route: float = 10,
) -> Scenario:
    """A made-up planar scenario: most customers in towns, the rest scattered between them."""
    if not (1 <= customers <= MAX_CUSTOMERS and 1 <= depots <= MAX_DEPOTS):
        raise InputError(f"Choose 1 to {MAX_CUSTOMERS:,} customers and 1 to {MAX_DEPOTS} depots.")
    random = np.random.default_rng(seed)
    side = _SPACING * math.sqrt(customers)
    towns = random.uniform(0.1 * side, 0.9 * side, (max(2, round(math.sqrt(customers) / 2)), 2))
    points = random.uniform(0, side, (customers, 2))
    urban = random.random(customers) < 0.6
    points[urban] = random.normal(towns[random.integers(len(towns), size=urban.sum())], 0.2 * side / len(towns) ** 0.5)
    demands = np.maximum(np.round(random.gamma(4, _MEAN_DEMAND / 4, customers)), 1)

    exponent = 0.35 if steep else 1.0
    curves = {"loyal": _curve(0.9, exponent), "thrifty": _curve(0.45, exponent)} if segments else {}
    names = random.choice(["", *curves], customers)
    capacity = round(stops_per_route * _MEAN_DEMAND)
    # With about four depots in ten open, each has this many customers, about this far away.
    share = customers / max(1.0, 0.4 * depots)
    reach = 0.4 * _SPACING * math.sqrt(share)
    margin = 0.25 * _BASE_PRICE * _MEAN_DEMAND
    room = share * _MEAN_DEMAND * (0.6 if tight_depots else 2.0)
    return Scenario.from_dict(
        {
            "format": 1,
            "name": f"Random scenario of {customers:,} customers (made up, seed {seed})",
            "coordinates": "planar",
            "pricing": {
                **_curve(0.6, exponent),
                "w": _BASE_PRICE,
                "markups": [round(0.1 + 0.04 * level, 2) for level in range(11)],
                "segments": curves,
            },
            "fleet": {
                "capacity": capacity,
                "cost_per_distance": round(0.4 * margin / (0.7 * _SPACING + 2 * reach / stops_per_route), 2),
                "vehicles": math.ceil(0.9 * customers / stops_per_route),
                "fixed_cost": round(0.05 * margin * stops_per_route),
            },
            "depots": [
                {
                    "id": f"D{number}",
                    **_position(random.uniform(0.1 * side, 0.9 * side, 2)),
                    "fixed_cost": round(0.1 * margin * share * random.uniform(0.7, 1.3)),
                    "capacity": round(room * random.uniform(0.8, 1.2)),
                }
                for number in range(1, depots + 1)
            ],
            "customers": [
                {"id": f"C{number}", **_position(point), "demand": float(demand), "segment": str(name) or None}
                for number, (point, demand, name) in enumerate(zip(points, demands, names, strict=True), 1)
            ],
        }
    )


def _curve(choke_markup: float, exponent: float) -> dict[str, float]:
    """The curve that sells the base demand at a markup of 25%, and nothing from `choke_markup` up."""
    slope = 1 / (_BASE_PRICE * (choke_markup - 0.25))
    return {"a": round(slope * _BASE_PRICE * (1 + choke_markup), 4), "b": round(slope, 4), "v": exponent}


def _position(point: np.ndarray) -> dict[str, float]:
    return {"x": round(float(point[0]), 2), "y": round(float(point[1]), 2)}
