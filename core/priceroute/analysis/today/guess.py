"""How much of the gain rests on the elasticity, which is seldom more than a guess.

The plan keeps its prices, depots and routes, and only what is bought changes. Today does not depend on the elasticity.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.analysis.costs import Deliveries
from priceroute.model.demand import elastic_headroom, share_bought
from priceroute.model.lines import Costing
from priceroute.model.scenario import Scenario

_FARTHEST = 20.0  # the gain is followed from no elasticity up to this many times the scenario's
_FACTORS = np.concatenate([np.linspace(0, 1, 51), np.geomspace(1, _FARTHEST, 101)[1:]])


class Outcome(NamedTuple):
    factor: float
    gain: float
    overfull: int  # routes and depots that would have more to carry than they hold


class Guess(NamedTuple):
    elasticity: float  # the mean over today's sales
    half: Outcome
    double: Outcome
    vanishes_at: float | None  # the nearest mean elasticity at which the gain is 0
    farthest: float  # the mean elasticity up to which that was sought
    moves_prices: bool


def weigh_guess(scenario: Scenario, plan: Costing, gain: float) -> Guess | None:
    """None if no customer's curve has an elasticity."""
    pricing = scenario.pricing
    elastic = [(c.demand, e) for c in scenario.customers if (e := pricing.curve(c.segment).elasticity) is not None]
    if not elastic:
        return None
    demands, elasticities = np.array(elastic).T
    mean = float(np.average(elasticities, weights=demands if demands.any() else None))
    sales = _Sales(scenario, plan, gain, stand_in=0 if mean else 1)
    half, double = (sales.outcome(factor if mean else 0) for factor in (0.5, 2))
    factor, unit = sales.break_even(), mean or 1
    return Guess(mean, half, double, factor and factor * unit, _FARTHEST * unit, bool(sales.fall.any()))


class _Sales(Deliveries):
    def __init__(self, scenario: Scenario, plan: Costing, gain: float, stand_in: float) -> None:
        """No multiple of an elasticity of 0 is another, so multiples of `stand_in` are tried."""
        super().__init__(scenario, plan)
        stops, pricing = self.stops, scenario.pricing
        curves = [pricing.curve(stop.customer.segment) for stop in stops]
        self.v = np.array([curve.v for curve in curves])
        elasticities = [0 if curve.elasticity is None else curve.elasticity or stand_in for curve in curves]
        self.fall = np.multiply(elasticities, [stop.change or 0 for stop in stops])
        self.demand = np.array([stop.customer.demand for stop in stops])
        self.planned = np.array([stop.quantity for stop in stops])
        self.planned_gain = gain

    def quantities(self, factor: float) -> NDArray[np.float64]:
        with np.errstate(over="ignore"):
            bought = np.minimum(self.demand * share_bought(elastic_headroom(factor, self.v, self.fall), self.v), 1e100)
        return np.where(self.fall == 0, self.planned, bought)

    def gain(self, factor: float) -> float:
        return self.planned_gain + float(self.unit_margin @ (self.quantities(factor) - self.planned))

    def outcome(self, factor: float) -> Outcome:
        loads = self.by_route(self.quantities(factor))
        limits = ((loads, self.capacity), (self.by_depot(loads), self.depot_capacity))
        overfull = sum(int((load > capacity * (1 + 1e-6)).sum()) for load, capacity in limits)
        return Outcome(factor, self.gain(factor), overfull)

    def break_even(self) -> float | None:
        gains = np.array([self.gain(factor) for factor in _FACTORS])
        crossings = np.flatnonzero((gains[:-1] > 0) != (gains[1:] > 0))
        if self.planned_gain <= 0 or not len(crossings):
            return None
        at = min(crossings, key=lambda index: abs(np.log(_FACTORS[index + 1])))
        low, high = float(_FACTORS[at]), float(_FACTORS[at + 1])
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if (self.gain(middle) > 0) == (gains[at] > 0) else (low, middle)
        return (low + high) / 2
