"""Why a served customer pays its price, and how explanations write prices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from priceroute.analysis.kinds import available_kinds
from priceroute.model import numbers
from priceroute.model.fleet import Fleet
from priceroute.model.lines import DepotLine, RouteLine, StopLine
from priceroute.model.numbers import number, percent
from priceroute.model.places import Customer
from priceroute.model.problem import tolerant
from priceroute.model.rules import TOLERANCE
from priceroute.model.scenario import Scenario

MarkupKind = Literal[
    "locked",
    "only_offer",
    "best_margin",
    "handling_cost",
    "zone_level",
    "too_large",
    "vehicle_full",
    "depot_full",
    "overlooked",
]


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

    def level(self, level: float) -> str:
        return percent(level, signed=bool(self.scenario.pricing.price_changes), digits=2)

    def vehicle(self, fleet: Fleet | None) -> str:
        return fleet.name if fleet and fleet.name and self.scenario.other_fleets else "vehicle"

    def on_day(self, day: int) -> str:
        return f" on {week.day_name(day)}" if (week := self.scenario.week).horizon > 1 else ""

    def offer(self, customer: Customer, markup: float) -> str:
        """A markup, or a new price against the old one where there is one."""
        if not customer.price_today:
            return percent(markup)
        price, today = self.scenario.pricing.price_for(customer, markup), customer.price_today
        if math.isclose(price, today):
            return f"today's {self.price(today)}"
        return f"{self.price(price)} ({percent(price / today - 1, signed=True)} on today's {self.price(today)})"


def why_this_price(
    scenario: Scenario, stop: StopLine, routes: Sequence[RouteLine], depot: DepotLine
) -> tuple[MarkupKind, str]:
    """For a customer who shares its level with nobody, and is visited on these routes."""
    customer, words = stop.customer, Wording(scenario)
    route = min(routes, key=lambda route: (route.fleet or scenario.fleet).capacity - route.load)
    if customer.is_locked:
        locked = "Its price is kept at today's" if customer.keep_price else "Its markup is locked"
        return "locked", f"{locked} in the data." + " Its zone does not bind it." * bool(customer.zone)
    offers = _offers(scenario, stop, route)
    if len(offers) == 1:
        return "only_offer", f"It is the only {_level(customer)} on offer at which this customer buys."
    if not (better := [offer for offer in offers if offer.gain > TOLERANCE * abs(stop.margin)]):
        return _why_none_is_better(scenario, stop, route, offers)
    markup, quantity, _, gain = max(better)  # the dearest needs the least room
    text, extra = f"{_charging(words, customer, markup)} would earn {words.money(gain)} more", quantity - stop.quantity
    if (drop := quantity / customer.frequency) > tolerant(max(fleet.capacity for fleet in available_kinds(scenario))):
        return "too_large", f"{text}, but an order of {number(drop)} fits no vehicle."
    in_vehicle = tolerant((route.fleet or scenario.fleet).capacity) - route.load
    vehicle = f"its {words.vehicle(route.fleet)}{words.on_day(route.day)}"
    limits: list[tuple[float, MarkupKind, str]] = [(in_vehicle * customer.frequency, "vehicle_full", vehicle)]
    if depot.depot.capacity is not None:
        limits.append((tolerant(depot.depot.capacity) - depot.load, "depot_full", depot.depot.label))
    room, kind, holder = min(limits)
    if extra > room:
        extra, room = (amount / (customer.frequency if kind == "vehicle_full" else 1) for amount in (extra, room))
        return kind, f"{text}, but adds {number(extra)} to the load, and {holder} has {room_left(room, extra)}."
    return "overlooked", f"{text}, and there is room for it. A longer search should find this."


def gain_alone(scenario: Scenario, stop: StopLine, route: RouteLine) -> str:
    """A sentence on what a customer in a zone would earn with a price of its own, if that is more."""
    best, words = max(_offers(scenario, stop, route), key=lambda offer: offer.gain), Wording(scenario)
    if best.gain <= TOLERANCE * abs(stop.margin):
        return ""
    given_room = ", given the room" * (best.quantity > stop.quantity)
    offer, gain = words.offer(stop.customer, best.markup), words.money(best.gain)
    return f" With a price of its own, {offer} would earn {gain} more from this one{given_room}."


def below_cost_note(scenario: Scenario, stop: StopLine) -> str:
    forced = ", but it is marked “serve”" * (stop.customer.status == "serve")
    cost = Wording(scenario).price(scenario.pricing.cost_for(stop.customer))
    return f" It pays less than the {cost} that a unit costs{forced}." if stop.margin < 0 else ""


def room_left(room: float, needed: float) -> str:
    return f"room for only {number(room)}" if room > 0.05 * needed else "no room to speak of"


class _Offer(NamedTuple):
    markup: float
    quantity: float
    more_margin: float  # than the plan's offer
    gain: float  # after handling


def _offers(scenario: Scenario, stop: StopLine, route: RouteLine) -> list[_Offer]:
    """Those at which the customer buys."""
    customer, pricing, offers = stop.customer, scenario.pricing, []
    for markup in set(pricing.markups_for(customer)):
        if (multiplier := pricing.multiplier_for(customer, markup)) is not None:
            quantity = customer.demand * multiplier
            more = pricing.margin_for(customer, markup) * quantity - stop.margin
            offers.append(
                _Offer(markup, quantity, more, more - (route.depot.unit_cost or 0) * (quantity - stop.quantity))
            )
    return offers


def _why_none_is_better(
    scenario: Scenario, stop: StopLine, route: RouteLine, offers: list[_Offer]
) -> tuple[MarkupKind, str]:
    customer, words, level = stop.customer, Wording(scenario), _level(stop.customer)
    if richer := [offer for offer in offers if offer.more_margin > TOLERANCE * abs(stop.margin)]:
        markup, quantity, more, gain = max(richer)
        handling = f"handling {number(quantity - stop.quantity)} more at {route.depot.label}"
        text = f"{_charging(words, customer, markup)} would add {words.money(more)} to the margin"
        return "handling_cost", f"{text}, but {handling} costs {words.money(more - gain)}."
    markups = scenario.pricing.markups_for(customer)
    for end, name in ((min(markups), "lowest"), (max(markups), "highest")):
        if abs(stop.markup - end) <= TOLERANCE:
            return "best_margin", f"No {level} earns more from it. This is the {name} {level} on offer."
    return "best_margin", f"No {level} earns more from it: dearer loses too many sales, cheaper too much margin."


def _level(customer: Customer) -> str:
    return "price" if customer.price_today else "level"


def _charging(words: Wording, customer: Customer, markup: float) -> str:
    return "Charging " * bool(customer.price_today) + words.offer(customer, markup)
