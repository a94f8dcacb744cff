"""Why a customer is left out, and why a served one pays its markup.

Each reason is exact for the plan as it stands, with all else unchanged. As an answer to "what would serving it cost?"
it is an estimate, since a new plan could rearrange more: `trials` solves again for that.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from priceroute.analysis.openings import Obstacle, Opening, Openings
from priceroute.model.costing import TOLERANCE, Costing, RouteLine, StopLine
from priceroute.model.numbers import number, percent
from priceroute.model.places import Customer
from priceroute.model.problem import Problem, tolerant
from priceroute.model.scenario import Scenario

UnservedKind = Literal["skipped", "priced_out", "too_large", "no_depot", "too_far", "overlooked"] | Obstacle
MarkupKind = Literal["locked", "only_offer", "best_margin", "too_large", "vehicle_full", "depot_full", "overlooked"]

_SEARCH_LONGER = "A longer search should find this."


@dataclass(frozen=True)
class Unserved:
    customer: Customer
    kind: UnservedKind
    text: str
    opening: Opening | None = None  # the one that the text speaks of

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
    detour_cost: float  # exactly what dropping this stop alone would save
    shared_cost: float  # an estimate: its share, by quantity, of its route's and its depot's costs

    @property
    def margin(self) -> float:
        return self.stop.margin


class Explainer:
    """Explains a valid plan, one customer at a time, so that a large plan costs only what is looked at."""

    def __init__(self, scenario: Scenario, costing: Costing) -> None:
        self.scenario, self.costing, self.problem = scenario, costing, Problem(scenario)
        self._openings = Openings(self.problem, costing)
        self._visits = {s.customer.id: (route, at) for route in costing.routes for at, s in enumerate(route.stops)}

    def unserved(self, customer_id: str) -> Unserved:
        problem, index = self.problem, self._openings.customer_index[customer_id]
        customer, offers = self.scenario.customers[index], problem.kind_offers[problem.kind[index]]
        if customer.status == "skip":
            return Unserved(customer, "skipped", "Marked “skip” in the data.")
        if not len(offers):
            choke = self.scenario.pricing.curve(customer.segment).choke_price
            text = f"Buys nothing from a price of {number(choke)} up, and no markup on offer stays below that."
            return Unserved(customer, "priced_out", text)
        if not problem.offer_count[index]:
            smallest, capacity = number(customer.demand * offers[0, 1]), number(problem.capacity)
            text = f"Fits no vehicle: even at {percent(offers[0, 0])} it orders {smallest}, and one holds {capacity}."
            return Unserved(customer, "too_large", text)
        if problem.forced_closed.all():
            return Unserved(customer, "no_depot", "There is no depot that may open.")
        return self._weigh_openings(customer, *self._openings.best_for(index))

    def served(self, customer_id: str) -> Served:
        route, at = self._visits[customer_id]
        stop, depot = route.stops[at], self.costing.depots[self._openings.depot_index[route.depot.id]]
        route_cost = route.driving_cost + route.vehicle_cost
        if len(route.stops) > 1:
            before, node, after = self._openings.path(route)[at : at + 3]
            there, onward, direct = self.problem.distances.between([before, node, before], [node, after, after])
            saving = float(there + onward - direct) * self.problem.cost_per_distance
        else:
            would_close = len(depot.routes) == 1 and depot.depot.status != "open"
            saving = route_cost + would_close * depot.fixed_cost
        of_route = stop.quantity / route.load if route.load else 1 / len(route.stops)
        of_depot = stop.quantity / depot.load if depot.load else of_route / len(depot.routes)
        kind, text = self._why_this_markup(stop, route, depot.load)
        return Served(stop, route, kind, text, saving, of_route * route_cost + of_depot * depot.fixed_cost)

    def _weigh_openings(
        self, customer: Customer, cheapest: Opening, allowed: Opening | None, alone: Opening
    ) -> Unserved:
        def pays(opening: Opening) -> bool:
            worth = opening.margin + customer.unserved_penalty
            return worth - opening.cost > TOLERANCE * max(worth, 1)

        def earns(opening: Opening) -> str:
            penalty = f" and save a penalty of {number(customer.unserved_penalty)}" * bool(customer.unserved_penalty)
            return f"Would earn {number(opening.margin)}{penalty}"

        if not pays(cheapest):
            text = f"{earns(cheapest)} at best, but {_name(cheapest)} costs {number(cheapest.cost)}."
            return Unserved(customer, "too_far", text, cheapest)
        if allowed and pays(allowed):
            text = f"{earns(allowed)}, and {_name(allowed)} costs only {number(allowed.cost)}. {_SEARCH_LONGER}"
            return Unserved(customer, "overlooked", text, allowed)
        blocked = alone if pays(alone) and alone.obstacle == "fleet_full" else cheapest
        assert blocked.obstacle  # it pays, so it would have been the allowed one
        text = f"{earns(blocked)}, and {_name(blocked)} costs {number(blocked.cost)}, but {self._obstacle(blocked)}."
        if allowed:
            text += f" Where it does fit, it earns {number(allowed.margin)} and costs {number(allowed.cost)}."
        return Unserved(customer, blocked.obstacle, text, blocked)

    def _obstacle(self, opening: Opening) -> str:
        if opening.obstacle == "route_too_long":
            limit = number(self.problem.max_route_distance)
            return f"the route would be {number(opening.length)} long, and the limit is {limit}"
        if opening.obstacle == "fleet_full":
            return f"no vehicle is free: the fleet has {self.scenario.fleet.vehicles}"
        holder = "that vehicle" if opening.obstacle == "vehicle_full" else opening.depot.depot.label
        return f"it orders {number(opening.quantity)} and {holder} has {_room(opening.room, opening.quantity)}"

    def _why_this_markup(self, stop: StopLine, route: RouteLine, depot_load: float) -> tuple[MarkupKind, str]:
        problem, customer, pricing = self.problem, stop.customer, self.scenario.pricing
        if customer.markup is not None:
            return "locked", "Its markup is locked in the data."
        on_offer = [level for level in pricing.markups if pricing.multiplier_at(level, customer.segment) is not None]
        if len(set(on_offer)) == 1:
            return "only_offer", "It is the only level at which this customer buys."
        markups, multipliers = problem.kind_offers[problem.kind[self._openings.customer_index[customer.id]]].T
        quantities = customer.demand * multipliers
        margins = pricing.w * markups * quantities
        better = np.flatnonzero(margins > stop.margin * (1 + TOLERANCE))
        if not len(better):
            ends = {max(pricing.markups): "highest", min(pricing.markups): "lowest"}
            if stop.markup in ends:
                return "best_margin", f"No level earns more from it. This is the {ends[stop.markup]} level on offer."
            return "best_margin", "No level earns more from it: dearer loses too many sales, cheaper too much margin."

        offer = better[0]
        extra = quantities[offer] - stop.quantity
        gain = f"{percent(markups[offer])} would earn {number(margins[offer] - stop.margin)} more"
        if quantities[offer] > tolerant(problem.capacity):
            return "too_large", f"{gain}, but an order of {number(quantities[offer])} fits no vehicle."
        depot_capacity = problem.depot_capacity[self._openings.depot_index[route.depot.id]]
        limits: list[tuple[float, MarkupKind, str]] = [
            (tolerant(problem.capacity) - route.load, "vehicle_full", "its vehicle"),
            (tolerant(depot_capacity) - depot_load, "depot_full", route.depot.label),
        ]
        room, kind, holder = min(limits)
        if extra > room:
            return kind, f"{gain}, but adds {number(extra)} to the load, and {holder} has {_room(room, extra)}."
        return "overlooked", f"{gain}, and there is room for it. {_SEARCH_LONGER}"


def _name(opening: Opening) -> str:
    if opening.route:
        return f"the detour on route {opening.route.number}"
    label = opening.depot.depot.label
    return f"a trip of its own from {label}" if opening.depot.is_open else f"opening {label} for a trip of its own"


def _room(room: float, needed: float) -> str:
    return f"room for only {number(room)}" if room > 0.05 * needed else "no room to speak of"
