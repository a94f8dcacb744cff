"""The edits of the set-up form, which turns a planner's places into a business.

Each gives a value that the user typed, so it ends an assumption. After a price or a cost, `settle` makes the other
assumptions fit it. They stay assumptions.
"""

from collections.abc import Collection
from typing import Any

from priceroute.editing.hours import give_every_kind
from priceroute.editing.orders import usual_orders
from priceroute.editing.starter import price_made_up_depots
from priceroute.files.reading.assemble.defaults import roomy_capacity
from priceroute.model.assumptions import assume, confirm, curve_mark
from priceroute.model.elasticity import USUAL_CHANGES, elasticity_for_loss, neutral_elasticity
from priceroute.model.errors import InputError
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario
from priceroute.model.settings import SETTINGS

_STAND_IN = 1.0  # the elasticity of a curve that has no neutral one, until the user gives it
_CENT = 0.01
_OF_EVERY_KIND = ("cost_per_distance", "vehicle_cost")  # assumed alike for all kinds of vehicle


def give_setting(scenario: Scenario, name: str, value: Any) -> Scenario:
    if name in scenario.assumed and name in _OF_EVERY_KIND:
        return confirm(give_every_kind(scenario, SETTINGS[name].key.name, value), [name])
    changed = confirm(SETTINGS[name].changed(scenario, value), [name])
    return settle(changed) if name == "w" else changed


def give_price_today(scenario: Scenario, price: float) -> Scenario:
    """One price for everyone."""
    priced = scenario.replace(customers=[customer.replace(price_today=price) for customer in scenario.customers])
    is_news = not scenario.has_today and len(scenario.depots) > 1
    marks = ["depots.open_today"] if is_news and all(depot.open_today is None for depot in scenario.depots) else []
    return settle(assume(confirm(priced, ["customers.price_today"]), marks))


def give_visits(scenario: Scenario, visits: float | None) -> Scenario:
    """One number of deliveries for everyone."""
    customers = [customer.replace(visits=visits) for customer in scenario.customers]
    if (visits or 1) > scenario.week.days:
        raise InputError(f"{visits:g} deliveries need as many delivery days; enter those first.")
    return confirm(scenario.replace(customers=customers), ["customers.visits"])


def give_loss(scenario: Scenario, segment: str | None, percent: float | None) -> Scenario:
    """How many percent less a curve's customers buy at 10% more. None goes back to the neutral elasticity."""
    if percent is None:
        return settle(assume(scenario, [curve_mark(segment)]))
    if not 0 <= percent <= 100:
        raise InputError(f"The share of sales that is lost must be from 0% to 100%, not {percent:g}%.")
    v = scenario.pricing.curve(segment).v
    curve = Curve(elasticity=elasticity_for_loss(percent / 100, v), v=v)
    return confirm(_with_curves(scenario, {segment: curve}), [curve_mark(segment)])


def give_depots_in_use(scenario: Scenario, ids: Collection[str]) -> Scenario:
    if not ids:
        raise InputError("Today needs at least one depot in use.")
    depots = [depot.replace(open_today=depot.id in ids) for depot in scenario.depots]
    return confirm(scenario.replace(depots=depots), ["depots.open_today"])


def give_depot_cost(scenario: Scenario, cost: float) -> Scenario:
    depots = [depot.replace(fixed_cost=cost) for depot in scenario.depots]
    return confirm(scenario.replace(depots=depots), ["depots.fixed_cost"])


def settle(scenario: Scenario) -> Scenario:
    """With today's prices and the cost of a unit, assumed curves become neutral, and assumed levels small changes."""
    assumed = set(scenario.assumed)
    if scenario.has_today and "w" not in assumed:
        curves = {
            segment: Curve(elasticity=neutral_for(scenario, segment) or _STAND_IN, v=1 if own.a else own.v)
            for segment, own in [(None, scenario.pricing), *scenario.pricing.segments.items()]
            if curve_mark(segment) in assumed
        }
        scenario = _with_curves(scenario, curves)
        if assumed & {"markups", "price_changes"}:
            cheapest = min(customer.price_today or 0 for customer in scenario.customers)
            step = scenario.pricing.price_step or (_CENT if cheapest >= 2 else None)
            pricing = scenario.pricing.replace(markups=(), price_changes=USUAL_CHANGES, price_step=step)
            scenario = assume(confirm(scenario.replace(pricing=pricing), ["markups"]), ["price_changes"])
        if "capacity" in assumed and curves:
            scenario = SETTINGS["capacity"].changed(scenario, roomy_capacity(usual_orders(scenario)[0].tolist()))
    return price_made_up_depots(scenario) if {"depots", "depots.fixed_cost"} <= assumed else scenario


def neutral_for(scenario: Scenario, segment: str | None) -> float | None:
    own = [customer for customer in scenario.customers if (customer.segment or None) == segment] or scenario.customers
    return neutral_elasticity((c.price_today or 0, scenario.pricing.cost_for(c), c.demand) for c in own)


def still_needed(scenario: Scenario) -> list[str]:
    """What must be answered before a plan could mean anything."""
    if not scenario.has_today:
        return []
    if "w" in scenario.assumed:
        return ["Enter what one unit costs you."]
    return [
        f"The average price{f' of {segment}' if segment else ''} does not cover the cost of a unit, so nothing can be "
        "assumed: enter how much less is sold at 10% more."
        for segment in scenario.curves_in_use
        if curve_mark(segment) in scenario.assumed and neutral_for(scenario, segment) is None
    ]


def _with_curves(scenario: Scenario, curves: dict[str | None, Curve]) -> Scenario:
    segments = {name: curves.get(name, own) for name, own in scenario.pricing.segments.items()}
    return scenario.replace(pricing=scenario.pricing.replace(segments=segments, **dict(curves.get(None, {}))))
