"""A grid of days by depots, and one day's vehicles along the clock."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from priceroute.figures import palette
from priceroute.figures.charts import new_chart
from priceroute.figures.text import chart_text
from priceroute.figures.week import Workday, workdays
from priceroute.model.lines import Costing, RouteLine
from priceroute.model.numbers import count, number
from priceroute.model.scenario import Scenario
from priceroute.model.windows import clock_time, window_text

_ACTIVITIES = {"Driving": palette.ROUTE, "At a stop": palette.TOTAL, "Waiting": palette.DEARER}
_WINDOW_LINES = 6  # under each vehicle, taken in turn, so that windows that overlap stay apart


def week_grid(scenario: Scenario, costing: Costing) -> go.Figure:
    """A row for each depot and period. Darker is busier, and each depot's busiest day is framed."""
    week, unit = costing.week, chart_text(f" {scenario.unit}" if scenario.unit else " units")
    labels: list[str] = []
    shades, texts, frames = [], [], []
    for days in workdays(costing):
        busiest = max(days, key=lambda own: own.effort)
        for period in range(week.cycle):
            own_days = days[period * week.days : (period + 1) * week.days]
            if busiest in own_days:
                frames.append(_frame(own_days.index(busiest), len(labels)))
            labels.append(chart_text(busiest.depot.label) + f", {week.noun} {period + 1}" * (week.cycle > 1))
            shades.append(
                [
                    own.hours / busiest.hours if busiest.hours else len(own.routes) / len(busiest.routes)
                    for own in own_days
                ]
            )
            texts.append(
                [_cell(own, unit, has_times=scenario.has_times, is_busiest=own is busiest) for own in own_days]
            )
    fixed = {"fixedrange": True, "showgrid": False, "zeroline": False, "ticks": "", "tickmode": "array"}
    chart = new_chart(
        40 + 44 * len(labels),
        xaxis={
            **fixed,
            "side": "top",
            "tickvals": [*range(week.days)],
            "ticktext": [week.weekday_name(day + 1) for day in range(week.days)],
        },
        yaxis={**fixed, "autorange": "reversed", "tickvals": [*range(len(labels))], "ticktext": labels},
        shapes=frames,
    )
    scale = [[0, "rgba(43, 131, 214, 0.03)"], [1, "rgba(43, 131, 214, 0.38)"]]
    looks = {"colorscale": scale, "zmin": 0, "zmax": 1, "showscale": False, "xgap": 3, "ygap": 3, "hoverinfo": "skip"}
    chart.add_heatmap(z=shades, **looks)
    cells = [(x, y, text) for y, row in enumerate(texts) for x, text in enumerate(row)]
    across, down, words = zip(*cells, strict=True) if cells else ((), (), ())
    return chart.add_scatter(x=across, y=down, text=words, mode="text", hoverinfo="skip", showlegend=False)


def _cell(day: Workday, unit: str, *, has_times: bool, is_busiest: bool) -> str:
    if not day.routes:
        return "–"
    vehicles = count(len(day.routes), "vehicle")
    heading = f"<b>{vehicles}, busiest</b>" if is_busiest else vehicles
    return f"{heading}<br>{number(day.load)}{unit}" + f" · {day.hours:,.1f} h" * has_times


def _frame(x: int, y: int) -> dict[str, Any]:
    corners = {"x0": x - 0.49, "x1": x + 0.49, "y0": y - 0.46, "y1": y + 0.46}
    return {"type": "rect", **corners, "line": {"color": palette.DEPOT, "width": 2}}


def timeline(scenario: Scenario, routes: Sequence[RouteLine]) -> go.Figure:
    """A bar for each route, and under it a line for each window, with a tick where the delivery begins."""
    spells: dict[str, list[tuple[int, float, float, str]]] = {name: [] for name in _ACTIVITIES}
    windows: list[tuple[float | None, float | None, str]] = []
    for row, route in enumerate(routes):
        leaves = clock = route.departure or 0.0
        for position, stop in enumerate(route.stops):
            name, arrives = chart_text(stop.customer.label), leaves + (stop.arrival or 0)
            begins = arrives + stop.wait
            spells["Driving"].append((row, clock, arrives, f"To {name}"))
            spells["Waiting"].append((row, arrives, begins, f"Waiting for {name}"))
            clock = begins + scenario.minutes_at(stop.customer)
            spells["At a stop"].append((row, begins, clock, name))
            if window := stop.customer.window:
                height, text = row + 0.2 + 0.075 * (position % _WINDOW_LINES), f"{name}: {window_text(window)}"
                windows += [*((time, height, text) for time in (window[0], begins, window[1])), (None, None, "")]
        spells["Driving"].append((row, clock, leaves + (route.minutes or 0), "Back to the depot"))
    first = min((route.departure or 0 for route in routes), default=0) // 60 * 60
    last = max(((route.departure or 0) + (route.minutes or 0) for route in routes), default=0) + 20
    hours = range(int(first), int(last) + 1, 60 * (1 + int(last - first) // (60 * 16)))
    labels = [f"{route.number}: {chart_text(route.depot.label)}" for route in routes]
    chart = new_chart(
        80 + 52 * len(routes),
        xaxis={
            "range": [first - 10, last],
            "tickvals": [*hours],
            "ticktext": [*map(clock_time, hours)],
            "showgrid": True,
        },
        yaxis={
            "range": [len(routes) - 0.3, -0.3],
            "tickvals": [*range(len(routes))],
            "ticktext": labels,
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
        },
        barmode="overlay",
    )
    for name, colour in _ACTIVITIES.items():
        if own := [spell for spell in spells[name] if spell[2] > spell[1]]:
            chart.add_bar(
                name=name,
                orientation="h",
                y=[row for row, *_ in own],
                base=[start for _, start, *_ in own],
                x=[end - start for _, start, end, _ in own],
                hovertext=[f"{text}<br>{window_text((start, end))}" for _, start, end, text in own],
                hoverinfo="text",
                width=0.28,
                marker={"color": colour, "line_width": 0},
            )
    if windows:
        times, heights, texts = zip(*windows, strict=True)
        marker = {"size": [0, 4, 0, 0] * (len(windows) // 4), "color": palette.TOTAL, "line_width": 0, "opacity": 1}
        line = {"color": palette.NEUTRAL, "width": 1}
        chart.add_scatter(
            name="Window, and the delivery in it",
            x=times,
            y=heights,
            hovertext=texts,
            hoverinfo="text",
            mode="lines+markers",
            line=line,
            marker=marker,
        )
    return chart
