"""What changed between two plans: a bridge for the money, and a drawing for the map."""

import math
from functools import partial
from itertools import accumulate, pairwise

import plotly.graph_objects as go

from priceroute.analysis.comparison import Shift
from priceroute.figures import palette
from priceroute.figures.charts import step_chart
from priceroute.figures.drawing import Dot, Drawing, Pin, Symbol, empty_drawing, point_of
from priceroute.model.lines import StopLine
from priceroute.model.numbers import count, money, price
from priceroute.model.places import Depot
from priceroute.model.scenario import Scenario

_MOST_NAMED = 3


def bridge_chart(shift: Shift, height: int = 380) -> go.Figure:
    """From one profit to the other. The steps are rounded so that the figures shown add up as well."""
    first, last = shift.before.profit, shift.after.profit
    steps = {name: value for name, value in shift.bridge().items() if abs(value) > 1e-9 * max(abs(first), abs(last), 1)}
    digits = 0 if max(abs(first), abs(last)) >= 1_000 else 2
    running = list(accumulate(steps.values(), initial=first))
    rounded = [round(value, digits) for value in (*running[:-1], last)]
    changes = [after - before for before, after in pairwise(rounded)]
    labels = [f"{first:,.{digits}f}", *(f"{change:+,.{digits}f}" for change in changes), f"{last:,.{digits}f}"]
    bars = {"Profit before": first, **steps, "Profit after": last}
    stacked = {name.replace(" ", "<br>"): value for name, value in bars.items()}
    return step_chart(stacked, [label.replace("-", "−") for label in labels], height, from_total=True)


def draw_shift(before: Scenario, after: Scenario, shift: Shift) -> Drawing:
    """Both scenarios must have the same kind of coordinates."""
    drawing = empty_drawing(after)
    radius = min(8.0, max(2.5, 65 / math.sqrt(len(after.customers) or 1)))
    repriced = {new.customer.id for _, new in (*shift.dearer, *shift.cheaper)}

    was, now = (partial(price, currency=scenario.currency) for scenario in (before, after))
    won, lost = (partial(money, currency=scenario.currency) for scenario in (after, before))

    def price_change(old: StopLine, new: StopLine) -> tuple[StopLine, str]:
        return new, f"Price {was(old.price)}, now {now(new.price)}"

    same = [(new, f"Price still {now(new.price)}") for _, new in shift.kept if new.customer.id not in repriced]
    groups = (
        ("Same price", palette.NEUTRAL, 0.45, same),
        ("Dearer", palette.DEARER, 0.7, [price_change(*pair) for pair in shift.dearer]),
        ("Cheaper", palette.CHEAPER, 0.7, [price_change(*pair) for pair in shift.cheaper]),
        ("Won", palette.GAIN, 1.0, [(stop, f"Won: a margin of {won(stop.margin)}") for stop in shift.won]),
        ("Lost", palette.LOSS, 1.0, [(stop, f"Lost: a margin of {lost(stop.margin)}") for stop in shift.lost]),
    )
    for label, colour, size, stops in groups:
        hollow = label == "Lost"
        for stop, remark in stops:
            point = point_of(before if hollow else after, stop.customer)
            drawing.dots.append(Dot(point, f"{stop.customer.label}\n{remark}", colour, size * radius, hollow))
        if stops:
            drawing.legend.append(Symbol("circle", label, colour, hollow))

    unchanged = tuple(depot for depot in shift.after.open_depots if depot not in shift.opened)
    for label, colour, depots in (
        ("Stays open", palette.NEUTRAL, unchanged),
        ("Opens", palette.GAIN, shift.opened),
        ("Closes", palette.LOSS, shift.closed),
    ):
        hollow = label == "Closes"
        for depot in depots:
            name = depot.label if depots is not unchanged and len(depots) <= 2 * _MOST_NAMED else ""
            point = point_of(before if hollow else after, depot)
            drawing.pins.append(Pin(point, f"{depot.label}\n{label}", colour, name, hollow))
        if depots:
            drawing.legend.append(Symbol("square", label, colour, hollow))
    return drawing


def describe_depots(opened: tuple[Depot, ...], closed: tuple[Depot, ...]) -> str:
    def names(depots: tuple[Depot, ...]) -> str:
        return ", ".join(depot.label for depot in depots) if len(depots) <= _MOST_NAMED else count(len(depots), "depot")

    return "; ".join(f"{verb} {names(depots)}" for verb, depots in (("opens", opened), ("closes", closed)) if depots)
