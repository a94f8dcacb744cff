"""Why a customer is left out, and why a served one pays its price.

Each reason is exact for the plan as it stands, with all else unchanged. As an answer to "what would serving it cost?"
it is an estimate, since a new plan could rearrange more: `trials` solves again for that.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from priceroute.analysis.costs import route_cost
from priceroute.analysis.full_cost import Share, full_costs
from priceroute.analysis.kinds import leg_costs, travel_cost
from priceroute.analysis.openings import Openings
from priceroute.analysis.price_reasons import MarkupKind, below_cost_note, gain_alone, why_this_price
from priceroute.analysis.unserved import LeftOut, Reason
from priceroute.analysis.zone_reasons import tied_visits, why_this_level
from priceroute.model.lines import Costing, DepotLine, RouteLine, StopLine
from priceroute.model.problem import Problem
from priceroute.model.scenario import Scenario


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
        self.scenario, self.costing = scenario, costing
        self._openings = Openings(Problem(scenario), costing)
        self._left_out, self._tied = LeftOut(self._openings), tied_visits(costing)
        self._visits = {s.customer.id: (route, at) for route in costing.routes for at, s in enumerate(route.stops)}
        self._zone_reasons: dict[str, tuple[MarkupKind, str]] = {}

    def unserved(self, customer_id: str) -> Reason:
        return self._left_out.reason(customer_id)

    def served(self, customer_id: str) -> Served:
        route, at = self._visits[customer_id]
        stop, depot = route.stops[at], self.costing.depots[self._openings.depot_index[route.depot.id]]
        kind, text = self._why_this_price(stop, route, depot)
        text += below_cost_note(self.scenario, stop)
        return Served(stop, route, kind, text, self._saving(route, at, depot), self._shares[customer_id].cost)

    @cached_property
    def _shares(self) -> dict[str, Share]:
        return full_costs(self.scenario, self.costing)

    def _why_this_price(self, stop: StopLine, route: RouteLine, depot: DepotLine) -> tuple[MarkupKind, str]:
        zone = stop.customer.zone or ""
        if zone not in self._tied or stop.customer.markup is not None:
            return why_this_price(self.scenario, stop, route, depot)
        if zone not in self._zone_reasons:
            self._zone_reasons[zone] = why_this_level(self.scenario, self.costing, self._tied[zone])
        kind, text = self._zone_reasons[zone]
        return kind, text + gain_alone(self.scenario, stop, route)

    def _saving(self, route: RouteLine, at: int, depot: DepotLine) -> float | None:
        if len(route.stops) == 1:
            would_close = len(depot.routes) == 1 and depot.depot.status != "open"
            return route_cost(route) + would_close * depot.fixed_cost
        stop, fleet, distances = route.stops[at], route.fleet or self.scenario.fleet, self._openings.problem.distances
        before, node, after = self._openings.path(route)[at : at + 3]
        there, onward, direct = leg_costs(distances, fleet, [before, node, before], [node, after, after])
        stay = travel_cost(fleet, 0, self.scenario.minutes_at(stop.customer))
        handling = (route.depot.unit_cost or 0) * stop.quantity
        return float(there + onward - direct + stay) + handling if direct < np.inf else None
