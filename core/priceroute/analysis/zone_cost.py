"""What it costs to share prices within zones: the best plan found without that rule, against the best with it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from priceroute.analysis.comparison import best_on
from priceroute.analysis.effort import Effort
from priceroute.analysis.pricing_value import rank
from priceroute.analysis.zones import EACH_CUSTOMER, zoned
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

_LEAST_NOISE = 0.002  # of margin plus costs: short searches from one plan can agree and still both fall this short


@dataclass(frozen=True)
class ZoneCost:
    tied: Result
    free: Result  # for the scenario without zones
    noise: float  # how far searches of one scenario ended apart

    @property
    def amount(self) -> float | None:
        """Never negative, since a plan with zones is also one without. None unless both have a plan."""
        tied, free = self.tied.profit, self.free.profit
        return None if tied is None or free is None else max(free - tied, 0)

    def against(self, known: Result) -> Self:
        """Measured from a plan with the zones that was found elsewhere, if that is better."""
        return replace(self, tied=max(self.tied, known, key=lambda result: rank(result.profit)))


def weigh_zones(
    scenario: Scenario,
    result: Result,
    known_free: Result | None = None,
    effort: Effort | None = None,
    *,
    report: Callable[[Any], None] | None = None,
    stop: threading.Event | None = None,
) -> ZoneCost | None:
    """None if stopped. Each side is searched from the other's plan, so that luck is not put down to the rule."""
    effort, free = effort or Effort(), zoned(scenario, EACH_CUSTOMER)
    first = effort.search(free, (known_free or result).plan, stop, share=0.5)
    cases = [(free, result.plan), (scenario, first.plan)]
    second, again = replace(effort, seed=effort.seed + 1).search_all(cases, stop, share=0.5)
    if stop and stop.is_set():
        return None
    tied = best_on(scenario, result, [again, first, second])
    best = best_on(free, known_free or first, [first, second, tied])
    turnover = best.costing and abs(best.costing.margin) + best.costing.margin - best.costing.profit
    profits = ((first.profit, second.profit), (tied.profit, result.profit))
    apart = [abs(one - other) for one, other in profits if one is not None and other is not None]
    return ZoneCost(tied, best, max([*apart, _LEAST_NOISE * (turnover or 0)]))
