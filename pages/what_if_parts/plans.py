"""Plans for the tabs that need them: stored ones where they exist, else solved in a worker."""

from collections.abc import Sequence

import streamlit as st

from pages.shared.jobs import follow
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.study import begin, hand_over, last_study, show_progress
from priceroute.analysis.comparison import solve_alike
from priceroute.analysis.effort import Effort
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario


def results_for(
    name: str, cases: Sequence[tuple[Scenario, Result | None]], effort: Effort | None = None, *, again: bool = False
) -> list[Result] | None:
    """A result for each case. None while they are being solved, which the page then shows."""
    inputs = _inputs(cases)
    study, known = last_study(name), [result for _, result in cases if result]
    if again or not study or study.settings != inputs:
        if len(known) == len(cases) and not again:
            return known
        study = begin(name, inputs, solve_alike, cases, effort)
    job = study.job
    if not job.done:
        follow(job, lambda: show_progress(job, 0, 1, "Solving…"))
    elif job.state == "finished":
        if hand_over(job, zip((scenario for scenario, _ in cases), job.result, strict=True)):
            # The current scenario has taken a plan found here, which must not count as a change of the cases.
            kept = [
                (scenario, workspace().result if scenario is workspace().scenario else old) for scenario, old in cases
            ]
            study.settings[:] = _inputs(kept)
        return job.result
    elif len(known) == len(cases):
        return known
    else:
        st.warning(plain(job.error or "Solving was stopped."))
        if st.button("Try again"):
            begin(name, inputs, solve_alike, cases, effort)
            st.rerun()
    return None


def _inputs(cases: Sequence[tuple[Scenario, Result | None]]) -> list[tuple[str, float | None]]:
    return [(scenario.fingerprint(), result.profit if result else None) for scenario, result in cases]
