"""The best profit of a tiny scenario of format 3, by enumeration. It shares no code with the product."""

import itertools
import json
import math
from functools import cache

from tests.support.brute_force import _distances, _driving_minutes, _fits, _fleets, _offers


def best_week(scenario):
    """The highest profit of any plan, or None when no plan meets the rules. Quick up to about four customers."""
    return _enumerate(scenario.model_dump_json())


@cache
def _enumerate(scenario_json):
    return _Week(json.loads(scenario_json)).best()


class _Week:
    def __init__(self, scenario):
        self.scenario, self.customers, self.fleets = scenario, scenario["customers"], _fleets(scenario)
        self.visits = [customer["visits"] or 1 for customer in self.customers]
        self.cycle = next(n for n in (1, 2, 4) if all((visits * n) % 1 == 0 for visits in self.visits))
        self.days = scenario["days"] or 1
        self.distance = _distances(scenario)
        self.driving = _driving_minutes(scenario, self.distance)
        self.trip, self.day, self.routes = cache(self._trip), cache(self._day), cache(self._routes)

    def best(self):
        pricing, depots = self.scenario["pricing"], range(len(self.scenario["depots"]))
        zones = sorted({customer["zone"] for customer in self.customers if customer["zone"]})
        profits = []
        for chosen in itertools.product(range(len(pricing["markups"] or pricing["price_changes"])), repeat=len(zones)):
            offers = [self._own_offers(customer, dict(zip(zones, chosen, strict=True))) for customer in self.customers]
            at_depot = cache(lambda depot, group, offers=offers: self._depot(depot, group, offers))
            homes = ([None] * (c["status"] != "serve") + [*depots] * (c["status"] != "skip") for c in self.customers)
            for home in itertools.product(*homes):
                lost = sum(c["unserved_penalty"] for c, own in zip(self.customers, home, strict=True) if own is None)
                groups = (tuple(index for index, own in enumerate(home) if own == depot) for depot in depots)
                for parts in itertools.product(*(at_depot(*pair).items() for pair in enumerate(groups))):
                    needed = [sum(counts) for counts in zip(*(used for used, _ in parts), strict=True)]
                    if all(_fits(count, fleet["vehicles"]) for count, fleet in zip(needed, self.fleets, strict=True)):
                        leases = sum(n * (f["cost_per_period"] or 0) for n, f in zip(needed, self.fleets, strict=True))
                        profits.append(sum(profit for _, profit in parts) - leases - lost)
        return max(profits, default=None)

    def _own_offers(self, customer, zone_levels):
        cost = customer["unit_cost"] or self.scenario["pricing"]["w"]
        own = {**customer, "markup": customer["price_today"] / cost - 1} if customer["keep_price"] else customer
        return list(_offers({"pricing": {**self.scenario["pricing"], "w": cost}}, own, zone_levels))

    def _depot(self, index, group, offers):
        """Its best profit before leases, by the vehicles of each kind that it needs."""
        depot, periods = self.scenario["depots"][index], self.scenario["write_off_periods"] or 1
        in_use = depot["status"] != "closed" if depot["open_today"] is None else depot["open_today"]
        if_open = depot["fixed_cost"] + (0 if in_use else (depot["opening_cost"] or 0) / periods)
        if_closed = (depot["closing_cost"] or 0) / periods if in_use else 0
        if not group:
            idle = {"open": if_open, "closed": if_closed, "consider": min(if_open, if_closed)}
            return {(0,) * len(self.fleets): -idle[depot["status"]]}
        best = {}
        for chosen in itertools.product(*(offers[c] for c in group)) if depot["status"] != "closed" else ():
            shipped = sum(quantity for quantity, _ in chosen)
            if _fits(shipped, depot["capacity"]):
                earned = sum(margin for _, margin in chosen) - (depot["unit_cost"] or 0) * shipped - if_open
                drops = tuple((c, quantity / self.visits[c]) for c, (quantity, _) in zip(group, chosen, strict=True))
                for used, cost in self.routes(index, drops).items():
                    best[used] = max(best.get(used, -math.inf), earned - cost / self.cycle)
        return best

    def _routes(self, depot, drops):
        """The least cost of a cycle, by the vehicles needed."""
        best, seen = {}, set()
        for patterns in itertools.product(*(self._patterns(c) for c, _ in drops)):
            pairs = list(zip(drops, patterns, strict=True))
            days = sorted(tuple(drop for drop, own in pairs if day in own) for day in range(self.days * self.cycle))
            if tuple(days) not in seen:
                seen.add(tuple(days))
                so_far = {(0,) * len(self.fleets): 0.0}
                for due in filter(None, days):
                    so_far = _combined(so_far, self.day(depot, due), max)
                best |= {used: min(cost, best.get(used, math.inf)) for used, cost in so_far.items()}
        return best

    def _patterns(self, index):
        visits, given = self.visits[index], self.customers[index]["visit_days"]
        weekdays = [[day - 1 for day in own] for own in given] if given else _even(math.ceil(visits), self.days)
        periods = _even(round(min(visits, 1) * self.cycle), self.cycle)
        return [{period * self.days + day for period in some for day in own} for own in weekdays for some in periods]

    def _day(self, depot, drops):
        """The least cost of delivering these, by the routes of each kind."""
        if not drops:
            return {(0,) * len(self.fleets): 0.0}
        best, (first, *others) = {}, drops
        for size in range(len(drops)):
            for along in itertools.combinations(others, size):
                group, rest = (first, *along), tuple(drop for drop in others if drop not in along)
                route = {
                    tuple(int(own == kind) for own in range(len(self.fleets))): cost
                    for kind, fleet in enumerate(self.fleets)
                    if _fits(sum(drop for _, drop in group), fleet["capacity"])
                    and (cost := self.trip(depot, tuple(c for c, _ in group), kind)) < math.inf
                }
                for used, cost in _combined(route, self.day(depot, rest), int.__add__).items():
                    best[used] = min(cost, best.get(used, math.inf))
        return best

    def _trip(self, depot, group, kind):
        fleet, costs = self.fleets[kind], [math.inf]
        for order in itertools.permutations(len(self.scenario["depots"]) + c for c in group):
            path = (depot, *order, depot)
            length, minutes = sum(self.distance[i][j] for i, j in itertools.pairwise(path)), self._minutes(path)
            fits = _fits(length, fleet["max_route_distance"]) and _fits(minutes, fleet["max_route_minutes"])
            if fits and length + minutes < math.inf:
                hours = (fleet["cost_per_hour"] or 0) * minutes / 60
                costs.append(fleet["fixed_cost"] + fleet["cost_per_distance"] * length + hours)
        return min(costs)

    def _minutes(self, path):
        """From the latest departure that keeps every window, found backwards, as a later one never takes longer."""
        places = [(self.scenario["depots"] + self.customers)[node] for node in path]
        windows = [place["window"] or (0, 1e6) for place in places]
        usual = self.scenario["service_minutes"] or 0
        stays = [0, *(usual if c["service_minutes"] is None else c["service_minutes"] for c in places[1:-1])]
        steps = [stay + self.driving[i][j] for stay, (i, j) in zip(stays, itertools.pairwise(path), strict=True)]
        latest = windows[-1][1]
        for step, (opens, closes) in zip(reversed(steps), reversed(windows[:-1]), strict=True):
            latest = min(latest - step, closes)
            if not _fits(opens, latest):
                return math.inf
        clock = latest = min(latest, max(opens for opens, _ in windows))
        for step, (opens, _) in zip(steps, windows[1:], strict=True):
            clock = max(clock + step, opens)
        return clock - latest


def _even(count, length):
    spread = (own for own in itertools.combinations(range(length), count))
    gaps = {own: [(b - a) % length or length for a, b in itertools.pairwise((*own, own[0]))] for own in spread}
    return [own for own, apart in gaps.items() if max(apart) - min(apart) <= 1]


def _combined(these, those, merge):
    best = {}
    for (one, cost), (other, more) in itertools.product(these.items(), those.items()):
        used = tuple(map(merge, one, other))
        best[used] = min(best.get(used, math.inf), cost + more)
    return best
