"""The experiments of the Learn page, each solved for every position of its control."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from priceroute.analysis.effort import Effort
from priceroute.model.costing import evaluate
from priceroute.model.lines import Costing
from priceroute.model.places import Customer, Depot
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.samples import load_sample
from priceroute.solvers import solve

SAMPLE = "teaching"
SHOP, FAR_CUSTOMER, NEAR_DEPOT, SECOND_DEPOT = "Pub", "Farm", "West", "East"
CAPACITIES = range(20, 45, 4)
DISTANCES = range(8, 27, 2)
FIXED_COSTS = range(0, 101, 5)
_EFFORT = Effort(iterations=5_000)  # a count, so that every class sees the same figures


class Sale(NamedTuple):
    """What one customer does at one markup."""

    markup: float
    price: float
    quantity: float
    unit_margin: float
    margin: float


@dataclass(frozen=True)
class DemandCurve:
    customer: Customer
    unit_cost: float
    choke_price: float
    sales: dict[float, Sale]  # by markup, from none up to the choke price

    @property
    def best(self) -> Sale:
        return max(self.sales.values(), key=lambda sale: sale.margin)


class Case(NamedTuple):
    """A scenario with the best plan found for it."""

    scenario: Scenario
    plan: Plan
    costing: Costing

    @property
    def profit(self) -> float:
        return self.costing.profit

    @property
    def heaviest_load(self) -> float:
        return max((route.load for route in self.costing.routes), default=0.0)

    @property
    def markups(self) -> list[float]:
        """Those in use, from low to high."""
        return sorted({stop.markup for stop in self.costing.stops})


class Choice(NamedTuple):
    """The best plan with something and the best plan without it."""

    taken: Case
    refused: Case

    @property
    def gain(self) -> float:
        return self.taken.profit - self.refused.profit

    @property
    def pays(self) -> bool:
        return self.gain > 0

    @property
    def best(self) -> Case:
        return self.taken if self.pays else self.refused

    @property
    def stake(self) -> float:
        """What the wrong choice would lose."""
        return abs(self.gain)

    @property
    def extra_driving(self) -> float:
        return self.taken.costing.driving_cost - self.refused.costing.driving_cost

    @property
    def extra_margin(self) -> float:
        return self.taken.costing.margin - self.refused.costing.margin


@dataclass(frozen=True)
class Lesson:
    by_capacity: dict[int, Case]
    by_distance: dict[int, Choice]  # serving the far customer or not, with room to spare in the trucks
    by_fixed_cost: dict[int, Choice]  # opening the second depot or not
    by_first_price: dict[float, Choice]  # deciding together, or fixing this markup for everyone first

    @property
    def depot_worth(self) -> float:
        """The fixed cost at which the second depot breaks even."""
        return self.by_fixed_cost[0].gain


def demand_curve() -> DemandCurve:
    scenario = load_sample(SAMPLE)
    pricing, customer, sales = scenario.pricing, _find(scenario.customers, SHOP), {}
    for percentage in range(0, math.ceil(100 * (pricing.choke_price / pricing.w - 1)) + 1, 5):
        markup = percentage / 100
        quantity = customer.demand * (pricing.multiplier_at(markup) or 0.0)
        sales[markup] = Sale(markup, pricing.price(markup), quantity, pricing.w * markup, pricing.w * markup * quantity)
    return DemandCurve(customer, pricing.w, pricing.choke_price, sales)


def work_out_lesson(*, stop: threading.Event | None = None, **_: Any) -> Lesson | None:
    """None if stopped, since half-solved cases would teach the wrong thing."""
    scenario = load_sample(SAMPLE)

    def best(variant: Scenario) -> Case:
        result = _EFFORT.search(variant, stop=stop)
        return Case(variant, result.plan, evaluate(variant, result.plan))

    together = best(scenario)
    lesson = Lesson(
        by_capacity={size: best(_with_capacity(scenario, size)) for size in CAPACITIES},
        by_distance=_move_far_customer(_with_capacity(scenario, max(CAPACITIES)), best),
        by_fixed_cost=_vary_fixed_cost(scenario, best),
        by_first_price={
            markup: Choice(together, best(_with_one_markup(scenario, markup))) for markup in scenario.pricing.markups
        },
    )
    return None if stop and stop.is_set() else lesson


def play_two_phase(
    scenario: Scenario, time_limit: float, *, stop: threading.Event | None = None, **_: Any
) -> tuple[Result, Result] | None:
    """The heuristic's result with its trace, and what the default search makes of it; None if stopped."""
    heuristic = solve(scenario, "two-phase", time_limit, stop=stop)
    searched = Effort(iterations=200 * len(scenario.customers) or 1).search(scenario, heuristic.plan, stop)
    return None if stop and stop.is_set() else (heuristic, searched)


def prove_sample(*, stop: threading.Event | None = None, **_: Any) -> Result | None:
    result = solve(load_sample(SAMPLE), "milp", stop=stop)
    return None if stop and stop.is_set() else result


def _move_far_customer(scenario: Scenario, best: Callable[[Scenario], Case]) -> dict[int, Choice]:
    """Along the line from the near depot through where it stands."""
    depot, customer = _find(scenario.depots, NEAR_DEPOT), _find(scenario.customers, FAR_CUSTOMER)
    origin = complex(depot.x, depot.y)
    heading = complex(customer.x, customer.y) - origin
    choices = {}
    for distance in DISTANCES:
        spot = origin + heading * distance / abs(heading)
        moved = _edit(scenario, customer, x=spot.real, y=spot.imag)
        choices[distance] = _compare(moved, _find(moved.customers, FAR_CUSTOMER), ("serve", "skip"), best)
    return choices


def _vary_fixed_cost(scenario: Scenario, best: Callable[[Scenario], Case]) -> dict[int, Choice]:
    depot = _find(scenario.depots, SECOND_DEPOT)
    opened, closed = _compare(scenario, depot, ("open", "closed"), best)
    # The cost is the same for every plan that opens the depot, so it cannot change which of them is best.
    plan, choices = opened.plan, {}
    for cost in FIXED_COSTS:
        variant = _edit(scenario, depot, fixed_cost=cost, status="open")
        choices[cost] = Choice(Case(variant, plan, evaluate(variant, plan)), closed)
    return choices


def _compare(
    scenario: Scenario, place: Customer | Depot, statuses: tuple[str, str], best: Callable[[Scenario], Case]
) -> Choice:
    return Choice(*(best(_edit(scenario, place, status=status)) for status in statuses))


def _with_capacity(scenario: Scenario, capacity: float) -> Scenario:
    return scenario.replace(fleet=scenario.fleet.replace(capacity=capacity))


def _with_one_markup(scenario: Scenario, markup: float) -> Scenario:
    return scenario.replace(customers=[customer.replace(markup=markup) for customer in scenario.customers])


def _edit(scenario: Scenario, place: Customer | Depot, **changes: Any) -> Scenario:
    table = "depots" if isinstance(place, Depot) else "customers"
    places = [own.replace(**changes) if own.id == place.id else own for own in getattr(scenario, table)]
    return scenario.replace(**{table: places})


def _find(places: tuple[Any, ...], place_id: str) -> Any:
    return next(place for place in places if place.id == place_id)
