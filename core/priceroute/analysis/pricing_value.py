"""What each pricing policy earns. `policies` finds it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from priceroute.analysis.comparison import best_on
from priceroute.analysis.levels import Priced
from priceroute.analysis.zones import Zoning
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario


@dataclass(frozen=True)
class Policy:
    """A scenario that states the policy, with the best plan found for it."""

    zoning: Zoning | None  # None keeps today's prices, with all else planned afresh
    scenario: Scenario
    result: Result

    @property
    def label(self) -> str:
        return f"One {level_name(self.scenario)} for {self.zoning.label}" if self.zoning else "Keep today's prices"

    def trying(self, others: Sequence[Result]) -> Self:
        """With the best of these plans that obeys it, if that earns more. They must be costed for the same inputs."""
        best = self.result
        for other in sorted(others, key=lambda other: -rank(other.profit)):
            if rank(other.profit) > rank(best.profit):
                best = best_on(self.scenario, best, [other])
        return replace(self, result=best)


@dataclass(frozen=True)
class PricingValue:
    policies: tuple[Policy, ...]  # the plainest first, and last a level for each customer
    by_levels: dict[int, Result]  # with at most so many different levels; the last may use half steps
    single_profits: dict[float, float | None]  # the profit at each single level that was tried

    @property
    def free(self) -> Policy:
        return self.policies[-1]

    def knowing(self, known: Result | None) -> Self:
        """With a plan for the same inputs that was found elsewhere, wherever that is better and allowed."""
        if not (known and known.costing):
            return self
        found = Priced.of(self.free.scenario, known)
        by_levels = {
            count: known if len(found.levels) <= count and rank(known.profit) > rank(held.profit) else held
            for count, held in self.by_levels.items()
        }
        singles = {x: max(p, known.profit, key=rank) if x in found.alone else p for x, p in self.single_profits.items()}
        policies = tuple(policy.trying([known]) for policy in self.policies)
        return replace(self, policies=policies, by_levels=by_levels, single_profits=singles)


def level_name(scenario: Scenario) -> str:
    return "price change" if scenario.pricing.price_changes else "markup"


def rank(profit: float | None) -> float:
    return -math.inf if profit is None else profit
