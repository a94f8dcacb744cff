"""Which parameter matters most: each is lowered and raised by the same share, one at a time."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from priceroute.analysis.effort import Effort
from priceroute.analysis.exchange import Point
from priceroute.analysis.parameters import current_value, is_count, parameters_of, tidy, vary
from priceroute.analysis.sweep import Update, solve_grid
from priceroute.model.errors import InputError
from priceroute.model.plan import Plan
from priceroute.model.scenario import Scenario


@dataclass(frozen=True)
class Arm:
    """One parameter moved one way. `change` is against the unchanged profit, and None if there is no plan."""

    value: float
    change: float | None


@dataclass(frozen=True)
class Bar:
    name: str
    lowered: Arm | None
    raised: Arm | None

    @property
    def swing(self) -> float:
        changes = [0.0, *(arm.change for arm in (self.lowered, self.raised) if arm and arm.change is not None)]
        return max(changes) - min(changes)

    @property
    def points_one_way(self) -> bool:
        """Whether the arms do not go in opposite directions."""
        low, high = ((arm.change or 0) if arm else 0 for arm in (self.lowered, self.raised))
        return low * high >= 0


def tornado(
    scenario: Scenario,
    share: float = 0.1,
    effort: Effort | None = None,
    *,
    start: Plan | None = None,
    report: Callable[[Update], None] | None = None,
    stop: threading.Event | None = None,
) -> list[Point]:
    """The unchanged point, then the moved ones. A parameter that is 0 or has no limit is left out."""
    if not 0 < share < 1:
        raise InputError(f"The change must lie between 0% and 100%, not {share:.0%}.")
    names = parameters_of(scenario)
    grid: dict[tuple[int, ...], dict[str, float]] = {(0,) * len(names): {}}
    for name in names:
        if now := current_value(scenario, name):
            for way in (-1, 1):
                value = now + way * max(round(share * now), 1) if is_count(name) else tidy(now * (1 + way * share))
                with suppress(InputError):  # a value out of range loses its arm, not the whole chart
                    vary(scenario, {name: value})
                    grid[tuple(way * (other == name) for other in names)] = {name: value}
    return solve_grid(scenario, grid, effort or Effort(), settle_depots=False, start=start, report=report, stop=stop)


def tornado_bars(scenario: Scenario, points: Sequence[Point]) -> list[Bar]:
    """The widest swing first. Empty until the unchanged point has a plan."""
    unchanged = next((point.profit for point in points if not point.values), None)
    if unchanged is None:
        return []
    arms: dict[str, dict[bool, Arm]] = {}
    for point in points:
        for name, value in point.values.items():
            is_raised = value > (current_value(scenario, name) or 0)
            arms.setdefault(name, {})[is_raised] = Arm(
                value, None if point.profit is None else point.profit - unchanged
            )
    bars = [Bar(name, pair.get(False), pair.get(True)) for name, pair in arms.items()]
    return sorted(bars, key=lambda bar: -bar.swing)
