"""What each way of sharing prices earns, from one for everyone to one for each customer."""

import math
from functools import partial
from typing import Any

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.jobs import follow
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
from priceroute.analysis.levels import Priced
from priceroute.analysis.policies import Stage, value_of_pricing
from priceroute.analysis.pricing_value import Policy, PricingValue, level_name
from priceroute.analysis.zones import zone_prices
from priceroute.editing.work import same_inputs
from priceroute.figures.operation import level_text
from priceroute.figures.pricing_charts import gain_text, levels_chart, single_level_chart
from priceroute.files.writing.exports import EXPORTS
from priceroute.model.lines import Costing
from priceroute.model.numbers import count, money
from priceroute.workers import Job

_MOST_LISTED = 5


def show() -> None:
    effort = choose_effort()
    if heading("What is it worth to price customers differently?", "Compare policies"):
        begin("pricing", None, value_of_pricing, workspace().scenario, effort, start=last_plan())
    study = last_study("pricing")
    if study is None:
        st.info(
            f"Press **Compare policies** to set the best single {level_name(workspace().scenario)} for everyone "
            "against one for each zone, such as a type or a band of distance, and one for each customer. Depots and "
            "routes are planned afresh for each.",
            icon=":material/sell:",
        )
    elif not study.job.done:
        follow(study.job, lambda: _show_stage(study.job))
    else:
        if not _is_adopted(study):
            show_caveats(study)
        if study.job.result:
            hand_over(study.job, [(policy.scenario, policy.result) for policy in study.job.result.policies])
            known = workspace().result if study.is_current else None
            _show_value(study, study.job.result.knowing(known))
        elif not study.job.error:
            st.caption(
                "Stopped. Nothing is shown, because a policy that was hardly searched would look worse than it is."
            )


def _is_adopted(study: Study) -> bool:
    """Whether the current scenario is one of its policies."""
    policies = study.job.result.policies if study.job.result else ()
    return any(same_inputs(policy.scenario, workspace().scenario) for policy in policies)


def _show_stage(job: Job) -> None:
    stage = job.latest or Stage(0, 1, "Starting")
    show_progress(job, stage.done, stage.total, f"{stage.doing}…")


def _show_value(study: Study, value: PricingValue) -> None:
    scenario, level, policies = study.scenario, level_name(study.scenario), list(enumerate(value.policies))
    in_a_row = len(policies) if len(policies) <= 4 else math.ceil(len(policies) / 2)
    for first in range(0, len(policies), in_a_row):
        for column, (position, policy) in zip(st.columns(in_a_row), policies[first : first + in_a_row], strict=False):
            with column.container(border=True, height="stretch", gap="xsmall"):
                _show_policy(value, policy)
                if policy.result.costing:
                    _offer(study, policy, f"pricing_{position}")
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


def _show_policy(value: PricingValue, policy: Policy) -> None:
    currency, costing, plainest = policy.scenario.currency, policy.result.costing, value.policies[0]
    st.metric(plain(policy.label), plain(money(policy.result.profit, currency=currency)))
    if not costing:
        st.caption("No plan was found that meets the rules in this way.")
        return
    if policy is not plainest and (gain := gain_text(value, policy)):
        against = plainest.label.lower() if plainest.zoning else "keeping today's prices"
        st.markdown(f"**{plain(gain)}** against {against}")
    st.caption(f"{plain(_describe_levels(policy, costing))} Serves {count(len(costing.stops), 'customer')}.")


def _offer(study: Study, policy: Policy, key: str) -> None:
    current, scenario, result = workspace(), policy.scenario, policy.result
    # Today does not depend on levels or zones, so it holds for each policy for as long as nothing else has changed.
    is_current, is_in_use = study.is_current or _is_adopted(study), same_inputs(scenario, current.scenario)
    today = current.today if is_current else None
    with st.container(horizontal=True, gap="xsmall", height="stretch", vertical_alignment="bottom"):
        st.button(
            "In use" if is_in_use else "Adopt",
            icon=":material/check:",
            key=f"{key}_adopt",
            disabled=is_in_use,
            on_click=adopt,
            args=(scenario, result, policy.label),
            kwargs={"replaces_edits": not is_current},
        )
        with st.popover("Download", icon=":material/download:", key=f"{key}_download"), st.container(gap=None):
            for name, export in EXPORTS.items():
                write, file = partial(export.write, scenario, result, today), export.file_name(scenario)
                options: Any = {"key": f"{key}_{name}", "on_click": "ignore", "type": "tertiary"}
                st.download_button(export.label, write, file, export.mime, **options)


def _describe_levels(policy: Policy, costing: Costing) -> str:
    scenario, name = policy.scenario, level_name(policy.scenario)
    if policy.zoning is None:
        return "Depots and customers are still chosen afresh, so this is not what you earn today."
    zones = [(zone.zone, zone.level) for zone in zone_prices(scenario, costing) if zone.level is not None]
    if 1 < len(zones) <= _MOST_LISTED:
        return "; ".join(f"{zone}: {level_text(scenario, level)}" for zone, level in zones) + "."
    used = [level_text(scenario, level) for level in Priced.of(scenario, policy.result).levels]
    if len(used) > 1:
        return f"{name.capitalize()}s from {used[0]} to {used[-1]}" + f", in {len(zones):,} zones" * bool(zones) + "."
    return f"A {name} of {used[0]}." if used else ""
