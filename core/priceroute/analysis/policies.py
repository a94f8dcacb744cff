"""The value of pricing: what is earned with one level for all, one for each segment, and one for each customer.

A level is a markup, or a change to today's price; a change of 0 for all is then a policy too.

All plans found go into one pool, and each policy takes the best plan there that obeys it. A plan that obeys a stricter
policy obeys the looser ones too, so the profits are in order however little was searched. Locked markups stay locked,
and count against no policy.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_high

from priceroute.analysis.effort import Effort
from priceroute.analysis.levels import Priced, charges
from priceroute.analysis.parameters import tidy
from priceroute.analysis.pricing_value import PricingValue, level_name, rank
from priceroute.model.bounds import MAX_LEVELS
from priceroute.model.costing import evaluate
from priceroute.model.places import Customer
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

_SCREENING = 0.4  # the share of the effort that a mere candidate gets
_MOST_SINGLES = 12
_MOST_SEGMENT_TRIALS = 24
_LEVEL_COUNTS = (1, 2, 3, 4, 6, 10, 20)

Prices = Mapping[str | None, float]  # a level for each segment; None stands for customers without one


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
        f"A {level} for each segment": study.try_segment_levels,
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


_NOTHING = Priced(Result("no_plan", "search", Plan(), None, None, 0.0), [], set(), {})


class _Study:
    def __init__(self, scenario: Scenario, effort: Effort, stop: threading.Event) -> None:
        self.scenario, self.effort, self.stop = scenario, effort, stop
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

    def try_segment_levels(self) -> None:
        """Start from what each segment pays in the free plan; then move one segment by a level while that pays."""
        segments = list(dict.fromkeys(c.segment or None for c in self.scenario.customers if c.markup is None))
        if len(segments) < 2:
            return
        tried: list[Prices] = []
        candidates = [self._typical_levels(segments)]
        while candidates:
            start = (self.best_by_segment() if tried else self.best()).result.plan
            self.search([(_with_prices(self.scenario, prices), start) for prices in candidates], _SCREENING)
            tried += candidates
            steps = self._steps_from({**tried[0], **self.best_by_segment().prices})
            candidates = [prices for prices in steps if prices not in tried][: _MOST_SEGMENT_TRIALS - len(tried)]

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
        single, by_segment = self.best(1), self.best_by_segment()
        cases = [
            *((_with_levels(self.scenario, [level]), self.best_at(level).result.plan) for level in self.unchanged),
            (_with_levels(self.scenario, single.levels or self.levels[:1]), single.result.plan),
            (_with_prices(self.scenario, by_segment.prices), by_segment.result.plan),
            (self.scenario, self.best().result.plan),
        ]
        self.search(cases)
        finer = sorted({*self.levels, *(tidy((low + high) / 2) for low, high in pairwise(self.levels))})
        if len(self.levels) < len(finer) <= MAX_LEVELS:
            free = self.best().result
            found = self.effort.search(_with_levels(self.scenario, finer), free.plan, self.stop)
            self.half_steps[len(finer)] = max(free, found, key=lambda result: rank(result.profit))

    def best(self, most_levels: float = math.inf) -> Priced:
        return self._best(lambda found: len(found.levels) <= most_levels)

    def best_at(self, level: float) -> Priced:
        return self._best(lambda found: level in found.alone)

    def best_by_segment(self) -> Priced:
        return self._best(lambda found: found.is_by_segment)

    def outcome(self) -> PricingValue:
        single = self.best(1)
        return PricingValue(
            self.best_at(0).result if self.unchanged else None,
            single.result,
            self.best_by_segment().result,
            self.best().result,
            {**{count: self.best(count).result for count in self.counts}, **self.half_steps},
            {level: self.best_at(level).result.profit for level in sorted({*self.singles, *single.levels})},
        )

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

    def _typical_levels(self, segments: Sequence[str | None]) -> Prices:
        paid = defaultdict(list)
        for charge in charges(self.scenario, self.best().result):
            paid[charge.stop.customer.segment or None].append(charge.level)
        return {segment: median_high(paid[segment] or self.levels) for segment in segments}

    def _steps_from(self, prices: Prices) -> list[Prices]:
        return [
            {**prices, segment: self.levels[step]}
            for segment, level in prices.items()
            for step in (self.levels.index(level) + 1, self.levels.index(level) - 1)
            if 0 <= step < len(self.levels)
        ]


def _with_levels(scenario: Scenario, levels: Sequence[float]) -> Scenario:
    key = "price_changes" if scenario.pricing.price_changes else "markups"
    return scenario.replace(pricing=scenario.pricing.replace(**{key: sorted(levels)}))


def _with_prices(scenario: Scenario, prices: Prices) -> Scenario:
    def locked(customer: Customer) -> Customer:
        level = prices.get(customer.segment or None)
        if level is None or customer.markup is not None:
            return customer
        return customer.model_copy(update={"markup": scenario.pricing.markup_at(level, customer.price_today)})

    return scenario.replace(customers=[locked(customer) for customer in scenario.customers])
