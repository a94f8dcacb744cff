"""Quantity and margin against price, for each demand curve in use."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from priceroute.figures import palette
from priceroute.figures.charts import AXIS, NO_SEGMENT, new_chart
from priceroute.figures.text import chart_text
from priceroute.model.elasticity import mean_price
from priceroute.model.numbers import percent, price
from priceroute.model.pricing import Pricing
from priceroute.model.scenario import Scenario


class _Group(NamedTuple):
    """A curve's customers, as one who pays their mean price today, for goods of their mean cost."""

    pricing: Pricing
    segment: str | None
    today: float | None

    @property
    def markups(self) -> list[float]:
        return [self.pricing.markup_at(level, self.today) for level in self.pricing.levels]

    @property
    def choke_price(self) -> float:
        return self.pricing.curve(self.segment).through(self.today).choke_price

    def bought(self, markup: float) -> float:
        return self.pricing.multiplier_at(markup, self.segment, self.today) or 0.0


def demand_chart(scenario: Scenario, height: int = 320) -> go.Figure:
    """Quantity above and margin below, for one unit of base demand."""
    pricing, groups = scenario.pricing, _groups(scenario)
    prices = [group.pricing.price(markup) for group in groups for markup in group.markups]
    start = min(*(group.pricing.w for group in groups), *prices)
    # A far choke price would squeeze the levels into a corner.
    reach = max(max(prices) - start, 0.05 * pricing.w)
    end = start + 1.06 * max([reach, *(g.choke_price - start for g in groups if g.choke_price < start + 6 * reach)])
    dots = "changes to today's mean" if pricing.price_changes else "markup levels"
    rows = {**AXIS, "rangemode": "tozero", "fixedrange": True, "nticks": 4}
    chart = new_chart(
        height,
        f"Price (dots: {dots}; ×: choke price)",
        "Margin",
        showlegend=len(groups) > 1,
        xaxis={"range": [start, end], "fixedrange": True, "title_font_size": 12},
        yaxis={**rows, "domain": [0, 0.46], "title_font_size": 12},
        yaxis2={**rows, "domain": [0.54, 1], "title": {"text": "Demand", "standoff": 6, "font_size": 12}},
        legend={"font_size": 11, "itemwidth": 30, "tracegroupgap": 0},
    )
    return chart.add_traces([t for at, g in enumerate(groups) for t in _traces(g, start, end, at)])


def _groups(scenario: Scenario) -> list[_Group]:
    def today(segment: str | None) -> float | None:
        if not scenario.needs_price_today(segment):
            return None
        own = (c for c in scenario.customers if (c.segment or None) == segment)
        return mean_price((c.price_today, c.demand) for c in own if c.price_today) or scenario.pricing.w

    def at_mean_cost(segment: str | None) -> Pricing:
        pricing, own = scenario.pricing, [c for c in scenario.customers if (c.segment or None) == segment]
        if not any(customer.unit_cost for customer in own):
            return pricing
        return pricing.model_copy(update={"w": mean_price((pricing.cost_for(c), c.demand) for c in own)})

    return [_Group(at_mean_cost(segment), segment, today(segment)) for segment in scenario.curves_in_use]


def _traces(group: _Group, start: float, end: float, position: int) -> Iterator[dict[str, Any]]:
    colour = palette.series_colour(position)
    stroke = {"color": colour, "width": 2, "dash": palette.series_dash(position)}
    pricing, name, choke = group.pricing, chart_text(group.segment or NO_SEGMENT), group.choke_price
    common = {"type": "scatter", "name": name, "legendgroup": name, "showlegend": False, "cliponaxis": False}
    smooth = (np.linspace(start, max(min(end, choke), start), 60) / pricing.w - 1).tolist()
    levels = {
        markup: level for markup, level in zip(group.markups, pricing.levels, strict=True) if group.bought(markup)
    }
    word, signed = ("Change", True) if pricing.price_changes else ("Markup", False)
    texts = [f"{word} {percent(level, signed=signed)}, price {price(pricing.price(m))}" for m, level in levels.items()]

    def points(markups: list[float], axis: str) -> dict[str, Any]:
        heights = [group.bought(markup) * (pricing.w * markup if axis == "y" else 1) for markup in markups]
        return {**common, "x": [pricing.price(markup) for markup in markups], "y": heights, "yaxis": axis}

    for axis, measure in (("y2", "Demand"), ("y", "Margin")):
        line = {"mode": "lines", "line": stroke, "hoverinfo": "skip", "showlegend": axis == "y"}
        yield points(smooth, axis) | line
        yield points(list(levels), axis) | {
            "mode": "markers",
            "marker": {"color": colour, "size": 5, "symbol": palette.series_symbol(position)},
            "text": texts,
            "hovertemplate": f"{name}<br>%{{text}}<br>{measure} %{{y:.3~r}} per unit of base demand<extra></extra>",
        }
    if math.isfinite(choke):
        shown = min(max(choke, start), end)  # one beyond the chart is an arrow at its edge
        symbol = "x" if shown == choke else "triangle-right" if choke > end else "triangle-left"
        yield common | {
            "x": [shown],
            "y": [0],
            "yaxis": "y2",
            "mode": "markers",
            "marker": {"color": colour, "size": 9, "symbol": symbol},
            "hovertemplate": f"{name}<br>Choke price {price(choke)}: nothing is bought from here up<extra></extra>",
        }
