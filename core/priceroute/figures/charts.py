"""The charts of a plan and its prices, and the look that all charts share."""

from typing import Any

import plotly.graph_objects as go

from priceroute.figures import palette
from priceroute.figures.ledger import Ledger, headline_digits
from priceroute.model.lines import Costing

NO_SEGMENT = "No segment"
AXIS = {
    "gridcolor": "rgba(138, 148, 163, 0.2)",
    "zerolinecolor": palette.NEUTRAL,
    "automargin": True,
    "separatethousands": True,
    "ticklabelstandoff": 3,
}


def new_chart(height: int = 320, x_title: str | None = None, y_title: str | None = None, **more: Any) -> go.Figure:
    """An empty chart with a clear background, which suits both themes. `more` is quicker than `update_layout`."""
    layout: dict[str, Any] = {
        "template": "none",  # also saves loading Plotly's default template for every chart
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 24, "b": 8},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "colorway": palette.SERIES,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "xaxis": {**AXIS, "title": {"text": x_title, "standoff": 6}, "showgrid": False, "zeroline": False},
        "yaxis": {**AXIS, "title": {"text": y_title, "standoff": 6}},
    }
    for name, value in more.items():
        layout[name] = layout.get(name, {}) | value if isinstance(value, dict) else value
    return go.Figure(layout=layout)


def empty_chart() -> go.Figure:
    return new_chart().update_layout(xaxis_visible=False, yaxis_visible=False)


def waterfall(costing: Costing, height: int = 320) -> go.Figure:
    """From the margin on all sales, through each cost, to profit."""
    ledger = Ledger(costing, headline_digits(costing))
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
