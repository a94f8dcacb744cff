"""Which customers' windows shape a plan, and what giving way on one is worth against its price."""

from math import fsum
from typing import NamedTuple

from priceroute.analysis.price_reasons import Wording
from priceroute.analysis.trials import Trial
from priceroute.model.lines import Costing, Visits
from priceroute.model.numbers import number, percent
from priceroute.model.places import Customer
from priceroute.model.scenario import Scenario
from priceroute.model.windows import ALWAYS, clock_time, window_text

_NEAR = 10.0  # minutes from either end of a window


class Pressure(NamedTuple):
    customer: Customer
    weight: float  # only for ranking
    text: str


def window_pressures(scenario: Scenario, costing: Costing) -> dict[str, Pressure]:
    """By id, for each customer with a window: first those that are met most narrowly, most often."""
    visits = costing.visits_by_customer()
    found = (_pressure(c, visits.get(c.id, [])) for c in scenario.customers if c.window and c.status != "skip")
    return {own.customer.id: own for own in sorted(found, key=lambda own: -own.weight)}


def as_discount(scenario: Scenario, trial: Trial) -> str:
    """What a trial's gain would pay for, as a cut in the price of the customer whose window it changed."""
    stops = trial.shift.after.stops if trial.shift else ()
    stop = next((stop for stop in stops if stop.customer.id == trial.change.place and stop.quantity), None)
    if not (stop and trial.shift and trial.shift.profit_change > 1e-9):
        return ""
    cut = trial.shift.profit_change / stop.quantity
    share = percent(cut / stop.price, digits=2)
    return f"That would pay for {Wording(scenario).price(cut)} off each unit it buys: {share} of its price."


def _pressure(customer: Customer, visits: Visits) -> Pressure:
    opens, closes = window = customer.window or ALWAYS
    narrowness = 1 / (closes - opens + 60)
    if not visits:
        return Pressure(customer, narrowness, f"{window_text(window)}. It is not served.")
    times = [(route.departure or 0) + (stop.arrival or 0) + stop.wait for route, stop in visits]
    at_edge, waits = sum(min(time - opens, closes - time) <= _NEAR for time in times), fsum(s.wait for _, s in visits)
    span = " to ".join(dict.fromkeys(clock_time(end(times)) for end in (min, max)))
    waiting = f", after {number(waits / len(visits))} minutes of waiting" * (waits >= len(visits))
    return Pressure(customer, (1 + at_edge) * narrowness, f"{window_text(window)}. Delivered at {span}{waiting}.")
