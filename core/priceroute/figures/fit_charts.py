"""Charts of fitted demand."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from priceroute.analysis.elasticities import Estimate
from priceroute.analysis.fitting import Fit, Floats, prices_on_offer
from priceroute.figures import palette
from priceroute.figures.charts import NO_SEGMENT, new_chart
from priceroute.figures.pricing_charts import in_money
from priceroute.figures.text import chart_text
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario

_MOST_DOTS = 500  # for each segment
_FITTED = {"color": palette.SERIES[0], "width": 3}
_RIVAL = {"color": palette.SERIES[4], "width": 1.5, "dash": "dot"}
_IN_USE = {"color": palette.NEUTRAL, "dash": "dash"}


def fit_chart(fit: Fit, scenario: Scenario, segment: str | None) -> go.Figure:
    """Quantities are scaled to the first sale's base demand, so that sales to unequal customers share one curve."""
    base, prices = fit.sales[0].base_demand, [sale.price for sale in fit.sales]
    offered = [end(prices_on_offer(scenario, segment)) for end in (min, max)]
    reach = 0.6 * (max(prices) - min(prices))
    low, high = max(min(prices) - reach, 0), max(prices) + reach
    if offered[0] < 2 * high and low < 2 * offered[1]:  # far-off levels would squeeze the data into a corner
        low, high = min(low, 0.97 * offered[0]), max(high, 1.03 * offered[1])
    span = np.linspace(low, high, 120).tolist()
    sold = [sale.quantity * base / sale.base_demand for sale in fit.sales]
    chart = new_chart(380, "Price (shaded: your levels)", "Quantity sold")
    chart.add_vrect(*offered, fillcolor=palette.NEUTRAL, opacity=0.12, line_width=0)

    def add_curve(curve: Curve, name: str, line: Mapping[str, object], listed: bool = True) -> None:
        quantities = [base * (curve.multiplier(price) or 0) for price in span]
        chart.add_scatter(x=span, y=quantities, name=name, line=line, showlegend=listed, hoverinfo="skip")

    add_curve(fit.curve, "Fitted", _FITTED)
    for position, rival in enumerate(fit.rivals):
        add_curve(rival, "Would fit too", _RIVAL, position == 0)
    add_curve(scenario.pricing.curve(segment), "In use", _IN_USE)
    chart.add_scatter(
        x=prices,
        y=sold,
        name="Your data",
        mode="markers",
        marker={"color": palette.SERIES[1], "size": 10},
        cliponaxis=False,
        hovertemplate="Price %{x:,.4~r}: %{y:,.4~r}<extra></extra>",
    )
    return chart.update_xaxes(range=[low, high]).update_yaxes(
        range=[0, 1.1 * min(max(*sold, base * (fit.curve.multiplier(low) or 0)), 3 * max(sold))]
    )


def response_chart(estimate: Estimate, in_use: Curve, price_today: float, currency: str | None) -> go.Figure:
    """An estimate, the ends of its interval and the curve in use, each as a share of the sales at today's price."""
    prices = [sale.price for sale in estimate.sales]
    span = np.linspace(min([0.88 * price_today, *prices]), max([1.12 * price_today, *prices]), 60).tolist()
    chart = new_chart(380, in_money("Price", currency), "Sales, against those at today's price")

    def shares(elasticity: float | None, at: list[float]) -> Floats:
        curve = in_use.model_copy(update={"elasticity": elasticity})
        return np.array([curve.multiplier(price, price_today) or 0 for price in at])

    if estimate.elasticity is not None:
        chart.add_scatter(x=span, y=shares(estimate.elasticity, span), name="Fitted", line=_FITTED)
    for position, end in enumerate(estimate.interval or ()):
        chart.add_scatter(x=span, y=shares(end, span), name="Would fit too", line=_RIVAL, showlegend=not position)
    chart.add_scatter(x=span, y=shares(in_use.elasticity, span), name="In use", line=_IN_USE)
    if prices:
        rates = np.array([sale.quantity / sale.base_demand for sale in estimate.sales])
        fitted = shares(estimate.elasticity or 0, prices)
        level = fitted @ rates / (fitted @ fitted) if fitted @ rates else rates.mean()
        dots = {"color": palette.SERIES[1], "size": 10}
        chart.add_scatter(x=prices, y=rates / level, name="Your data", mode="markers", marker=dots)
    chart.add_vline(price_today, line={"color": palette.NEUTRAL, "width": 1})
    chart.add_annotation(x=price_today, y=0, yref="paper", text="today", showarrow=False, xanchor="left")
    return chart.update_traces(hoverinfo="skip").update_yaxes(tickformat=".0%", rangemode="tozero")


def customers_chart(estimates: Mapping[str | None, Estimate], currency: str | None) -> go.Figure:
    """What each customer pays and buys. Only an estimate that may be used gets a line."""
    chart = new_chart(340, in_money("Price today", currency), "Sales today")
    for position, (segment, estimate) in enumerate(estimates.items()):
        if not estimate.sales:
            continue
        prices, quantities, _ = np.array(estimate.sales).T
        colour, name = palette.series_colour(position), chart_text(segment or NO_SEGMENT)
        every = -(-len(prices) // _MOST_DOTS)
        dots = {"color": colour, "size": 7, "opacity": 0.75, "symbol": palette.series_symbol(position)}
        chart.add_scatter(x=prices[::every], y=quantities[::every], name=name, mode="markers", marker=dots)
        if estimate.elasticity is not None and not estimate.flaw:
            span = np.linspace(prices.min(), prices.max(), 20)
            line = np.exp(np.log(quantities).mean() - estimate.elasticity * (np.log(span) - np.log(prices).mean()))
            stroke = {"color": colour, "dash": palette.series_dash(position)}
            chart.add_scatter(x=span, y=line, mode="lines", line=stroke, hoverinfo="skip", showlegend=False)
    return chart.update_layout(showlegend=len(estimates) > 1).update_yaxes(rangemode="tozero")
