"""What one customer must pay: a quote for a prospect, and the way out for a customer who loses money."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from priceroute.analysis.full_cost import Share
from priceroute.analysis.openings import Choices, Opening, Openings
from priceroute.analysis.today.baseline import as_today, cost_today
from priceroute.model.numbers import count, money, number, price
from priceroute.model.places import Customer
from priceroute.model.plan import Plan
from priceroute.model.problem import Problem
from priceroute.model.scenario import Scenario

_RISES = np.linspace(0, 1, 1001)  # on today's price
_RARE_VISITS = (0.5, 0.25)


class Quote(NamedTuple):
    price: float  # the lowest that covers the goods and what the deliveries add to today's costs
    opening: Opening
    text: str


def quote(scenario: Scenario, today: Plan, customer: Customer) -> Quote | None:
    """The customer is fitted into today's routes, and no other stop moves. None if there is no room."""
    opening = _cheapest_opening(scenario, today, customer)
    if opening is None or not opening.quantity:
        return None
    lowest = scenario.pricing.cost_for(customer) + opening.cost / opening.quantity
    where = "a trip of its own" if opening.route is None else f"today's route {opening.route.number}"
    if opening.route and opening.position:
        where += f", after {opening.route.stops[opening.position - 1].customer.label}"
    if scenario.week.horizon > 1:
        where = f"on {scenario.week.describe(opening.days)}; the first time with {where}"
    else:
        where = f"with {where}"
    text = (
        f"It pays from {price(lowest, currency=scenario.currency)} a unit. Delivering adds "
        f"{money(opening.cost, currency=scenario.currency)} a {scenario.period or 'period'}: from "
        f"{opening.depot.depot.label}, {where}."
    )
    return Quote(lowest, opening, text)


def paying_price(scenario: Scenario, share: Share) -> float | None:
    """The lowest price, up to twice today's, at which its margin covers its full cost although it buys less."""
    customer, pricing = share.stop.customer, scenario.pricing
    for asked in (share.stop.price * (1 + _RISES)).tolist():
        markup = pricing.markup_of(customer, asked)
        sold = customer.demand * (pricing.multiplier_for(customer, markup) or 0)
        if sold and sold * pricing.margin_for(customer, markup) >= share.cost:
            return asked
    return None


def paying_visits(scenario: Scenario, today: Plan, share: Share) -> float | None:
    """The most deliveries, fewer than today's, that save enough on today's routes to cover its loss."""
    customer, cycle = share.stop.customer, scenario.week.cycle
    now = _cheapest_opening(scenario, today, customer)
    for visits in (*range(int(customer.frequency), 0, -1), *(rare for rare in _RARE_VISITS if rare * cycle >= 1)):
        if now and visits < customer.frequency:
            then = _cheapest_opening(scenario, today, customer.replace(visits=visits, visit_days=None))
            if then and share.profit + now.cost - then.cost >= 0:
                return visits
    return None


def describe_way_out(scenario: Scenario, today: Plan, share: Share) -> str:
    asked, visits = paying_price(scenario, share), paying_visits(scenario, today, share)
    currency, was = scenario.currency, share.stop
    ways = [f"at {price(asked, currency=currency)} a unit, up from {price(was.price, currency=currency)}"] * bool(asked)
    if visits:
        fewer = count(int(visits), "visit") if visits >= 1 else f"{number(visits)} visits"
        ways.append(f"with {fewer} a {scenario.period or 'period'} in place of {number(was.customer.frequency)}")
    way = f"It pays {', or '.join(ways)}." if ways else "Neither a higher price nor fewer deliveries would make it pay."
    return f"At full cost it loses {money(-share.profit, currency=currency)} today. {way}"


def _cheapest_opening(scenario: Scenario, today: Plan, customer: Customer) -> Opening | None:
    index = [own.id for own in scenario.customers].index(customer.id)
    served = customer.replace(served_today=None, status="consider")
    inputs = as_today(scenario.replace(customers=[served if c.id == served.id else c for c in scenario.customers]))
    if inputs.week != scenario.week:
        return None  # its visits set the length of the cycle, so today's routes would not fit
    others = (replace(r, stops=tuple(stop for stop in r.stops if stop.customer != served.id)) for r in today.routes)
    costing = cost_today(inputs, Plan(tuple(route for route in others if route.stops))).costing
    assert costing
    return Choices(Openings(Problem(inputs), costing), index).best_allowed(np.zeros(1, np.intp))
