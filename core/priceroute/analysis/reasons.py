"""Why a customer is left out, and why a served one pays its price.

Each reason is exact for the plan as it stands, with all else unchanged. As an answer to "what would serving it cost?"
it is an estimate, since a new plan could rearrange more: `trials` solves again for that.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from priceroute.analysis.full_cost import Share, full_costs
from priceroute.analysis.openings import Choices, Obstacle, Opening, Openings
from priceroute.analysis.price_reasons import MarkupKind, Wording, room_left, why_this_price
from priceroute.model.lines import Costing, RouteLine, StopLine
from priceroute.model.numbers import number
from priceroute.model.places import Customer
from priceroute.model.problem import Problem
from priceroute.model.rules import TOLERANCE
from priceroute.model.scenario import Scenario
from priceroute.solvers.reach import shortest_trips

Hopeless = Literal["priced_out", "too_large", "no_depot", "unreachable"]  # no plan at all can serve the customer
UnservedKind = Literal["skipped", "barred", "below_cost", "too_far", "overlooked"] | Hopeless | Obstacle

_LABELS: dict[UnservedKind, str] = {
    "too_far": "Does not pay",
    "below_cost": "Below cost",
    "vehicle_full": "Vehicle full",
    "fleet_full": "Fleet full",
    "depot_full": "Depot full",
    "route_too_long": "Route too long",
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


@dataclass(frozen=True)
class Served:
    stop: StopLine
    route: RouteLine
    kind: MarkupKind
    text: str  # why this markup
    detour_cost: float | None  # exactly what dropping this stop alone would save; None if that needs a barred leg
    shared_cost: float  # an estimate: its full cost

    @property
    def margin(self) -> float:
        return self.stop.margin


def unserved_reasons(scenario: Scenario, costing: Costing) -> dict[str, Reason]:
    """The reason for each customer whom a valid plan leaves out, by id."""
    if not costing.unserved:
        return {}
    explainer = Explainer(scenario, costing)
    return {customer.id: explainer.unserved(customer.id) for customer in costing.unserved}


class Explainer:
    """Explains a valid plan, one customer at a time, so that a large plan costs only what is looked at."""

    def __init__(self, scenario: Scenario, costing: Costing) -> None:
        self.scenario, self.costing, self.problem = scenario, costing, Problem(scenario)
        self._openings, self._words = Openings(self.problem, costing), Wording(scenario)
        self._visits = {s.customer.id: (route, at) for route in costing.routes for at, s in enumerate(route.stops)}

    def unserved(self, customer_id: str) -> Reason:
        problem, index = self.problem, self._openings.customer_index[customer_id]
        customer, words = self.scenario.customers[index], self._words
        if customer.status == "skip":
            return Reason(customer, "skipped", "Marked “skip” in the data.")
        if not problem.offer_count[index]:
            return self._without_an_offer(customer, problem.kind_offers[problem.kind[index]])
        if problem.forced_closed.all():
            return Reason(customer, "no_depot", "There is no depot that may open.")
        choices = Choices(self._openings, index)
        if not (cheapest := choices.cheapest()):
            if self._shortest_trips[index] == np.inf:
                text = "No trip from a depot and back reaches it: every way needs a leg that the distance matrix bars."
                return Reason(customer, "unreachable", text)
            text = "Every detour from this plan's routes, and every trip of its own, needs a leg that is barred."
            return Reason(customer, "barred", f"{text} Only a way through other customers could reach it.")
        if _pays(customer, cheapest):
            return self._weigh_openings(customer, cheapest, choices)
        if cheapest.margin < 0 and cheapest.margin + customer.unserved_penalty <= 0:
            text = (
                f"Even at {words.offer(customer, cheapest.markup)} it pays less than the "
                f"{words.price(self.scenario.pricing.w)} that a unit costs, and loses {words.money(-cheapest.margin)} "
                "before delivery."
            )
            return Reason(customer, "below_cost", text, cheapest)
        text = (
            f"{self._earns(customer, cheapest, 'at best')}, but {_name(cheapest)} costs {words.money(cheapest.cost)}."
        )
        return Reason(customer, "too_far", text, cheapest)

    def served(self, customer_id: str) -> Served:
        route, at = self._visits[customer_id]
        stop, depot = route.stops[at], self.costing.depots[self._openings.depot_index[route.depot.id]]
        route_cost = route.driving_cost + route.vehicle_cost
        if len(route.stops) > 1:
            before, node, after = self._openings.path(route)[at : at + 3]
            there, onward, direct = self.problem.distances.between([before, node, before], [node, after, after])
            saving = float(there + onward - direct) * self.problem.cost_per_distance if direct < np.inf else None
        else:
            would_close = len(depot.routes) == 1 and depot.depot.status != "open"
            saving = route_cost + would_close * depot.fixed_cost
        kind, text = why_this_price(self.scenario, stop, route, depot)
        return Served(stop, route, kind, text, saving, self._shares[customer_id].cost)

    @cached_property
    def _shares(self) -> dict[str, Share]:
        return full_costs(self.scenario, self.costing)

    @cached_property
    def _shortest_trips(self) -> NDArray[np.float64]:
        return shortest_trips(self.problem, np.arange(self.problem.customer_count))

    def _without_an_offer(self, customer: Customer, offers: NDArray[np.float64]) -> Reason:
        if not len(offers):
            choke = self._words.price(self.scenario.pricing.curve_for(customer).choke_price)
            text = f"Buys nothing from a price of {choke} up, and nothing on offer stays below that."
            return Reason(customer, "priced_out", text)
        markup, multiplier = offers[0]
        orders = f"even at {self._words.offer(customer, markup)} it orders {number(customer.demand * multiplier)}"
        return Reason(
            customer, "too_large", f"Fits no vehicle: {orders}, and one holds {number(self.problem.capacity)}."
        )

    def _weigh_openings(self, customer: Customer, cheapest: Opening, choices: Choices) -> Reason:
        allowed, alone, money = choices.best_allowed(), choices.cheapest(alone=True), self._words.money
        if allowed and _pays(customer, allowed):
            text = f"{self._earns(customer, allowed)}, and {_name(allowed)} costs only {money(allowed.cost)}."
            return Reason(customer, "overlooked", f"{text} A longer search should find this.", allowed)
        blocked = alone if alone and _pays(customer, alone) and alone.obstacle == "fleet_full" else cheapest
        assert blocked.obstacle  # it pays, so it would have been the allowed one
        text = f"{self._earns(customer, blocked)}, and {_name(blocked)} costs {money(blocked.cost)}"
        text += f", but {self._obstacle(blocked)}."
        if allowed:
            text += f" Where it does fit, it earns {money(allowed.margin)} and costs {money(allowed.cost)}."
        return Reason(customer, blocked.obstacle, text, blocked)

    def _earns(self, customer: Customer, opening: Opening, remark: str = "") -> str:
        money = self._words.money
        parts = [
            f"Would {'lose' if opening.margin < 0 else 'earn'} {money(abs(opening.margin))}",
            f"at {self._words.offer(customer, opening.markup)}" if customer.price_today else remark,
            f"and save a penalty of {money(customer.unserved_penalty)}" if customer.unserved_penalty else "",
        ]
        return " ".join(filter(None, parts))

    def _obstacle(self, opening: Opening) -> str:
        if opening.obstacle == "route_too_long":
            length, limit = map(self._words.distance, (opening.length, self.problem.max_route_distance))
            return f"the route would be {length} long, and the limit is {limit}"
        if opening.obstacle == "fleet_full":
            return f"no vehicle is free: the fleet has {self.scenario.fleet.vehicles}"
        holder = "that vehicle" if opening.obstacle == "vehicle_full" else opening.depot.depot.label
        return f"it orders {number(opening.quantity)} and {holder} has {room_left(opening.room, opening.quantity)}"


def _pays(customer: Customer, opening: Opening) -> bool:
    worth = opening.margin + customer.unserved_penalty
    return worth - opening.cost > TOLERANCE * max(worth, 1)


def _name(opening: Opening) -> str:
    if opening.route:
        return f"the detour on route {opening.route.number}"
    label = opening.depot.depot.label
    return f"a trip of its own from {label}" if opening.depot.is_open else f"opening {label} for a trip of its own"
