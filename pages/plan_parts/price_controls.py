"""The sidebar's demand curve and levels: an elasticity and price changes, or a, b, v and markups."""

from functools import partial
from typing import Any

import streamlit as st

from pages.plan_parts.widgets import apply, bound_to, dial, marked, setting_dial, setting_limit, steady
from pages.shared.session import workspace
from priceroute.analysis.parameters import current_value, parameters_of, tidy, vary
from priceroute.editing import price_controls as prices
from priceroute.editing.price_controls import Span, span_around
from priceroute.figures.charts import NO_SEGMENT
from priceroute.model.assumptions import curve_mark
from priceroute.model.bounds import MAX_LEVELS
from priceroute.model.elasticity import loss_at_a_tenth_more
from priceroute.model.numbers import number, percent
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario
from priceroute.model.settings import SETTINGS

# How far each slider reaches below and above the value that it starts from.
_CURVE_DIALS = {"a": (0.5, 1.5), "b": (0.5, 1.5), "elasticity": (0, 2.5), "v": (0.25, 2.5)}
_ALL_CURVES = 0  # no segment's name


def show_demand(scenario: Scenario) -> None:
    st.markdown("##### Demand")
    pricing, chosen = scenario.pricing, _choose_curve(scenario)
    segments = scenario.curves_in_use if chosen == _ALL_CURVES else [chosen]
    if chosen == _ALL_CURVES:
        values = {name: current_value(scenario, name) for name in parameters_of(scenario) if name in _CURVE_DIALS}
    else:
        values = dict(pricing.curve(chosen))

    def set_curve(scenario: Scenario, value: float, name: str) -> Scenario:
        if chosen == _ALL_CURVES:
            return vary(scenario, {name: value})
        return prices.with_curve_value(scenario, chosen, name, value)

    is_assumed = any(curve_mark(segment) in scenario.assumed for segment in segments)
    for name, (lowest, highest) in _CURVE_DIALS.items():
        value, key = values.get(name), SETTINGS[name].key
        if value is None or (name == "v" and value == 1 and values.get("a") is None):
            continue
        span = span_around(value, lowest, highest, usual=(values.get("a") or 5 * pricing.w) / pricing.w)
        shown = (
            float(f"{value:.2g}") if name == "elasticity" and len(f"{value:.12g}") > 8 else value
        )  # a worked-out one
        dial(f"{name}.{chosen!r}", key.label, key.help, shown, span, partial(set_curve, name=name), is_assumed)
        if name == "elasticity":
            loss = loss_at_a_tenth_more(Curve(elasticity=value, v=values["v"] or 1))
            st.caption(f"At 10% more, {percent(loss, digits=0)} less is sold.")
    if scenario.uses_usual_cost:
        setting_dial("w", span_around(pricing.w, 0.5, 1.5))


def show_price_changes(scenario: Scenario) -> None:
    st.markdown("##### Prices")
    changes = scenario.pricing.price_changes
    ends = (tidy(100 * min(changes)), tidy(100 * max(changes)))
    reach = max(20.0, 2 * round(max(map(abs, ends))))
    span = steady("changes", steady("changes", Span(-min(reach, 99.0), reach, 1.0), ends[0]), ends[1])

    def set_range(scenario: Scenario, ends: tuple[float, float]) -> Scenario:
        return prices.with_levels(scenario, prices.changes_between(ends[0] / 100, ends[1] / 100))

    st.slider(
        marked("How far prices may move", "price_changes" in scenario.assumed),
        min(span.low, ends[0]),
        span.high,
        step=span.step,
        format="%+g%%",
        help=SETTINGS["price_changes"].key.help,
        **bound_to("changes", ends, set_range, "how far prices may move"),
    )
    _type_levels("Or type the changes (%)", "Any list, such as -2, 0, 2.5, 5.", changes)
    setting_limit("price_step", step=0.01)


def show_markups(scenario: Scenario) -> None:
    st.markdown("##### Markup levels")
    levels = scenario.pricing.markups
    ends = (tidy(100 * min(levels)), tidy(100 * max(levels)))
    span = steady("levels", Span(0.0, span_around(max(ends[1], 25), 0, 2).high, 1.0), ends[1])

    def set_range(scenario: Scenario, ends: tuple[float, float]) -> Scenario:
        count = 1 if ends[0] == ends[1] else max(len(scenario.pricing.markups), 2)
        return prices.with_levels(scenario, prices.even_levels(ends[0] / 100, ends[1] / 100, count))

    def set_count(scenario: Scenario, count: int) -> Scenario:
        levels = scenario.pricing.markups
        return prices.with_levels(scenario, prices.even_levels(min(levels), max(levels), count))

    range_room, count_room = st.columns([5, 2], gap="xsmall")
    range_room.slider(
        marked("Lowest and highest", "markups" in scenario.assumed),
        span.low,
        span.high,
        step=span.step,
        format="%g%%",
        help=f"{SETTINGS['markups'].key.help} They are spread evenly.",
        **bound_to("range", ends, set_range, "the markup range"),
    )
    count_room.number_input("Count", 1, MAX_LEVELS, **bound_to("count", len(levels), set_count, "the number of levels"))
    _type_levels("Or type the levels (%)", "Any list, such as 10, 12.5, 20.", levels)
    if not scenario.has_today:
        st.button(
            "Use the paper's prices",
            icon=":material/menu_book:",
            width="stretch",
            help="The settings of Ibarra-Delgado et al. (2019), for every curve: a = 10.1, b = 1.5, v = 0.25, w = 5, "
            "and six levels from 10% to 20%. If your w is far from 5, vehicles and depots are resized to suit the new "
            "orders. Undo brings yours back.",
            on_click=_use_paper_prices,
        )


def _choose_curve(scenario: Scenario) -> Any:
    curves: list[Any] = scenario.curves_in_use
    if len(curves) == 1:
        return curves[0]
    names = {None: f"Customers with {NO_SEGMENT.lower()}", _ALL_CURVES: "All curves, in proportion"}
    options = [_ALL_CURVES, *curves] if scenario.has_today else [*curves, _ALL_CURVES]
    position = st.selectbox(
        "Curve to adjust",
        range(len(options)),
        format_func=lambda position: names.get(options[position]) or f"Segment: {options[position]}",
        label_visibility="collapsed",
        key=f"plan.curve.{workspace().work.origin}",
        persist_state="session",
    )
    return options[position]


def _type_levels(label: str, help: str, levels: tuple[float, ...]) -> None:
    def set_list(scenario: Scenario, text: str) -> Scenario:
        return prices.with_levels(scenario, prices.read_levels(text, as_changes=bool(scenario.pricing.price_changes)))

    st.text_input(label, help=help, **bound_to("list", prices.write_levels(levels), set_list, "the levels"))


def _use_paper_prices() -> None:
    current = workspace()
    capacity = current.scenario.fleet.capacity
    apply(lambda scenario, _: prices.with_paper_prices(scenario), None, "Use the paper's prices")
    if (growth := current.scenario.fleet.capacity / capacity) != 1:
        current.notices.append(f"Orders are {number(growth)} times as large, so vehicles and depots are too.")
