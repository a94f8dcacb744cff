"""What each pricing policy earns. `policies` finds it."""

import math
from dataclasses import dataclass, replace
from typing import Self

from priceroute.analysis.levels import Priced
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario


@dataclass(frozen=True)
class PricingValue:
    unchanged: Result | None  # at today's prices, with all else planned afresh; None if they are not on offer
    single: Result
    by_segment: Result
    by_customer: Result
    by_levels: dict[int, Result]  # with at most so many different levels; the last may use half steps
    single_profits: dict[float, float | None]  # the profit at each single level that was tried

    def gain(self, policy: Result) -> float | None:
        """What a policy earns over the plainest one."""
        plainest = (self.unchanged or self.single).profit
        return None if policy.profit is None or plainest is None else policy.profit - plainest

    def knowing(self, scenario: Scenario, known: Result | None) -> Self:
        """With a plan for the same scenario that was found elsewhere, wherever that is better and allowed."""
        if not (known and known.costing):
            return self
        found = Priced.of(scenario, known)

        def best(held: Result, obeys: bool = True) -> Result:
            return known if obeys and rank(known.profit) > rank(held.profit) else held

        singles = {x: max(p, known.profit, key=rank) if x in found.alone else p for x, p in self.single_profits.items()}
        return replace(
            self,
            unchanged=self.unchanged and best(self.unchanged, 0 in found.alone),
            single=best(self.single, bool(found.alone)),
            by_segment=best(self.by_segment, found.is_by_segment),
            by_customer=best(self.by_customer),
            by_levels={count: best(held, len(found.levels) <= count) for count, held in self.by_levels.items()},
            single_profits=singles,
        )


def level_name(scenario: Scenario) -> str:
    return "price change" if scenario.pricing.price_changes else "markup"


def rank(profit: float | None) -> float:
    return -math.inf if profit is None else profit
