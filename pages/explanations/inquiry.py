"""The changes that a user has tried on one scenario, and the buttons to try and adopt them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.shared.jobs import drop_job, follow, start_job
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.study import adopt, hand_over, same_inputs, show_progress
from priceroute.analysis.reasons import Explainer
from priceroute.analysis.trials import Change, Trial, try_changes
from priceroute.figures.changes import describe_plans
from priceroute.model.numbers import money
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.workers import Job

_KEY = "why.inquiry"


@dataclass
class Inquiry:
    scenario: Scenario
    result: Result
    explainer: Explainer
    trials: dict[Change, Trial] = field(default_factory=dict)
    asked: list[Change] = field(default_factory=list)  # what `job` works on
    job: Job | None = None
    busy: bool = False  # as seen once at the start of a run, so that all rows agree and no answer is missed

    def offer(self, change: Change, button: str, label: str, text: DeltaGenerator, action: DeltaGenerator) -> None:
        """In one row: the button that tries a change, then its progress, then its outcome and a button to adopt it."""
        trial, job, key = self.trials.get(change), self.job, f"why.{change.action}.{change.place}"
        if job and self.busy and self.asked == [change]:
            with text:
                follow(job, lambda: show_progress(job, 0, 1, "Solving again…"))
        elif trial is None:
            action.button(button, key=key, width="stretch", on_click=self._try, args=([change],), disabled=self.busy)
            if job and job.error and change in self.asked:
                text.error(plain(job.error))
        elif trial.shift is None:
            text.markdown(f"↳ {plain(label)}: **no plan found**. {plain(trial.result.message)}")
        else:
            effect = trial.shift.profit_change
            verdict = f"profit {'rises' if effect > 0 else 'falls'} by {self._money(abs(effect))}"
            verdict = verdict if abs(effect) > 1e-9 else "makes no difference"
            text.markdown(
                f"↳ {plain(label)}: **{verdict}** ({plain(describe_plans(trial.shift.before, trial.shift.after))})."
            )
            if action.button(
                "Adopt", key=f"{key}.adopt", icon=":material/check:", width="stretch", disabled=self._outdated
            ):
                adopt(change.apply(self.scenario), trial.result, label)
                st.rerun()

    def offer_all(self, changes: list[Change]) -> None:
        job, untried = self.job, [change for change in changes if change not in self.trials]
        if job and self.busy and len(self.asked) > 1:
            follow(job, lambda: show_progress(job, job.latest or 0, len(self.asked), "Solving each change…"))
        elif len(untried) > 1:
            st.button("Work out all of these", type="primary", on_click=self._try, args=(untried,), disabled=self.busy)

    def _money(self, value: float) -> str:
        return plain(money(value, currency=self.scenario.currency))

    @property
    def _outdated(self) -> bool:
        return not same_inputs(self.scenario, workspace().scenario)

    def _try(self, changes: list[Change]) -> None:
        self.asked, self.job = changes, start_job(_KEY, try_changes, self.scenario, self.result, changes)


def inquiry_for(scenario: Scenario, result: Result) -> Inquiry:
    """The same inquiry for as long as the inputs stay the same, with any answers that have come in."""
    assert result.costing
    inquiry: Inquiry | None = st.session_state.get(_KEY)
    if not (inquiry and same_inputs(inquiry.scenario, scenario)):
        drop_job(_KEY)
        inquiry = st.session_state[_KEY] = Inquiry(scenario, result, Explainer(scenario, result.costing))
    elif inquiry.result.plan != result.plan or inquiry.scenario.currency != scenario.currency:
        inquiry.explainer = Explainer(scenario, result.costing)
    inquiry.scenario, inquiry.result, job = scenario, result, inquiry.job
    inquiry.busy = bool(job and not job.done)
    if job and not inquiry.busy and job.result:
        inquiry.trials = {trial.change: trial for trial in job.result} | inquiry.trials
        if hand_over(job, _plans_of(scenario, job.result)):
            workspace().notices.append("Trying that change also found a better plan for your inputs as they are.")
            st.rerun()
    inquiry.trials = {change: trial.against(scenario, result) for change, trial in inquiry.trials.items()}
    return inquiry


def _plans_of(scenario: Scenario, trials: list[Trial]) -> Iterator[tuple[Scenario, Result]]:
    for trial in trials:
        yield trial.change.apply(scenario), trial.result
    yield scenario, trials[0].baseline
