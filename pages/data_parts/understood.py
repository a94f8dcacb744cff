"""What an import understood, at one glance."""

import datetime
from collections.abc import Callable, Sequence

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.text import plain
from priceroute.figures.charts import new_chart
from priceroute.figures.palette import GAIN
from priceroute.files.reading.draft import Draft, Sales
from priceroute.files.reading.summary import left_out, readings_of
from priceroute.model.numbers import count, in_currency
from priceroute.model.scenario import Scenario

_MOST_LEFT_OUT = 12
_ORDER = ("ledger", "customers", "segments", "depots", "vehicles", "costs", "matrix")
_TITLES = {"ledger": "Sales", "matrix": "Distances"}


def show_understood(draft: Draft, scenario: Scenario) -> None:
    """A list for each table: the user's headings, and beside each what became of it."""
    lists = []
    for view in sorted(draft.tables, key=lambda view: _ORDER.index(view.role)):
        lines = [f"{plain(heading)}&ensp;:gray[{plain(meaning)}]" for heading, meaning in readings_of(view, scenario)]
        lists += ["  \n".join([f"**{_TITLES.get(view.role, view.role.capitalize())}**", *lines])] if lines else []
    unused = left_out(draft)
    with st.container(border=bool(lists or unused), key="import_understood"):
        for start in range(0, len(lists), 2):
            for room, text in zip(st.columns(2), lists[start : start + 2], strict=False):
                room.markdown(text)
        if unused:
            more = f" and {len(unused) - _MOST_LEFT_OUT} more" * (len(unused) > _MOST_LEFT_OUT)
            st.markdown(f"**Left out**&ensp;{plain(', '.join(unused[:_MOST_LEFT_OUT]))}{more}")


def show_sales(sales: Sales, key: str, narrow: Callable[[Sequence[datetime.date]], None]) -> None:
    """For checking against the books, so the sums are to the cent."""
    sums = {"Sales": sales.revenues and sum(sales.revenues), "Margin": sales.margin}
    figures = {"Weeks": f"{sales.weeks:,}", "Lines": f"{sales.lines:,}", "Deliveries": f"{sales.deliveries:,}"}
    figures |= {name: in_currency(f"{own:,.2f}", sales.currency) for name, own in sums.items() if own is not None}
    with st.container(border=True, key="import_sales", gap="xsmall"):
        with st.container(horizontal=True, gap="medium"):
            st.date_input(
                "Dates",
                (sales.first, sales.last),
                *sales.extent,
                key=f"{key}.dates",
                on_change=lambda: narrow(st.session_state[f"{key}.dates"] or sales.extent),
                format="YYYY-MM-DD",
                width=220,
            )
            for name, text in figures.items():
                st.markdown(f":small[{name}]  \n**{plain(text)}**", width="content")
        show_chart(_by_week(sales), "import.weeks")


def show_lapsed(sales: Sales) -> None:
    with st.popover(f"The {count(len(sales.lapsed), 'account')}"):
        st.dataframe(pd.DataFrame(sales.lapsed.items(), columns=["Account", "Last delivery"]), hide_index=True)


def _by_week(sales: Sales) -> go.Figure:
    starts = [sales.first + datetime.timedelta(weeks=week) for week in range(sales.weeks)]
    chart = new_chart(150, y_title="Sales by week" if sales.revenues else "Sold by week")
    hover = "Week from %{x|%e %b %Y}: %{y:,.0f}<extra></extra>"
    return chart.add_bar(x=starts, y=sales.revenues or sales.quantities, marker_color=GAIN, hovertemplate=hover)
