"""Profit against one parameter, against two, and against each in turn."""

from collections.abc import Sequence
from itertools import pairwise

import plotly.graph_objects as go

from priceroute.analysis.exchange import Point
from priceroute.analysis.parameters import CHANGE_LIMIT, Axis, current_value, describe_values, label_of, setting
from priceroute.analysis.ties import depot_changes, depot_regions
from priceroute.analysis.tornado import Bar
from priceroute.figures import palette
from priceroute.figures.charts import new_chart
from priceroute.figures.pricing_charts import in_money
from priceroute.figures.text import chart_text
from priceroute.model.numbers import count, money, number
from priceroute.model.scenario import Scenario

_PROFIT_RAMP = ("#eef8f2", "#a3dbc6", "#3fb597")  # light throughout, so that dark ink reads on every cell
_INK = "#12302a"
_MOST_NUMBERED = 12
_MOST_LABELLED_CELLS = 10  # along either side


def sweep_chart(
    scenario: Scenario,
    axes: Sequence[Axis],
    points: Sequence[Point],
    picked: Point | None = None,
    height: int = 380,
    today: float | None = None,
) -> go.Figure:
    """A curve for one axis, a heat map for two. A click on a point gives its index in `points` as its custom data."""
    profit = in_money("Profit", scenario.currency)
    chart = _curve(axes[0], points, height, profit) if len(axes) == 1 else _heat_map(axes, points, height, profit)

    def place(shown: Sequence[Point]) -> dict[str, list[float | None]]:
        heights = [point.profit if len(axes) == 1 else point.values[axes[1].name] for point in shown]
        return {"x": [point.values[axes[0].name] for point in shown], "y": heights}

    dot = {"color": palette.TOTAL, "size": 9} if len(axes) == 1 else {"color": "rgba(0,0,0,0)", "size": 28}
    chart.add_scatter(
        **place(points),
        mode="markers",
        marker=dot,
        customdata=[[index] for index in range(len(points))],
        text=[_tooltip(scenario, point) for point in points],
        hovertemplate="%{text}<extra></extra>",
        showlegend=False,
    )
    if picked:
        ring = {"symbol": "circle-open", "size": 18 if len(axes) == 1 else 44, "line_width": 3}
        marker = {**ring, "color": palette.GAIN}
        chart.add_scatter(**place([picked]), mode="markers", marker=marker, hoverinfo="skip", showlegend=False)
    if len(axes) == 1 and (now := current_value(scenario, axes[0].name)) is not None:
        chart.add_vline(now, line={"color": palette.NEUTRAL, "width": 1})
        if min(axes[0].values) <= now <= max(axes[0].values):
            chart.add_annotation(x=now, y=0, yref="paper", text="current", showarrow=False, xanchor="left")
    if len(axes) == 1 and today is not None:
        line = {"color": palette.NEUTRAL, "dash": "dot"}
        chart.add_hline(today, line=line, annotation_text="today, on the current inputs")
    chart.update_xaxes(range=_span(axes[0]), fixedrange=True).update_yaxes(fixedrange=True)
    if axes[0].name == CHANGE_LIMIT:
        chart.update_xaxes(tickformat="~%")
    if axes[-1].name == CHANGE_LIMIT and len(axes) > 1:
        chart.update_yaxes(tickformat="~%")
    chart.update_yaxes(showticklabels=bool(points) or len(axes) > 1)
    chart.update_traces(unselected_marker_opacity=1, selector={"type": "scatter"})
    return chart.update_layout(hovermode="closest", hoverdistance=40, margin_t=32)


def tornado_chart(bars: Sequence[Bar], share: float, currency: str | None = None) -> go.Figure:
    chart = new_chart(110 + 38 * len(bars), in_money("Change in profit", currency))
    shared = [bar.points_one_way for bar in bars]  # such arms share their row, so that neither hides the other
    for way, colour, shift, arms in (
        ("Lowered", palette.SERIES[1], -0.4, [bar.lowered for bar in bars]),
        ("Raised", palette.SERIES[2], 0.0, [bar.raised for bar in bars]),
    ):
        chart.add_bar(
            name=f"{way} by {share:.0%}",
            orientation="h",
            width=[0.4 if halved else 0.7 for halved in shared],
            offset=[shift if halved else -0.35 for halved in shared],
            y=[_label(bar.name) for bar in bars],
            x=[(arm.change or 0) if arm else None for arm in arms],
            text=[arm and ("no plan" if arm.change is None else number(arm.change, signed=True)) for arm in arms],
            customdata=[arm and setting(bar.name, arm.value) for bar, arm in zip(bars, arms, strict=True)],
            hovertemplate="%{y} at %{customdata}: %{text}<extra></extra>",
            textposition="outside",
            constraintext="none",
            cliponaxis=False,
            marker_color=colour,
        )
    chart.update_layout(barmode="overlay").update_xaxes(zeroline=True, fixedrange=True, title_standoff=12)
    return chart.update_yaxes(autorange="reversed", showgrid=False, fixedrange=True, ticksuffix="  ")


