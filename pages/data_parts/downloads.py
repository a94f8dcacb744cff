"""The Download tab. A plan is offered only with the very inputs that it was solved for."""

from functools import partial

import streamlit as st

from pages.plan_parts.advice import result_shown
from pages.plan_parts.case import case_shown
from pages.plan_parts.solving import keep_solving
from pages.shared.jobs import follow, waiting_for
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.files.writing.exports import EXPORTS
from priceroute.model.numbers import count, money
from priceroute.model.result import Result
from priceroute.workers import Job

_CONTENTS = {
    "report": "The case, the map, charts and tables in one file that opens offline. For sending on.",
    "workbook": "Summary, price list, route sheets, depots, unserved customers and inputs. It can be imported again.",
    "prices": "The price and quantity of each customer.",
    "routes": "Routes and places, for a mapping program.",
    "scenario": "All inputs. For importing again, the command line or Python.",
    "plan": "Routes, markups and the profit breakdown, for other programs.",
}
_CARDS_IN_A_ROW = 3


def show_downloads() -> None:
    current = workspace()
    scenario, result = current.scenario, _plan_to_offer()
    figures = case_shown() if result and scenario.has_today else None
    if drafts := current.work.drafts:
        st.warning(f"Downloads leave out what you typed in {count(len(drafts), 'unfinished row')}; see the tables.")

    for position, (name, export) in enumerate(EXPORTS.items()):
        if position % _CARDS_IN_A_ROW == 0:
            cards = st.columns(_CARDS_IN_A_ROW, border=True)
        with cards[position % _CARDS_IN_A_ROW]:
            st.download_button(
                export.label,
                partial(export.write, scenario, result, figures.case if figures else None),  # written on a click
                export.file_name(scenario),
                export.mime,
                disabled=export.needs_plan and result is None,
                on_click="ignore",
                icon=":material/download:",
            )
            st.caption(_CONTENTS[name])


def _plan_to_offer() -> Result | None:
    """The plan for the current inputs, with a line on how things stand. One that is out of date is solved again."""
    job, failure = keep_solving()
    current = workspace()
    is_costing_today = job and current.scenario.has_today and current.today is None
    if (result := result_shown()) and result.costing and not is_costing_today:
        served = f"{len(result.costing.stops):,} of {count(len(current.scenario.customers), 'customer')} served"
        st.success(f"The plan is up to date: profit {money(result.profit)}, {served}.", icon=":material/check:")
        return result
    if job:
        follow(job, partial(_show_wait, job))
        return None
    why = plain(failure or (result.message if result else ""))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(f"There is no plan, so downloads hold the inputs only. {why}", icon=":material/info:")
        if st.button("Go to the Plan page", icon=":material/route:"):
            st.switch_page("pages/plan.py")
    return None


def _show_wait(job: Job) -> None:
    doing = waiting_for(job) or "Solving for the current inputs…"
    st.info(f"{doing} Meanwhile, downloads hold the inputs only.", icon=":material/hourglass_top:")
