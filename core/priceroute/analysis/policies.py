"""The value of pricing: what is earned under each choice of price zones, from one level for all to one each.

A level is a markup, or a change to today's price; a change of 0 for all is then a policy too.

All plans found go into one pool, and each policy takes the best plan there that obeys it. A plan that obeys a stricter
policy obeys the looser ones too, so the profits are in order however little was searched. Locked markups stay locked,
and count against no policy.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from priceroute.analysis.effort import Effort
from priceroute.analysis.levels import Priced, charges
from priceroute.analysis.parameters import tidy
from priceroute.analysis.pricing_value import Policy, PricingValue, level_name, rank
from priceroute.analysis.zones import EACH_CUSTOMER, choices_for, current_choice, zoned
from priceroute.model.bounds import MAX_LEVELS
from priceroute.model.costing import evaluate
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

_SCREENING = 0.4  # the share of the effort that a mere candidate gets
_MOST_SINGLES = 12
_MOST_COLUMNS = 3
_LEVEL_COUNTS = (1, 2, 3, 4, 6, 10, 20)


@dataclass(frozen=True)
class Stage:
    done: int
    total: int
    doing: str


def value_of_pricing(
    scenario: Scenario,
    effort: Effort | None = None,
    *,
    start: Plan | None = None,
    report: Callable[[Stage], None] | None = None,
    stop: threading.Event | None = None,
) -> PricingValue | None:
    """None if it was stopped: a policy that was hardly searched would look worse than it is."""
    study = _Study(scenario, effort or Effort(), stop or threading.Event())
    level = level_name(scenario)
    stages: dict[str, Callable[[], None]] = {
        f"A {level} for each customer": lambda: study.try_freely(start),
        f"One {level} for everyone": study.try_single_levels,
        "Finer levels": study.try_half_steps,
        "Price zones": study.try_zones,
        "Fewer levels": study.try_fewer_levels,
        "A second look at the best plans": study.polish,
    }
    for done, (doing, stage) in enumerate(stages.items()):
        if report:
            report(Stage(done, len(stages), doing))
        stage()
        if study.stop.is_set():
            return None
    return study.outcome()


_NOTHING = Priced(Result("no_plan", "search", Plan(), None, None, 0.0), [], set())


class _Study:
    def __init__(self, scenario: Scenario, effort: Effort, stop: threading.Event) -> None:
        self.given, self.scenario, self.effort, self.stop = scenario, zoned(scenario, EACH_CUSTOMER), effort, stop
        self.policies: list[Policy] = []
        self.levels = sorted(set(scenario.pricing.levels))
        self.unchanged = [0.0] if 0 in scenario.pricing.price_changes else []
        self.counts = [*(count for count in _LEVEL_COUNTS if count < len(self.levels)), len(self.levels)]
        self.pool: list[Priced] = []
        self.singles: set[float] = set()
        self.half_steps: dict[int, Result] = {}

    def search(self, cases: Sequence[tuple[Scenario, Plan | None]], share: float = 1.0) -> None:
        for result in self.effort.search_all(cases, self.stop, share):
            if result.costing:
                self._keep(result.plan, result.seconds)

    def try_freely(self, start: Plan | None) -> None:
        if start:
            self._keep(start, 0.0)
        self.search([(self.scenario, start)])

    def try_single_levels(self) -> None:
        """Every level; of a long list, an even choice and then all around the best of those."""
        stride = math.ceil(len(self.levels) / _MOST_SINGLES)
        self._try_singles([*self.levels[::stride], self.levels[-1], *self.unchanged])
        best = self.levels.index(max(sorted(self.singles), key=lambda level: rank(self.best_at(level).result.profit)))
        self._try_singles(self.levels[max(best - stride + 1, 0) : best + stride])

    def try_zones(self) -> None:
        """Each choice of zones is a scenario, searched from the free plan."""
        free, current = self.best().result, current_choice(self.given)
        choices = [choice for choice in choices_for(self.given) if choice != EACH_CUSTOMER]
        left_out = [choice for choice in choices if choice.column and choice != current][_MOST_COLUMNS:]
        self.policies = [
            Policy(
                choice, self.given if choice == current else zoned(self.given, choice, free.costing), _NOTHING.result
            )
            for choice in reversed(choices)
            if choice not in left_out
        ]
        self.search([(policy.scenario, free.plan) for policy in self.policies])
        if self.unchanged:
            self.policies.insert(0, Policy(None, _with_levels(self.scenario, self.unchanged), _NOTHING.result))
        self.policies.append(Policy(EACH_CUSTOMER, self.scenario, _NOTHING.result))

    def try_fewer_levels(self) -> None:
        """Add levels one by one, each time the one that comes closest to the free plan's."""
        free = self.best().result
        wanted: dict[float, float] = defaultdict(float)
        for charge in charges(self.scenario, free):
            wanted[charge.level] += abs(charge.stop.margin)

        def misfit(levels: list[float]) -> float:
            return sum(weight * min(abs(paid - level) for level in levels) for paid, weight in wanted.items())

        chosen = list(self.best(1).levels)
        while unused := [level for level in self.levels if level not in chosen]:
            chosen.append(min(unused, key=lambda level: misfit([*chosen, level])))
        self.search([(_with_levels(self.scenario, chosen[:count]), free.plan) for count in self.counts[1:-1]])

    def polish(self) -> None:
        """The winners get the same further effort, so that none leads only by having been searched longer."""
        self.search([(policy.scenario, policy.result.plan) for policy in self._best_policies()])

    def try_half_steps(self) -> None:
        """The free plan is searched again from what this finds, or mere further searching would pass for a gain."""
        finer = sorted({*self.levels, *(tidy((low + high) / 2) for low, high in pairwise(self.levels))})
        if len(self.levels) < len(finer) <= MAX_LEVELS:
            found = self.effort.search(_with_levels(self.scenario, finer), self.best().result.plan, self.stop)
            self.half_steps[len(finer)] = found
            self.search([(self.scenario, found.plan)])

    def best(self, most_levels: float = math.inf) -> Priced:
        return self._best(lambda found: len(found.levels) <= most_levels)

    def best_at(self, level: float) -> Priced:
        return self._best(lambda found: level in found.alone)

    def outcome(self) -> PricingValue:
        free = self.best().result
        finer = {
            count: max(free, own, key=lambda result: rank(result.profit)) for count, own in self.half_steps.items()
        }
        return PricingValue(
            self._best_policies(),
            {**{count: self.best(count).result for count in self.counts}, **finer},
            {level: self.best_at(level).result.profit for level in sorted({*self.singles, *self.best(1).levels})},
        )

    def _best_policies(self) -> tuple[Policy, ...]:
        return tuple(policy.trying([found.result for found in self.pool]) for policy in self.policies)

    def _best(self, obeys: Callable[[Priced], bool]) -> Priced:
        return max(filter(obeys, self.pool), key=lambda found: rank(found.result.profit), default=_NOTHING)

    def _keep(self, plan: Plan, seconds: float) -> None:
        """Costed on the scenario itself. What was proven or said of a narrowed scenario does not hold for it."""
        costing = evaluate(self.scenario, plan)
        if not costing.violations:
            self.pool.append(Priced.of(self.scenario, Result("feasible", "search", plan, costing, None, seconds)))

    def _try_singles(self, levels: Iterable[float]) -> None:
        untried, start = sorted(set(levels) - self.singles), self.best().result.plan
        self.search([(_with_levels(self.scenario, [level]), start) for level in untried], _SCREENING)
        self.singles.update(untried)


def _with_levels(scenario: Scenario, levels: Sequence[float]) -> Scenario:
    key = "price_changes" if scenario.pricing.price_changes else "markups"
    return scenario.replace(pricing=scenario.pricing.replace(**{key: sorted(levels)}))
