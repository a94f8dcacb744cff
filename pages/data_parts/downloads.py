"""The Download tab. A plan is offered only with the very inputs that it was solved for."""

from functools import partial

import streamlit as st

from pages.shared.session import workspace
from priceroute.files.exports import EXPORTS
from priceroute.model.numbers import count, money

_CONTENTS = {
    "report": "The map, charts and tables in one file that opens offline. For sending on.",
    "workbook": "Summary, price list, route sheets, depots, unserved customers and inputs. It can be imported again.",
    "prices": "The markup, price and quantity of each customer.",
    "routes": "Routes and places, for a mapping program.",
    "scenario": "All inputs. For importing again, the command line or Python.",
    "plan": "Routes, markups and the profit breakdown, for other programs.",
}
_CARDS_IN_A_ROW = 3


def show_downloads() -> None:
    current = workspace()
    scenario, result = current.scenario, current.result
    if result and result.costing:
        served = f"{len(result.costing.stops):,} of {count(len(scenario.customers), 'customer')} served"
        st.success(f"The plan is up to date: profit {money(result.profit)}, {served}.", icon=":material/check:")
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(f"{_why_no_plan()} Until then, downloads hold the inputs only.", icon=":material/info:")
            if st.button("Solve on the Plan page", icon=":material/route:"):
                st.switch_page("pages/plan.py")
        result = None
    if drafts := current.work.drafts:
        st.warning(f"Downloads leave out what you typed in {count(len(drafts), 'unfinished row')}; see the tables.")

    for position, (name, export) in enumerate(EXPORTS.items()):
        if position % _CARDS_IN_A_ROW == 0:
            cards = st.columns(_CARDS_IN_A_ROW, border=True)
        with cards[position % _CARDS_IN_A_ROW]:
            st.download_button(
                export.label,
                partial(export.write, scenario, result),  # written on a click, not on every run
                export.file_name(scenario),
                export.mime,
                disabled=export.needs_plan and result is None,
                on_click="ignore",
                icon=":material/download:",
            )
            st.caption(_CONTENTS[name])


def _why_no_plan() -> str:
    current = workspace()
    if current.result:
        return "No plan was found for these inputs; the Plan page says why, so that you can mend it."
    if current.solved:
        return "The inputs have changed since the last plan, so solve again first."
    return "There is no plan yet, so solve first."
