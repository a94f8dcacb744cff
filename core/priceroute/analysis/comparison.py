"""How one plan differs from another, and where the difference in profit comes from."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import fsum, isclose

from priceroute.analysis.costs import COSTS
from priceroute.analysis.effort import Effort
from priceroute.model.costing import evaluate
from priceroute.model.lines import Costing, StopLine
from priceroute.model.places import Depot
from priceroute.model.plan import Plan, Stop
from priceroute.model.result import Result
from priceroute.model.rules import TOLERANCE
from priceroute.model.scenario import Scenario


@dataclass(frozen=True)
class Shift:
    """From one costed plan to another. Places are matched by their ids."""

    before: Costing
    after: Costing
    opened: tuple[Depot, ...]
    closed: tuple[Depot, ...]
    won: tuple[StopLine, ...]
    lost: tuple[StopLine, ...]
    kept: tuple[tuple[StopLine, StopLine], ...]

    @property
    def profit_change(self) -> float:
        return self.after.profit - self.before.profit

    @property
    def dearer(self) -> tuple[tuple[StopLine, StopLine], ...]:
        return tuple((old, new) for old, new in self.kept if new.price > old.price * (1 + TOLERANCE))

    @property
    def cheaper(self) -> tuple[tuple[StopLine, StopLine], ...]:
        return tuple((old, new) for old, new in self.kept if old.price > new.price * (1 + TOLERANCE))

    def bridge(self) -> dict[str, float]:
        """Steps that add up to `profit_change`.

        A kept customer's change of margin is split at the midpoint: the change in margin per unit times the mean
        quantity, and the change in quantity times the mean margin per unit. So the bridge back is the same with its
        signs turned.
        """
        before, after = self.before, self.after
        prices = fsum((_per_unit(new) - _per_unit(old)) * (old.quantity + new.quantity) / 2 for old, new in self.kept)
        return {
            "Customers won": fsum(stop.margin for stop in self.won),
            "Customers lost": -fsum(stop.margin for stop in self.lost),
            "Prices": prices,
            "Quantities": fsum(new.margin - old.margin for old, new in self.kept) - prices,
            **{name: cost.of(before) - cost.of(after) for name, cost in COSTS.items()},
        }


def shift_between(before: Costing, after: Costing) -> Shift:
    old, new = ({stop.customer.id: stop for stop in costing.stops} for costing in (before, after))
    was_open, is_open = ({depot.id for depot in costing.open_depots} for costing in (before, after))
    return Shift(
        before,
        after,
        opened=tuple(depot for depot in after.open_depots if depot.id not in was_open),
        closed=tuple(depot for depot in before.open_depots if depot.id not in is_open),
        won=tuple(stop for customer, stop in new.items() if customer not in old),
        lost=tuple(stop for customer, stop in old.items() if customer not in new),
        kept=tuple((stop, new[customer]) for customer, stop in old.items() if customer in new),
    )


def solve_alike(
    cases: Sequence[tuple[Scenario, Result | None]],
    effort: Effort | None = None,
    *,
    report: Callable[[int], None] | None = None,
    stop: threading.Event | None = None,
) -> list[Result]:
    """Search every scenario, from its plan if it has one, then let each try the others' plans. None gets worse."""
    starts = [(scenario, known.plan if known else None) for scenario, known in cases]
    found = (effort or Effort()).search_all(starts, stop)
    return [
        best_on(scenario, known if known and known.costing else own, found)
        for (scenario, known), own in zip(cases, found, strict=True)
    ]


def best_on(scenario: Scenario, best: Result, others: Sequence[Result]) -> Result:
    """`best`, unless the plan of another result, solved for any scenario, is valid on this one and earns more."""
    for other in others:
        stops = other.costing.stops if other.costing else ()
        plan = carried_over(other.plan, {stop.customer.id: stop.price - _per_unit(stop) for stop in stops}, scenario)
        costing = evaluate(scenario, plan)
        if other.costing and not costing.violations and (best.profit is None or costing.profit > best.profit):
            best = replace(other, status="feasible", plan=plan, costing=costing, bound=None, message="")
    return best


def costed_again(plan: Plan, before: Scenario, now: Scenario) -> Costing | None:
    """The same routes and prices on other inputs. None if the places, the days or the kinds of vehicle differ."""

    def outline(scenario: Scenario) -> tuple[object, ...]:
        places = [(place.id, place.x, place.lat) for place in (*scenario.depots, *scenario.customers)]
        return places, scenario.week, [fleet.name for fleet in scenario.fleets]

    return evaluate(now, carried_over(plan, unit_costs(before), now)) if outline(before) == outline(now) else None


def unit_costs(scenario: Scenario) -> dict[str, float]:
    return {customer.id: scenario.pricing.cost_for(customer) for customer in scenario.customers}


def carried_over(plan: Plan, costs: Mapping[str, float], scenario: Scenario) -> Plan:
    """A plan that was made at these `unit_costs`. It keeps the prices that are measured from today's."""
    pricing = scenario.pricing
    ratios = {
        c.id: costs[c.id] / pricing.cost_for(c)
        for c in scenario.customers
        if (c.keep_price or (pricing.price_changes and c.markup is None)) and c.id in costs
        if not isclose(costs[c.id], pricing.cost_for(c), rel_tol=1e-12)
    }

    def restated(stop: Stop) -> Stop:
        return Stop(stop.customer, ratios[stop.customer] * (1 + stop.markup) - 1) if stop.customer in ratios else stop

    return (
        Plan(tuple(replace(route, stops=tuple(map(restated, route.stops))) for route in plan.routes))
        if ratios
        else plan
    )


def average_change(costing: Costing) -> float | None:
    """The plain mean of the price changes, over served customers who have a price today."""
    changes = [change for stop in costing.stops if (change := stop.change) is not None]
    return fsum(changes) / len(changes) if changes else None


def _per_unit(stop: StopLine) -> float:
    return stop.price * stop.markup / (1 + stop.markup)
