"""The headline figures, and the line that says what changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import streamlit as st

from pages.shared.session import workspace
from pages.shared.solves import METHODS
from pages.shared.text import plain
from priceroute.figures.changes import Headline, describe_inputs, describe_plans, headlines
from priceroute.model.lines import Costing
from priceroute.model.numbers import MISSING, count, seconds
from priceroute.model.scenario import Scenario
from priceroute.store.documents import Solved
from priceroute.store.workspace import STORED
from priceroute.workers import Job


@dataclass
class _Memory:
    origin: str
    shown: Solved | None = None
    before: Solved | None = None
    change: str = ""


def status_line(solve: Job | None, recosted: Costing | None = None) -> str:
    """Says what the figures below stand for, in Markdown."""
    current = workspace()
    if recosted:
        broken = f" They now break {count(len(recosted.violations), 'rule')}." * bool(recosted.violations)
        return f":orange-badge[Solving…] Until then, the last routes and prices are costed for the new inputs.{broken}"
    if current.result is None:
        doing = "Solving…" if solve else "Not solved."
        stale = " The figures and the map below are for the previous inputs." if current.solved else ""
        return f":orange-badge[{doing}]{stale}"
    result = current.result
    if solve and current.scenario.has_today and current.today is None:
        return ":orange-badge[Costing today…]"
    why = " [Why this plan?](#why-this-plan)" if result.costing else ""
    found = "Stored plan" if result.message == STORED else f"{METHODS[result.method].label}, {seconds(result.seconds)}"
    return f"{plain(_remember().change) or 'Move a control on the left, and the plan follows.'} :gray[{found}.]{why}"


def show_headlines(scenario: Scenario, costing: Costing | None) -> None:
    figures = headlines(scenario, costing, costing_before())
    show_metrics(figures, main="Profit", unchanged="no change" if _remember().before else None)


def costing_before() -> Costing | None:
    before = _remember().before
    return before.result.costing if before else None


def show_metrics(
    figures: Sequence[Headline], main: str, unchanged: str | None = None, since: Mapping[str, str] | None = None
) -> None:
    """`since` says, by label, what a change is measured from."""
    with st.container(key="plan_headlines"):
        for column, (label, value, change) in zip(st.columns(len(figures), gap="xsmall"), figures, strict=True):
            rise, fall = ("blue", "orange") if label == main else ("gray", "gray")
            column.metric(
                plain(label),
                plain(value),
                change.replace("−", "-") if change else unchanged if value != MISSING else None,
                delta_color="gray" if not change else rise if change.startswith("+") else fall,  # type: ignore[arg-type]
                delta_arrow="auto" if change else "off",
                delta_description=since.get(label) if since and change else None,
                border=True,
            )


def _remember() -> _Memory:
    """The plan for the inputs before these, within the same piece of work; failing that, the first for these."""
    current = workspace()
    memory: _Memory | None = st.session_state.get("plan.memory")
    if memory is None or memory.origin != current.work.origin:
        memory = st.session_state["plan.memory"] = _Memory(current.work.origin)
    now, last = current.solved if current.result else None, memory.shown
    if now and not (last and last.is_for(now.scenario) and last.result.plan == now.result.plan):
        if not (last and memory.before and last.is_for(now.scenario)):
            memory.before = last
        memory.shown, memory.change = now, _describe_change(memory.before, now) if memory.before else ""
    return memory


def _describe_change(last: Solved, now: Solved) -> str:
    cause = describe_inputs(last.scenario, now.scenario) or "A longer search"
    before, after = last.result.costing, now.result.costing
    return f"{cause}: {describe_plans(before, after)}." if before and after else f"{cause}."
