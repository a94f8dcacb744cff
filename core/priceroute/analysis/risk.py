"""What a fixed plan earns when demand turns out otherwise.

Routes and prices stay as planned. What does not fit is not delivered: an overfull vehicle cuts all its orders by the
same share, then an overfull depot does the same. The margin on the cut is lost, and each missing unit may cost more.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from priceroute.analysis.costs import Deliveries
from priceroute.model.demand import share_bought, stated_headroom
from priceroute.model.errors import InputError
from priceroute.model.lines import Costing
from priceroute.model.rules import TOLERANCE
from priceroute.model.scenario import Scenario

Floats = NDArray[np.float64]
_NUMBERS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Uncertainty:
    """Standard deviations, as shares of the planned values. Each factor is lognormal with a mean of 1."""

    curve: float = 0.02  # a, b and v, each by itself, and alike for all segments
    market: float = 0.05  # all base demands together
    customer: float = 0.10  # each base demand by itself
    shortage_cost: float = 0.0  # for each unit not delivered, beyond its lost margin
    elasticity: float = 0.3  # alike for all segments; for curves that have one, in place of `curve`


@dataclass(frozen=True)
class Risk:
    planned_profit: float
    profits: Floats  # one for each draw
    vehicle_overflow: float  # the chance that at least one vehicle overflows
    depot_overflow: float
    by_route: dict[int, float]  # the chance of overflow, by the route's number
    by_depot: dict[str, float]
    undelivered_share: float  # of all that was ordered in all draws

    @property
    def mean_profit(self) -> float:
        return float(self.profits.mean())

    @property
    def loss_chance(self) -> float:
        return float((self.profits < 0).mean())

    def percentile(self, percent: float) -> float:
        return float(np.percentile(self.profits, percent))


def assess_risk(
    scenario: Scenario, costing: Costing, uncertainty: Uncertainty, draws: int = 2_000, seed: int = 0
) -> Risk:
    if not all(0 <= value < math.inf for value in vars(uncertainty).values()) or draws < 1:
        raise InputError("Spreads and the shortage cost must be 0 or more, and there must be at least one draw.")
    if not costing.stops:
        return Risk(costing.profit, np.full(draws, costing.profit), 0.0, 0.0, {}, {}, 0.0)
    plan, random = _FixedPlan(scenario, costing), np.random.default_rng(seed)
    batch = max(_NUMBERS_AT_ONCE // sum(len(route.stops) for route in costing.routes), 1)
    batches = [plan.deliver(plan.orders(uncertainty, min(batch, draws - at), random)) for at in range(0, draws, batch)]
    margin, ordered, missing, full_vehicles, full_depots = (np.concatenate(part) for part in zip(*batches, strict=True))
    return Risk(
        planned_profit=costing.profit,
        profits=costing.profit
        + (margin - costing.margin + costing.handling_cost)
        - uncertainty.shortage_cost * missing,
        vehicle_overflow=float(full_vehicles.any(axis=1).mean()),
        depot_overflow=float(full_depots.any(axis=1).mean()),
        by_route=dict(zip((route.number for route in plan.routes), full_vehicles.mean(axis=0).tolist(), strict=True)),
        by_depot=dict(zip((line.depot.id for line in plan.depots), full_depots.mean(axis=0).tolist(), strict=True)),
        undelivered_share=float(missing.sum() / ordered.sum()) if ordered.any() else 0.0,
    )


class _FixedPlan(Deliveries):
    def __init__(self, scenario: Scenario, costing: Costing) -> None:
        super().__init__(scenario, costing)
        curves = [scenario.pricing.curve_for(stop.customer) for stop in self.stops]
        self.is_elastic = np.array(
            [scenario.pricing.curve(s.customer.segment).elasticity is not None for s in self.stops]
        )
        self.a, self.b, self.v = np.array([(curve.a, curve.b, curve.v) for curve in curves]).T
        self.demand, self.price = np.array([(stop.customer.demand, stop.price) for stop in self.stops]).T

    def orders(self, uncertainty: Uncertainty, draws: int, random: np.random.Generator) -> Floats:
        """A row of quantities for each draw."""

        def factor(spread: float, columns: int = 1) -> Floats:
            variance = math.log1p(spread**2)
            return random.lognormal(-variance / 2, math.sqrt(variance), (draws, columns))

        a, b, v = (planned * factor(uncertainty.curve) for planned in (self.a, self.b, self.v))
        demand = self.demand * factor(uncertainty.market) * factor(uncertainty.customer, len(self.demand))
        headroom = stated_headroom(a, b, self.price, 0)
        if self.is_elastic.any():  # such a curve turns about today's sales, which are known
            lost = (1 - stated_headroom(self.a, self.b, self.price, 0)) * factor(uncertainty.elasticity)
            headroom, v = np.where(self.is_elastic, 1 - lost, headroom), np.where(self.is_elastic, self.v, v)
        with np.errstate(over="ignore"):
            return demand * np.minimum(share_bought(headroom, v), 1e100)

    def deliver(self, orders: Floats) -> tuple[np.ndarray, ...]:
        """For each draw: margin after handling, units ordered and missing, and which vehicles and depots overflow."""
        loads = self.by_route(orders)
        carried = _share_that_fits(loads, self.capacity)
        depot_loads = self.by_depot(loads * carried)
        shipped = _share_that_fits(depot_loads, self.depot_capacity)
        margin = (self.by_depot(self.by_route(orders * self.unit_margin) * carried) * shipped).sum(axis=1)
        missing = (self.by_depot(loads * (1 - carried)) + depot_loads * (1 - shipped)).sum(axis=1)
        return margin, orders.sum(axis=1), missing, carried < 1, shipped < 1


def _share_that_fits(loads: Floats, capacity: Floats) -> Floats:
    overfull = loads > capacity + TOLERANCE * np.maximum(capacity, 1)
    return np.divide(capacity, loads, out=np.ones_like(loads), where=overfull)
