"""The plan's money by depot, route and customer."""

from typing import Any

import pandas as pd
import streamlit as st

from priceroute.figures.ledger import MONEY_COLUMNS, Ledger, Row
from priceroute.model.costing import Costing
from priceroute.model.scenario import Scenario


@st.fragment
def show_tables(scenario: Scenario, costing: Costing) -> None:
    ledger = Ledger(costing)
    tables = {
        "By depot": ledger.by_depot,
        "By route": lambda: ledger.by_route(scenario),
        "By customer": ledger.by_customer,
    }
    for tab, rows in zip(st.tabs(list(tables), key="plan.tables", on_change="rerun"), tables.values(), strict=True):
        if tab.open:
            tab.dataframe(_frame(rows()), hide_index=True, placeholder="", column_config=_formats(ledger.digits))
    st.caption(f"Each table adds up to the same sum. {ledger.equation()}.")


def _frame(rows: list[Row]) -> pd.DataFrame:
    frame = pd.DataFrame(rows).dropna(axis="columns", how="all")
    shares = [name for name in ("Markup", "Capacity used") if name in frame]
    frame[shares] = 100 * frame[shares]
    return frame[[*(name for name in frame if name not in MONEY_COLUMNS), *(n for n in MONEY_COLUMNS if n in frame)]]


def _formats(digits: int) -> dict[str, Any]:
    number = st.column_config.NumberColumn
    return {
        **dict.fromkeys((*MONEY_COLUMNS, "Price"), number(format=f"%,.{digits}f")),
        **dict.fromkeys(("Quantity", "Distance", "km"), number(format="%,.1f")),
        "Depots": number("Depot cost", format=f"%,.{digits}f"),
        "Markup": number(format="%.4g%%"),
        "Capacity used": st.column_config.ProgressColumn(format="%.0f%%", min_value=0, max_value=100),
    }
