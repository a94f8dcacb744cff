"""Scenarios small enough for brute force."""

import random

from priceroute import Scenario


def line_scenario(customers, depots=({},), *, pricing=None, fleet=None, **others):
    """A scenario to reason about by hand; each argument gives only what differs from these defaults.

    Depots are at the origin, and customer n at x = n. At the markups 25% and 50% a customer buys 15 and 10, for
    margins of 37.5 and 50.
    """
    return Scenario.from_dict(
        {
            "format": 1,
            "name": "line",
            "coordinates": "planar",
            "pricing": {"a": 4, "b": 0.2, "v": 1, "w": 10, "markups": [0.25, 0.5], **(pricing or {})},
            "fleet": {"capacity": 100, "cost_per_distance": 1, **(fleet or {})},
            "depots": [{"id": f"D{n}", "x": 0, "y": 0, "fixed_cost": 0, **own} for n, own in enumerate(depots, 1)],
            "customers": [{"id": f"C{n}", "x": n, "y": 0, "demand": 10, **own} for n, own in enumerate(customers, 1)],
            **others,
        }
    )


def random_scenario(seed, customers=None):
    """Up to six customers (unless given) and three depots, with a random mix of every optional rule.

    Across seeds there are full vehicles and depots, exact fits, shared addresses, zero demands, levels above the choke
    price, lat/lon, asymmetric matrices that break the triangle inequality, and scenarios with no plan at all.
    """
    dice = _Dice(seed)
    customer_count = dice.choice([1, 2, 3, 4, 4, 5, 5, 5, 6, 6]) if customers is None else customers
    depot_count = dice.choice([1, 2, 2, 3])
    on_globe = dice.chance(0.2)
    positions = _positions(dice, depot_count + customer_count, on_globe)
    pricing = _pricing(dice)
    data = {
        "format": 1,
        "name": f"tiny {seed}",
        "coordinates": "latlon" if on_globe else "planar",
        "pricing": pricing,
        "fleet": {
            "capacity": dice.choice([10, 15, 20, 30, 60]),
            "cost_per_distance": dice.choice([0, 0.3, 0.6, 1, 1, 2]),
            "vehicles": dice.maybe(0.6, dice.choice([0, *[1, 2, 2, 3] * 6])),
            "fixed_cost": dice.maybe(0.4, dice.randint(1, 12)),
            "max_route_distance": dice.maybe(0.35, dice.randint(15, 50)),
        },
        "depots": [_depot(dice, n) | positions.pop() for n in range(1, depot_count + 1)],
        "customers": [_customer(dice, n, pricing) | positions.pop() for n in range(1, customer_count + 1)],
        "detour_factor": dice.maybe(0.25, 1.3),
        "distance_matrix": dice.maybe(0.35, _matrix(dice, depot_count + customer_count)),
    }
    return Scenario.from_dict(data)


def business_scenario(seed, customers=None):
    """A `random_scenario` with the keys of format 2.

    Across seeds there are prices today below the cost of a unit, elasticities beside curves with a and b, changes
    beside markups, price steps, locked markups below 0, miles, barred legs, and customers whom nothing reaches.
    """
    dice, data = _Dice(f"business {seed}"), random_scenario(seed, customers).to_dict()
    pricing = data["pricing"]
    for curve in (pricing, *pricing.get("segments", {}).values()):
        if dice.chance(0.75):
            curve.update(a=None, b=None, elasticity=dice.choice([0, 0.6, 1.5, 3, 4.4, 9]))
    if dice.chance(0.8):
        changes = dice.sample([-0.3, -0.15, -0.05, 0, 0, 0.04, 0.1, 0.25, 0.5], dice.choice([1, 2, 3, 3, 4]))
        pricing.update(markups=None, price_changes=changes, price_step=dice.maybe(0.4, dice.choice([0.05, 0.5, 2])))
    for customer in data["customers"]:
        below_cost = dice.choice([5, 7.35, 7.9, 8])
        customer["price_today"] = below_cost if dice.chance(0.25) else round(dice.uniform(8.5, 14), dice.choice([0, 2]))
        customer["markup"] = dice.maybe(0.05, -0.1) or customer.get("markup")
    for depot in data["depots"]:
        depot["open_today"] = dice.choice([None, None, True, False])
    data["distance_unit"] = dice.maybe(0.4, "mi")
    if dice.chance(0.5):
        barred = dice.choice([0.1, 0.3, 0.6])
        rows = _matrix(dice, len(data["depots"]) + len(data["customers"]))
        data["distance_matrix"] = [[dice.maybe(1 - barred, leg) for leg in row] for row in rows]
    return Scenario.from_dict(data)


