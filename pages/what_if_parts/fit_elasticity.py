"""Elasticities from today's sales, from past sales, or from a rule of thumb."""

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.text import plain
from pages.what_if_parts.fit_inputs import ask_for_loss, ask_for_sales, offer_to_adopt
from priceroute.analysis.elasticities import (
    Estimate,
    across_customers,
    mean_price_today,
    over_time,
    with_elasticities,
)
from priceroute.analysis.fitting import base_demand_of
from priceroute.figures.charts import NO_SEGMENT
from priceroute.figures.fit_charts import customers_chart, response_chart
from priceroute.model.assumptions import curve_mark
from priceroute.model.elasticity import elasticity_for_loss, loss_at_a_tenth_more
from priceroute.model.errors import InputError
from priceroute.model.numbers import MISSING, number, two_digits
from priceroute.model.scenario import Scenario

_INTERVAL = "95% interval"


def from_customers(scenario: Scenario) -> None:
    alike = len(scenario.curves_in_use) > 1 and st.sidebar.toggle(
        "One elasticity for all types",
        key="fit.alike",
        persist_state="session",
        help="Uses more customers at once, so it is surer. Customers are still compared only with their own type.",
    )
    estimates = across_customers(scenario, alike=alike)
    usable = {segment: e.elasticity for segment, e in estimates.items() if e.elasticity and not e.flaw}
    if usable:
        st.warning(
            "**This compares different customers, not one customer at different prices.** If larger customers get "
            "lower prices, their size passes for an effect of price, and the elasticity comes out too high. The "
            "interval does not allow for that.",
            icon=":material/help:",
        )
    else:
        st.info(
            "**Your sales today cannot tell how demand responds to price**, so there is nothing here to adopt. They "
            "compare different customers, who differ in size as well as in price. Give a rule of thumb instead, or "
            "sales from before and after a change of price.",
            icon=":material/help:",
        )
    st.table([_row(scenario, segment, estimate) for segment, estimate in estimates.items()], border="horizontal")
    if usable:
        with st.container(horizontal=True, vertical_alignment="center"):
            # Asked again for other data, since it is a statement about these.
            key = f"fit.knowingly.{hash(tuple(usable.items()))}"
            knowingly = st.checkbox("Within a type, my prices were not set by how much a customer buys", key=key)
            offer_to_adopt(with_elasticities(scenario, usable), several=len(usable) > 1, held_back=not knowingly)
        rest = " The other types keep their curves." * (len(usable) < len(estimates))
        st.caption(f"What you adopt counts as your own figure, and is no longer marked as assumed.{rest}")
    show_chart(customers_chart(estimates, scenario.currency), "fit.customers")


def from_rule_of_thumb(scenario: Scenario, segment: str | None) -> None:
    curve = scenario.pricing.curve(segment)
    usual = loss_at_a_tenth_more(curve)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        lost = ask_for_loss(usual, f"fit.{segment}", "A price 10% above today's loses this share of sales", least=0)
        # The slider starts at the curve in use, and its rounding of that is nobody's knowledge.
        moved = round(100 * lost) != min(round(100 * usual), 99)
        elasticity = elasticity_for_loss(lost, curve.v) if moved else curve.elasticity or 0.0
        st.metric("Elasticity", two_digits(elasticity))
        offer_to_adopt(with_elasticities(scenario, {segment: elasticity}) if moved else scenario)
        st.caption("This is your judgement, not a measurement." if moved else "The slider starts at the curve in use.")
    with right:
        _draw(scenario, segment, Estimate((), elasticity))


def from_past_sales(scenario: Scenario, segment: str | None) -> None:
    left, right = st.columns([2, 3], gap="medium")
    try:
        with left:
            sales = ask_for_sales(base_demand_of(scenario, segment) or 1.0, f"fit.sales.{segment}")
        estimate = over_time(sales, _price_today(scenario, segment), scenario.pricing.curve(segment).v)
    except InputError as error:
        right.info("  \n".join(map(plain, error.problems)), icon=":material/edit:")
        return
    with right:
        _draw(scenario, segment, estimate)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.metric("Elasticity", two_digits(estimate.elasticity), help="At the average of today's prices.")
        st.metric(_INTERVAL, _interval(estimate))
        if estimate.elasticity and not estimate.flaw:
            offer_to_adopt(with_elasticities(scenario, {segment: estimate.elasticity}))
    if estimate.flaw:
        st.warning(f"**This fit cannot be used.** {estimate.flaw}", icon=":material/help:")
    else:
        st.caption(
            "This takes price as the only cause. If the season changed with it, the true figure may lie outside."
        )


def _row(scenario: Scenario, segment: str | None, estimate: Estimate) -> dict[str, str]:
    elasticity = scenario.pricing.curve(segment).elasticity
    in_use = "a and b" if elasticity is None else two_digits(elasticity)
    return {
        "Type": plain(segment or (NO_SEGMENT if scenario.pricing.segments else "All customers")),
        "Customers": f"{len(estimate.sales):,}",
        "Elasticity in use": in_use + " (assumed)" * (curve_mark(segment) in scenario.assumed),
        "Fitted": f":gray[{two_digits(estimate.elasticity)}]"
        if estimate.flaw
        else f"**{two_digits(estimate.elasticity)}**",
        _INTERVAL: _interval(estimate),
        "Verdict": estimate.flaw or "Usable, if size did not set the prices.",
    }


def _interval(estimate: Estimate) -> str:
    return " to ".join(map(number, estimate.interval)) if estimate.interval else MISSING


def _price_today(scenario: Scenario, segment: str | None) -> float:
    """A curve without customers takes that of another."""
    prices = (mean_price_today(scenario, each) for each in (segment, *scenario.curves_in_use))
    return next(filter(None, prices), scenario.pricing.w)


def _draw(scenario: Scenario, segment: str | None, estimate: Estimate) -> None:
    curve, price_today = scenario.pricing.curve(segment), _price_today(scenario, segment)
    show_chart(response_chart(estimate, curve, price_today, scenario.currency), "fit.chart")
