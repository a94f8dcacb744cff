"""Moving all of a scenario's demand curves, or all of its price changes, by one figure."""

from itertools import pairwise

from priceroute.model.bounds import MAX_LEVELS
from priceroute.model.errors import InputError
from priceroute.model.pricing import Curve, Pricing
from priceroute.model.scenario import Scenario

_USUAL_SPACING = 0.01


def tidy(value: float) -> float:
    """0.3, not 0.30000000000000004."""
    return float(f"{value:.12g}")


def mean_over_customers(scenario: Scenario, name: str) -> float | None:
    """Weighted by base demand, over those whose curve has the parameter."""
    own = {segment: getattr(scenario.pricing.curve(segment), name) for segment in scenario.curves_in_use}
    weights = {segment: 0.0 for segment, value in own.items() if value is not None}
    for customer in scenario.customers:
        if (customer.segment or None) in weights:
            weights[customer.segment or None] += customer.demand
    if not any(weights.values()):
        weights = dict.fromkeys(weights, 1.0)
    return tidy(sum(own[s] * weight for s, weight in weights.items()) / sum(weights.values())) if weights else None


def shift_curves(pricing: Pricing, name: str, before: float, value: float) -> Pricing:
    def shifted(curve: Curve) -> dict[str, float]:
        own = getattr(curve, name)
        if own is None:
            return {}
        return {name: value if own == before else own * (value / before) if before else own + value}

    main = pricing.replace(**shifted(pricing))
    return main.replace(segments={key: curve.replace(**shifted(curve)) for key, curve in pricing.segments.items()})


def changes_within(changes: tuple[float, ...], limit: float) -> tuple[float, ...]:
    """The furthest cut and rise move in proportion. The levels keep their spacing, so a wider range only adds some."""
    own, now = sorted(set(changes)), max(map(abs, changes))
    if limit == now:
        return changes
    low, high = (min(own[0], 0) / now * limit, max(own[-1], 0) / now * limit) if now else (-limit, limit)
    if limit < 0 or low <= -1:
        raise InputError(f"price_change_limit must be a share from 0 to below 1, such as 0.05 or 5%, not {limit:g}.")
    spacing = min((after - before for before, after in pairwise(own)), default=_USUAL_SPACING)
    outwards = [(end, way) for end, way in ((own[0], -1), (own[-1], 1)) if end * way >= 0]
    beyond = [end + way * step * spacing for end, way in outwards for step in range(MAX_LEVELS + 1)]
    ends = {tidy(end) + 0.0 for end in (low, high) if end or not limit}
    levels = sorted(ends | {round(level, 12) + 0.0 for level in (*own, *beyond) if low <= round(level, 12) <= high})
    if len(levels) > MAX_LEVELS:
        steps = MAX_LEVELS - 2
        levels = sorted(
            {*(round(low + (high - low) * n / steps, 12) + 0.0 for n in range(steps + 1)), *({0.0} & {*own})}
        )
    return tuple(levels)
