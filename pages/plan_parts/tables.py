"""The plan's actions, and its money by depot, route and customer."""

from typing import Any

import pandas as pd
import streamlit as st

from pages.shared.text import plain
from priceroute.figures.case_figures import CaseFigures
from priceroute.figures.ledger import MONEY_COLUMNS, Ledger, Row, headline_digits
from priceroute.figures.operation import tables_in_use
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
    rules = tables_in_use(scenario)
    names = [*[_ACTIONS] * bool(case and case.steps), *[_AGAINST_TODAY] * bool(case), *tables, *rules]
    for name, tab in zip(
        names, st.tabs(names, key=f"plan.tables.{len(names) - len(rules)}", on_change="rerun"), strict=True
    ):
        if tab.open and case and name == _ACTIONS:
            with tab:
                _show_table(case.written_actions(), prices)
                st.caption(CaseFigures.WORTHS)
        elif tab.open and name in rules:
            with tab:
                _show_table(rules[name](scenario, costing).trimmed(), prices)
        elif tab.open and case and name == _AGAINST_TODAY:
            right = dict.fromkeys(("Today", "Plan", "Change"), st.column_config.TextColumn(alignment="right"))
            frame = pd.DataFrame(case.lines(), columns=["Figure", *right])
            tab.dataframe(frame, hide_index=True, column_config=right, height="content", width=640)
        elif tab.open:
            formats = _formats(ledger.digits, prices)
            tab.dataframe(_frame(tables[name]()), hide_index=True, placeholder="", column_config=formats)
            equation = Ledger(costing, headline_digits(costing)).equation()
            week = costing.week
            mean = f" Money is for one {week.noun}: the mean of {week.cycle}." * (week.cycle > 1)
            tab.caption(f"Each table adds up to the same sum. {plain(equation)}.{mean}")


def _show_table(table: PlanTable, prices: str) -> None:
    frame = pd.DataFrame(table.rows, columns=list(table.columns))
    patterns = {"price": prices, "money": "%,.2f", "number": "%,.1f", "change": "%+.1f%%", "percent": "%.4g%%"}
    columns = {}
    for name, kind in table.columns.items():
        if kind in ("change", "percent"):
            frame[name] *= 100
        if kind in patterns:
            columns[name] = st.column_config.NumberColumn(format=patterns[kind])
        elif kind == "written":
            columns[name] = st.column_config.TextColumn(alignment="right")
    st.dataframe(frame, hide_index=True, placeholder="", column_config=columns)


def _frame(rows: list[Row]) -> pd.DataFrame:
    frame = pd.DataFrame(rows).dropna(axis="columns", how="all")
    shares = [name for name in ("Markup", "Change", "Capacity used") if name in frame]
    frame[shares] = 100 * frame[shares]
    return frame[[*(name for name in frame if name not in MONEY_COLUMNS), *(n for n in MONEY_COLUMNS if n in frame)]]


def _formats(digits: int, prices: str) -> dict[str, Any]:
    number = st.column_config.NumberColumn
    time = st.column_config.TextColumn(help="Hours and minutes since leaving the depot.", alignment="right")
    return {
        **dict.fromkeys(MONEY_COLUMNS, number(format=f"%,.{digits}f")),
        **dict.fromkeys(("Price", "Price today"), number(format=prices)),
        **dict.fromkeys(("Quantity", "Distance", "km", "mi"), number(format="%,.1f")),
        "Depots": number("Depot cost", format=f"%,.{digits}f"),
        "Markup": number(format="%.4g%%"),
        "Change": number(format="%+.1f%%"),
        "Time": number("Time cost", format=f"%,.{digits}f"),
        "Capacity used": st.column_config.ProgressColumn(format="%.0f%%", min_value=0, max_value=100, width=110),
        **dict.fromkeys(("Leaves", "Arrives"), st.column_config.TextColumn(alignment="right")),
        **dict.fromkeys(("Duration", "Arrives after"), time),
    }
