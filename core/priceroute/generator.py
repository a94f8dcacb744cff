"""Random scenarios of any size, in which depots, service and prices all matter."""

import math
from typing import Any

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
    today: bool = False,
    unequal_depots: bool = False,
    zones: int = 0,
    operation: bool = False,
) -> Scenario:
    """A made-up planar scenario: most customers in towns, the rest scattered between them.

    With `today`, each customer has a price of its own, which may change by up to 5%, and each segment an elasticity.
    With `unequal_depots`, depots differ up to tenfold in size, and the larger cost less for what they hold.
    With `zones`, customers are split by area into up to that many price zones. With `operation`, there are shifts,
    wages, three kinds of vehicle, and a cost for each unit at each depot.
    """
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
    data: dict[str, Any] = {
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
    if unequal_depots:
        _vary_depots(data, np.random.default_rng([seed, 1]))
    if today:
        _price_from_today(data, np.random.default_rng([seed, 2]))
        data["fleet"]["vehicles"] = math.ceil(1.25 * demands.sum() / capacity) + 1  # today, everyone is served
    if zones:
        centres = np.random.default_rng([seed, 3]).permutation(points)[:zones]
        for customer, point in zip(data["customers"], points, strict=True):
            customer["zone"] = f"Z{1 + np.square(centres - point).sum(axis=1).argmin()}"
    if operation:
        _add_operation(data, np.random.default_rng([seed, 4]), stops_per_route, reach)
    return Scenario.from_dict(data)


def _add_operation(data: dict[str, Any], random: np.random.Generator, stops: float, reach: float) -> None:
    """A third of the cost of driving becomes wages, and a shift is just long enough for a typical route."""
    speed, service, fleet = 45, 8, data["fleet"]
    shift = round(60 * (2.5 * reach + 0.7 * _SPACING * stops) / speed + service * stops)
    fleets = [
        {
            "name": name,
            "capacity": round(size * fleet["capacity"]),
            "vehicles": math.ceil(share * fleet["vehicles"]),
            "fixed_cost": round(size**0.8 * fleet["fixed_cost"]),
            "cost_per_distance": round(size**0.5 * fleet["cost_per_distance"] * 2 / 3, 2),
            "cost_per_hour": round(speed * fleet["cost_per_distance"] / 6, 2),
            "max_route_minutes": shift,
        }
        for name, size, share in (("Lorry", 1.0, 0.5), ("Van", 0.6, 0.6), ("Large lorry", 1.5, 0.15))
    ]
    data.update(speed=speed, service_minutes=service, fleet=fleets[0], other_fleets=fleets[1:])
    for depot in data["depots"]:
        depot["unit_cost"] = round(random.uniform(0, 0.04 * _BASE_PRICE), 2)


def _vary_depots(data: dict[str, Any], random: np.random.Generator) -> None:
    sizes = 10 ** (random.random(len(data["depots"])) ** 2)  # many small and a few large
    for depot, size in zip(data["depots"], (sizes / sizes.mean()).tolist(), strict=True):
        depot.update(capacity=round(depot["capacity"] * size), fixed_cost=round(depot["fixed_cost"] * size**0.7))


def _price_from_today(data: dict[str, Any], random: np.random.Generator) -> None:
    """The margin on a unit stays what it is at a markup of 25%, so that the other costs weigh as much."""
    cost, exponent = 0.5 * _BASE_PRICE, data["pricing"]["v"]
    curves = {name: {"elasticity": value, "v": exponent} for name, value in (("loyal", 2.5), ("thrifty", 5.0))}
    changes = [percent / 100 for percent in range(-5, 6)]
    data["pricing"] = {"elasticity": 3.5, "v": exponent, "w": cost, "price_changes": changes, "segments": curves}
    count = len(data["customers"])
    prices, names = cost * (1 + 0.5 * random.lognormal(0, 0.2, count)), random.choice(["", *curves], count)
    for customer, price, name in zip(data["customers"], prices.tolist(), names.tolist(), strict=True):
        customer.update(price_today=round(price, 2), segment=name or None)


def _curve(choke_markup: float, exponent: float) -> dict[str, float]:
    """The curve that sells the base demand at a markup of 25%, and nothing from `choke_markup` up."""
    slope = 1 / (_BASE_PRICE * (choke_markup - 0.25))
    return {"a": round(slope * _BASE_PRICE * (1 + choke_markup), 4), "b": round(slope, 4), "v": exponent}


def _position(point: np.ndarray) -> dict[str, float]:
    return {"x": round(float(point[0]), 2), "y": round(float(point[1]), 2)}