def operation_scenario(seed, customers=None):
    """A `random_scenario` or a `business_scenario`, with a random mix of the `RULES`.

    Across seeds there are speeds, driving times that are asymmetric, break the triangle inequality or bar legs, kinds
    of vehicle of which there are none, zones with locked or priced-out members, and handling that eats a margin.
    """
    dice = _Dice(f"operation {seed}")
    count = dice.choice([2, 3, 4, 4, 5, 5, 5, 6]) if customers is None else customers
    data = (business_scenario if dice.chance(0.4) else random_scenario)(seed, count).to_dict()
    fleets = [data["fleet"]]
    if dice.chance(0.6):
        fleets += [_fleet(dice) for _ in range(dice.choice([1, 1, 2]))]
        for number, fleet in enumerate(fleets, 1):
            fleet["name"] = f"V{number}"
        data["other_fleets"] = fleets[1:]
    if dice.chance(0.7):
        data.update(speed=dice.choice([30, 60, 90]), service_minutes=dice.maybe(0.6, dice.randint(1, 8)))
        if dice.chance(0.5):
            rows, barred = _matrix(dice, len(data["depots"]) + count), dice.choice([0, 0, 0.15])
            data["duration_matrix"] = [[dice.maybe(1 - barred, leg) for leg in row] for row in rows]
            data["speed"] = dice.maybe(0.3, data["speed"])
        for fleet in fleets:
            fleet["max_route_minutes"] = dice.maybe(0.65, dice.randint(20, 70))
            fleet["cost_per_hour"] = dice.maybe(0.5, dice.choice([3, 10, 24]))
        for customer in data["customers"]:
            customer["service_minutes"] = dice.maybe(0.3, dice.choice([0, 2, 15]))
    if dice.chance(0.65):
        _add_zones(dice, data)
    if dice.chance(0.5):
        for depot in data["depots"]:
            depot["unit_cost"] = dice.maybe(0.75, dice.choice([0.1, 0.4, 1, 2.5]))
    return Scenario.from_dict(data)


def week_scenario(seed, *, days=True, windows=False):
    """An `operation_scenario` of up to four customers, with a random mix of the keys of format 3.

    Across seeds there are cycles of two and four periods, given patterns, leases, customers' own costs, kept prices,
    costs of opening and closing, and with `windows`, waits, windows that cannot be met and depots that close early.
    """
    dice = _Dice(f"week {seed}")
    data = operation_scenario(seed, dice.choice([2, 3, 3, 4] if days else [3, 4, 5])).to_dict()
    length = data["days"] = dice.choice([1, 2, 2, 3, 3, 4]) if days else 1
    fractions = dice.choice([[], [], [0.5], [0.25, 0.5, 0.75] if length < 3 else []]) if days else []
    for customer in data["customers"]:
        visits = customer["visits"] = dice.choice([*range(1, length + 1), *fractions * 2])
        choices = [sorted(dice.sample(range(1, length + 1), max(int(visits), 1))) for _ in range(dice.randint(1, 2))]
        customer["visit_days"] = dice.maybe(0.3, choices)
        customer["demand"] *= dice.choice([1, visits, visits, 2 * visits])
        customer["unit_cost"] = dice.maybe(0.4, dice.choice([5, 7.5, 9]))
        customer["keep_price"] = dice.maybe(0.15, "price_today" in customer)
    for fleet in (data["fleet"], *data.get("other_fleets", ())):
        fleet["cost_per_period"] = dice.maybe(0.6, dice.randint(1, 20))
    data["write_off_periods"] = 10
    for depot in data["depots"]:
        depot["opening_cost"], depot["closing_cost"] = (dice.maybe(0.4, dice.randint(5, 200)) for _ in range(2))
        depot["open_today"] = dice.choice([None, True, False])
    if windows:
        data["speed"] = data.get("speed") or dice.choice([60, 120])
        for place in (*data["depots"], *data["customers"]):
            is_depot = "fixed_cost" in place
            opens = dice.randint(0, 15 if is_depot else 60)
            width = dice.randint(40, 120) if is_depot else dice.choice([0, 5, 10, 20, 40])
            place["window"] = dice.maybe(0.5 if is_depot else 0.75, [opens, opens + width])
    return Scenario.from_dict(data)


