"""The pictures of the lesson. Each chart marks where its control stands."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from priceroute.analysis.lesson import FAR_CUSTOMER, Case, DemandCurve, Lesson, Sale
from priceroute.figures import palette
from priceroute.figures.charts import new_chart
from priceroute.figures.drawing import Dot, Drawing, Line, Pin, Symbol, point_of
from priceroute.figures.plan_drawing import draw_plan
from priceroute.model.numbers import money, percent

_HEIGHT = 235


def draw_case(case: Case) -> Drawing:
    """A plan with every place named, and every markup written out."""
    drawing, costing = draw_plan(case.scenario, case.costing), case.costing
    labels = {point_of(case.scenario, customer): customer.label for customer in costing.unserved}
    labels |= {point_of(case.scenario, s.customer): f"{s.customer.label} {percent(s.markup)}" for s in costing.stops}
    depots = [pin._replace(label=line.depot.label) for pin, line in zip(drawing.pins, costing.depots, strict=True)]
    shops = [Pin(d.point, d.tooltip, d.colour, labels[d.point], d.hollow, shape="circle") for d in drawing.dots]
    drawing.pins, drawing.dots = depots + shops, []
    drawing.legend = [symbol for symbol in drawing.legend if symbol.shape != "circle" or symbol.hollow]
    return drawing


def draw_far_customer(lesson: Lesson, distance: int) -> Drawing:
    """The better plan, and the detour that it turns down."""
    choice, farthest = lesson.by_distance[distance], lesson.by_distance[max(lesson.by_distance)]
    drawing, scenario = draw_case(choice.best), choice.taken.scenario
    drawing.legend.append(Symbol("line", "Detour refused", palette.LOSS))
    drawing.ramp = None
    # Unseen dots hold the frame still while the customer moves.
    drawing.dots = [Dot(pin.point, "", "transparent", 0, hollow=True) for pin in draw_case(farthest.taken).pins]
    for route in () if choice.pays else choice.taken.costing.routes:
        path = [route.depot, *(stop.customer for stop in route.stops), route.depot]
        for position, stop in enumerate(route.stops):
            if stop.customer.id == FAR_CUSTOMER:
                points = [point_of(scenario, place) for place in path[position : position + 3]]
                drawing.lines.append(Line(points, f"Would cost {money(choice.extra_driving)}", palette.LOSS, True))
    return drawing


def demand_picture(curve: DemandCurve, sale: Sale) -> go.Figure:
    """Quantity against price, with the margin as a rectangle under the curve."""
    sales, base = curve.sales.values(), curve.unit_cost
    chart = new_chart(285, "Price", "Quantity bought")
    chart.add_scatter(
        x=[base, base, sale.price, sale.price, base],
        y=[0, sale.quantity, sale.quantity, 0, 0],
        name=f"Margin: the area, {money(sale.margin)}",
        mode="lines",
        fill="toself",
        line={"color": palette.GAIN, "width": 1},
        hoverinfo="skip",
    )
    _add_line(chart, "Demand curve", {s.price: s.quantity for s in sales}, palette.NEUTRAL)
    _mark(chart, sale.price, [sale.quantity])
    chart.add_annotation(x=curve.choke_price, y=0, text="Choke price", ax=-20, ay=-55, arrowcolor=palette.NEUTRAL)
    return _finish(chart)


def margin_chart(curve: DemandCurve, sale: Sale) -> go.Figure:
    chart = new_chart(_HEIGHT, "Markup", "Margin")
    _add_line(chart, "Margin", {markup: each.margin for markup, each in curve.sales.items()}, palette.GAIN)
    _mark(chart, sale.markup, [sale.margin])
    return _finish(chart).update_layout(showlegend=False, xaxis_tickformat=".0%")


def capacity_chart(lesson: Lesson, capacity: int, unhindered: float) -> go.Figure:
    markups: dict[float, float] = {size: c.costing.average_markup or 0.0 for size, c in lesson.by_capacity.items()}
    chart = new_chart(_HEIGHT, "What one truck holds", "Markup")
    _add_line(chart, "Average markup", markups, palette.GAIN, digits=".1%")
    _add_line(chart, "Best with room to spare", dict.fromkeys(markups, unhindered), palette.NEUTRAL, "dash", ".0%")
    _mark(chart, capacity, [markups[capacity]])
    return _finish(chart).update_layout(yaxis_tickformat=".0%", xaxis_tickvals=list(markups))


def distance_chart(lesson: Lesson, distance: int) -> go.Figure:
    choices = lesson.by_distance
    chart = new_chart(_HEIGHT, "Distance from the depot", "Money")
    _add_line(chart, "Margin it brings", {d: choice.extra_margin for d, choice in choices.items()}, palette.GAIN)
    _add_line(chart, "Cost of the detour", {d: choice.extra_driving for d, choice in choices.items()}, palette.LOSS)
    _mark(chart, distance, [choices[distance].extra_margin, choices[distance].extra_driving])
    return _finish(chart)


def fixed_cost_chart(lesson: Lesson, cost: int) -> go.Figure:
    choices = lesson.by_fixed_cost
    chart = new_chart(_HEIGHT, "Fixed cost of the depot", "Profit")
    _add_line(chart, "With the depot", {c: choice.taken.profit for c, choice in choices.items()}, palette.TOTAL)
    _add_line(chart, "Without it", {c: choice.refused.profit for c, choice in choices.items()}, palette.NEUTRAL, "dash")
    _mark(chart, cost, [choices[cost].best.profit])
    return _finish(chart)


def order_chart(lesson: Lesson, markup: float) -> go.Figure:
    choices = lesson.by_first_price
    profits = [*(choice.refused.profit for choice in choices.values()), choices[markup].taken.profit]
    chart = new_chart(_HEIGHT, "Markup fixed before routing", "Profit").add_bar(
        x=[*map(percent, choices), "Together"],
        y=profits,
        text=[money(profit) for profit in profits],
        textposition="outside",
        cliponaxis=False,
        marker_color=[*(palette.GAIN if own == markup else palette.NEUTRAL for own in choices), palette.TOTAL],
        hoverinfo="skip",
    )
    return _finish(chart).update_layout(xaxis_type="category", showlegend=False)


def _add_line(
    chart: go.Figure, name: str, points: Mapping[float, float], colour: str, dash: str = "solid", digits: str = ".2f"
) -> None:
    chart.add_scatter(
        x=list(points),
        y=list(points.values()),
        name=name,
        mode="lines",
        line={"color": colour, "width": 2.5, "dash": dash},
        hovertemplate=f"{name}: %{{y:{digits}}}<extra></extra>",
    )


def _mark(chart: go.Figure, x: float, heights: Sequence[float]) -> None:
    marker = {"size": 13, "color": "white", "line": {"color": palette.DEPOT, "width": 3}}
    chart.add_scatter(
        x=[x] * len(heights), y=heights, mode="markers", marker=marker, showlegend=False, hoverinfo="skip"
    ).update_traces(cliponaxis=False)


def _finish(chart: go.Figure) -> go.Figure:
    return chart.update_layout(xaxis_fixedrange=True, yaxis={"fixedrange": True, "title_standoff": 14}, margin_l=64)
