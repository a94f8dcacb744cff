"""The sidebar: the scenario's prices and fleet."""

from functools import partial
from typing import Any

import streamlit as st

from pages.plan_parts.widgets import apply, bound_to, dial, show_refusal, steady
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.analysis.parameters import tidy, vary
from priceroute.editing import price_controls as prices
from priceroute.editing.price_controls import Span, span_around
from priceroute.figures.charts import NO_SEGMENT
from priceroute.model.bounds import MAX_LEVELS
from priceroute.model.numbers import distance_unit, number
from priceroute.model.scenario import Scenario
from priceroute.model.settings import SETTINGS
from priceroute.samples import load_sample, sample_names

# How far each slider reaches below and above the value that it starts from.
_CURVE_DIALS = {"a": (0.5, 1.5), "b": (0.5, 1.5), "v": (0.25, 2.5)}
_ALL_CURVES = 0  # no segment's name


def show_controls(scenario: Scenario) -> None:
    _scenario_row()
    _demand(scenario)
    _levels(scenario)
    _fleet(scenario)
    show_refusal()


def _scenario_row() -> None:
    current = workspace()

    def open_sample() -> None:
        name, st.session_state["plan.sample"] = st.session_state["plan.sample"], None
        if name:
            current.start(load_sample(name), f"Open the {name} sample", disposable=True)

    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.selectbox(
            "Sample",
            sample_names(),
            index=None,
            format_func=lambda name: load_sample(name).name,
            placeholder="Open a sample",
            label_visibility="collapsed",
            key="plan.sample",
            on_change=open_sample,
        )
        for verb, label, action in (
            ("undo", current.undo_label, current.undo),
            ("redo", current.redo_label, current.redo),
        ):
            hint = f"{verb.capitalize()}: {plain(label or 'nothing yet')}"
            st.button("", icon=f":material/{verb}:", key=f"plan_{verb}", help=hint, disabled=not label, on_click=action)


def _demand(scenario: Scenario) -> None:
    st.markdown("##### Demand")
    curves: list[Any] = scenario.curves_in_use
    chosen = curves[0]
    if len(curves) > 1:
        names = {None: f"Customers with {NO_SEGMENT.lower()}", _ALL_CURVES: "All curves, in proportion"}
        options = [*curves, _ALL_CURVES]
        position = st.selectbox(
            "Curve to adjust",
            range(len(options)),
            format_func=lambda position: names.get(options[position]) or f"Segment: {options[position]}",
            label_visibility="collapsed",
            key=f"plan.curve.{workspace().work.origin}",
            persist_state="session",
        )
        chosen = options[position]

    def set_curve(scenario: Scenario, value: float, name: str) -> Scenario:
        if chosen == _ALL_CURVES:
            return vary(scenario, {name: value})
        return prices.with_curve_value(scenario, chosen, name, value)

    pricing = scenario.pricing
    curve = pricing.curve(chosen or None)
    for name, (lowest, highest) in _CURVE_DIALS.items():
        value, key = getattr(curve, name), SETTINGS[name].key
        span = span_around(value, lowest, highest, usual=(curve.a or 1) / pricing.w)
        dial(f"{name}.{chosen!r}", key.label, key.help, value, span, partial(set_curve, name=name))
    _setting_dial("w", span_around(pricing.w, 0.5, 1.5))


def _levels(scenario: Scenario) -> None:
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

    def set_list(scenario: Scenario, text: str) -> Scenario:
        return prices.with_levels(scenario, prices.read_levels(text))

    range_room, count_room = st.columns([5, 2], gap="xsmall")
    range_room.slider(
        "Lowest and highest",
        span.low,
        span.high,
        step=span.step,
        format="%g%%",
        help="Each served customer is charged one of the levels, on top of the base price. They are spread evenly.",
        **bound_to("range", ends, set_range, "the markup range"),
    )
    count_room.number_input("Count", 1, MAX_LEVELS, **bound_to("count", len(levels), set_count, "the number of levels"))
    st.text_input(
        "Or type the levels (%)",
        help="Any list, such as 10, 12.5, 20.",
        **bound_to("list", prices.write_levels(levels), set_list, "the markup levels"),
    )
    st.button(
        "Use the paper's prices",
        icon=":material/menu_book:",
        width="stretch",
        help="The settings of Ibarra-Delgado et al. (2019), for every curve: a = 10.1, b = 1.5, v = 0.25, w = 5, and "
        "six levels from 10% to 20%. If your base price is far from 5, vehicles and depots are resized to suit the new "
        "orders. Undo brings yours back.",
        on_click=_use_paper_prices,
    )


def _use_paper_prices() -> None:
    current = workspace()
    capacity = current.scenario.fleet.capacity
    apply(lambda scenario, _: prices.with_paper_prices(scenario), None, "Use the paper's prices")
    if (growth := current.scenario.fleet.capacity / capacity) != 1:
        current.notices.append(f"Orders are {number(growth)} times as large, so vehicles and depots are too.")


def _fleet(scenario: Scenario) -> None:
    st.markdown("##### Fleet")
    fleet = scenario.fleet
    _limit("vehicles")
    _setting_dial("capacity", span_around(fleet.capacity, 0.25, 3))
    _setting_dial("cost_per_distance", span_around(fleet.cost_per_distance, 0, 3), " (s)")
    _setting_dial("vehicle_cost", span_around(fleet.fixed_cost, 0, 3, scenario.pricing.w * fleet.capacity / 10))
    _limit("max_route_distance")


def _setting_dial(name: str, span: Span, letter: str = "") -> None:
    setting, scenario = SETTINGS[name], workspace().scenario
    dial(name, setting.key.label + letter, _help(name, scenario), setting.of(scenario), span, setting.changed)


def _limit(name: str) -> None:
    setting, scenario = SETTINGS[name], workspace().scenario
    key, value = setting.key, setting.of(scenario)
    options: Any = {"min_value": 0} if key.unit == "count" else {"min_value": 0.0, "step": 1.0, "format": "%g"}
    options |= bound_to(name, value, setting.changed, key.label)
    box_room, button_room = st.columns([5, 2], gap="xsmall", vertical_alignment="bottom")
    box_room.number_input(key.label, placeholder=key.empty, help=_help(name, scenario), **options)
    button_room.button(
        "Clear",
        key=f"plan_clear_{name}",
        width="stretch",
        disabled=value is None,
        on_click=apply,
        args=(setting.changed, None, f"Clear {key.label}"),
    )


def _help(name: str, scenario: Scenario) -> str:
    return SETTINGS[name].key.help + f" Distances are in {distance_unit(scenario)}." * ("distance" in name)
