"""The neutral elasticity, and elasticities as a planner says them."""

from collections.abc import Iterable
from math import fsum

from priceroute.model.pricing import Curve

USUAL_CHANGES = tuple(step / 100 for step in range(-5, 6))


def mean_price(sales: Iterable[tuple[float, float]]) -> float | None:
    """Of (price, quantity) pairs, weighted by quantity if there is any."""
    pairs = list(sales)
    if sold := fsum(quantity for _, quantity in pairs):
        return fsum(price * quantity for price, quantity in pairs) / sold
    return fsum(price for price, _ in pairs) / len(pairs) if pairs else None


def neutral_elasticity(sales: Iterable[tuple[float, float, float]]) -> float | None:
    """Sales over margin, of (price, cost of a unit, quantity). At it, these prices earn most before delivery, so that
    no gain is claimed from a guess. There is none for prices that do not cover their costs.
    """
    rows = list(sales)
    price, cost = (mean_price((row[at], row[2]) for row in rows) or 0.0 for at in (0, 1))
    return float(f"{price / (price - cost):.10g}") if price > cost else None


def loss_at_a_tenth_more(curve: Curve) -> float:
    """The share of sales that a curve with an elasticity loses at 10% above today's price."""
    return 1 - (curve.multiplier(1.1, 1.0) or 0.0)


def elasticity_for_loss(loss: float, v: float) -> float:
    """The reverse of `loss_at_a_tenth_more`."""
    return float(f"{10 * (1 - (1 - loss) ** v) / v:.10g}")
