"""The plan's actions, and its money by depot, route and customer."""

from typing import Any

import pandas as pd
import streamlit as st

from pages.shared.text import plain
from priceroute.figures.case_figures import CaseFigures
from priceroute.figures.ledger import MONEY_COLUMNS, Ledger, Row, headline_digits
from priceroute.figures.tables import PlanTable
from priceroute.model.lines import Costing
from priceroute.model.numbers import price_digits
from priceroute.model.scenario import Scenario

_ACTIONS, _AGAINST_TODAY = "Actions", "Against today"


@st.fragment
def show_tables(scenario: Scenario, costing: Costing, case: CaseFigures | None) -> None:
    ledger, prices = Ledger(costing), f"%,.{price_digits(scenario.pricing.w)}f"
    tables = {
        "By depot": ledger.by_depot,
        "By route": lambda: ledger.by_route(scenario),
        "By customer": ledger.by_customer,
    }
    names = [*[_ACTIONS] * bool(case and case.steps), *[_AGAINST_TODAY] * bool(case), *tables]
    for name, tab in zip(names, st.tabs(names, key=f"plan.tables.{len(names)}", on_change="rerun"), strict=True):
        if tab.open and case and name == _ACTIONS:
            with tab:
                _show_actions(case.written_actions(), prices)
        elif tab.open and case and name == _AGAINST_TODAY:
            right = dict.fromkeys(("Today", "Plan", "Change"), st.column_config.TextColumn(alignment="right"))
            frame = pd.DataFrame(case.lines(), columns=["Figure", *right])
            tab.dataframe(frame, hide_index=True, column_config=right, height="content", width=640)
        elif tab.open:
            formats = _formats(ledger.digits, prices)
            tab.dataframe(_frame(tables[name]()), hide_index=True, placeholder="", column_config=formats)
            equation = Ledger(costing, headline_digits(costing)).equation()
            tab.caption(f"Each table adds up to the same sum. {plain(equation)}.")


def _show_actions(table: PlanTable, prices: str) -> None:
    frame = pd.DataFrame(table.rows, columns=list(table.columns))
    patterns = {"price": prices, "change": "%+.1f%%", "number": "%,.1f"}
    formats = {name: patterns[kind] for name, kind in table.columns.items() if kind in patterns}
    if "Change" in frame:
        frame["Change"] *= 100
    columns = {name: st.column_config.NumberColumn(format=pattern) for name, pattern in formats.items()}
    columns[frame.columns[1]] = st.column_config.TextColumn(alignment="right")
    st.dataframe(frame, hide_index=True, placeholder="", column_config=columns)
    st.caption(CaseFigures.WORTHS)


def _frame(rows: list[Row]) -> pd.DataFrame:
    frame = pd.DataFrame(rows).dropna(axis="columns", how="all")
    shares = [name for name in ("Markup", "Change", "Capacity used") if name in frame]
    frame[shares] = 100 * frame[shares]
    return frame[[*(name for name in frame if name not in MONEY_COLUMNS), *(n for n in MONEY_COLUMNS if n in frame)]]


def _formats(digits: int, prices: str) -> dict[str, Any]:
    number = st.column_config.NumberColumn
    return {
        **dict.fromkeys(MONEY_COLUMNS, number(format=f"%,.{digits}f")),
        **dict.fromkeys(("Price", "Price today"), number(format=prices)),
        **dict.fromkeys(("Quantity", "Distance", "km", "mi"), number(format="%,.1f")),
        "Depots": number("Depot cost", format=f"%,.{digits}f"),
        "Markup": number(format="%.4g%%"),
        "Change": number(format="%+.1f%%"),
        "Capacity used": st.column_config.ProgressColumn(format="%.0f%%", min_value=0, max_value=100),
    }
