"""What the ways of fitting demand share: the table of past sales, the rule of thumb's slider, and adopting."""

from typing import Annotated, Any

import pandas as pd
import streamlit as st
from pydantic import Field

from pages.shared.session import workspace
from priceroute.analysis.fitting import Sale
from priceroute.editing.sales import SALES_COLUMNS, read_sales
from priceroute.model.assumptions import confirm, curve_mark, describe_curve
from priceroute.model.scenario import Scenario

_ROWS = list[Annotated[list[Any], Field(min_length=len(SALES_COLUMNS), max_length=len(SALES_COLUMNS))]]


def ask_for_loss(
    usual: float, key: str, label: str = "…and a price 10% higher loses this share of it", least: int = 1
) -> float:
    start = min(round(100 * usual), 99)
    return st.slider(label, least, 99, start, format="%d%%", key=f"{key}.lost", persist_state="session") / 100


def ask_for_sales(base_demand: float, key: str) -> list[Sale]:
    # The editor's input must stay fixed while it is shown, so the last edits are taken over only when it comes back.
    current, rows_key = workspace(), f"{key}.rows"
    if key not in st.session_state:
        rows = current.jotted(key, _ROWS) or st.session_state.get(rows_key) or [[None] * len(SALES_COLUMNS)] * 6
        st.session_state[rows_key] = rows
        st.session_state[f"{key}.start"] = pd.DataFrame(rows, columns=SALES_COLUMNS, dtype="str")
    hints = (
        "What the customer paid.",
        "What was sold at that price.",
        "Only for a row that is not the total of these customers: the base demand of those that it covers.",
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


def offer_to_adopt(fitted: Scenario, *, several: bool = False, held_back: bool = False) -> None:
    """The button. Once adopted, a curve counts as the user's own and no longer as an assumption."""
    in_use = fitted == workspace().scenario
    labels = ("Use these curves", "These curves are in use") if several else ("Use this curve", "This curve is in use")
    st.button(
        labels[in_use],
        type="primary",
        icon=":material/check:",
        disabled=in_use or held_back,
        on_click=_adopt,
        args=(fitted,),
    )


def _adopt(fitted: Scenario) -> None:
    current = workspace()
    old = current.scenario.pricing
    moved = (
        own
        for own in fitted.curves_in_use
        if describe_curve(fitted.pricing.curve(own)) != describe_curve(old.curve(own))
    )
    current.update(confirm(fitted, map(curve_mark, moved)), "Use fitted demand")
    current.notices.append("The fitted demand is now in use. Undo on the Plan page takes it back.")
