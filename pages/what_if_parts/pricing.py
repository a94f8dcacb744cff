"""One markup or price change for everyone, against one for each segment, against one for each customer."""

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.jobs import follow
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.study import (
    begin,
    choose_effort,
    hand_over,
    heading,
    last_plan,
    last_study,
    show_caveats,
    show_progress,
)
from priceroute.analysis.levels import Priced
from priceroute.analysis.policies import Stage, value_of_pricing
from priceroute.analysis.pricing_value import PricingValue, level_name
from priceroute.figures.operation import level_text
from priceroute.figures.pricing_charts import levels_chart, single_level_chart
from priceroute.model.numbers import count, money
from priceroute.model.scenario import Scenario
from priceroute.workers import Job


def show() -> None:
    effort = choose_effort()
    if heading("What is it worth to price customers differently?", "Compare policies"):
        begin("pricing", None, value_of_pricing, workspace().scenario, effort, start=last_plan())
    study = last_study("pricing")
    if study is None:
        st.info(
            f"Press **Compare policies** to set the best single {level_name(workspace().scenario)} for everyone "
            "against one for each segment and one for each customer. Depots and routes are planned afresh for each.",
            icon=":material/sell:",
        )
    elif not study.job.done:
        follow(study.job, lambda: _show_stage(study.job))
    else:
        show_caveats(study)
        if study.job.result:
            hand_over(study.job, [(study.scenario, study.job.result.by_customer)])
            known = workspace().result if study.is_current else None
            _show_value(study.scenario, study.job.result.knowing(study.scenario, known))
        elif not study.job.error:
            st.caption(
                "Stopped. Nothing is shown, because a policy that was hardly searched would look worse than it is."
            )


def _show_stage(job: Job) -> None:
    stage = job.latest or Stage(0, 1, "Starting")
    show_progress(job, stage.done, stage.total, f"{stage.doing}…")


def _show_value(scenario: Scenario, value: PricingValue) -> None:
    level, currency = level_name(scenario), scenario.currency
    policies = {
        **({"Keep today's prices": (value.unchanged, _no_change)} if value.unchanged else {}),
        f"One {level} for everyone": (value.single, _level_range),
        "One for each segment": (value.by_segment, _segment_levels),
        "One for each customer": (value.by_customer, _level_range),
    }
    plainest = "keeping today's prices" if value.unchanged else f"one {level} for everyone"
    for position, (column, name) in enumerate(zip(st.columns(len(policies)), policies, strict=True)):
        result, describe = policies[name]
        with column.container(border=True, height="stretch"):
            st.metric(name, plain(money(result.profit, currency=currency)))
            if not result.costing:
                st.caption("No plan was found that meets the rules in this way.")
                continue
            gain = value.gain(result)
            if position and gain is not None:
                st.markdown(f"**{plain(money(gain, signed=True, currency=currency))}** against {plainest}")
            prices = describe(scenario, Priced.of(scenario, result))
            st.caption(f"{plain(prices)} Serves {count(len(result.costing.stops), 'customer')}.")
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown(f"**Profit at each single {level}**")
        show_chart(single_level_chart(scenario, value), "pricing.single")
    with right:
        st.markdown("**Profit against the number of levels**")
        show_chart(levels_chart(scenario, value), "pricing.levels")
    st.caption(
        f"All profits are the best found, not proven. {level.capitalize()}s come from your own levels; “half steps” "
        "adds one between each two, so it may earn more than your plan. Locked markups stay locked under every policy."
    )


def _no_change(scenario: Scenario, priced: Priced) -> str:
    return "Depots and customers are still chosen afresh, so this is not what you earn today."


def _level_range(scenario: Scenario, priced: Priced) -> str:
    used, name = [level_text(scenario, level) for level in priced.levels], level_name(scenario)
    if len(used) > 1:
        return f"{name.capitalize()}s from {used[0]} to {used[-1]}."
    return f"A {name} of {used[0]}." if used else ""


def _segment_levels(scenario: Scenario, priced: Priced) -> str:
    if len(scenario.curves_in_use) < 2:
        return f"All customers are in one segment, so this is the same as one {level_name(scenario)} for everyone."
    charged = sorted(priced.prices.items(), key=lambda item: (item[0] is None, item[1]))
    prices = [f"{level_text(scenario, level)} for {segment or 'the rest'}" for segment, level in charged]
    return f"{', '.join(prices)}." if prices else ""
