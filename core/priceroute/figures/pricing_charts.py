"""Charts of what pricing is worth, and of a plan's risk."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from priceroute.analysis.pricing_value import Policy, PricingValue, level_name
from priceroute.analysis.risk import Risk
from priceroute.figures import palette
from priceroute.figures.charts import new_chart
from priceroute.figures.ledger import headline_digits
from priceroute.figures.operation import level_text
from priceroute.figures.text import chart_text
from priceroute.model.numbers import fixed, in_currency, money
from priceroute.model.scenario import Scenario


def in_money(title: str, currency: str | None) -> str:
    """An axis's title."""
    return f"{title} ({chart_text(currency)})" if currency else title


def gain_text(value: PricingValue, policy: Policy) -> str | None:
    """What a policy earns over the plainest one, as the difference of the two profits shown."""
    plainest, own = value.policies[0].result.costing, policy.result.costing
    if not (plainest and own):
        return None
    digits = min(map(headline_digits, (plainest, own)))
    gain = round(own.profit, digits) - round(plainest.profit, digits)
    return in_currency(fixed(gain, digits, signed=True), policy.scenario.currency)


def single_level_chart(scenario: Scenario, value: PricingValue) -> go.Figure:
    profits = {level_text(scenario, level): profit for level, profit in value.single_profits.items()}
    chart = _profit_line(f"The one {level_name(scenario)} for everyone", profits, scenario.currency)
    if value.free.result.profit is not None:
        line = {"color": palette.NEUTRAL, "dash": "dash", "width": 1}
        label = {"text": f"with a {level_name(scenario)} for each customer", "yanchor": "bottom"}
        chart.add_hline(value.free.result.profit, line=line, annotation=label)
    return chart


def levels_chart(scenario: Scenario, value: PricingValue) -> go.Figure:
    levels_on_offer = len(set(scenario.pricing.levels))
    profits = {
        f"{levels} (half steps)" if levels > levels_on_offer else str(levels): result.profit
        for levels, result in value.by_levels.items()
    }
    return _profit_line(f"Number of different {level_name(scenario)}s", profits, scenario.currency)


def risk_chart(risk: Risk, currency: str | None = None, today: float | None = None) -> go.Figure:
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
    if today is not None:
        chart.add_vline(today, line={"color": palette.NEUTRAL, "dash": "dot"})
        chart.add_annotation(x=today, y=0.9, yref="paper", xanchor="right", text="today", showarrow=False)
    chart.update_xaxes(fixedrange=True).update_yaxes(tickformat=".0%", fixedrange=True)
    return chart.update_layout(bargap=0.05)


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
