"""A demand curve from what a planner knows."""

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts import fit_elasticity
from pages.what_if_parts.fit_inputs import ask_for_loss, ask_for_sales, offer_to_adopt
from pages.what_if_parts.study import heading
from priceroute.analysis.fitting import (
    Fit,
    Sale,
    fit_rule_of_thumb,
    fit_sales,
    range_caution,
    readable_curve,
    rule_of_thumb_in_use,
    with_curve,
)
from priceroute.analysis.parameters import PARAMETERS
from priceroute.figures.fit_charts import fit_chart
from priceroute.model.assumptions import curve_mark
from priceroute.model.errors import InputError
from priceroute.model.numbers import number, percent, price
from priceroute.model.scenario import Scenario

_TODAY, _THUMB, _SALES = "What my customers pay and buy today", "A rule of thumb", "Past prices and sales"


def show() -> None:
    scenario = workspace().scenario
    ways = [*[_TODAY] * scenario.has_today, _THUMB, _SALES]
    way = st.sidebar.radio("What do you know?", ways, key=f"fit.way.{len(ways)}", persist_state="session")
    heading("How does my demand fall with price?")
    if way == _TODAY:
        fit_elasticity.from_customers(scenario)
        return
    with st.sidebar:
        segment = _choose_segment(scenario)
    if scenario.pricing.curve(segment).elasticity is None:
        _fit_a_and_b(scenario, segment, way)
    elif way == _THUMB:
        fit_elasticity.from_rule_of_thumb(scenario, segment)
    else:
        fit_elasticity.from_past_sales(scenario, segment)


def _fit_a_and_b(scenario: Scenario, segment: str | None, way: str) -> None:
    with st.sidebar:
        usual, usual_loss = rule_of_thumb_in_use(scenario, segment)
        key = f"fit.{segment}.{usual.base_demand}"
        base_demand = _ask(
            "Base demand behind your figures",
            usual.base_demand,
            f"{key}.base",
            "It starts as the sum over these customers, which is right if your quantities are their total sales. "
            "If they are one customer's, give that customer's base demand.",
        )
    left, right = st.columns([2, 3], gap="medium")
    shape = scenario.pricing.curve(segment).v
    try:
        with left:
            if way == _THUMB:
                fit = _from_rule_of_thumb(usual._replace(base_demand=base_demand), usual_loss, shape, key)
            else:
                fit = fit_sales(ask_for_sales(base_demand, f"fit.sales.{segment}"), shape)
        fitted = with_curve(scenario, segment, readable_curve(fit))
    except InputError as error:
        right.info("  \n".join(map(plain, error.problems)), icon=":material/edit:")
        return
    with right:
        show_chart(fit_chart(fit, scenario, segment), "fit.chart")
    _show_verdict(scenario, segment, fitted, fit)


def _choose_segment(scenario: Scenario) -> str | None:
    if not scenario.pricing.segments:
        return None
    names = list(dict.fromkeys([*(name or "" for name in scenario.curves_in_use), *scenario.pricing.segments]))
    chosen = st.selectbox("Whose demand?", names, format_func=lambda name: name or "Customers without a segment")
    return chosen or None


def _ask(label: str, value: float, key: str, hint: str | None = None) -> float:
    return st.number_input(label, 0.0, value=value, step=1.0, format="%g", help=hint, key=key, persist_state="session")


def _from_rule_of_thumb(usual: Sale, usual_loss: float, shape: float, key: str) -> Fit:
    paid = _ask("At this price…", usual.price, f"{key}.price", "The price that the customer pays, markup included.")
    quantity = _ask("…I sell this much", usual.quantity, f"{key}.quantity")
    lost = ask_for_loss(usual_loss, key)
    choke_price = st.number_input(
        "Nobody buys from this price up (if you know)",
        0.0,
        value=None,
        step=1.0,
        format="%g",
        placeholder="Optional",
        key=f"{key}.choke",
        persist_state="session",
    )
    return fit_rule_of_thumb(Sale(paid, quantity, usual.base_demand), lost, shape, choke_price)


def _show_verdict(scenario: Scenario, segment: str | None, fitted: Scenario, fit: Fit) -> None:
    doubts = [*fit.doubts, *filter(None, [range_caution(scenario, fit, segment)])]
    with st.container(horizontal=True, vertical_alignment="center"):
        for name in "abv":
            st.metric(PARAMETERS[name], number(getattr(fit.curve, name)))
        st.metric(
            "Nobody buys from",
            plain(price(fit.curve.choke_price, currency=scenario.currency)),
            help="The choke price, a divided by b.",
        )
        if fit.explained is not None:
            st.metric("Variation explained", percent(fit.explained), help="100% means that every sale is on the curve.")
        unsure = bool(doubts) and curve_mark(segment) in scenario.assumed
        offer_to_adopt(fitted, held_back=unsure and not st.checkbox("I have read the doubts below"))
    if doubts:
        st.warning("  \n".join(map(plain, doubts)), icon=":material/help:")
    else:
        shapes = " to ".join(f"{rival.v:.2g}" for rival in fit.rivals)
        leeway = f" Their scatter leaves room for a v from {shapes}." if len(fit.rivals) > 1 else ""
        st.success(f"Your figures settle the curve.{leeway}", icon=":material/check_circle:")
