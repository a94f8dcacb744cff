"""The case for a plan: what it gains over today, how, and how surely."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, chain

from priceroute.analysis.comparison import Shift, best_on, shift_between
from priceroute.analysis.full_cost import Share, full_costs
from priceroute.analysis.today.actions import Action, split_worth
from priceroute.analysis.today.baseline import as_today, better_today
from priceroute.analysis.today.doubts import Doubt, find_doubts
from priceroute.analysis.today.guess import Guess, weigh_guess
from priceroute.analysis.today.scope import Scope
from priceroute.analysis.today.steps import Step, find_steps
from priceroute.model.lines import Costing
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Case:
    scenario: Scenario
    today: Costing
    plan: Costing
    note: str = ""  # what had to be lifted to cost today
    searched: tuple[list[Step], list[Step]] | None = None  # steps and close calls, where routes were searched for each
    scope: Scope = field(default_factory=Scope)
    accepted: frozenset[str] = frozenset()  # doubts' codes

    @property
    def gain(self) -> float:
        return self.plan.profit - self.today.profit

    @cached_property
    def shift(self) -> Shift:
        return shift_between(self.today, self.plan)

    @cached_property
    def actions(self) -> list[Action]:
        """The most valuable first."""
        shifts = [step.shift for step in self.steps]
        shares = [self.shares[0], *(full_costs(self.scenario, shift.after) for shift in shifts[:-1]), self.shares[1]]
        actions = (split_worth(self.scenario, shift, *shares[at : at + 2]) for at, shift in enumerate(shifts))
        return sorted(chain.from_iterable(actions), key=lambda action: -action.worth)

    @cached_property
    def steps(self) -> list[Step]:
        return (self.searched or find_steps(self.scenario, self.today, self.plan))[0]

    @property
    def close_calls(self) -> list[Step]:
        return self.searched[1] if self.searched else []

    @cached_property
    def doubts(self) -> list[Doubt]:
        return find_doubts(self.scenario, self.shift, self.note)

    @property
    def open_doubts(self) -> list[Doubt]:
        return [doubt for doubt in self.doubts if doubt.code not in self.accepted]

    @cached_property
    def guess(self) -> Guess | None:
        return weigh_guess(self.scenario, self.plan, self.gain)

    def profit_curves(self) -> list[list[tuple[str, float, float]]]:
        """For today and the plan: each customer's name, its profit at full cost and the sum so far, best first."""
        return [_curve(*pair) for pair in zip((self.today, self.plan), self.shares, strict=True)]

    @cached_property
    def shares(self) -> tuple[dict[str, Share], dict[str, Share]]:
        """Of today's costs, and of the plan's."""
        return full_costs(self.scenario, self.today), full_costs(self.scenario, self.plan)


def make_case(scenario: Scenario, result: Result | None, today: Result | None) -> Case | None:
    """None unless both have a plan."""
    if result and result.costing and today and today.costing:
        return Case(scenario, today.costing, result.costing, today.message)
    return None


def even_out(
    scenario: Scenario, result: Result, today: Result, todays_inputs: Scenario | None = None
) -> tuple[Result, Result]:
    """Let each take the other's routes where they are better, so that the luck of a search is no gain and no loss."""
    if not result.costing:
        return result, today
    today = better_today(todays_inputs or as_today(scenario), today, result.plan)
    could_be_better = today.profit is not None and today.profit > result.costing.profit
    if (better := best_on(scenario, result, [today] * could_be_better)) is not result:
        better = replace(better, method=result.method, seconds=result.seconds)
    return better if better is result or result.bound is None else better.with_bound(result.bound), today


def _curve(costing: Costing, shares: dict[str, Share]) -> list[tuple[str, float, float]]:
    own = [(share.stop.customer.label, share.profit) for share in shares.values()]
    own += [(customer.label, -customer.unserved_penalty) for customer in costing.unserved if customer.unserved_penalty]
    own.sort(key=lambda entry: -entry[1])
    sums = accumulate(profit for _, profit in own)
    return [(name, profit, total) for (name, profit), total in zip(own, sums, strict=True)]
