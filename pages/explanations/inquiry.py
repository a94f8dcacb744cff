"""The changes that a user has tried on one plan, and the buttons to try and adopt them."""

from dataclasses import dataclass, field

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.shared.jobs import drop_job, follow, start_job
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.study import adopt, same_inputs, show_progress
from priceroute.analysis.comparison import shift_between
from priceroute.analysis.reasons import Explainer
from priceroute.analysis.trials import Change, Trial, try_changes
from priceroute.figures.changes import describe_plans
from priceroute.model.numbers import money
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.workers import Job

_KEY = "why.inquiry"
_CENT = 0.005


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

    def show_better_plan(self) -> None:
        """Trying a change searches the unchanged scenario too, which may beat the plan on show."""
        best = max((trial.baseline for trial in self.trials.values()), key=lambda r: r.profit or 0, default=self.result)
        gain = shift_between(self.explainer.costing, best.costing).profit_change if best.costing else 0
        if gain > _CENT:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(
                    f"Effects are measured from a better plan found on the way, which earns {self._money(gain)} more."
                )
                if st.button("Use that plan", disabled=self._outdated):
                    workspace().keep(self.scenario, best)
                    st.rerun()

    def _money(self, value: float) -> str:
        return plain(money(value, currency=self.scenario.currency))

    @property
    def _outdated(self) -> bool:
        return not same_inputs(self.scenario, workspace().scenario)

    def _try(self, changes: list[Change]) -> None:
        known = [self.result, *(trial.baseline for trial in self.trials.values())]
        start = max(known, key=lambda result: result.profit or 0)
        self.asked, self.job = changes, start_job(_KEY, try_changes, self.scenario, start, changes)


def inquiry_for(scenario: Scenario, result: Result) -> Inquiry:
    """The same inquiry for as long as the plan stays the same, with any answers that have come in."""
    inquiry: Inquiry | None = st.session_state.get(_KEY)
    if not (inquiry and inquiry.result.plan == result.plan and same_inputs(inquiry.scenario, scenario)):
        assert result.costing
        drop_job(_KEY)
        inquiry = st.session_state[_KEY] = Inquiry(scenario, result, Explainer(scenario, result.costing))
    inquiry.busy = bool(inquiry.job and not inquiry.job.done)
    if inquiry.job and inquiry.job.result:
        inquiry.trials.update({trial.change: trial for trial in inquiry.job.result})
    return inquiry
