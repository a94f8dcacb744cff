"""Write the samples beside this script, and a plan for each. Every name, place and figure in them is made up.

Run it with `python sample_instances/make.py [NAME ...]`.
"""

import itertools
import json
import math
import random
import sys
from pathlib import Path
from typing import Any

from priceroute import Scenario, solve
from priceroute.analysis.today.baseline import solve_today
from priceroute.generator import generate
from priceroute.samples import PAPER_PRICING, stored_plan_path

KM_PER_DEGREE = 111.2
CITY_CENTRE = (52.48, -1.90)  # Birmingham, England: about as far from the sea as the island allows

# km east and north of the centre, spread in km, number of shops
CITY_QUARTERS = [(0, 0, 2.2, 22), (-11, 4, 2.0, 14), (9, -6, 2.0, 14), (5, 9, 1.8, 10), (-6, -8, 1.8, 8)]
CITY_OUTLYING_SHOPS = 12
# name, km east and north, cost a day, crates a day
CITY_DEPOTS = [
    ("Central Arches", 0.5, 1.0, 190, 400),
    ("West Wharf", -9.0, 2.0, 95, 240),
    ("East Yard", 7.0, -4.0, 90, 240),
    ("North Mill", 3.5, 8.0, 70, 160),
    ("South Sidings", -4.5, -9.5, 85, 160),
    ("Ring Road", 14.0, 4.0, 80, 240),
]
# share of the shops, crates a day, the markup at which they stop buying, v, words for their names
CITY_SEGMENTS = {
    "cafés": (0.45, (3, 9), 0.80, 0.8, ["Café", "Tea Room", "Coffee Bar"]),
    "grocers": (0.35, (7, 16), 0.55, 0.8, ["Grocer", "Stores", "Market"]),
    "hotels": (0.20, (5, 12), 1.10, 0.8, ["Hotel", "Lodge", "Inn"]),
}
# km east and north of the centre, spread in km, number of outlets
WHOLESALE_TOWNS = [(0, 0, 4, 24), (27, -8, 3, 15), (-22, -32, 3, 12), (50, 17, 3, 14), (30, 48, 3, 12)]
WHOLESALE_TOWNS += [(-58, 25, 3, 6), (-66, -57, 4, 3), (18, -72, 5, 2)]
TOWN_NAMES = ["Midborough", "Eastwick", "Southmere", "Farfield", "Northgate", "Westmarch", "Outer Fold", "Downend"]
HANDLING_COSTS = [0.3, 0.2, 0.25, 0.4, 0.15]  # of a crate, at each depot
# name, km east and north, rent a week, whether it is in use
WHOLESALE_DEPOTS = [
    ("Canal Street", 2, -3, 900, True),
    ("Maltings", -20, -29, 620, True),
    ("Old Brewery", 29, 45, 700, True),
    ("Junction Park", 44, 26, 480, False),
    ("Border Barn", -52, 20, 450, False),
]
# share of the outlets, crates a week, usual price, elasticity, a word for their names
WHOLESALE_TYPES = {
    "Bars": (0.45, (6, 26), 28.5, 3.2, "Bar"),
    "Shops": (0.30, (14, 40), 26.5, 5.0, "Stores"),
    "Bistros": (0.25, (2, 12), 30, 2.6, "Bistro"),
}
ADJECTIVES = ["Amber", "Copper", "Drowsy", "Jolly", "Lanky", "Misty", "Nimble", "Plum", "Tawny", "Velvet"]
NOUNS = ["Badger", "Heron", "Kettle", "Lantern", "Newt", "Quince", "Thimble", "Walrus", "Wren"]


def city(seed: int = 1) -> Scenario:
    """One day of a wholesale bakery: crates of bread, kilometres, and money in pounds."""
    dice = random.Random(seed)
    spots = [
        (dice.gauss(east, spread), dice.gauss(north, spread))
        for east, north, spread, shops in CITY_QUARTERS
        for _ in range(shops)
    ]
    for shop in range(CITY_OUTLYING_SHOPS):
        angle, reach = math.tau * (shop + dice.random()) / CITY_OUTLYING_SHOPS, dice.uniform(0.7, 1)
        spots.append((25 * reach * math.cos(angle), 17 * reach * math.sin(angle)))
    names = dice.sample(list(itertools.product(ADJECTIVES, NOUNS)), len(spots))
    customers = []
    for number, (spot, name) in enumerate(zip(spots, names, strict=True), 1):
        [segment] = dice.choices(list(CITY_SEGMENTS), [share for share, *_ in CITY_SEGMENTS.values()])
        _, crates, _, _, trades = CITY_SEGMENTS[segment]
        customers.append(
            {
                "id": f"C{number}",
                "name": " ".join((*name, dice.choice(trades))),
                **_on_globe(*spot),
                "demand": dice.randint(*crates),
                "segment": None if segment == "cafés" else segment,
            }
        )
    curves = {segment: _curve(12, choke, v) for segment, (_, _, choke, v, _) in CITY_SEGMENTS.items()}
    return _scenario(
        "City bakery (made up)",
        coordinates="latlon",
        pricing={**curves.pop("cafés"), "w": 12, "markups": _levels(0.2, 0.05, 10), "segments": curves},
        fleet={"capacity": 80, "cost_per_distance": 3, "vehicles": 7, "fixed_cost": 30},
        depots=[
            {"id": f"D{number}", "name": name, **_on_globe(east, north), "fixed_cost": cost, "capacity": capacity}
            for number, (name, east, north, cost, capacity) in enumerate(CITY_DEPOTS, 1)
        ],
        customers=customers,
        detour_factor=1.3,
    )


