"""Settings for a first plan, when a planner's own places meet settings that were made for other places.

Only what is far out of scale is changed, judged by rough totals: each customer at its most profitable markup, driven
to in full vehicles from the nearest depot.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from priceroute.editing.places import with_places
from priceroute.model.distances import Distances
from priceroute.model.errors import InputError
from priceroute.model.places import Depot
from priceroute.model.scenario import Scenario

_STOPS_PER_ROUTE = 10
_SAMPLED_CUSTOMERS = 200
# The shares of the whole margin above which a cost leaves too little for a plan, and the shares aimed at instead.
_TOO_DEAR = {"depot": 0.3, "driving": 0.5, "vehicles": 0.2}
_AIM = {"depot": 0.08, "driving": 0.25, "vehicles": 0.05}


@dataclass(frozen=True)
class Adjustment:
    setting: str
    old: str
    new: str
    reason: str


class _Totals:
    def __init__(self, scenario: Scenario) -> None:
        pricing = scenario.pricing

        @cache
        def best(segment: str | None, locked: float | None) -> tuple[float, float]:
            markups = pricing.markups if locked is None else (locked,)
            offers = [(markup, pricing.multiplier_at(markup, segment) or 0.0) for markup in markups]
            return max((pricing.w * markup * multiplier, multiplier) for markup, multiplier in offers)

        demands = np.array([customer.demand for customer in scenario.customers])
        margins, self.quantities = np.array([best(c.segment, c.markup) for c in scenario.customers]).T * demands
        self.margin, self.quantity = float(margins.sum()), float(self.quantities.sum())
        self.routes = max(1.0, self.quantity / scenario.fleet.capacity)

        first, count = len(scenario.depots), len(scenario.customers)
        sampled = np.arange(first, first + count, 1 + count // _SAMPLED_CUSTOMERS)
        distances = Distances(scenario).between(sampled[:, None], np.arange(first + count)[None, :])
        self.reach = float(np.median(distances[:, :first].min(axis=1))) if first else math.inf
        self.spread = float(np.median(distances[:, first:].max(axis=1)))
        hop = float(np.sort(distances[:, first:], axis=1)[:, : min(3, count)][:, -1].mean())
        self.distance = 2 * self.reach * self.routes + hop * count


_Step = Callable[[Scenario, _Totals], Iterator[tuple[Scenario, Adjustment]]]


def fit_settings(scenario: Scenario, *, own_depots: bool) -> tuple[Scenario, list[Adjustment]]:
    """The scenario with workable settings, and what was changed. With `own_depots`, the depots stay as they are."""
    steps: list[_Step] = [_fit_price] if own_depots and scenario.depots else [_site_depots, _fit_depots]
    adjustments: list[Adjustment] = []
    if not scenario.customers or (totals := _Totals(scenario)).margin <= 0:
        return scenario, adjustments
    for step in (*steps, _fit_capacity, _fit_fleet):
        try:
            changes = list(step(scenario, totals))
        except InputError:  # numbers so extreme that the mend itself is out of range
            continue
        if changes:
            scenario = changes[-1][0]
            adjustments += [adjustment for _, adjustment in changes]
            totals = _Totals(scenario)
    return scenario, adjustments


def without_unused_segments(scenario: Scenario) -> Scenario:
    used = {customer.segment for customer in scenario.customers}
    segments = {name: curve for name, curve in scenario.pricing.segments.items() if name in used}
    return scenario.replace(pricing=scenario.pricing.replace(segments=segments))


def _site_depots(scenario: Scenario, totals: _Totals) -> Iterator[tuple[Scenario, Adjustment]]:
    if totals.reach <= totals.spread:
        return
    from scipy.cluster.vq import kmeans, vq

    points = Distances(scenario).points[len(scenario.depots) :]
    count = min(12, max(2, round(math.sqrt(len(points)) / 2)), len(points))
    centres, _ = kmeans(points, points[np.linspace(0, len(points) - 1, count).astype(int)])
    sites = np.unique(points[vq(centres, points)[0]], axis=0)  # at a customer's address, so never in a lake
    cost = _round(_AIM["depot"] * totals.margin / math.sqrt(len(sites)))
    depots = [
        Depot.from_dict(
            {"id": f"D{n}", "name": f"Site {n}", "fixed_cost": cost} | dict(zip(scenario.axes, site, strict=True))
        )
        for n, site in enumerate(sites.tolist(), 1)
    ]
    reason = "The present depots are far from these customers." if scenario.depots else "A plan needs a depot."
    new = f"{len(depots)} possible sites among the customers"
    changed = with_places(scenario, "depots", depots, [None] * len(depots))
    yield changed, Adjustment("Depots", _say(len(scenario.depots)), new, reason)


def _fit_depots(scenario: Scenario, totals: _Totals) -> Iterator[tuple[Scenario, Adjustment]]:
    room = sum(math.inf if depot.capacity is None else depot.capacity for depot in scenario.depots)
    if room < totals.quantity / 2:
        scenario = scenario.replace(depots=[depot.replace(capacity=None) for depot in scenario.depots])
        reason = f"These customers would buy about {_say(_round(totals.quantity))}."
        yield scenario, Adjustment("Depot capacities", f"{_say(room)} in all", _say(None), reason)
    cheapest = min((depot.fixed_cost for depot in scenario.depots), default=0)
    if cheapest > _TOO_DEAR["depot"] * totals.margin:
        factor = _AIM["depot"] * totals.margin / cheapest
        scenario = scenario.replace(
            depots=[d.replace(fixed_cost=_round(d.fixed_cost * factor)) for d in scenario.depots]
        )
        old, new = (f"from {_say(cost)}" for cost in (cheapest, _round(cheapest * factor)))
        yield scenario, Adjustment("Depot fixed costs", old, new, _takes("The cheapest depot", cheapest, totals))


def _fit_price(scenario: Scenario, totals: _Totals) -> Iterator[tuple[Scenario, Adjustment]]:
    cheapest, pricing = min(depot.fixed_cost for depot in scenario.depots), scenario.pricing
    if cheapest > _TOO_DEAR["depot"] * totals.margin:
        price = _round(pricing.w * cheapest / (_AIM["depot"] * totals.margin))
        # The slopes fall as the price rises, so that each markup sells what it sold before.
        scale = pricing.w / price
        segments = {name: curve.replace(b=(curve.b or 0) * scale) for name, curve in pricing.segments.items()}
        changed = scenario.replace(pricing=pricing.replace(w=price, b=(pricing.b or 0) * scale, segments=segments))
        reason = _takes("Your cheapest depot", cheapest, totals)
        yield changed, Adjustment("Base price (demand curves scale with it)", _say(pricing.w), _say(price), reason)


def _fit_capacity(scenario: Scenario, totals: _Totals) -> Iterator[tuple[Scenario, Adjustment]]:
    usual, large = float(totals.quantities.mean()), float(np.quantile(totals.quantities, 0.9))
    if scenario.fleet.capacity < max(2 * usual, large):
        capacity = _round(max(_STOPS_PER_ROUTE * usual, 1.1 * float(totals.quantities.max())))
        reason = f"An average customer orders about {_say(_round(usual))}."
        yield _set(scenario, "capacity", "Vehicle capacity", capacity, reason)


def _fit_fleet(scenario: Scenario, totals: _Totals) -> Iterator[tuple[Scenario, Adjustment]]:
    fleet, mends = scenario.fleet, list[tuple[str, str, float | None, str]]()
    if fleet.vehicles is not None and fleet.vehicles < totals.routes / 2:
        mends.append(("vehicles", "Vehicles", None, f"Serving everyone takes about {math.ceil(totals.routes):,}."))
    if fleet.max_route_distance is not None and fleet.max_route_distance < totals.distance / totals.routes:
        reason = f"A full route is about {_say(_round(totals.distance / totals.routes))} long."
        mends.append(("max_route_distance", "Longest route", None, reason))
    for field, setting, cost, amount in (
        ("cost_per_distance", "Cost per distance", "driving", totals.distance),
        ("fixed_cost", "Cost per vehicle", "vehicles", totals.routes),
    ):
        spent = getattr(fleet, field) * amount
        if spent > _TOO_DEAR[cost] * totals.margin:
            reason = _takes(cost.capitalize(), spent, totals)
            mends.append((field, setting, _round(_AIM[cost] * totals.margin / amount), reason))
    for mend in mends:
        scenario, adjustment = _set(scenario, *mend)
        yield scenario, adjustment


def _set(scenario: Scenario, field: str, setting: str, value: float | None, reason: str) -> tuple[Scenario, Adjustment]:
    adjustment = Adjustment(setting, _say(getattr(scenario.fleet, field)), _say(value), reason)
    return scenario.replace(fleet=scenario.fleet.replace(**{field: value})), adjustment


def _takes(what: str, cost: float, totals: _Totals) -> str:
    return f"{what} would cost about {_say(_round(cost))}, of a margin of {_say(_round(totals.margin))}."


def _round(value: float) -> float:
    """To two digits, so that nobody takes it for a measurement."""
    return float(f"{value:.2g}")


def _say(value: float | None) -> str:
    return "no limit" if value is None else f"{value:,.12g}"
