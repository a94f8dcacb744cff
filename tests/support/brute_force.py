"""The best profit of a tiny scenario by enumeration. It shares no code with the product."""

import itertools
import json
import math
from functools import cache


def best_profit(scenario):
    """The highest profit of any plan, or None when no plan meets the rules. Quick up to about eight customers."""
    return _enumerate(scenario.model_dump_json())


@cache  # several methods are tested on the same seeds
def _enumerate(scenario_json):
    scenario = json.loads(scenario_json)
    customers, vehicles = scenario["customers"], scenario["fleet"]["vehicles"]
    best = {(frozenset(), 0): 0.0}  # by who is served, and with how many routes
    for node, depot in enumerate(scenario["depots"]):
        before, best = best, {}
        for (group, routes), gain in _depot_choices(scenario, node, depot).items():
            for (served, used), profit in before.items():
                if not group & served and (vehicles is None or used + routes <= vehicles):
                    key = (served | group, used + routes)
                    best[key] = max(best.get(key, -math.inf), profit + gain)
    required = {index for index, customer in enumerate(customers) if customer["status"] == "serve"}
    profits = [
        profit - sum(customer["unserved_penalty"] for index, customer in enumerate(customers) if index not in served)
        for (served, _), profit in best.items()
        if required <= served
    ]
    return max(profits, default=None)


def _depot_choices(scenario, node, depot):
    """The best profit of one depot, by the customers it serves and its number of routes."""
    choices = {(frozenset(), 0): -depot["fixed_cost"] if depot["status"] == "open" else 0.0}
    if depot["status"] == "closed":
        return choices
    outcomes = {(frozenset(), 0): [(0.0, 0.0)]}
    for group, options in _routes(scenario, node).items():
        for (served, used), so_far in list(outcomes.items()):
            if not group & served:
                key = (served | group, used + 1)
                outcomes[key] = _frontier([*outcomes.get(key, []), *_sums(so_far, options)], depot["capacity"])
    for (served, used), options in outcomes.items():
        if used and options:
            choices[served, used] = max(profit for _, profit in options) - depot["fixed_cost"]
    return choices


def _routes(scenario, home):
    """For each set of customers that one vehicle can visit, its (load, profit) options."""
    fleet, first = scenario["fleet"], len(scenario["depots"])
    candidates = [index for index, customer in enumerate(scenario["customers"]) if customer["status"] != "skip"]
    distance = _distances(scenario)
    routes = {}
    for size in range(1, len(candidates) + 1):
        for group in itertools.combinations(candidates, size):
            options = [(0.0, 0.0)]
            for index in group:
                options = _frontier(_sums(options, _offers(scenario, scenario["customers"][index])), fleet["capacity"])
            if not options:
                continue
            length = min(
                sum(distance[i][j] for i, j in itertools.pairwise((home, *order, home)))
                for order in itertools.permutations(first + index for index in group)
            )
            if length < math.inf and _fits(length, fleet["max_route_distance"]):
                cost = fleet["fixed_cost"] + fleet["cost_per_distance"] * length
                routes[frozenset(group)] = [(load, margin - cost) for load, margin in options]
    return routes


def _offers(scenario, customer):
    pricing = scenario["pricing"]
    curve = pricing["segments"][customer["segment"]] if customer["segment"] else pricing
    for markup in _markups(pricing, customer):
        if curve["elasticity"] is None:
            headroom = curve["a"] - curve["b"] * pricing["w"] * (1 + markup)
        else:
            rise = pricing["w"] * (1 + markup) / customer["price_today"] - 1
            headroom = 1 - curve["v"] * curve["elasticity"] * rise
        if headroom > 0:
            quantity = customer["demand"] * headroom ** (1 / curve["v"])
            yield quantity, pricing["w"] * markup * quantity


def _markups(pricing, customer):
    if customer["markup"] is not None:
        return [customer["markup"]]
    prices = (_new_price(customer["price_today"], c, pricing["price_step"]) for c in pricing["price_changes"])
    return pricing["markups"] or [price / pricing["w"] - 1 for price in prices]


def _new_price(today, change, step):
    """Of today's price and the multiples of the step on the way to the changed one, the nearest to that."""
    aim = today * (1 + change)
    if not step:
        return aim
    low, high = sorted((today, aim))
    multiples = (step * n for n in range(int(low / step), int(high / step) + 2))
    on_the_way = [price for price in multiples if low - 1e-10 <= price <= high + 1e-10]
    return min([today, *on_the_way], key=lambda price: abs(price - aim))


def _sums(these, those):
    return [(a + c, b + d) for (a, b), (c, d) in itertools.product(these, those)]


def _frontier(options, capacity):
    """The (load, profit) pairs that fit, and that no lighter one matches in profit."""
    kept = []
    for load, profit in sorted(options):
        if _fits(load, capacity) and (not kept or profit > kept[-1][1]):
            kept.append((load, profit))
    return kept


def _fits(value, limit):
    return limit is None or value <= limit + 1e-9 * max(1, limit)


def _distances(scenario):
    if scenario["distance_matrix"]:
        return [[math.inf if leg is None else leg for leg in row] for row in scenario["distance_matrix"]]
    places = scenario["depots"] + scenario["customers"]
    measure = _great_circle if scenario["coordinates"] == "latlon" else _straight
    miles = scenario["coordinates"] == "latlon" and scenario["distance_unit"] == "mi"
    factor = scenario["detour_factor"] / (1.609344 if miles else 1)
    return [[factor * measure(here, there) for there in places] for here in places]


def _straight(here, there):
    return math.dist((here["x"], here["y"]), (there["x"], there["y"]))


def _great_circle(here, there):
    """From the chord between unit vectors, where the product uses the haversine."""

    def vector(place):
        lat, lon = math.radians(place["lat"]), math.radians(place["lon"])
        return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)

    return 2 * 6371.0088 * math.asin(math.dist(vector(here), vector(there)) / 2)
