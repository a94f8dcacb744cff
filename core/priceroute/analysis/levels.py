"""Which of a scenario's levels a plan charges. With a price step, several levels can give a customer one price."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from priceroute.model.lines import StopLine
from priceroute.model.result import Result
from priceroute.model.rules import TOLERANCE
from priceroute.model.scenario import Scenario


class Charge(NamedTuple):
    """A stop whose markup is not locked, with the levels that give its price, lowest first."""

    stop: StopLine
    levels: tuple[float, ...]

    @property
    def level(self) -> float:
        return min(self.levels, key=abs)


def charges(scenario: Scenario, result: Result) -> list[Charge]:
    """The plan must be valid for the scenario."""
    pricing, levels, found = scenario.pricing, tuple(sorted(set(scenario.pricing.levels))), []
    for stop in result.costing.stops if result.costing else ():
        if not stop.customer.is_locked:
            markup = partial(pricing.markup_for, stop.customer)
            first = bisect_left(levels, stop.markup - TOLERANCE, key=markup)
            found.append(Charge(stop, levels[first : bisect_right(levels, stop.markup + TOLERANCE, key=markup)]))
    return found


def fewest_levels(charged: Iterable[Charge]) -> list[float]:
    """As few levels as give all these prices, lowest first."""
    groups: list[list[float]] = []
    for levels in sorted({charge.levels for charge in charged}, key=lambda levels: levels[-1]):
        if groups and (shared := [level for level in groups[-1] if level >= levels[0]]):
            groups[-1] = shared
        else:
            groups.append(list(levels))
    return [min(group, key=abs) for group in groups]


class Priced(NamedTuple):
    """A valid plan, with the levels that it uses."""

    result: Result
    levels: list[float]  # as few as give its prices
    alone: set[float]  # those that give all its prices by themselves

    @classmethod
    def of(cls, scenario: Scenario, result: Result) -> "Priced":
        charged = charges(scenario, result)
        alone = set(scenario.pricing.levels).intersection(*{charge.levels for charge in charged})
        return cls(result, fewest_levels(charged), alone)
