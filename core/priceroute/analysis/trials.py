"""What one change would do, found by solving again: serve a customer anyway, force a depot, widen a window."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

from priceroute.analysis.comparison import Shift, best_on, shift_between
from priceroute.analysis.effort import Effort
from priceroute.analysis.kinds import kind_named, kind_names, with_kind
from priceroute.analysis.pricing_value import rank
from priceroute.model.places import Place
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers import default_threads

Action = Literal["serve", "open", "close", "add_vehicle", "widen_window", "drop_window"]
WIDER = 60  # minutes, half on each side


@dataclass(frozen=True)
class Change:
    action: Action
    place: str = ""  # the id of the customer or the depot; or the kind of vehicle, where there are several

    def apply(self, scenario: Scenario) -> Scenario:
        if self.action == "add_vehicle":
            vehicles = kind_named(scenario, self.place).vehicles
            return with_kind(scenario, self.place, vehicles=None if vehicles is None else vehicles + 1)
        table = "depots" if self.action in ("open", "close") else "customers"
        return scenario.replace(
            **{table: [self._changed(p) if p.id == self.place else p for p in getattr(scenario, table)]}
        )

    def _changed(self, place: Any) -> Place:
        if self.action == "drop_window":
            return place.replace(window=None)
        if self.action == "widen_window":
            opens = max(place.window[0] - WIDER / 2, 0)
            return place.replace(window=(opens, opens + place.window[1] - place.window[0] + WIDER))
        if self.action == "serve":
            return place.replace(status="serve")
        return place.with_status("closed" if self.action == "close" else "open")


@dataclass(frozen=True)
class Trial:
    """`shift` is None without a plan. It is measured from `baseline`: the best plan known without the change."""

    change: Change
    result: Result
    baseline: Result
    shift: Shift | None

    @classmethod
    def of(
        cls, change: Change, changed: Scenario, own: Result, baseline: Result, others: Sequence[Result] = ()
    ) -> Self:
        best = best_on(changed, own, [baseline, *others])
        shift = shift_between(baseline.costing, best.costing) if baseline.costing and best.costing else None
        return cls(change, best, baseline, shift)

    def against(self, scenario: Scenario, known: Result) -> Self:
        """Measured from a plan for the unchanged scenario, if that beats the baseline."""
        if known.profit is None or (self.baseline.profit is not None and known.profit <= self.baseline.profit):
            return self
        return self.of(self.change, self.change.apply(scenario), self.result, known)


def depot_and_fleet_changes(scenario: Scenario, result: Result) -> list[Change]:
    """One more vehicle of each kind that is limited, then the opposite of what the plan does with each depot."""
    lines = result.costing.depots if result.costing else ()
    fleet = [Change("add_vehicle", k) for k in kind_names(scenario) if kind_named(scenario, k).vehicles is not None]
    return [*fleet, *(Change("close" if line.is_open else "open", line.depot.id) for line in lines)]


def try_changes(
    scenario: Scenario,
    result: Result,
    changes: Sequence[Change],
    effort: Effort | None = None,
    *,
    report: Callable[[int], None] | None = None,
    stop: threading.Event | None = None,
) -> list[Trial]:
    """Solve each change by itself; `report` gets the number done. After a stop, those that were finished.

    The unchanged scenario is searched as well, and plans are tried both ways, so that the search's luck is not taken
    for the change's effect: a new rule never shows a gain, and one more vehicle never shows a loss.
    """
    effort, stop = effort or Effort(), stop or threading.Event()
    scenarios = [scenario, *(change.apply(scenario) for change in changes)]
    found: list[Result] = []
    for first in range(0, len(scenarios), default_threads()):
        batch = effort.search_all([(each, result.plan) for each in scenarios[first : first + default_threads()]], stop)
        if stop.is_set():
            break
        found += batch
        if report:
            report(len(found) - 1)
    known = best_on(scenario, result, found)
    # A plan that needs its change may still owe a part of its gain to luck, which the unchanged scenario can have too.
    lucky = [
        (scenario, own.plan) for own in found[1:] if rank(own.profit) > rank(known.profit) and scenario.needs_schedule
    ]
    found += [] if stop.is_set() else effort.search_all(lucky, stop)
    baseline = best_on(scenario, known, found)
    tried = zip(changes, scenarios[1:], found[1:], strict=False)
    return [Trial.of(change, changed, own, baseline, found) for change, changed, own in tried]
