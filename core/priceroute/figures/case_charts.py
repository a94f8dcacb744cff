"""The charts of a plan against today."""

from itertools import accumulate

import plotly.graph_objects as go

from priceroute.figures import palette
from priceroute.figures.case_figures import CaseFigures
from priceroute.figures.charts import new_chart, step_chart
from priceroute.figures.text import chart_text
from priceroute.model.numbers import fixed, money

_MOST_POINTS = 600


def bridge_chart(figures: CaseFigures, height: int = 320) -> go.Figure:
    """From today's profit to the plan's. Where the steps are small beside those, the axis starts above 0."""
    steps = figures.bridge
    labels = [fixed(step, figures.digits, signed=name not in ("Today", "Plan")) for name, step in steps.items()]
    chart = step_chart(steps, labels, height, from_total=True)
    levels = list(accumulate(list(steps.values())[:-1]))
    low, high = min(levels), max(levels)
    if low > (reach := high - low) > 0:
        chart.update_yaxes(range=[low - 0.35 * reach, high + 0.08 * reach])
        note = {"text": "Axis does not start at 0", "showarrow": False, "font_size": 10, "opacity": 0.7}
        chart.add_annotation(note, xref="paper", yref="paper", x=0, y=1, yanchor="bottom", yshift=8)
    return chart.update_xaxes(tickangle=0 if len(steps) < 9 else -40, tickfont_size=11 if len(steps) < 8 else 10)


def profit_curve_chart(figures: CaseFigures, height: int = 320) -> go.Figure:
    """Profit added up over the customers, best first. Where a line falls, customers cost more than they bring."""
    chart = new_chart(height, "Customers, the most profitable first", "Profit so far")
    colours = {"Today": palette.NEUTRAL, "Plan": palette.TOTAL}
    for (name, colour), curve in zip(colours.items(), figures.case.profit_curves(), strict=True):
        ranks = sorted({*range(0, len(curve), 1 + len(curve) // _MOST_POINTS), len(curve) - 1} - {-1})
        own = (f"{curve[rank][0]}: {money(curve[rank][1], signed=True, currency=figures.currency)}" for rank in ranks)
        chart.add_scatter(
            x=[0, *(rank + 1 for rank in ranks)],
            y=[0, *(curve[rank][2] for rank in ranks)],
            text=["", *map(chart_text, own)],
            name=name,
            mode="lines",
            line={"color": colour, "width": 2.5},
            hovertemplate=f"%{{text}}<br>{name}, so far: %{{y:,.{figures.digits}f}}<extra></extra>",
        )
    return chart.update_xaxes(fixedrange=True).update_yaxes(fixedrange=True, tickformat=",~r")


def best_changes_chart(figures: CaseFigures, height: int = 320) -> go.Figure:
    brought = figures.best_changes()
    chart = new_chart(height, "", "")
    chart.add_bar(
        x=list(brought.values()),
        y=[f"{'All' if most == max(brought) else 'Best'} {most:,}" for most in brought],
        text=[fixed(worth, figures.digits, signed=True) for worth in brought.values()],
        orientation="h",
        marker_color=palette.TOTAL,
        hoverinfo="skip",
        cliponaxis=False,
    )
    return chart.update_xaxes(visible=False, fixedrange=True).update_yaxes(autorange="reversed", fixedrange=True)