def teaching() -> Scenario:
    """Two villages and a far farm, laid out so that each step of the lesson has something to show."""
    shops = [
        ("Bakery", 3, 14, 12),
        ("Café", 16, 15, 8),
        ("School", 8, 3, 16),
        ("Hotel", 37, 16, 14),
        ("Kiosk", 46, 10, 6),
        ("Pub", 37, 4, 10),
        ("Farm", 9, 34, 6),
    ]
    return _scenario(
        "Teaching case (made up)",
        pricing={"a": 4, "b": 0.2, "v": 1, "w": 10, "markups": _levels(0.3, 0.1, 6)},
        fleet={"capacity": 24, "cost_per_distance": 1.5, "vehicles": 2},
        depots=[
            {"id": "West", "x": 9, "y": 10, "fixed_cost": 30},
            {"id": "East", "x": 40, "y": 10, "fixed_cost": 40},
        ],
        customers=[{"id": name, "x": x, "y": y, "demand": demand} for name, x, y, demand in shops],
    )


def paper_25(seed: int = 1) -> Scenario:
    """The paper's demand curve, cost of a unit and six markup levels, on places of our own."""
    dice = random.Random(seed)

    def spot(border: int) -> dict[str, int]:
        return {"x": dice.randint(border, 100 - border), "y": dice.randint(border, 100 - border)}

    return _scenario(
        "25 customers with the paper's prices (made up)",
        pricing=PAPER_PRICING.to_dict(),
        fleet={"capacity": 1200, "cost_per_distance": 5, "vehicles": 4},
        depots=[
            {"id": f"D{number}", **spot(15), "fixed_cost": dice.randint(15, 30) * 10, "capacity": 2400}
            for number in range(1, 5)
        ],
        customers=[{"id": f"C{number}", **spot(0), "demand": dice.randint(15, 80)} for number in range(1, 26)],
    )


def region(seed: int = 1) -> Scenario:
    return generate(1000, 30, seed, segments=True).replace(name="Region of 1,000 customers (made up)")


def wholesale(seed: int = 1) -> Scenario:
    """One week of a drinks wholesaler, as it is today: each customer's own price, and three depots in use."""
    dice = random.Random(seed)
    spots = [
        (dice.gauss(east, spread), dice.gauss(north, spread))
        for east, north, spread, outlets in WHOLESALE_TOWNS
        for _ in range(outlets)
    ]
    names = dice.sample(list(itertools.product(ADJECTIVES, NOUNS)), len(spots))
    customers = []
    for number, (spot, name) in enumerate(zip(spots, names, strict=True), 1):
        [kind] = dice.choices(list(WHOLESALE_TYPES), [share for share, *_ in WHOLESALE_TYPES.values()])
        _, crates, usual_price, _, trade = WHOLESALE_TYPES[kind]
        price = round(20 * usual_price * dice.uniform(0.93, 1.05)) / 20
        customers.append(
            {
                "id": f"C{number}",
                "name": " ".join((*name, trade)),
                **_on_globe(*spot),
                "demand": dice.randint(*crates),
                "price_today": price,
                "segment": kind,
            }
        )
    curves = {kind: {"elasticity": elasticity, "v": 1} for kind, (_, _, _, elasticity, _) in WHOLESALE_TYPES.items()}
    levels = {"price_changes": _levels(-0.05, 0.01, 11), "price_step": 0.05}
    return _scenario(
        "Drinks wholesaler, from today (made up)",
        coordinates="latlon",
        pricing={"elasticity": 3.5, "v": 1, "w": 21, **levels, "segments": curves},
        fleet={"capacity": 150, "cost_per_distance": 2, "fixed_cost": 110},
        depots=[
            {"id": f"D{number}", "name": name, **_on_globe(east, north), "fixed_cost": cost, "open_today": in_use}
            for number, (name, east, north, cost, in_use) in enumerate(WHOLESALE_DEPOTS, 1)
        ],
        customers=customers,
        detour_factor=1.3,
        currency="£",
        unit="crates",
        period="week",
    )


