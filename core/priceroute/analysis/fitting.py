"""Find a demand curve's a, b and v from sales, or from a rule of thumb.

Around a price P0 the curve is level * (1 - v * slope * (P - P0))^(1/v). Sales fix `level` and `slope` well and the
shape `v` poorly, so the fit works in these terms, and tries every shape to see which ones the data rule out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.demand import elastic_headroom, share_bought
from priceroute.model.errors import InputError
from priceroute.model.offers import all_offers
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario

Floats = NDArray[np.float64]
PRICE_STEP = 0.1
_SHAPES = np.geomspace(0.05, 10, 47)
CONFIDENCE = 0.95
_SETTLED_RATIO = 2.0  # the shape is settled when the plausible values lie within this factor of each other


class Sale(NamedTuple):
    price: float
    quantity: float
    base_demand: float


@dataclass(frozen=True)
class Fit:
    curve: Curve
    sales: tuple[Sale, ...]
    doubts: tuple[str, ...]  # why the data do not settle the curve; empty if they do
    rivals: tuple[Curve, ...] = ()  # the most different curves that suit the data too
    explained: float | None = None  # R squared


def fit_sales(sales: Sequence[Sale], usual_shape: float) -> Fit:
    """Least squares on quantity per unit of base demand. Where the data leave `v` open, `usual_shape` is kept."""
    from scipy.optimize import minimize_scalar
    from scipy.stats import f

    data = _Observations(sales)
    trials = [data.fit(shape) for shape in _SHAPES]
    nearest = min(range(len(trials)), key=lambda index: trials[index].misfit)
    bracket = (_SHAPES[max(nearest - 1, 0)], _SHAPES[min(nearest + 1, len(_SHAPES) - 1)])
    refined = minimize_scalar(lambda shape: data.fit(shape).misfit, bounds=bracket, options={"xatol": 1e-9})
    best = min(trials[nearest], data.fit(float(refined.x)), key=lambda trial: trial.misfit)

    # The F test: a curve is plausible unless it fits worse than the best by more than the scatter explains.
    spare = len(sales) - min(data.selling_prices, 3)
    slack = f.ppf(CONFIDENCE, 1, spare) / spare if spare else 0.0
    limit = best.misfit * (1 + slack) + 1e-12 * data.scatter
    plausible = sorted((trial for trial in (*trials, best) if trial.misfit <= limit), key=lambda trial: trial.shape)
    low, high = plausible[0].shape, plausible[-1].shape

    doubts = []
    if data.scatter <= limit:
        doubts.append("The scatter is so large that price may have no effect at all. Add sales at more distant prices.")
    shape_is_open = data.selling_prices < 3 or high > _SETTLED_RATIO * low or low <= _SHAPES[0] or high >= _SHAPES[-1]
    if shape_is_open:
        usual = data.fit(usual_shape)
        best = usual if usual.misfit <= limit else best
        used = f"the current v of {usual_shape:g} is kept" if best is usual else "the closest fit is shown"
        doubts.append(
            f"These sales cannot settle the curve's shape: any v from {low:.2g} to {high:.2g} suits them, so {used}. "
            "Trust the curve only between the prices you gave, or add sales at a much higher or lower price."
        )
    elif not spare:
        doubts.append("Three sales leave nothing to check a, b and v against. Add more to see how sure the curve is.")
    rivals = tuple(filter(None, map(_curve, (plausible[0], plausible[-1])))) if low < high else ()
    return Fit(_require_curve(best), tuple(sales), tuple(doubts), rivals, 1 - best.misfit / data.scatter)


def fit_rule_of_thumb(sale: Sale, lost_share: float, usual_shape: float, choke_price: float | None = None) -> Fit:
    """From "at this price I sell this much, and 10% more loses that share". The choke price, if known, settles `v`."""
    if not all(0 < value <= MAX_NUMBER for value in sale):
        raise InputError("The price, the quantity and the base demand must all be above 0.")
    if not 0 < lost_share < 1:
        raise InputError("The share lost must lie between 0% and 100%.")
    rise = PRICE_STEP * sale.price
    dearer = Sale(sale.price + rise, sale.quantity * (1 - lost_share), sale.base_demand)

    def through_both(shape: float) -> _Trial:
        slope = (1 - (1 - lost_share) ** shape) / (shape * rise)
        return _Trial(sale.price, sale.quantity / sale.base_demand, slope, shape, 0.0)

    if choke_price is None:
        doubt = (
            f"Two facts cannot settle three numbers, so the current v of {usual_shape:g} is kept. Trust the curve only "
            "near these two prices, or add the price at which nobody buys."
        )
        rivals = tuple(filter(None, (_curve(through_both(shape)) for shape in (usual_shape / 4, usual_shape * 4))))
        return Fit(_require_curve(through_both(usual_shape)), (sale, dearer), (doubt,), rivals)
    if choke_price <= dearer.price:
        raise InputError(f"The price at which nobody buys must be above {dearer.price:,.6g}, where you still sell.")
    shape = math.log1p(-rise / (choke_price - sale.price)) / math.log1p(-lost_share)
    return Fit(_require_curve(through_both(shape)), (sale, dearer, Sale(choke_price, 0.0, sale.base_demand)), ())


def base_demand_of(scenario: Scenario, segment: str | None) -> float:
    """The sum over the customers who follow a segment's curve, or the default curve."""
    return math.fsum(customer.demand for customer in scenario.customers if (customer.segment or None) == segment)


def prices_on_offer(scenario: Scenario, segment: str | None) -> list[float]:
    """Lowest first. With price changes, those of the curve's customers, or of all if it has none."""
    pricing = scenario.pricing
    if not (pricing.price_changes and scenario.customers):
        return sorted(map(pricing.price, pricing.levels))
    offers, own = all_offers(scenario), np.array([(c.segment or None) == segment for c in scenario.customers])
    return np.unique(offers.price[offers.kind[own] if own.any() else offers.kind]).tolist()


