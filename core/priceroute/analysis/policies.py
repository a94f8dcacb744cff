"""The value of pricing: what is earned with one markup for all, one for each segment, and one for each customer.

All plans found go into one pool, and each policy takes the best plan there that obeys it. A plan that obeys a stricter
policy obeys the looser ones too, so the profits are in order however little was searched. Locked markups stay locked,
and count against no policy.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from priceroute.analysis.effort import Effort
from priceroute.analysis.parameters import tidy
from priceroute.model.bounds import MAX_LEVELS
from priceroute.model.costing import evaluate
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

_SCREENING = 0.4  # the share of the effort that a mere candidate gets
_MOST_SINGLES = 12
_MOST_SEGMENT_TRIALS = 24
_LEVEL_COUNTS = (1, 2, 3, 4, 6, 10, 20)

Prices = Mapping[str | None, float]  # a markup for each segment; None stands for customers without one


@dataclass(frozen=True)
class PricingValue:
    single: Result
    by_segment: Result
    by_customer: Result
    by_levels: dict[int, Result]  # with at most so many different markups; the last may use half steps
    single_profits: dict[float, float | None]  # the profit at each single markup that was tried

    def gain(self, policy: Result) -> float | None:
        """What a policy earns over one markup for everyone."""
        return None if policy.profit is None or self.single.profit is None else policy.profit - self.single.profit


@dataclass(frozen=True)
class Stage:
    done: int
    total: int
    doing: str


def single_markups(
    scenario: Scenario,
    effort: Effort,
    stop: threading.Event | None = None,
    *,
    levels: Iterable[float] | None = None,
    start: Plan | None = None,
) -> dict[float, Result]:
    """The best plan found at each level, when that one markup is charged to everyone."""
    markups = sorted(set(scenario.pricing.markups if levels is None else levels))
    results = effort.search_all([(_with_levels(scenario, [markup]), start) for markup in markups], stop, _SCREENING)
    return dict(zip(markups, results, strict=True))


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
    stages: dict[str, Callable[[], None]] = {
        "A markup for each customer": lambda: study.search([(scenario, start)]),
        "One markup for everyone": study.try_single_markups,
        "A markup for each segment": study.try_segment_markups,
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


def segment_markups(result: Result) -> dict[str | None, set[float]]:
    """The markups that each segment is charged, leaving out locked ones."""
    charged = defaultdict(set)
    for line in result.costing.stops if result.costing else ():
        if line.customer.markup is None:
            charged[line.customer.segment or None].add(line.markup)
    return dict(charged)


def markups_used(result: Result) -> list[float]:
    return sorted(set().union(*segment_markups(result).values()))


class _Study:
    def __init__(self, scenario: Scenario, effort: Effort, stop: threading.Event) -> None:
        self.scenario, self.effort, self.stop = scenario, effort, stop
        self.levels = sorted(set(scenario.pricing.markups))
        self.counts = [*(count for count in _LEVEL_COUNTS if count < len(self.levels)), len(self.levels)]
        self.pool: list[Result] = []
        self.singles: dict[float, float | None] = {}
        self.half_steps: dict[int, Result] = {}

    def search(self, cases: Sequence[tuple[Scenario, Plan | None]], share: float = 1.0) -> None:
        self._keep(self.effort.search_all(cases, self.stop, share))

    def try_single_markups(self) -> None:
        """Every level; of a long list, an even choice and then all around the best of those."""
        stride = math.ceil(len(self.levels) / _MOST_SINGLES)
        self._try_singles([*self.levels[::stride], self.levels[-1]])
        best = self.levels.index(max(self.singles, key=lambda markup: _rank(self.singles[markup])))
        self._try_singles(self.levels[max(best - stride + 1, 0) : best + stride])

    def try_segment_markups(self) -> None:
        """Start from what each segment pays in the free plan; then move one segment by a level while that pays."""
        segments = list(dict.fromkeys(c.segment or None for c in self.scenario.customers if c.markup is None))
        if len(segments) < 2:
            return
        tried: list[Prices] = []
        candidates: list[Prices] = [{segment: self._typical_markup(segment) for segment in segments}]
        while candidates:
            start = self.best_by_segment().plan if tried else self.best().plan
            self.search([(_with_prices(self.scenario, prices), start) for prices in candidates], _SCREENING)
            tried += candidates
            steps = self._steps_from({**tried[0], **_prices_of(self.best_by_segment())})
            candidates = [prices for prices in steps if prices not in tried][: _MOST_SEGMENT_TRIALS - len(tried)]

    def try_fewer_levels(self) -> None:
        """Add levels one by one, each time the one that comes closest to the free plan's markups."""
        free = self.best()
        wanted: dict[float, float] = defaultdict(float)
        for line in free.costing.stops if free.costing else ():
            if line.customer.markup is None:
                wanted[line.markup] += line.margin

        def misfit(levels: list[float]) -> float:
            return sum(weight * min(abs(markup - level) for level in levels) for markup, weight in wanted.items())

        chosen = markups_used(self.best(1))
        while unused := [level for level in self.levels if level not in chosen]:
            chosen.append(min(unused, key=lambda level: misfit([*chosen, level])))
        self.search([(_with_levels(self.scenario, chosen[:count]), free.plan) for count in self.counts[1:-1]])

    def polish(self) -> None:
        """The three winners get the same further effort, so that none leads only by having been searched longer."""
        single, by_segment, free = self.best(1), self.best_by_segment(), self.best()
        cases = [
            (_with_levels(self.scenario, markups_used(single) or self.levels[:1]), single.plan),
            (_with_prices(self.scenario, _prices_of(by_segment)), by_segment.plan),
            (self.scenario, free.plan),
        ]
        self.search(cases)
        finer = sorted({*self.levels, *(tidy((low + high) / 2) for low, high in pairwise(self.levels))})
        if len(self.levels) < len(finer) <= MAX_LEVELS:
            found = self.effort.search(_with_levels(self.scenario, finer), self.best().plan, self.stop)
            self.half_steps[len(finer)] = max(self.best(), found, key=lambda result: _rank(result.profit))

    def best(self, most_markups: float = math.inf) -> Result:
        return self._best(lambda result: len(markups_used(result)) <= most_markups)

    def best_by_segment(self) -> Result:
        return self._best(lambda result: all(len(used) == 1 for used in segment_markups(result).values()))

    def outcome(self) -> PricingValue:
        single = self.best(1)
        singles = {**self.singles, **dict.fromkeys(markups_used(single), single.profit)}
        by_levels = {**{count: self.best(count) for count in self.counts}, **self.half_steps}
        return PricingValue(single, self.best_by_segment(), self.best(), by_levels, dict(sorted(singles.items())))

    def _best(self, obeys: Callable[[Result], bool]) -> Result:
        ranked = sorted(self.pool, key=lambda result: -_rank(result.profit))
        return next(filter(obeys, ranked), Result("no_plan", "search", Plan(), None, None, 0.0))

    def _keep(self, results: Iterable[Result]) -> None:
        """Costed on the scenario itself. What was proven or said of a narrowed scenario does not hold for it."""
        for result in results:
            if result.costing:
                costing = evaluate(self.scenario, result.plan)
                self.pool.append(replace(result, status="feasible", bound=None, message="", costing=costing))

    def _try_singles(self, levels: Iterable[float]) -> None:
        untried = [level for level in levels if level not in self.singles]
        results = single_markups(self.scenario, self.effort, self.stop, levels=untried, start=self.best().plan)
        self.singles.update({markup: result.profit for markup, result in results.items()})
        self._keep(results.values())

    def _typical_markup(self, segment: str | None) -> float:
        costing = self.best().costing
        lines = [line for line in (costing.stops if costing else ()) if line.customer.markup is None]
        paid = sorted(line.markup for line in lines if (line.customer.segment or None) == segment)
        return paid[len(paid) // 2] if paid else self.levels[len(self.levels) // 2]

    def _steps_from(self, prices: Prices) -> list[Prices]:
        return [
            {**prices, segment: self.levels[step]}
            for segment, markup in prices.items()
            for step in (self.levels.index(markup) + 1, self.levels.index(markup) - 1)
            if 0 <= step < len(self.levels)
        ]


def _rank(profit: float | None) -> float:
    return -math.inf if profit is None else profit


def _prices_of(result: Result) -> Prices:
    return {segment: min(used) for segment, used in segment_markups(result).items()}


def _with_levels(scenario: Scenario, levels: Sequence[float]) -> Scenario:
    return scenario.replace(pricing=scenario.pricing.replace(markups=sorted(levels)))


def _with_prices(scenario: Scenario, prices: Prices) -> Scenario:
    return scenario.replace(
        customers=[
            c if c.markup is not None else c.model_copy(update={"markup": prices.get(c.segment or None)})
            for c in scenario.customers
        ]
    )
