"""A demand curve from what a planner knows."""

import pandas as pd
import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.session import workspace
from pages.shared.text import plain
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
from priceroute.editing.sales import SALES_COLUMNS, read_sales
from priceroute.figures.pricing_charts import fit_chart
from priceroute.model.errors import InputError
from priceroute.model.numbers import money, number, percent
from priceroute.model.scenario import Scenario

_THUMB, _SALES = "A rule of thumb", "Past prices and sales"


def show() -> None:
    scenario = workspace().scenario
    with st.sidebar:
        way = st.radio("What do you know?", [_THUMB, _SALES], key="fit.way", persist_state="session")
        segment = _choose_segment(scenario)
        usual, usual_loss = rule_of_thumb_in_use(scenario, segment)
        key = f"fit.{segment}.{usual.base_demand}"
        base_demand = _ask(
            "Base demand behind your figures",
            usual.base_demand,
            f"{key}.base",
            "It starts as the sum over these customers, which is right if your quantities are their total sales. "
            "If they are one customer's, give that customer's base demand.",
        )
    heading("How does my demand fall with price?")
    left, right = st.columns([2, 3], gap="medium")
    shape = scenario.pricing.curve(segment).v
    try:
        with left:
            if way == _THUMB:
                fit = _from_rule_of_thumb(usual._replace(base_demand=base_demand), usual_loss, shape, key)
            else:
                fit = fit_sales(_ask_for_sales(base_demand, f"fit.sales.{segment}"), shape)
        fitted = with_curve(scenario, segment, readable_curve(fit))
    except InputError as error:
        right.info("  \n".join(map(plain, error.problems)), icon=":material/edit:")
        return
    with right:
        show_chart(fit_chart(fit, scenario.pricing, segment), "fit.chart")
    _show_verdict(scenario, fitted, fit)


def _choose_segment(scenario: Scenario) -> str | None:
    if not scenario.pricing.segments:
        return None
    names = list(dict.fromkeys([*(name or "" for name in scenario.curves_in_use), *scenario.pricing.segments]))
    chosen = st.selectbox("Whose demand?", names, format_func=lambda name: name or "Customers without a segment")
    return chosen or None


def _ask(label: str, value: float, key: str, hint: str | None = None) -> float:
    return st.number_input(label, 0.0, value=value, step=1.0, format="%g", help=hint, key=key, persist_state="session")


def _from_rule_of_thumb(usual: Sale, usual_loss: float, shape: float, key: str) -> Fit:
    price = _ask("At this price…", usual.price, f"{key}.price", "The price that the customer pays, markup included.")
    quantity = _ask("…I sell this much", usual.quantity, f"{key}.quantity")
    lost = st.slider(
        "…and a price 10% higher loses this share of it",
        1,
        99,
        round(100 * usual_loss),
        format="%d%%",
        key=f"{key}.lost",
        persist_state="session",
    )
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
    return fit_rule_of_thumb(Sale(price, quantity, usual.base_demand), lost / 100, shape, choke_price)


def _ask_for_sales(base_demand: float, key: str) -> list[Sale]:
    # The editor's input must stay fixed while it is shown, so the last edits are taken over only when it comes back.
    current, rows_key = workspace(), f"{key}.rows"
    if key not in st.session_state:
        rows = current.jotted(key) or st.session_state.get(rows_key) or [[None] * len(SALES_COLUMNS)] * 6
        st.session_state[rows_key] = rows
        st.session_state[f"{key}.start"] = pd.DataFrame(rows, columns=SALES_COLUMNS, dtype="str")
    hints = (
        "What the customer paid.",
        "What was sold at that price.",
        "Only where it differs from the one on the left.",
    )
    st.caption("Type a row for each period or customer, or paste cells from a spreadsheet.")
    table = st.data_editor(
        st.session_state[f"{key}.start"],
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_config={  # as text, because a column of numbers would read a pasted 1,5 as 15
            name: st.column_config.TextColumn(help=hint, alignment="right")
            for name, hint in zip(SALES_COLUMNS, hints, strict=True)
        },
        key=key,
    )
    rows = [[None if pd.isna(cell) else cell for cell in row] for row in table.itertuples(index=False)]
    if rows != st.session_state[rows_key]:
        current.jot(key, rows)
        st.session_state[rows_key] = rows
    return [Sale(*sale) for sale in read_sales(rows, base_demand)]


def _show_verdict(scenario: Scenario, fitted: Scenario, fit: Fit) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        for name in "abv":
            st.metric(PARAMETERS[name], number(getattr(fit.curve, name)))
        st.metric("Nobody buys from", money(fit.curve.choke_price), help="The choke price, a divided by b.")
        if fit.explained is not None:
            st.metric("Variation explained", percent(fit.explained), help="100% means that every sale is on the curve.")
        in_use = fitted == scenario
        label = "This curve is in use" if in_use else "Use this curve"
        st.button(label, type="primary", icon=":material/check:", disabled=in_use, on_click=_adopt, args=(fitted,))
    if doubts := [*fit.doubts, *filter(None, [range_caution(scenario, fit)])]:
        st.warning("  \n".join(map(plain, doubts)), icon=":material/help:")
    else:
        shapes = " to ".join(f"{rival.v:.2g}" for rival in fit.rivals)
        leeway = f" Their scatter leaves room for a v from {shapes}." if len(fit.rivals) > 1 else ""
        st.success(f"Your figures settle the curve.{leeway}", icon=":material/check_circle:")


def _adopt(fitted: Scenario) -> None:
    current = workspace()
    current.update(fitted, "Use a fitted demand curve")
    current.notices.append("The fitted curve is now in use. Undo on the Plan page takes it back.")
