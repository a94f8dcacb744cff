"""Advice: today, the best plan within what may change, the steps between them, and the doubts."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

from priceroute.analysis.effort import prepare_search
from priceroute.analysis.today.baseline import as_today, solve_today
from priceroute.analysis.today.case import Case, even_out
from priceroute.analysis.today.doubts import CODES, Doubt
from priceroute.analysis.today.scope import ASPECTS, Scope, best_changes, within_scope
from priceroute.analysis.today.steps import Step, find_steps, search_noise
from priceroute.model.costing import evaluate
from priceroute.model.errors import InputError
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some
from priceroute.solvers import check_time_limit, default_seconds, solve

_TODAY_SHARE, _PLAN_SHARE = 0.33, 0.72  # each of the time that is left


@dataclass(frozen=True, eq=False)
class Advice:
    case: Case
    today: Result
    plan: Result
    best: Result  # with the close calls taken

    @property
    def gain(self) -> float:
        return self.case.gain

    @property
    def steps(self) -> list[Step]:
        return self.case.steps

    @property
    def close_calls(self) -> list[Step]:
        return self.case.close_calls

    @property
    def doubts(self) -> list[Doubt]:
        return self.case.doubts

    @property
    def ready(self) -> bool:
        return not self.case.open_doubts

    def to_dict(self) -> dict[str, Any]:
        def listed(steps: list[Step]) -> list[dict[str, Any]]:
            return [
                {"text": s.text, "worth": s.worth, "plan": {"format": s.plan.format, **s.plan.to_dict()}} for s in steps
            ]

        return {
            "today": self.today.to_dict(),
            "plan": self.plan.to_dict(),
            "gain": self.gain,
            "steps": listed(self.steps),
            "close_calls": listed(self.close_calls),
            "doubts": [doubt._asdict() for doubt in self.doubts],
            "ready": self.ready,
        }


def advise(
    scenario: Scenario,
    may_change: str | Iterable[str] = ASPECTS,
    max_changes: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    accept: str | Iterable[str] = (),
    close_calls: bool = False,
    iterations: int | None = None,
    start: Plan | None = None,
    today: Plan | None = None,
    stop: threading.Event | None = None,
) -> Advice:
    """The time limit is for all of it, `iterations` for each search. `start` and `today` are plans to begin from."""
    scope, accepted = Scope(_words(may_change), max_changes, close_calls), frozenset(_words(accept))
    if unknown := sorted(accepted - set(CODES)):
        raise InputError(f"There is no doubt called {name_some(unknown)}; choose among {', '.join(CODES)}.")
    check_time_limit(time_limit)
    as_now = as_today(scenario)
    prepare_search(as_now)
    prepare_search(scenario)
    began, limit = perf_counter(), time_limit or (None if iterations else 2 * default_seconds(scenario))

    def seconds(share: float) -> float | None:
        return limit and max(share * (0.97 * limit - (perf_counter() - began)), 0.05)

    def search(inputs: Scenario, first: Plan | None, share: float) -> Result:
        return solve(inputs, "search", seconds(share), seed, iterations=iterations, start=first, stop=stop)

    now = solve_today(scenario, seconds(_TODAY_SHARE), seed, iterations=iterations, start=today, stop=stop)
    if not now.costing:
        raise InputError(now.message)
    allowed = within_scope(scenario, now.costing, scope)
    best = search(allowed, start or now.plan, _PLAN_SHARE if max_changes is None else _PLAN_SHARE / 2)
    if max_changes is not None and best.costing:
        free = best_changes(scenario, Case(scenario, now.costing, best.costing).actions, max_changes)
        allowed = within_scope(scenario, now.costing, scope, free)
        best = search(allowed, now.plan, _PLAN_SHARE)
    if not best.costing:
        raise InputError(f"No plan was found that keeps your rules. {best.message} {scope.describe()}".strip())
    best, now = even_out(allowed, best, now, as_now)
    assert now.costing
    target = evaluate(scenario, best.plan)

    def between(inputs: Scenario, first: Plan, left: int) -> Plan | None:
        found = search(inputs, first, 1 / max(left, 1))
        return found.plan if found.costing else None

    noise = None if close_calls else search_noise(now.costing)
    steps, close = find_steps(scenario, now.costing, target, between, noise, from_home=allowed.binds_depots)
    final = steps[-1].plan if steps else now.plan
    costing = steps[-1].shift.after if steps else evaluate(scenario, final)
    best = Result("feasible", "search", best.plan, target, None, perf_counter() - began, "")
    case = Case(scenario, now.costing, costing, now.message, (steps, close), scope, accepted)
    return Advice(case, now, replace(best, plan=final, costing=costing), best)


def _words(given: str | Iterable[str]) -> tuple[str, ...]:
    words = given.split(",") if isinstance(given, str) else given
    return tuple(word.strip().lower() for word in words if word.strip())
