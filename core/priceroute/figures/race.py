"""Methods side by side: each one's plan and bound against time."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from priceroute.figures.charts import new_chart
from priceroute.figures.pricing_charts import in_money
from priceroute.model.numbers import money

Moment = tuple[float, float | None, float | None]  # seconds, profit, bound


class Runner(NamedTuple):
    colour: str
    history: Sequence[Moment]
    seconds: float  # how long it has run


def race_chart(runners: Mapping[str, Runner], height: int = 300, currency: str | None = None) -> go.Figure:
    """Solid lines rise with each better plan, and dashed ones fall with each tighter bound."""
    chart = new_chart(height, "Seconds", in_money("Profit", currency))
    for label, runner in runners.items():
        plans = [(seconds, profit) for seconds, profit, _ in runner.history if profit is not None]
        bounds = [(seconds, bound) for seconds, _, bound in runner.history if bound is not None]
        for points, name, dash in ((plans, f"{label}: plan", "solid"), (bounds, f"{label}: bound", "dash")):
            if points:
                points.append((max(runner.seconds, points[-1][0]), points[-1][1]))
                chart.add_scatter(
                    x=[seconds for seconds, _ in points],
                    y=[value for _, value in points],
                    text=[money(value) for _, value in points],
                    name=name,
                    mode="lines+markers",
                    line={"color": runner.colour, "dash": dash, "shape": "hv", "width": 2},
                    marker={"size": [0] * (len(points) - 1) + [8], "opacity": 1, "line_width": 0},
                    hovertemplate=f"{name} %{{text}} at %{{x:.1f}} s<extra></extra>",
                )
    return chart.update_layout(
        showlegend=True, uirevision="keep", xaxis_rangemode="tozero", yaxis_range=_closing_range(runners)
    )


def _closing_range(runners: Mapping[str, Runner]) -> list[float] | None:
    """Around where the lines end. First plans and first bounds are so far off that they would flatten the rest."""
    ends = [value for r in runners.values() for moment in r.history[-1:] for value in moment[1:] if value is not None]
    if not ends:
        return None
    seen = [value for r in runners.values() for moment in r.history for value in moment[1:] if value is not None]
    reach = 0.3 * max(map(abs, ends))
    low, high = max(min(seen), min(ends) - reach / 2), min(max(seen), max(ends) + reach)
    margin = 0.05 * (high - low) or 1.0
    return [low - margin, high + margin]
