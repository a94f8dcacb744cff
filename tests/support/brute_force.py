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
    trips = [_trips(scenario, node) for node in range(len(scenario["depots"]))]
    zones = sorted({customer["zone"] for customer in scenario["customers"] if customer["zone"]})
    levels = range(len(scenario["pricing"]["markups"] or scenario["pricing"]["price_changes"]))
    choices = (dict(zip(zones, chosen, strict=True)) for chosen in itertools.product(levels, repeat=len(zones)))
    return max((profit for zone_levels in choices for profit in _profits(scenario, trips, zone_levels)), default=None)


def _profits(scenario, trips, zone_levels):
    customers, fleets = scenario["customers"], _fleets(scenario)
    offers = [list(_offers(scenario, customer, zone_levels)) for customer in customers]
    best = {_nobody(fleets): 0.0}
    for depot, own_trips in zip(scenario["depots"], trips, strict=True):
        before, best = best, {}
        for more, gain in _depot_choices(fleets, depot, own_trips, offers).items():
            for so_far, profit in before.items():
                if key := _together(fleets, so_far, more):
                    best[key] = max(best.get(key, -math.inf), profit + gain)
    required = {index for index, customer in enumerate(customers) if customer["status"] == "serve"}
    return [
        profit - sum(customer["unserved_penalty"] for index, customer in enumerate(customers) if index not in served)
        for (served, _), profit in best.items()
        if required <= served
    ]


def _fleets(scenario):
    return [scenario["fleet"], *scenario["other_fleets"]]


def _nobody(fleets):
    """Parts of plans are known by who is served, and by the vehicles used of each kind that can run out."""
    return frozenset(), (0,) * len(fleets)


def _together(fleets, one, other):
    """None if the two parts cannot be in one plan."""
    if one[0] & other[0]:
        return None
    used = tuple(a + b for a, b in zip(one[1], other[1], strict=True))
    enough = all(count <= (fleet["vehicles"] or 0) for count, fleet in zip(used, fleets, strict=True))
    return (one[0] | other[0], used) if enough else None


def _depot_choices(fleets, depot, trips, offers):
    """The best profit of one depot, by the customers it serves and the vehicles it uses."""
    choices = {_nobody(fleets): -depot["fixed_cost"] if depot["status"] == "open" else 0.0}
    if depot["status"] == "closed":
        return choices
    outcomes = {_nobody(fleets): [(0.0, 0.0)]}
    for (group, kind), cost in trips.items():
        options = [(0.0, -cost)]
        for index in group:
            options = _frontier(_sums(options, offers[index]), fleets[kind]["capacity"])
        route = frozenset(group), tuple(own == kind and f["vehicles"] is not None for own, f in enumerate(fleets))
        for part, so_far in list(outcomes.items()) if options else ():
            if key := _together(fleets, part, route):
                outcomes[key] = _frontier([*outcomes.get(key, []), *_sums(so_far, options)], depot["capacity"])
    for (served, used), options in outcomes.items():
        if served and options:
            handling = depot["unit_cost"] or 0
            choices[served, used] = max(profit - handling * load for load, profit in options) - depot["fixed_cost"]
    return choices


def _trips(scenario, home):
    """The least cost of visiting each set of customers with each kind of vehicle, whatever they buy."""
    customers, first = scenario["customers"], len(scenario["depots"])
    candidates = [index for index, customer in enumerate(customers) if customer["status"] != "skip"]
    distance = _distances(scenario)
    driving = _driving_minutes(scenario, distance)
    usual = scenario["service_minutes"] or 0
    stays = [usual if customer["service_minutes"] is None else customer["service_minutes"] for customer in customers]
    trips = {}
    for size in range(1, len(candidates) + 1):
        for group in itertools.combinations(candidates, size):
            stay, ways = sum(stays[index] for index in group), []
            for order in itertools.permutations(first + index for index in group):
                legs = list(itertools.pairwise((home, *order, home)))
                ways.append((sum(distance[i][j] for i, j in legs), stay + sum(driving[i][j] for i, j in legs)))
            for kind, fleet in enumerate(_fleets(scenario)):
                costs = [
                    fleet["cost_per_distance"] * length + (fleet["cost_per_hour"] or 0) * minutes / 60
                    for length, minutes in ways
                    if length + minutes < math.inf
                    and _fits(length, fleet["max_route_distance"])
                    and _fits(minutes, fleet["max_route_minutes"])
                ]
                if costs:
                    trips[group, kind] = fleet["fixed_cost"] + min(costs)
    return trips


def _offers(scenario, customer, zone_levels):
    pricing = scenario["pricing"]
    curve = pricing["segments"][customer["segment"]] if customer["segment"] else pricing
    markups = _markups(pricing, customer)
    if customer["zone"] and customer["markup"] is None:
        markups = [markups[zone_levels[customer["zone"]]]]
    for markup in markups:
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
        return _legs(scenario["distance_matrix"])
    places = scenario["depots"] + scenario["customers"]
    measure = _great_circle if scenario["coordinates"] == "latlon" else _straight
    miles = scenario["coordinates"] == "latlon" and scenario["distance_unit"] == "mi"
    factor = scenario["detour_factor"] / (1.609344 if miles else 1)
    return [[factor * measure(here, there) for there in places] for here in places]


def _driving_minutes(scenario, distance):
    if scenario["duration_matrix"]:
        return _legs(scenario["duration_matrix"])
    return [[60 * leg / scenario["speed"] if scenario["speed"] else 0 for leg in row] for row in distance]


def _legs(matrix):
    return [[math.inf if leg is None else leg for leg in row] for row in matrix]


def _straight(here, there):
    return math.dist((here["x"], here["y"]), (there["x"], there["y"]))


def _great_circle(here, there):
    """From the chord between unit vectors, where the product uses the haversine."""

    def vector(place):
        lat, lon = math.radians(place["lat"]), math.radians(place["lon"])
        return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)

    return 2 * 6371.0088 * math.asin(math.dist(vector(here), vector(there)) / 2)
