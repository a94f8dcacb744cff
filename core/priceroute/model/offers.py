"""Every customer's markups and multipliers at once. The same sums as in `Pricing`, in the same order, on arrays."""

from itertools import repeat
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.model.demand import elastic_headroom, share_bought, stated_headroom
from priceroute.model.pricing import STEP_SLACK, Pricing
from priceroute.model.scenario import Scenario

Floats = NDArray[np.float64]


class Offers(NamedTuple):
    """Customers of one kind have the same offers, in proportion to their base demand.

    With today's prices, every customer may be a kind of its own.
    """

    kind: NDArray[np.int64]  # [customer]
    markup: Floats  # [kind, level]; a locked markup stands at every level
    multiplier: Floats  # [kind, level]; NaN from the choke price up
    cost: Floats  # [kind, 1]: of a unit

    @property
    def unit_margin(self) -> Floats:
        return self.cost * self.markup

    @property
    def price(self) -> Floats:
        return self.cost * (1 + self.markup)

    def useful(self, tied: NDArray[np.bool_] | None = None) -> "Offers":
        """Dearest first, each with more margin than the one before, and then NaN. No best plan needs another.

        But a customer who is `tied` to a zone may need any, so it keeps each distinct markup.
        """
        order = np.argsort(-self.markup, axis=1, kind="stable")
        markup, multiplier = (np.take_along_axis(table, order, axis=1) for table in (self.markup, self.multiplier))
        margin = np.nan_to_num(markup * multiplier, nan=-np.inf)
        best_before = np.maximum.accumulate(np.pad(margin, ((0, 0), (1, 0)), constant_values=-np.inf), axis=1)[:, :-1]
        kept = margin > best_before
        if tied is not None and tied.any():
            distinct = (np.diff(markup, axis=1, prepend=np.inf) < 0) & ~np.isnan(multiplier)
            kept[self.kind[tied]] = distinct[self.kind[tied]]
        front = np.argsort(~kept, axis=1, kind="stable")[:, : kept.sum(axis=1).max(initial=1)]
        tables = (np.take_along_axis(np.where(kept, table, np.nan), front, axis=1) for table in (markup, multiplier))
        return Offers(self.kind, next(tables), next(tables), self.cost)


def all_offers(scenario: Scenario, tied: NDArray[np.bool_] | None = None) -> Offers:
    """With the levels in the order of `pricing.levels`. Customers who are `tied` share no kind with the others."""
    pricing, lock = scenario.pricing, scenario.pricing.locked_markup
    kinds: dict[tuple[str | None, float | None, float | None, float, bool], int] = {}
    by_price = {name for name in (None, *pricing.segments) if scenario.needs_price_today(name)}
    keys = (
        (own := c.segment or None, lock(c), c.price_today if own in by_price else None, pricing.cost_for(c), apart)
        for c, apart in zip(scenario.customers, repeat(False) if tied is None else tied.tolist(), strict=False)
    )
    kind = [kinds.setdefault(key, len(kinds)) for key in keys]

    segments, *figures = (list(map(itemgetter(at), kinds)) for at in range(4))
    locked, today, cost = np.array(figures, dtype=float)[:, :, None]
    markup = np.where(np.isnan(locked), _markups(pricing, today, cost), locked)
    names = {name: number for number, name in enumerate((None, *pricing.segments))}
    curves = np.array([(c.a, c.b, c.elasticity, c.v) for c in map(pricing.curve, names)], dtype=float)
    a, b, elasticity, v = np.ascontiguousarray(curves[list(map(names.__getitem__, segments))].T)[:, :, None]
    stated, elastic = (
        stated_headroom(a, b, cost, markup),
        elastic_headroom(elasticity, v, cost * (1 + markup) / today - 1),
    )
    headroom = np.where(np.isnan(elasticity), stated, elastic)
    multiplier = np.where(headroom > 0, share_bought(headroom, v), np.nan)
    return Offers(np.array(kind, dtype=np.int64), markup, multiplier, cost)


def _markups(pricing: Pricing, today: Floats, cost: Floats) -> Floats:
    levels, step = np.array(pricing.levels)[None, :], pricing.price_step
    if not pricing.price_changes:
        return levels
    price = today * (1 + levels)
    if step:
        raised = np.maximum(today, step * np.floor(price / step + STEP_SLACK))
        cut = np.minimum(today, step * np.ceil(price / step - STEP_SLACK))
        price = np.where(levels > 0, raised, np.where(levels < 0, cut, price))
    return price / cost - 1
