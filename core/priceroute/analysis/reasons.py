"""Why a customer is left out, and why a served one pays its price.

Each reason is exact for the plan as it stands, with all else unchanged. As an answer to "what would serving it cost?"
it is an estimate, since a new plan could rearrange more: `trials` solves again for that.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from priceroute.analysis.costs import routes_without
from priceroute.analysis.full_cost import Share, full_costs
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
    route: RouteLine  # of its first visit
    kind: MarkupKind
    text: str  # why this markup
    detour_cost: float | None  # exactly what dropping it alone would save; None if that needs a barred leg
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
        self._visits = costing.visits_by_customer()
        self._zone_reasons: dict[str, tuple[MarkupKind, str]] = {}

    def unserved(self, customer_id: str) -> Reason:
        return self._left_out.reason(customer_id)

    def served(self, customer_id: str) -> Served:
        route, stop = self._visits[customer_id][0]
        routes = [own for own, _ in self._visits[customer_id]]
        depot = self.costing.depots[self._openings.depot_index[route.depot.id]]
        kind, text = self._why_this_price(stop, routes, depot)
        text += below_cost_note(self.scenario, stop)
        return Served(stop, route, kind, text, self._saving(stop, routes, depot), self._shares[customer_id].cost)

    @cached_property
    def _shares(self) -> dict[str, Share]:
        return full_costs(self.scenario, self.costing)

    def _why_this_price(self, stop: StopLine, routes: list[RouteLine], depot: DepotLine) -> tuple[MarkupKind, str]:
        zone = stop.customer.zone or ""
        if zone not in self._tied or stop.customer.is_locked:
            return why_this_price(self.scenario, stop, routes, depot)
        if zone not in self._zone_reasons:
            self._zone_reasons[zone] = why_this_level(self.scenario, self.costing, self._tied[zone])
        kind, text = self._zone_reasons[zone]
        return kind, text + gain_alone(self.scenario, stop, routes[0])

    def _saving(self, stop: StopLine, routes: list[RouteLine], depot: DepotLine) -> float | None:
        shorter = routes_without(self._openings.problem.accountant, routes, {stop.customer.id})
        if any(rest is None and len(route.stops) > 1 for route, rest in zip(routes, shorter, strict=True)):
            return None
        changed = {route.number for route in routes}
        others = (route for route in depot.routes if route.number not in changed)
        return replace(depot, routes=(*others, *filter(None, shorter))).profit - depot.profit + stop.margin