def _curve(axis: Axis, points: Sequence[Point], height: int, profit: str) -> go.Figure:
    chart, changes = new_chart(height, _label(axis.name), profit), depot_changes(points)
    chart.add_scatter(
        x=[point.values[axis.name] for point in points],
        y=[point.profit for point in points],
        mode="lines",
        line_color=palette.TOTAL,
        hoverinfo="skip",
        showlegend=False,
    )
    return chart.add_scatter(
        name="The open depots change",
        x=[(change.before.values[axis.name] + change.after.values[axis.name]) / 2 for change in changes],
        y=[((change.before.profit or 0) + (change.after.profit or 0)) / 2 for change in changes],
        text=list(range(1, len(changes) + 1)) if len(changes) <= _MOST_NUMBERED else None,
        textposition="top right",
        mode="markers+text",
        marker={"symbol": "square", "size": 10, "color": palette.DEPOT},
        hoverinfo="skip",
        showlegend=True,
    )


def _heat_map(axes: Sequence[Axis], points: Sequence[Point], height: int, profit: str) -> go.Figure:
    across, up = axes
    columns, rows = sorted(across.values), sorted(up.values)
    cells = {(point.values[across.name], point.values[up.name]): point for point in points}
    grid = [[cells.get((x, y)) for x in columns] for y in rows]
    x_edges, y_edges = _edges(columns), _edges(rows)
    chart = new_chart(height, _label(across.name), _label(up.name)).add_heatmap(
        x=x_edges,
        y=y_edges,
        z=[[point and point.profit for point in row] for row in grid],
        text=[[number(point.profit) if point and point.profit is not None else "" for point in row] for row in grid],
        texttemplate="%{text}" if max(len(columns), len(rows)) <= _MOST_LABELLED_CELLS else None,
        textfont={"color": _INK, "size": 11},
        colorscale=_PROFIT_RAMP,
        colorbar={"title": profit, "thickness": 12, "outlinewidth": 0, "separatethousands": True},
        hoverinfo="skip",
    )

    regions = dict(zip(map(id, points), depot_regions(points), strict=True))

    def differ(one: Point | None, other: Point | None) -> bool:
        return bool(one and other and regions[id(one)] != regions[id(other)])

    border: list[tuple[float | None, float | None]] = []
    for j, row in enumerate(grid):
        for i, point in enumerate(row):
            if i and differ(point, row[i - 1]):
                border += [(x_edges[i], y_edges[j]), (x_edges[i], y_edges[j + 1]), (None, None)]
            if j and differ(point, grid[j - 1][i]):
                border += [(x_edges[i], y_edges[j]), (x_edges[i + 1], y_edges[j]), (None, None)]
    chart.add_scatter(
        name="The open depots change",
        x=[x for x, _ in border],
        y=[y for _, y in border],
        mode="lines",
        line={"color": palette.DEPOT, "width": 2},
        hoverinfo="skip",
        showlegend=True,
    )
    for update, axis, values in ((chart.update_xaxes, across, columns), (chart.update_yaxes, up, rows)):
        if len(values) <= _MOST_LABELLED_CELLS:
            update(tickvals=values, ticktext=[setting(axis.name, value) for value in values])
    return chart.update_yaxes(range=_span(up), showgrid=False, zeroline=False)


def _label(name: str) -> str:
    return chart_text(label_of(name))


def _edges(values: Sequence[float]) -> list[float]:
    """Cells around rising values."""
    if len(values) == 1:
        return [values[0] - 0.5, values[0] + 0.5]
    inner = [(low + high) / 2 for low, high in pairwise(values)]
    return [2 * values[0] - inner[0], *inner, 2 * values[-1] - inner[-1]]


def _span(axis: Axis) -> list[float]:
    edges = _edges(sorted(axis.values))
    return [edges[0], edges[-1]]


def _tooltip(scenario: Scenario, point: Point) -> str:
    values = chart_text(describe_values(point.values))
    if point.profit is None:
        return f"{values}<br>No plan"
    profit = chart_text(money(point.profit, currency=scenario.currency))
    depots = [depot.label for depot in scenario.depots if depot.id in point.open_depots]
    named = chart_text(", ".join(depots)) if 0 < len(depots) <= 4 else count(len(depots), "depot")
    return (
        f"{values}<br><b>Profit {profit}</b><br>"
        f"{count(point.served, 'customer')}, {count(point.plan.vehicles, 'vehicle')}<br>Open: {named}"
    )