# Each rule of an operation, as the keys that state it: at the top, in a fleet, a depot or a customer.
RULES = ("max_route_minutes", "cost_per_hour", "service_minutes", "other_fleets", "zone", "unit_cost")


def without_rule(scenario, *rules):
    data = scenario.to_dict()
    for record in (data, data["fleet"], *data.get("other_fleets", ()), *data["depots"], *data["customers"]):
        for rule in rules:
            record.pop(rule, None)
    return Scenario.from_dict(data)


class _Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def maybe(self, probability, value):
        return value if self.chance(probability) else None


def _positions(dice, count, on_globe):
    points = []
    for _ in range(count):
        shared = points and dice.chance(0.12)
        points.append(dice.choice(points) if shared else (dice.randint(0, 20), dice.randint(0, 20)))
    if on_globe:
        return [{"lat": 48 + y / 111, "lon": 11 + x / 74} for x, y in points]
    return [{"x": x, "y": y} for x, y in points]


def _curve(dice):
    """Buys the base demand at a markup of 25%; whole-number quantities, and so exact fits, are common."""
    if dice.chance(0.1):
        return {"a": 1, "b": 0, "v": 1}
    choke_markup = dice.choice([0.5, 0.75, 0.75, 1.25, 1.25])
    slope = 1 / (8 * (choke_markup - 0.25))
    return {"a": slope * 8 * (1 + choke_markup), "b": slope, "v": dice.choice([0.4, 0.7, 1, 1, 2])}


def _pricing(dice):
    levels = dice.sample([0, 0.125, 0.25, 0.3, 0.375, 0.45, 0.5, 0.625, 0.75, 1], dice.choice([1, 2, 3, 3, 4]))
    segments = {name: _curve(dice) for name in ("keen", "loyal")} if dice.chance(0.45) else {}
    return {**_curve(dice), "w": 8, "markups": levels, "segments": segments}


def _add_zones(dice, data):
    """A zone costs nothing unless its members would like different levels, so most get curves that differ."""
    pricing, unlike = data["pricing"], dice.chance(0.8)
    zones = dice.choice([["north"], ["north"], ["north", "north", None], ["north", "south"], ["north", "south", None]])
    if unlike:
        curves = {"thrifty": {"a": 3.5, "b": 0.25, "v": 1}, "lavish": {"a": 1.6, "b": 0.06, "v": 1}}
        pricing["segments"] = pricing.get("segments", {}) | curves
        key, levels = ("markups", [0.3, 0.55, 0.9]) if pricing.get("markups") else ("price_changes", [-0.1, 0.1, 0.4])
        pricing[key] = dice.sample([*levels, pricing[key][0]], 4)
    for customer in data["customers"]:
        customer["zone"] = dice.choice(zones)
        if unlike:
            customer["segment"] = dice.choice(["thrifty", "lavish"])


def _fleet(dice):
    return {
        "capacity": dice.choice([6, 10, 15, 25, 45]),
        "cost_per_distance": dice.choice([0, 0.2, 0.5, 1, 1.5]),
        "vehicles": dice.choice([None, None, 0, 1, 1, 1, 2]),
        "fixed_cost": dice.maybe(0.6, dice.randint(1, 12)),
        "max_route_distance": dice.maybe(0.3, dice.randint(15, 50)),
    }


def _depot(dice, number):
    return {
        "id": f"D{number}",
        "fixed_cost": dice.choice([0, dice.randint(1, 10), dice.randint(5, 30)]),
        "capacity": dice.maybe(0.6, dice.choice([0, *range(8, 36)])),
        "status": dice.maybe(0.2, dice.choice(["open", "open", "closed"])),
    }


def _customer(dice, number, pricing):
    return {
        "id": f"C{number}",
        "demand": 0 if dice.chance(0.08) else dice.choice([dice.randint(2, 14), round(dice.uniform(2, 14), 3)]),
        "status": dice.maybe(0.22, dice.choice(["serve", "serve", "skip"])),
        "segment": dice.choice([None, *pricing["segments"]]),
        "markup": dice.maybe(0.12, dice.choice([0, 0.2, 0.25, 0.4, 0.55])),
        "unserved_penalty": dice.maybe(0.25, dice.randint(1, 25)),
    }


def _matrix(dice, size):
    """Mostly short arcs and some very long ones, so that a detour often beats the direct way."""

    def arc():
        return dice.randint(25, 70) if dice.chance(0.25) else dice.randint(0, 12)

    return [[0 if origin == target else arc() for target in range(size)] for origin in range(size)]
