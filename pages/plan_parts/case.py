"""The plan against today: the gain, where it comes from, what to do, and how sure it is."""

from dataclasses import replace

import streamlit as st

from pages.plan_parts.advice import advice_shown, doubts_accepted
from pages.plan_parts.headlines import costing_before, show_metrics
from pages.shared.charts import show_chart
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.analysis.today.advice import Advice
from priceroute.analysis.today.case import make_case
from priceroute.figures.case_charts import best_changes_chart, bridge_chart, profit_curve_chart
from priceroute.figures.case_figures import CaseFigures
from priceroute.figures.changes import Headline, headlines
from priceroute.figures.charts import empty_chart
from priceroute.figures.demand_chart import demand_chart
from priceroute.model.lines import Costing
from priceroute.model.numbers import MISSING
from priceroute.model.scenario import Scenario

_KEY = "plan.case"


def case_shown() -> CaseFigures | None:
    """For the plan on show. While that is out of date, so is the today that it is set against."""
    current = workspace()
    advice, accepted = advice_shown(), doubts_accepted()
    solved, (last_solved, last_today, figures) = current.solved, st.session_state.get(_KEY, (None, None, None))
    today = advice or (current.today if current.result else last_today if solved is last_solved else None)
    scenario = current.scenario if current.result or not solved else solved.scenario
    is_stale = figures and (figures.case.scenario is not scenario or figures.case.accepted != accepted)
    if solved is not last_solved or today is not last_today or is_stale:
        case = (
            today.case if isinstance(today, Advice) else make_case(scenario, solved.result if solved else None, today)
        )
        figures = case and CaseFigures(replace(case, scenario=scenario, accepted=accepted))
        st.session_state[_KEY] = (solved, today, figures)
    return figures


def show_gain(scenario: Scenario, costing: Costing | None, figures: CaseFigures | None) -> None:
    profit, served, depots, *_ = headlines(scenario, costing, figures.case.today if figures else None)
    tiles = [("Profit today", MISSING), ("Profit with the plan", profit.value), ("Gain", MISSING)]
    today, plan, gain = (Headline(*tile, None) for tile in (figures.tiles() if figures else tiles))
    share = figures.gain_share if figures and figures.gain else None
    moved = headlines(scenario, costing, costing_before())[0].change
    since = {plan.label: "on the last", **dict.fromkeys((gain.label, served.label, depots.label), "on today")}
    is_sure = not (figures and figures.warning())
    shown = [today, plan._replace(change=moved), gain._replace(change=share if is_sure else None), served, depots]
    show_metrics(shown, gain.label if is_sure else today.label, None, since)


def show_bridge_and_actions(figures: CaseFigures | None) -> None:
    st.markdown("###### From today to the plan")
    show_chart(bridge_chart(figures) if figures else empty_chart(), "plan_bridge", stretch=True)
    st.markdown("###### What to do, in order", help=f"{CaseFigures.WORTHS} The tab Actions below lists each customer.")
    with st.container(key="plan_actions"):
        if figures and figures.steps:
            rows = [(plain(text), plain(worth)) for text, worth in figures.step_rows()]
            st.markdown("| | |\n| --- | --: |\n" + "\n".join(f"| {text} | {worth} |" for text, worth in rows))
        elif figures:
            st.markdown("Nothing: today's plan is the best that was found.")
        else:
            st.caption("This needs both a plan and today's routes.")
        if figures and figures.left_out():
            st.caption(plain(figures.left_out()))


def show_evidence(figures: CaseFigures) -> None:
    guess_room, curve_room, demand_room = st.columns(3, gap="medium")
    with guess_room:
        st.markdown("###### How much rests on the elasticity")
        st.markdown(plain(figures.guess_verdict() or "No curve has one: see the tornado on the What if page."))
        if rows := figures.guess_rows():
            st.table(
                [dict(zip(figures.GUESS_HEADINGS, map(plain, row), strict=True)) for row in rows], border="horizontal"
            )
            st.caption(plain(figures.guess_footnote()))
    with curve_room:
        hint = (
            "Each customer bears its own detour, and a share of its route and its depot. Where a line falls, they lose."
        )
        st.markdown("###### Profit by customer, at full cost", help=hint)
        show_chart(profit_curve_chart(figures, 280), "plan_profit_curve")
    with demand_room:
        if len(figures.best_changes()) > 1:
            hint = "Estimated from each customer's part in its step. What may change gives a plan for so many."
            st.markdown("###### What the best few changes bring", help=hint)
            show_chart(best_changes_chart(figures, 150), "plan_best_changes")
        st.markdown("###### Demand and margin by price", help="For one unit sold today, with the controls as they are.")
        show_chart(demand_chart(workspace().scenario, 280), "plan_demand_today")