def operation() -> Scenario:
    """The wholesaler again, with two kinds of vehicle, shifts, handling costs and one price change for each town."""
    plain = wholesale()
    towns = [name for name, (*_, outlets) in zip(TOWN_NAMES, WHOLESALE_TOWNS, strict=True) for _ in range(outlets)]
    hours = {"max_route_minutes": 480, "cost_per_hour": 19}
    return plain.replace(
        name="Wholesaler with shifts, two kinds of vehicle and price zones (made up)",
        customers=[
            customer.replace(zone=town, details={"Town": town})
            for customer, town in zip(plain.customers, towns, strict=True)
        ],
        depots=[depot.replace(unit_cost=cost) for depot, cost in zip(plain.depots, HANDLING_COSTS, strict=True)],
        fleet={"name": "Van", "capacity": 90, "cost_per_distance": 0.6, "fixed_cost": 45, **hours},
        other_fleets=[
            {"name": "Lorry", "capacity": 260, "cost_per_distance": 1.3, "fixed_cost": 120, "vehicles": 3, **hours}
        ],
        speed=48,
        service_minutes=18,
    )


def week() -> Scenario:
    """The wholesaler's week: five days, leased vans, windows, and outlets that differ in goods and visits."""
    plain, dice = wholesale(), random.Random(7)
    windows = [None, None, None, (420, 600), (480, 720), (600, 780), (780, 960)]
    customers = [
        customer.replace(
            visits=visits,
            window=dice.choice(windows),
            unit_cost=round(plain.pricing.w * dice.uniform(0.93, 1.07), 2),
            visit_days=[[1, 4], [2, 5]] if visits == 2 else None,
        )
        for customer in plain.customers
        for visits in [min(1 + int(customer.demand // 10), 3) if customer.demand < 30 else 5]
    ]
    return plain.replace(
        name="A wholesaler's week, with delivery days and windows (made up)",
        days=5,
        write_off_periods=156,
        customers=customers,
        depots=[
            depot.replace(window=(360, 1080), **{"closing_cost" if depot.is_open_today else "opening_cost": 15_000})
            for depot in plain.depots
        ],
        fleet={
            "capacity": 110,
            "cost_per_distance": 0.4,
            "cost_per_hour": 16,
            "max_route_minutes": 510,
            "cost_per_period": 160,
        },
        speed=48,
        service_minutes=14,
    )


SAMPLES = {"city": city, "wholesale": wholesale, "teaching": teaching, "paper-25": paper_25, "region": region}
SAMPLES |= {"operation": operation, "week": week}


def _scenario(name: str, coordinates: str = "planar", **parts: Any) -> Scenario:
    return Scenario.from_dict({"format": 1, "name": name, "coordinates": coordinates, **parts})


def _levels(lowest: float, step: float, count: int) -> list[float]:
    return [round(lowest + step * level, 4) + 0.0 for level in range(count)]


def _curve(base_price: float, choke_markup: float, v: float) -> dict[str, float]:
    """About the base demand is bought at a markup of 30%, and nothing from `choke_markup` up."""
    slope = round(1 / (base_price * (choke_markup - 0.3)), 2)
    return {"a": round(slope * base_price * (1 + choke_markup), 2), "b": slope, "v": v}


def _on_globe(east: float, north: float) -> dict[str, float]:
    lat, lon = CITY_CENTRE
    km_per_degree_east = KM_PER_DEGREE * math.cos(math.radians(lat))
    return {"lat": round(lat + north / KM_PER_DEGREE, 5), "lon": round(lon + east / km_per_degree_east, 5)}


def _as_text(scenario: Scenario) -> str:
    """JSON with one place a line."""

    def line(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False)

    def block(value: Any) -> str:
        return "[\n    " + ",\n    ".join(map(line, value)) + "\n  ]" if isinstance(value, list) else line(value)

    return "{\n" + ",\n".join(f'  "{key}": {block(value)}' for key, value in scenario.to_dict().items()) + "\n}\n"


def _store_plan(sample: str, scenario: Scenario) -> None:
    """Routes and markups only: the dashboard costs them when it shows them."""
    plans = {"plan": solve(scenario, time_limit=5 + len(scenario.customers) / 30)}
    plans |= {"today": solve_today(scenario)} if scenario.has_today else {}
    for kind, result in plans.items():
        routes = ",\n".join(json.dumps(route, ensure_ascii=False) for route in result.plan.to_dict()["routes"])
        stored_plan_path(sample, kind).write_text(f'{{"routes": [\n{routes}\n]}}\n', encoding="utf-8")


if __name__ == "__main__":
    for sample in sys.argv[1:] or SAMPLES:
        made = SAMPLES[sample]()
        Path(__file__).with_name(f"{sample}.json").write_text(_as_text(made), encoding="utf-8")
        _store_plan(sample, made)
