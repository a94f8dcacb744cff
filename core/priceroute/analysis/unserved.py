"""Why a plan leaves a customer out."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from priceroute.analysis.openings import Choices, Obstacle, Opening, Openings
from priceroute.analysis.price_reasons import Wording, room_left
from priceroute.model.numbers import number
from priceroute.model.places import Customer
from priceroute.model.rules import TOLERANCE, shared_levels
from priceroute.solvers.obstacles import why_window_is_missed
from priceroute.solvers.reach import Fit, fit_of, shortest_trips

Hopeless = Literal[
    "priced_out", "too_large", "no_depot", "unreachable", "too_late"
]  # no plan at all can serve the customer
UnservedKind = Literal["skipped", "barred", "below_cost", "too_far", "zone_level", "overlooked"] | Hopeless | Obstacle

_LABELS: dict[UnservedKind, str] = {
    "too_far": "Does not pay",
    "below_cost": "Below cost",
    "zone_level": "Price zone",
    "vehicle_full": "Vehicle full",
    "fleet_full": "Fleet full",
    "depot_full": "Depot full",
    "route_too_long": "Route too long",
    "shift_too_long": "Shift too short",
    "window_missed": "Window",
    "too_late": "Cannot be reached in time",
    "barred": "Barred legs",
    "unreachable": "Cannot be reached",
    "too_large": "Fits no vehicle",
    "priced_out": "Priced out",
    "no_depot": "No depot",
    "skipped": "Skipped",
    "overlooked": "Overlooked",
}


@dataclass(frozen=True)
class Reason:
    """Why a customer is not served: `kind` for programs, and `label` and `text` for people."""

    customer: Customer
    kind: UnservedKind
    text: str
    opening: Opening | None = None  # the one that the text speaks of

    @property
    def label(self) -> str:
        return _LABELS[self.kind]

    @property
    def earns(self) -> float | None:
        """Its margin, and the penalty that would be saved."""
        return self.opening.margin + self.customer.unserved_penalty if self.opening else None

    @property
    def cost(self) -> float | None:
        return self.opening.cost if self.opening else None


class LeftOut:
    def __init__(self, openings: Openings) -> None:
        self._openings, self.problem, self.scenario = openings, openings.problem, openings.problem.scenario
        self._words = Wording(self.scenario)
        self._levels = shared_levels(self.scenario.pricing, openings.costing.stops)

    def reason(self, customer_id: str) -> Reason:
        problem, index = self.problem, self._openings.customer_index[customer_id]
        customer = self.scenario.customers[index]
        if customer.status == "skip":
            return Reason(customer, "skipped", "Marked “skip” in the data.")
        if not problem.offer_count[index]:
            return self._without_an_offer(customer, problem.kind_offers[problem.kind[index]])
        if problem.forced_closed.all():
            return Reason(customer, "no_depot", "There is no depot that may open.")
        if problem.has_windows and not (fit := self._fit).in_window[index] and fit.length[index] < np.inf:
            text = why_window_is_missed(problem, index, fit.earliest[index], fit.back[index])
            return Reason(customer, "too_late", text[0].upper() + text[1:])
        if not (choices := Choices(self._openings, index)):
            return self._without_a_way(customer, index)
        offers = np.arange(problem.offer_count[index])
        if not (levels := self._zone_levels(customer)):
            return self._weigh(customer, choices, offers)
        markups = [self.scenario.pricing.markup_for(customer, level) for level in levels]
        shared = offers[np.isin(problem.markup[index, offers], markups)]
        reason = self._weigh(customer, choices, shared) if len(shared) else self._without_a_share(customer, markups[0])
        freed = choices.best_allowed(offers)
        if reason.kind == "overlooked" or not (freed and _pays(customer, freed)):
            return reason
        alone = f"it would earn {self._words.money(freed.margin)}, and {self._costs(freed)}"
        text = f"{reason.text} With a price of its own, at {self._words.offer(customer, freed.markup)}, {alone}."
        return Reason(customer, "zone_level", text, freed)

    @cached_property
    def _fit(self) -> Fit:
        return fit_of(self.problem, np.arange(self.problem.customer_count))

    @cached_property
    def _shortest_trips(self) -> NDArray[np.float64]:
        return shortest_trips(self.problem, np.arange(self.problem.customer_count))

    def _zone_levels(self, customer: Customer) -> list[float]:
        """Those that the served customers of its zone leave it; none if they do not bind it."""
        return self._levels.get(customer.zone or "", []) if not customer.is_locked else []

    def _without_an_offer(self, customer: Customer, offers: NDArray[np.float64]) -> Reason:
        if not len(offers):
            choke = self._words.price(self.scenario.pricing.curve_for(customer).choke_price)
            text = f"Buys nothing from a price of {choke} up, and nothing on offer stays below that."
            return Reason(customer, "priced_out", text)
        markup, multiplier = offers[0]
        orders = f"even at {self._words.offer(customer, markup)} it {_orders(customer, customer.demand * multiplier)}"
        holder = "the largest" if self.scenario.other_fleets else "one"
        text = f"Fits no vehicle: {orders}, and {holder} holds {number(self.problem.capacity)}."
        return Reason(customer, "too_large", text)

    def _without_a_way(self, customer: Customer, index: int) -> Reason:
        if self._shortest_trips[index] == np.inf:
            text = "No trip from a depot and back reaches it: every way needs a leg that is barred."
            return Reason(customer, "unreachable", text)
        text = "Every detour from this plan's routes, and every trip of its own, needs a leg that is barred."
        return Reason(customer, "barred", f"{text} Only a way through other customers could reach it.")

    def _without_a_share(self, customer: Customer, markup: float) -> Reason:
        multiplier = self.scenario.pricing.multiplier_for(customer, markup)
        outcome = (
            f"{_orders(customer, customer.demand * multiplier)}, which fits no vehicle"
            if multiplier
            else "buys nothing"
        )
        return Reason(customer, "zone_level", f"At {self._offer(customer, markup)} it {outcome}.")

    def _weigh(self, customer: Customer, choices: Choices, offers: NDArray[np.intp]) -> Reason:
        best, words = choices.best(offers), self._words
        assert best
        if _pays(customer, best):
            return self._weigh_limits(customer, best, choices, offers)
        if best.margin < 0 and best.margin + customer.unserved_penalty <= 0:
            text = (
                f"{'At' if self._zone_levels(customer) else 'Even at'} {self._offer(customer, best.markup)} it pays "
                f"less than the {words.price(self.scenario.pricing.cost_for(customer))} that a unit costs, and loses "
                f"{words.money(-best.margin)} before delivery."
            )
            return Reason(customer, "below_cost", text, best)
        return Reason(
            customer,
            "too_far",
            f"{self._earns(customer, best, 'at best')}, but {self._costs(best)}{self._parts(best)}.",
            best,
        )

    def _weigh_limits(self, customer: Customer, best: Opening, choices: Choices, offers: NDArray[np.intp]) -> Reason:
        allowed, alone, money = choices.best_allowed(offers), choices.best(offers, alone=True), self._words.money
        if allowed and _pays(customer, allowed):
            text = f"{self._earns(customer, allowed)}, and {self._costs(allowed, 'only ')}."
            return Reason(customer, "overlooked", f"{text} A longer search should find this.", allowed)
        blocked = alone if alone and _pays(customer, alone) and alone.obstacle == "fleet_full" else best
        assert blocked.obstacle  # it pays, so it would have been the allowed one
        obstacle = self._obstacle(customer, blocked) + self._words.on_day(blocked.day) * (
            blocked.obstacle != "depot_full"
        )
        text = f"{self._earns(customer, blocked)}, and {self._costs(blocked)}, but {obstacle}."
        if allowed:
            text += f" Where it does fit, it earns {money(allowed.margin)} and costs {money(allowed.cost)}."
        return Reason(customer, blocked.obstacle, text, blocked)

    def _offer(self, customer: Customer, markup: float) -> str:
        shared = f", the level of zone “{customer.zone}”," * bool(self._zone_levels(customer))
        return self._words.offer(customer, markup) + shared

    def _earns(self, customer: Customer, opening: Opening, remark: str = "") -> str:
        money, names_price = self._words.money, customer.price_today or self._zone_levels(customer)
        parts = [
            f"Would {'lose' if opening.margin < 0 else 'earn'} {money(abs(opening.margin))}",
            f"at {self._offer(customer, opening.markup)}" if names_price else remark,
            f"and save a penalty of {money(customer.unserved_penalty)}" if customer.unserved_penalty else "",
        ]
        return " ".join(filter(None, parts)).removesuffix(",")

    def _costs(self, opening: Opening, remark: str = "") -> str:
        money, depot = self._words.money, opening.depot.depot.label
        if self.problem.week.horizon > 1:
            name = f"delivering from {depot} ({self.problem.week.describe(opening.days)})"
            name = name if opening.depot.is_open else f"opening {depot} and {name.replace(f' from {depot}', '', 1)}"
        elif opening.route:
            name = f"the detour on route {opening.route.number}"
        else:
            trip = "a trip of its own" + f" by {opening.fleet.name}" * bool(self.scenario.other_fleets)
            name = f"{trip} from {depot}" if opening.depot.is_open else f"opening {depot} for {trip}"
        return f"{name} costs {remark}{money(opening.cost)}"

    def _parts(self, opening: Opening) -> str:
        parts = {"time": opening.time_cost, f"handling at {opening.depot.depot.label}": opening.handling_cost}
        named = " and ".join(f"{self._words.money(cost)} for {what}" for what, cost in parts.items() if cost > 0)
        return f", with {named}" * bool(named)

    def _obstacle(self, customer: Customer, opening: Opening) -> str:
        fleet, words = opening.fleet, self._words
        of_kind = f" for {fleet.name}" * bool(self.scenario.other_fleets)
        if opening.obstacle == "window_missed":
            return "the route would miss a window"
        if opening.obstacle == "route_too_long":
            length, limit = map(words.distance, (opening.length, fleet.max_route_distance or 0))
            return f"the route would be {length} long, and the limit{of_kind} is {limit}"
        if opening.obstacle == "shift_too_long":
            shift = number(fleet.max_route_minutes)
            return f"the route would take {number(opening.minutes)} minutes, and the longest shift{of_kind} is {shift}"
        if opening.obstacle == "fleet_full":
            return f"no {words.vehicle(fleet)} is free: the fleet has {fleet.vehicles}"
        if opening.obstacle == "depot_full":
            room = room_left(opening.room, opening.quantity)
            return f"it orders {number(opening.quantity)} and {opening.depot.depot.label} has {room}"
        room = room_left(opening.room, opening.quantity / customer.frequency)
        return f"it {_orders(customer, opening.quantity)} and that {words.vehicle(fleet)} has {room}"


def _orders(customer: Customer, quantity: float) -> str:
    return f"orders {number(quantity / customer.frequency)}" + " for each delivery" * (customer.frequency != 1)


def _pays(customer: Customer, opening: Opening) -> bool:
    worth = opening.margin + customer.unserved_penalty
    return worth - opening.cost > TOLERANCE * max(worth, 1)
