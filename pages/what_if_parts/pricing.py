"""One markup for everyone, against one for each segment, against one for each customer."""

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.jobs import follow
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.study import begin, choose_effort, heading, last_plan, last_study, show_caveats, show_progress
from priceroute.analysis.policies import PricingValue, Stage, markups_used, segment_markups, value_of_pricing
from priceroute.figures.pricing_charts import levels_chart, single_markup_chart
from priceroute.model.numbers import count, money, number, percent
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.workers import Job


def show() -> None:
    effort = choose_effort()
    if heading("What is it worth to price customers differently?", "Compare policies"):
        begin("pricing", None, value_of_pricing, workspace().scenario, effort, start=last_plan())
    study = last_study("pricing")
    if study is None:
        st.info(
            "Press **Compare policies** to set the best single markup for everyone against one for each segment and "
            "one for each customer. Depots and routes are planned afresh for each.",
            icon=":material/sell:",
        )
    elif not study.job.done:
        follow(study.job, lambda: _show_stage(study.job))
    else:
        show_caveats(study)
        if study.job.result:
            _show_value(study.scenario, study.job.result)
        elif not study.job.error:
            st.caption(
                "Stopped. Nothing is shown, because a policy that was hardly searched would look worse than it is."
            )


def _show_stage(job: Job) -> None:
    stage = job.latest or Stage(0, 1, "Starting")
    show_progress(job, stage.done, stage.total, f"{stage.doing}…")


def _show_value(scenario: Scenario, value: PricingValue) -> None:
    policies = {
        "One markup for everyone": (value.single, _markup_range(value.single)),
        "One for each segment": (value.by_segment, _segment_prices(scenario, value.by_segment)),
        "One for each customer": (value.by_customer, _markup_range(value.by_customer)),
    }
    for position, (column, (name, (result, prices))) in enumerate(zip(st.columns(3), policies.items(), strict=True)):
        with column.container(border=True, height="stretch"):
            st.metric(name, money(result.profit))
            if not result.costing:
                st.caption("No plan was found that meets the rules in this way.")
                continue
            gain = value.gain(result)
            if position and gain is not None:
                st.markdown(f"**{number(gain, signed=True)}** against one markup for everyone")
            st.caption(f"{plain(prices)} Serves {count(len(result.costing.stops), 'customer')}.")
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**Profit at each single markup**")
        show_chart(single_markup_chart(value), "pricing.single")
    with right:
        st.markdown("**Profit against the number of levels**")
        show_chart(levels_chart(value, len(set(scenario.pricing.markups))), "pricing.levels")
    st.caption(
        "All profits are the best found, not proven. Markups come from your own levels; “half steps” adds one between "
        "each two. Locked markups stay locked under every policy."
    )


def _markup_range(result: Result) -> str:
    used = markups_used(result)
    if len(used) > 1:
        return f"Markups from {percent(used[0])} to {percent(used[-1])}."
    return f"A markup of {percent(used[0])}." if used else ""


def _segment_prices(scenario: Scenario, result: Result) -> str:
    if len(scenario.curves_in_use) < 2:
        return "All customers are in one segment, so this is the same as one markup for everyone."
    charged = sorted(segment_markups(result).items(), key=lambda item: (item[0] is None, min(item[1])))
    prices = [f"{percent(min(used))} for {segment or 'the rest'}" for segment, used in charged]
    return f"{', '.join(prices)}." if prices else ""
