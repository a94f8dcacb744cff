"""Why a served customer pays its price, and how explanations write prices."""

import math
from dataclasses import dataclass
from typing import Literal

from priceroute.model import numbers
from priceroute.model.lines import DepotLine, RouteLine, StopLine
from priceroute.model.numbers import number, percent
from priceroute.model.places import Customer
from priceroute.model.problem import tolerant
from priceroute.model.rules import TOLERANCE
from priceroute.model.scenario import Scenario

MarkupKind = Literal["locked", "only_offer", "best_margin", "too_large", "vehicle_full", "depot_full", "overlooked"]


@dataclass(frozen=True)
class Wording:
    """Figures in a scenario's own terms."""

    scenario: Scenario

    def money(self, value: float | None) -> str:
        return numbers.money(value, currency=self.scenario.currency)

    def price(self, value: float) -> str:
        return numbers.price(value, currency=self.scenario.currency)

    def distance(self, value: float) -> str:
        return f"{number(value)} {self.scenario.distance_unit or ''}".strip()

    def offer(self, customer: Customer, markup: float) -> str:
        """A markup, or a new price against the old one where there is one."""
        if not customer.price_today:
            return percent(markup)
        price, today = self.scenario.pricing.price(markup), customer.price_today
        if math.isclose(price, today):
            return f"today's {self.price(today)}"
        return f"{self.price(price)} ({percent(price / today - 1, signed=True)} on today's {self.price(today)})"


def why_this_price(scenario: Scenario, stop: StopLine, route: RouteLine, depot: DepotLine) -> tuple[MarkupKind, str]:
    kind, text = _against_other_offers(scenario, stop, route, depot)
    if stop.margin < 0:
        forced = ", but it is marked “serve”" * (stop.customer.status == "serve")
        text += f" It pays less than the {Wording(scenario).price(scenario.pricing.w)} that a unit costs{forced}."
    return kind, text


def room_left(room: float, needed: float) -> str:
    return f"room for only {number(room)}" if room > 0.05 * needed else "no room to speak of"


def _against_other_offers(
    scenario: Scenario, stop: StopLine, route: RouteLine, depot: DepotLine
) -> tuple[MarkupKind, str]:
    customer, pricing, words = stop.customer, scenario.pricing, Wording(scenario)
    if customer.markup is not None:
        return "locked", "Its markup is locked in the data."
    markups, level = sorted(set(pricing.markups_for(customer))), "price" if customer.price_today else "level"
    multipliers = {markup: pricing.multiplier_for(customer, markup) for markup in markups}
    orders = {markup: customer.demand * m for markup, m in multipliers.items() if m is not None}
    if len(orders) == 1:
        return "only_offer", f"It is the only {level} on offer at which this customer buys."
    gains = {markup: pricing.w * markup * quantity - stop.margin for markup, quantity in orders.items()}
    better = [markup for markup, gain in gains.items() if gain > TOLERANCE * abs(stop.margin)]
    if not better:
        for end, name in ((markups[0], "lowest"), (markups[-1], "highest")):
            if abs(stop.markup - end) <= TOLERANCE:
                return "best_margin", f"No {level} earns more from it. This is the {name} {level} on offer."
        return "best_margin", f"No {level} earns more from it: dearer loses too many sales, cheaper too much margin."

    markup, capacity = max(better), tolerant(scenario.fleet.capacity)  # the dearest needs the least room
    extra = orders[markup] - stop.quantity
    gain = f"{'Charging ' * bool(customer.price_today)}{words.offer(customer, markup)}"
    gain += f" would earn {words.money(gains[markup])} more"
    if orders[markup] > capacity:
        return "too_large", f"{gain}, but an order of {number(orders[markup])} fits no vehicle."
    limits: list[tuple[float, MarkupKind, str]] = [(capacity - route.load, "vehicle_full", "its vehicle")]
    if depot.depot.capacity is not None:
        limits.append((tolerant(depot.depot.capacity) - depot.load, "depot_full", depot.depot.label))
    room, kind, holder = min(limits)
    if extra > room:
        return kind, f"{gain}, but adds {number(extra)} to the load, and {holder} has {room_left(room, extra)}."
    return "overlooked", f"{gain}, and there is room for it. A longer search should find this."
