"""The charts of a plan and its prices, and the look that all charts share."""

import math
from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from priceroute.figures import palette
from priceroute.figures.ledger import Ledger
from priceroute.figures.text import chart_text
from priceroute.model.costing import Costing
from priceroute.model.numbers import money, percent
from priceroute.model.pricing import Pricing
from priceroute.model.scenario import Scenario

NO_SEGMENT = "No segment"
_AXIS = {
    "gridcolor": "rgba(138, 148, 163, 0.2)",
    "zerolinecolor": palette.NEUTRAL,
    "automargin": True,
    "separatethousands": True,
    "ticklabelstandoff": 3,
}


def new_chart(height: int = 320, x_title: str | None = None, y_title: str | None = None) -> go.Figure:
    """An empty chart with a clear background, which suits both themes."""
    return go.Figure(
        layout={
            "template": "none",  # also saves loading Plotly's default template for every chart
            "height": height,
            "margin": {"l": 8, "r": 8, "t": 24, "b": 8},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "colorway": palette.SERIES,
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "xaxis": {**_AXIS, "title": {"text": x_title, "standoff": 6}, "showgrid": False, "zeroline": False},
            "yaxis": {**_AXIS, "title": {"text": y_title, "standoff": 6}},
        }
    )


def waterfall(costing: Costing, height: int = 320) -> go.Figure:
    """From the margin on all sales, through each cost, to profit."""
    ledger = Ledger(costing, coarse=True)
    steps = {**ledger.steps, "Profit": ledger.profit}
    return step_chart(steps, [ledger.write(value) for value in steps.values()], height)


def step_chart(steps: dict[str, float], labels: list[str], height: int, from_total: bool = False) -> go.Figure:
    """Floating bars that lead to the last one, a total. With `from_total`, the first is a total too."""
    chart = new_chart(height).add_waterfall(
        x=list(steps),
        y=list(steps.values()),
        measure=["absolute" if from_total else "relative", *["relative"] * (len(steps) - 2), "total"],
        text=labels,
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{x}: %{text}<extra></extra>",
        increasing_marker_color=palette.GAIN,
        decreasing_marker_color=palette.LOSS,
        totals_marker_color=palette.TOTAL,
        connector_line={"color": palette.NEUTRAL, "width": 1},
    )
    return chart.update_layout(showlegend=False, xaxis_fixedrange=True, yaxis={"visible": False, "fixedrange": True})


def demand_chart(scenario: Scenario, height: int = 320) -> go.Figure:
    """Quantity (above) and margin (below) against price, for one unit of base demand on each curve in use."""
    pricing = scenario.pricing
    segments = scenario.curves_in_use
    chokes = [pricing.curve(segment).choke_price for segment in segments]
    # A far choke price would squeeze the levels into a corner.
    reach = max(pricing.price(max(pricing.markups)) - pricing.w, 0.05 * pricing.w)
    end = pricing.w + 1.06 * max([reach, *(c - pricing.w for c in chokes if c < pricing.w + 6 * reach)])
    chart = new_chart(height, "Price (dots: markup levels; ×: choke price)", "Margin")
    for position, segment in enumerate(segments):
        chart.add_traces(list(_curve_traces(pricing, segment, end, palette.series_colour(position))))
    rows = {**_AXIS, "rangemode": "tozero", "fixedrange": True, "nticks": 4}
    return chart.update_layout(
        showlegend=len(segments) > 1,
        xaxis={"range": [pricing.w, end], "fixedrange": True, "title_font_size": 12},
        yaxis={**rows, "domain": [0, 0.46], "title_font_size": 12},
        yaxis2={**rows, "domain": [0.54, 1], "title": {"text": "Demand", "standoff": 6, "font_size": 12}},
        legend={"font_size": 11, "itemwidth": 30, "tracegroupgap": 0},
    )


def _curve_traces(pricing: Pricing, segment: str | None, end: float, colour: str) -> Iterator[go.Scatter]:
    name, choke = chart_text(segment or NO_SEGMENT), pricing.curve(segment).choke_price
    common = {"name": name, "legendgroup": name, "showlegend": False, "cliponaxis": False}
    smooth = np.linspace(0, max(min(end, choke) / pricing.w - 1, 0), 60).tolist()
    levels = [markup for markup in pricing.markups if pricing.multiplier_at(markup, segment) is not None]

    def points(markups: list[float], axis: str) -> dict[str, object]:
        sold = [pricing.multiplier_at(markup, segment) or 0.0 for markup in markups]
        earned = [pricing.w * markup * quantity for markup, quantity in zip(markups, sold, strict=True)]
        return {"x": [pricing.price(markup) for markup in markups], "y": earned if axis == "y" else sold, "yaxis": axis}

    for axis, measure in (("y2", "Demand"), ("y", "Margin")):
        line = {"color": colour, "width": 2}
        yield go.Scatter(
            {**common, **points(smooth, axis)}, mode="lines", line=line, hoverinfo="skip", showlegend=axis == "y"
        )
        yield go.Scatter(
            {**common, **points(levels, axis)},
            mode="markers",
            marker={"color": colour, "size": 5},
            text=[f"Markup {percent(markup)}, price {money(pricing.price(markup))}" for markup in levels],
            hovertemplate=f"{name}<br>%{{text}}<br>{measure} %{{y:.3~r}} per unit of base demand<extra></extra>",
        )
    if math.isfinite(choke):
        shown = min(max(choke, pricing.w), end)  # one beyond the chart is an arrow at its edge
        symbol = "x" if shown == choke else "triangle-right" if choke > end else "triangle-left"
        yield go.Scatter(
            common,
            x=[shown],
            y=[0],
            yaxis="y2",
            mode="markers",
            marker={"color": colour, "size": 9, "symbol": symbol},
            hovertemplate=f"{name}<br>Choke price {money(choke)}: nothing is bought from here up<extra></extra>",
        )
