"""Where a new depot should go."""

import math
from statistics import median_low

import streamlit as st

from pages.shared.jobs import follow
from pages.shared.maps import show_map
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.study import (
    Study,
    adopt,
    begin,
    choose_effort,
    hand_over,
    heading,
    last_plan,
    last_study,
    show_caveats,
    show_progress,
)
from priceroute.analysis.effort import Effort, default_seconds
from priceroute.analysis.sites.places import Terms, usual_fixed_cost, usual_unit_cost
from priceroute.analysis.sites.proposals import MOST_SITES, Proposal, SiteStudy, propose_sites, usual_seconds
from priceroute.figures.plan_drawing import draw_plan
from priceroute.figures.site_figures import draw_sites, sites_table, sites_verdict
from priceroute.model.assumptions import assume, place_mark
from priceroute.model.numbers import count, money, number, price
from priceroute.model.scenario import Scenario


def show() -> None:
    scenario = workspace().scenario
    settings = terms, most = _ask(scenario)
    thoroughness = (choose_effort().seconds or 0) / default_seconds(scenario)
    seconds = thoroughness * usual_seconds(scenario)
    if heading("Where should a new depot go?", "Find sites", disabled=not scenario.customers):
        begin("sites", settings, propose_sites, scenario, terms, most, Effort(2 * seconds), start=last_plan())
    study = last_study("sites")
    if study is None:
        st.info(
            "Say on the left what a new depot would cost and hold, and press **Find sites**. Places all over the map "
            f"are judged by the profit of full plans, in which present depots may close. It takes {seconds:.0f} s.",
            icon=":material/add_location_alt:",
        )
    elif not study.job.done:
        follow(study.job, lambda: _show_wait(study))
    else:
        show_caveats(study, settings)
        if found := study.job.result or study.job.latest:
            hand_over(study.job, [(study.scenario, found.proposals[0].result)])
            _show_found(study, found)


def _ask(scenario: Scenario) -> tuple[Terms, int]:
    """The boxes start from the middle of the present depots."""
    cost = usual_fixed_cost(scenario)
    room = median_low([math.inf if d.capacity is None else d.capacity for d in scenario.depots] or [math.inf])
    key = f"sites.{workspace().work.origin}"
    box = {"min_value": 0.0, "max_value": 1e15, "step": 10.0, "format": "%g", "persist_state": "session"}
    with st.sidebar:
        cost = st.number_input("Fixed cost of a new depot", value=float(cost), key=f"{key}.cost", **box)  # type: ignore[call-overload]
        is_limited = st.toggle("It has a capacity", room < math.inf, key=f"{key}.limited", persist_state="session")
        usual = room if room < math.inf else max(fleet.capacity for fleet in scenario.fleets)
        capacity = st.number_input("Capacity", value=float(usual), key=f"{key}.room", **box) if is_limited else None  # type: ignore[call-overload]
        handling = None
        if any(depot.unit_cost for depot in scenario.depots):
            label, usual = "Handling cost for each unit", float(usual_unit_cost(scenario))
            handling = st.number_input(label, value=usual, key=f"{key}.handling", **box | {"step": 0.1})  # type: ignore[call-overload]
        most = st.slider("At most this many", 1, MOST_SITES, 2, key="sites.count", persist_state="session")
    return Terms(cost, capacity, handling or None), most


def _marked(proposal: Proposal, study: Study) -> Scenario:
    """A cost that was left as the box began is still nobody's own."""
    usual = usual_fixed_cost(study.scenario)
    return assume(proposal.scenario, [place_mark("depots", d.id) for d in proposal.depots if d.fixed_cost == usual])


def _show_wait(study: Study) -> None:
    most, done = study.settings[1], len(study.job.reports)
    doing = f"Looking for site {done} of up to {most}…" if done else "Searching without a new depot…"
    show_progress(study.job, done, most + 1, doing)


def _show_found(study: Study, found: SiteStudy) -> None:
    terms, table = study.settings[0], sites_table(found)
    room = "" if terms.capacity is None else f" and holds {number(terms.capacity)}"
    currency = study.scenario.currency
    handling = f" plus {price(terms.unit_cost, currency=currency)} a unit" if terms.unit_cost else ""
    each = f"Each costs {money(terms.fixed_cost, currency=currency)}{handling}{room}."
    st.markdown(f"**{plain(sites_verdict(found))}** {plain(each)}")
    rows = [dict(zip(map(plain, table.columns), map(plain, row), strict=True)) for row in table.written_rows()]
    st.table(rows, border="horizontal")
    counts = [number for number, proposal in enumerate(found.proposals) if number and proposal.result.costing]
    if not counts:
        return
    place_room, plan_room = st.columns(2)
    with place_room:
        hint = "Each address has the best of the plans tried, with its new depot moved there. A search might add more."
        st.container(height=40, border=False).markdown("**How much the place matters**", help=hint)
        show_map(draw_sites(found), "sites.places", height=380)
    with plan_room:
        with st.container(horizontal=True, vertical_alignment="center"):
            chosen = st.segmented_control(
                "Plan with",
                counts,
                default=len(found.best.sites) or counts[0],
                required=True,
                format_func=lambda sites: f"{sites} new",
                label_visibility="collapsed",
                key=f"sites.shown.{id(study)}",
            )
            proposal = found.proposals[chosen]
            if st.button("Adopt", icon=":material/check:", help="Adds these sites to your depots, with this plan."):
                label = count(chosen, "new depot")
                adopt(_marked(proposal, study), proposal.result, label, replaces_edits=not study.is_current)
                st.switch_page("pages/plan.py")
        show_map(draw_plan(proposal.scenario, proposal.result.costing), "sites.plan", height=380)
