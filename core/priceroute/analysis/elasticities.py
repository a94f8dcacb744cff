"""Elasticities from sales, each with its interval, and with the reason why it cannot be used if there is one."""

import math
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from priceroute.analysis.fitting import CONFIDENCE, PRICE_STEP, Floats, Sale, require_sales, with_curve
from priceroute.model.demand import elastic_headroom, share_bought
from priceroute.model.elasticity import mean_price
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario

FEWEST_CUSTOMERS = 8
# How far the interval may reach to either side. As a share of the estimate, it would let high ones pass more easily.
_WIDEST = 1.0
_MOST_BELIEVED = 1 / PRICE_STEP  # on a straight line, 10% more would then lose every sale


@dataclass(frozen=True)
class Estimate:
    sales: tuple[Sale, ...]
    elasticity: float | None = None
    leeway: float = math.inf  # the 95% interval reaches this far to either side
    flaw: str | None = None

    @property
    def interval(self) -> tuple[float, float] | None:
        if self.elasticity is None or not math.isfinite(self.leeway):
            return None
        return self.elasticity - self.leeway, self.elasticity + self.leeway


def across_customers(scenario: Scenario, *, alike: bool = False) -> dict[str | None, Estimate]:
    """For each curve in use, from what its customers pay and buy today: the slope of log sales on log price.

    With `alike`, all share one slope. Each keeps its own level, so that one type being larger and cheaper than another
    is not taken for an effect of price. Within a type, that same confusion cannot be removed. Dearer goods are no
    higher price, so what customers' own unit costs explain is taken out first.
    """
    groups, costs = defaultdict(list), defaultdict(list)
    for customer in scenario.customers:
        if customer.price_today and customer.demand:
            groups[customer.segment or None].append(Sale(customer.price_today, customer.demand, 1.0))
            costs[customer.segment or None].append(scenario.pricing.cost_for(customer))
    shared = _slope_within(list(groups.values()), list(costs.values())) if alike else None
    return {
        segment: replace(shared or _slope_within([groups[segment]], [costs[segment]]), sales=tuple(groups[segment]))
        for segment in scenario.curves_in_use
    }


def over_time(sales: Sequence[Sale], price_today: float, shape: float) -> Estimate:
    """Least squares of the scenario's own kind of curve through past sales, for the elasticity at today's price."""
    from scipy.optimize import OptimizeWarning, curve_fit

    require_sales(sales)
    prices, quantities, demands = np.array(sales, dtype=float).T
    rises, rates = prices / price_today - 1, quantities / demands / (quantities / demands).max()
    if max(rises.min(), -rises.max()) > np.ptp(rises):
        return Estimate(tuple(sales), flaw="These prices lie too far from today's to say what happens near it.")

    def sold(rise: Floats, level: float, elasticity: float) -> Floats:
        return level * share_bought(elastic_headroom(elasticity, shape, rise), shape)

    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore", OptimizeWarning)  # it then gives an infinite variance
            (_, elasticity), covariance = curve_fit(sold, rises, rates, (rates.mean(), 0.0))
    except RuntimeError:
        return Estimate(tuple(sales), flaw="No curve fits these sales.")
    if len(sales) < 4:
        flaw = "Fewer than four sales are too few to check a curve against. Add more, or give a rule of thumb."
        return Estimate(tuple(sales), float(elasticity), flaw=flaw)
    return _judged(tuple(sales), float(elasticity), float(covariance[1, 1]), len(sales) - 2)


def mean_price_today(scenario: Scenario, segment: str | None) -> float | None:
    """Weighted by sales, over the curve's customers who have one."""
    own = (customer for customer in scenario.customers if (customer.segment or None) == segment)
    return mean_price((customer.price_today, customer.demand) for customer in own if customer.price_today)


def with_elasticities(scenario: Scenario, elasticities: Mapping[str | None, float]) -> Scenario:
    """A curve with a and b stays one: it then sells the base demand at the mean of today's prices."""
    for segment, elasticity in elasticities.items():
        old = scenario.pricing.curve(segment)
        curve = Curve(elasticity=float(f"{elasticity:.2g}"), v=old.v)
        if old.elasticity is None:
            stated = curve.through(mean_price_today(scenario, segment)).to_dict()
            curve = Curve.from_dict({name: float(f"{value:.6g}") for name, value in stated.items()})
        scenario = with_curve(scenario, segment, curve)
    return scenario


def _slope_within(groups: Sequence[Sequence[Sale]], unit_costs: Sequence[Sequence[float]]) -> Estimate:
    pairs = zip(groups, unit_costs, strict=True)
    logs = [np.log(np.column_stack([[sale[:2] for sale in group], own])) for group, own in pairs if group]
    spare = sum(map(len, logs)) - len(logs) - 1
    if spare < FEWEST_CUSTOMERS - 2:
        return Estimate((), flaw=f"Too few customers: it takes {FEWEST_CUSTOMERS} with a price and sales.")
    prices, quantities, costs = np.concatenate([group - group.mean(axis=0) for group in logs]).T
    if np.ptp(prices) > 1e-9 and np.ptp(costs) > 1e-9:
        prices, quantities = (own - costs * (costs @ own) / (costs @ costs) for own in (prices, quantities))
        spare -= 1
        if np.ptp(prices) < 1e-9:
            return Estimate((), flaw="Their prices differ only as the costs of their goods do.")
    if np.ptp(prices) < 1e-9:
        return Estimate((), flaw="They all pay the same price.")
    slope = prices @ quantities / (prices @ prices)
    variance = ((quantities - slope * prices) ** 2).sum() / spare / (prices @ prices)
    return _judged((), float(-slope), float(variance), spare)


def _judged(sales: tuple[Sale, ...], elasticity: float, variance: float, spare: int) -> Estimate:
    from scipy.stats import t

    leeway = float(t.ppf((1 + CONFIDENCE) / 2, spare)) * math.sqrt(variance) if variance >= 0 else math.inf
    flaws = {
        "Wrong sign: no less is sold at higher prices.": elasticity <= 1e-9,
        "Cannot tell: price may have no effect at all.": leeway >= max(elasticity, _WIDEST),
        "Too uncertain to plan with.": leeway > _WIDEST,
        "Too steep to believe: something other than price is at work.": elasticity >= _MOST_BELIEVED,
    }
    return Estimate(sales, elasticity, leeway, next((flaw for flaw, holds in flaws.items() if holds), None))
