"""Charts of what pricing is worth, of a plan's risk, and of a fitted demand curve."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from priceroute.analysis.fitting import Fit
from priceroute.analysis.policies import PricingValue, level_name
from priceroute.analysis.risk import Risk
from priceroute.figures import palette
from priceroute.figures.charts import new_chart
from priceroute.figures.text import chart_text
from priceroute.model.numbers import money, percent
from priceroute.model.pricing import Curve, Pricing
from priceroute.model.scenario import Scenario


def in_money(title: str, currency: str | None) -> str:
    """An axis's title."""
    return f"{title} ({chart_text(currency)})" if currency else title


def level_text(scenario: Scenario, level: float) -> str:
    return percent(level, signed=bool(scenario.pricing.price_changes), digits=2)


def single_level_chart(scenario: Scenario, value: PricingValue) -> go.Figure:
    profits = {level_text(scenario, level): profit for level, profit in value.single_profits.items()}
    chart = _profit_line(f"The one {level_name(scenario)} for everyone", profits, scenario.currency)
    if value.by_customer.profit is not None:
        line = {"color": palette.NEUTRAL, "dash": "dash", "width": 1}
        label = {"text": f"with a {level_name(scenario)} for each customer", "yanchor": "bottom"}
        chart.add_hline(value.by_customer.profit, line=line, annotation=label)
    return chart


def levels_chart(scenario: Scenario, value: PricingValue) -> go.Figure:
    levels_on_offer = len(set(scenario.pricing.levels))
    profits = {
        f"{levels} (half steps)" if levels > levels_on_offer else str(levels): result.profit
        for levels, result in value.by_levels.items()
    }
    return _profit_line(f"Number of different {level_name(scenario)}s", profits, scenario.currency)


def risk_chart(risk: Risk, currency: str | None = None) -> go.Figure:
    counts, edges = np.histogram(risk.profits, bins=40 if np.ptp(risk.profits) > 1e-6 * abs(risk.mean_profit) else 1)
    middles = (edges[:-1] + edges[1:]) / 2
    chart = new_chart(340, in_money("Profit", currency), "Share of outcomes").add_bar(
        x=middles,
        y=counts / counts.sum(),
        marker_color=[palette.LOSS if middle < 0 else palette.TOTAL for middle in middles],
        text=[f"{money(low)} to {money(high)}" for low, high in pairwise(edges)],
        textposition="none",
        hovertemplate="%{text}: %{y:.1%}<extra></extra>",
    )
    chart.add_vline(risk.planned_profit, line={"color": palette.NEUTRAL, "dash": "dash"})
    chart.add_annotation(x=risk.planned_profit, y=1, yref="paper", yanchor="bottom", text="planned", showarrow=False)
    chart.update_xaxes(fixedrange=True).update_yaxes(tickformat=".0%", fixedrange=True)
    return chart.update_layout(bargap=0.05)


def fit_chart(fit: Fit, pricing: Pricing, segment: str | None) -> go.Figure:
    """Quantities are scaled to the first sale's base demand, so that sales to unequal customers share one curve."""
    base, prices = fit.sales[0].base_demand, [sale.price for sale in fit.sales]
    offered = [pricing.price(markup) for markup in (min(pricing.markups), max(pricing.markups))]
    reach = 0.6 * (max(prices) - min(prices))
    low, high = max(min(prices) - reach, 0), max(prices) + reach
    if offered[0] < 2 * high and low < 2 * offered[1]:  # far-off levels would squeeze the data into a corner
        low, high = min(low, 0.97 * offered[0]), max(high, 1.03 * offered[1])
    span = np.linspace(low, high, 120).tolist()
    sold = [sale.quantity * base / sale.base_demand for sale in fit.sales]
    chart = new_chart(380, "Price (shaded: your markup levels)", "Quantity sold")
    chart.add_vrect(*offered, fillcolor=palette.NEUTRAL, opacity=0.12, line_width=0)

    def add_curve(curve: Curve, name: str, line: dict[str, object], listed: bool = True) -> None:
        quantities = [base * (curve.multiplier(price) or 0) for price in span]
        chart.add_scatter(x=span, y=quantities, name=name, line=line, showlegend=listed, hoverinfo="skip")

    add_curve(fit.curve, "Fitted", {"color": palette.SERIES[0], "width": 3})
    for position, rival in enumerate(fit.rivals):
        add_curve(rival, "Would fit too", {"color": palette.SERIES[4], "width": 1.5, "dash": "dot"}, position == 0)
    add_curve(pricing.curve(segment), "In use today", {"color": palette.NEUTRAL, "dash": "dash"})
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


def _profit_line(x_title: str, profits: Mapping[str, float | None], currency: str | None) -> go.Figure:
    chart = new_chart(300, x_title, in_money("Profit", currency)).add_scatter(
        x=list(profits),
        y=list(profits.values()),
        text=[money(profit) for profit in profits.values()],
        mode="lines+markers",
        marker={"color": palette.TOTAL, "size": 8},
        hovertemplate="%{x}: %{text}<extra></extra>",
    )
    return chart.update_xaxes(type="category", fixedrange=True).update_yaxes(fixedrange=True)