def rule_of_thumb_in_use(scenario: Scenario, segment: str | None) -> tuple[Sale, float]:
    """What a curve with a and b says, rounded, as a starting point: a sale at a middle price, and the share lost."""
    pricing, base_demand = scenario.pricing, base_demand_of(scenario, segment) or 1.0
    curve, prices = pricing.curve(segment), prices_on_offer(scenario, segment)
    selling = [price for price in prices if curve.multiplier((1 + PRICE_STEP) * price)] or prices[:1]
    price = selling[(len(selling) - 1) // 2]
    now, dearer = curve.multiplier(price) or 1.0, curve.multiplier((1 + PRICE_STEP) * price) or 0.0
    sale = Sale(float(f"{price:.4g}"), float(f"{base_demand * now:.3g}"), base_demand)
    return sale, min(max(round(1 - dearer / now, 2), 0.01), 0.99)


def readable_curve(fit: Fit) -> Curve:
    """The fitted curve with as few digits as keep it within a thousandth of itself at the data's prices."""
    wanted = [fit.curve.multiplier(sale.price) or 0.0 for sale in fit.sales]
    for digits in range(3, 12):
        curve = fit.curve.model_copy(update={name: float(f"{value:.{digits}g}") for name, value in fit.curve if value})
        errors = [abs((curve.multiplier(s.price) or 0.0) - exact) for s, exact in zip(fit.sales, wanted, strict=True)]
        if max(errors) <= 1e-3 * max(wanted):
            return curve
    return fit.curve


def with_curve(scenario: Scenario, segment: str | None, curve: Curve) -> Scenario:
    """The scenario with one curve replaced, and all others as they were."""
    pricing = scenario.pricing
    changes = {"segments": {**pricing.segments, segment: curve}} if segment else dict(curve)
    return scenario.replace(pricing=pricing.replace(**changes))


def range_caution(scenario: Scenario, fit: Fit, segment: str | None = None) -> str | None:
    """Says so if the scenario's prices lie where the fitted curve sells nothing, or well beyond the data."""
    prices, seen = prices_on_offer(scenario, segment), [sale.price for sale in fit.sales]
    low, high = prices[0], prices[-1]
    offered = f"Your levels give prices from {low:,.4g} to {high:,.4g}"
    if low >= fit.curve.choke_price:
        choke = f"{fit.curve.choke_price:,.4g}"
        return f"{offered}, and this curve sells nothing from {choke} up. Check the cost of a unit, w."
    reach = 0.25 * (max(seen) - min(seen))
    if low < min(seen) - reach or high > max(seen) + reach:
        return f"{offered}, but the data cover {min(seen):,.4g} to {max(seen):,.4g}. Beyond that the curve is a guess."
    return None


def require_sales(sales: Sequence[Sale]) -> None:
    faults = [
        f"Row {row}: give a price and a base demand above 0, and a quantity of 0 or more."
        for row, sale in enumerate(sales, 1)
        if not (all(0 <= value <= MAX_NUMBER for value in sale) and sale.price and sale.base_demand)
    ]
    if faults:
        raise InputError(*faults)
    if len({sale.price for sale in sales if sale.quantity}) < 2:
        raise InputError("Give sales at two different prices at least; four or more also show how sure the curve is.")


class _Trial(NamedTuple):
    price: float
    level: float
    slope: float
    shape: float
    misfit: float


class _Observations:
    def __init__(self, sales: Sequence[Sale]) -> None:
        require_sales(sales)
        self.selling_prices = len({sale.price for sale in sales if sale.quantity})
        prices, quantities, demands = np.array(sales, dtype=float).T
        rates = quantities / demands
        self.centre = float(np.average(prices, weights=rates))
        self.price_unit, self.rate_unit = float(np.ptp(prices)), float(rates.max())
        self.offsets, self.rates = (prices - self.centre) / self.price_unit, rates / self.rate_unit
        self.scatter = float(((self.rates - self.rates.mean()) ** 2).sum())
        if np.cov(self.offsets, self.rates)[0, 1] > -1e-12:
            raise InputError(
                "These sales do not fall as the price rises, so no demand curve fits them. Something else, such as the "
                "season or the customers' size, may have changed with the price."
            )

    def fit(self, shape: float) -> _Trial:
        """The best curve of one shape. The level follows from the slope, which is sought on ever finer grids."""
        slopes = np.geomspace(1e-6, 1e3, 200)
        for _ in range(9):
            forms = share_bought(elastic_headroom(slopes[:, None], shape, self.offsets), shape)
            levels = forms @ self.rates / (forms**2).sum(axis=1)
            misfits = ((levels[:, None] * forms - self.rates) ** 2).sum(axis=1)
            best = int(np.nanargmin(misfits))
            slope = float(slopes[best])
            slopes = np.linspace(slopes[max(best - 1, 0)], slopes[min(best + 1, len(slopes) - 1)], 21)
        level = float(levels[best]) * self.rate_unit
        return _Trial(self.centre, level, slope / self.price_unit, float(shape), float(misfits[best]))


def _curve(trial: _Trial) -> Curve | None:
    """None if a, b or v would be out of range."""
    try:
        headroom = trial.level**trial.shape
        b = headroom * trial.shape * trial.slope
        return Curve.from_dict({"a": headroom + b * trial.price, "b": b, "v": trial.shape})
    except (OverflowError, InputError):
        return None


def _require_curve(trial: _Trial) -> Curve:
    curve = _curve(trial)
    if curve is None:
        raise InputError("This curve is too extreme to work with. Check that quantities and base demand share a unit.")
    return curve
