"""The best one to five new depots, judged by the profit of full plans.

For each further site, places all over the map race in three rounds of ever longer searches. After each search the new
depots move to where their routes are shortest, so a place needs only to be near a good one.
"""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from priceroute.analysis.effort import Effort
from priceroute.analysis.sites.moving import Move, middle_of_ends
from priceroute.analysis.sites.places import Site, Terms, sites_on_roads, spread_addresses, with_sites
from priceroute.model.costing import evaluate
from priceroute.model.errors import InputError
from priceroute.model.places import Depot
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers import default_threads

MOST_SITES = 5
_STARTERS, _FINALISTS = 16, 4
_MOST_ADDRESSES = 1_500
_BASELINE_WEIGHT, _FIRST_SITE_WEIGHT = 0.5, 2.0  # against 1 for each further site
_WORTH_LEAVING = 0.0005  # of the margin: an address is at least on dry land, and by a road


@dataclass(frozen=True)
class Proposal:
    sites: tuple[Site, ...]
    scenario: Scenario
    result: Result

    @property
    def depots(self) -> tuple[Depot, ...]:
        return self.scenario.depots[len(self.scenario.depots) - len(self.sites) :]

    @property
    def worth(self) -> float:
        return -math.inf if self.result.profit is None else self.result.profit


@dataclass(frozen=True)
class SiteStudy:
    """`proposals[k]` has k new depots. Only the last can earn less than the one before it."""

    proposals: tuple[Proposal, ...]
    profit_at: dict[str, float] = field(default_factory=dict)  # by customer: a plan with one new depot at its address

    @property
    def best(self) -> Proposal:
        return max(self.proposals, key=lambda proposal: proposal.worth)

    def gain(self, count: int) -> float | None:
        """From the last of this many sites."""
        before, after = (self.proposals[at].result.profit for at in (count - 1, count))
        return None if before is None or after is None else after - before


def usual_seconds(scenario: Scenario) -> float:
    """For a whole study, on two cores."""
    return round(min(max(0.12 * len(scenario.customers), 8), 180))


def propose_sites(
    scenario: Scenario,
    terms: Terms,
    count: int,
    effort: Effort,
    *,
    start: Plan | None = None,
    report: Callable[[SiteStudy], None] | None = None,
    stop: threading.Event | None = None,
) -> SiteStudy:
    """`effort` is that of all searches together. Existing depots may close. After a stop, the sites found so far."""
    if not 1 <= count <= MOST_SITES:
        raise InputError(f"Ask for 1 to {MOST_SITES} new depots, not {count}.")
    if not scenario.customers:
        raise InputError("There are no customers to place a depot among; add some.")
    with_sites(scenario, [Site(0)] * count, terms)  # refuses bad terms before any work
    race = _Race(scenario, terms, effort, stop or threading.Event())
    whole = _BASELINE_WEIGHT + _FIRST_SITE_WEIGHT + count - 1
    proposals = [race.search([((), start), ((), None)], _BASELINE_WEIGHT / whole)[0]]
    for weight in [_FIRST_SITE_WEIGHT, *[1.0] * (count - 1)]:
        if report:
            report(race.study(proposals))
        before, after = race.add_site(proposals[-1], weight / whole)
        if race.stop.is_set():
            break
        proposals[-1:] = [before, after]
        if after.worth <= before.worth and before.result.costing:
            break
    return race.study(proposals)


class _Race:
    def __init__(self, scenario: Scenario, terms: Terms, effort: Effort, stop: threading.Event) -> None:
        self.scenario, self.terms, self.effort, self.stop = scenario, terms, effort, stop
        on_roads = sites_on_roads(scenario)
        self.sites = on_roads or {customer: Site(customer) for customer in range(len(scenario.customers))}
        self.may_leave_addresses = not (on_roads or scenario.matrices)  # a matrix knows only its own places
        everyone = list(self.sites)
        starters = everyone if len(everyone) <= _STARTERS else spread_addresses(scenario, _STARTERS, everyone)
        self.starters = [self.sites[customer] for customer in starters]
        self.addresses = np.array(everyone[:: 1 + len(everyone) // _MOST_ADDRESSES])
        self.profit_at = np.full(len(self.addresses), -np.inf)

    def add_site(self, known: Proposal, share: float) -> tuple[Proposal, Proposal]:
        """The proposal before, searched as long once more so that luck is no gain, and one with a further site."""
        finalists = self.heats(known, 0.45 * share)
        winner = self.search([(each.sites, each.result.plan) for each in finalists], 0.3 * share)[0]
        last = self.search([(each.sites, each.result.plan) for each in (known, winner)], 0.25 * share)
        before, after = sorted(last, key=lambda proposal: len(proposal.sites))
        return max(known, before, key=_worth), self._off_the_addresses(max(winner, after, key=_worth))

    def heats(self, known: Proposal, share: float) -> list[Proposal]:
        """The best few starters. They run a few at a time, as each has its own copy of any matrix."""
        best: list[Proposal] = []
        size = max(_FINALISTS, default_threads())
        for first in range(0, len(self.starters), size):
            cases = [((*known.sites, site), known.result.plan) for site in self.starters[first : first + size]]
            ranked = sorted([*best, *self.search(cases, share * len(cases) / len(self.starters))], key=_worth)
            best = sorted({each.sites: each for each in ranked}.values(), key=_worth, reverse=True)[:_FINALISTS]
        return best

    def search(self, cases: Sequence[tuple[tuple[Site, ...], Plan | None]], share: float) -> list[Proposal]:
        """The best first. A new depot is paid for whether it is used or not, or a short search might not try it."""
        scenarios = [with_sites(self.scenario, sites, self.terms, "open") for sites, _ in cases]
        starts = [(scenario, start) for scenario, (_, start) in zip(scenarios, cases, strict=True)]
        results = self.effort.search_all(starts, self.stop, share / len(cases))
        found = map(Proposal, (sites for sites, _ in cases), scenarios, results)
        return sorted(map(self._moved, found), key=_worth, reverse=True)

    def study(self, proposals: list[Proposal]) -> SiteStudy:
        """New depots are left to the plan like any other. One that ships nothing then costs nothing, and gains none."""
        free = [
            self._costed(each, each.sites, each.result.plan, "consider") if each.sites else each for each in proposals
        ]
        pairs = zip(self.addresses.tolist(), self.profit_at.tolist(), strict=True)
        return SiteStudy(tuple(free), {self.scenario.customers[at].id: p for at, p in pairs if math.isfinite(p)})

    def _moved(self, proposal: Proposal) -> Proposal:
        for position in range(len(proposal.sites)):
            if (costing := proposal.result.costing) is None:
                break
            move = Move(proposal.scenario, costing, len(self.scenario.depots) + position, self.addresses)
            if len(proposal.sites) == 1:
                np.maximum(self.profit_at, move.profits, out=self.profit_at)
            if move.profits[spot := int(move.profits.argmax())] > costing.profit:
                site = self.sites[int(self.addresses[spot])]
                proposal = self._try(proposal, position, site, move.plan_at(proposal.result.plan, spot))
        return proposal

    def _off_the_addresses(self, proposal: Proposal) -> Proposal:
        for position, site in enumerate(proposal.sites if self.may_leave_addresses else ()):
            costing = proposal.result.costing
            if costing and (line := costing.depots[len(self.scenario.depots) + position]).routes:
                free = site._replace(point=middle_of_ends(self.scenario, line))
                proposal = self._try(
                    proposal, position, free, proposal.result.plan, _WORTH_LEAVING * abs(costing.margin)
                )
        return proposal

    def _try(self, proposal: Proposal, position: int, site: Site, plan: Plan, least_gain: float = 0) -> Proposal:
        moved = self._costed(
            proposal, (*proposal.sites[:position], site, *proposal.sites[position + 1 :]), plan, "open"
        )
        is_valid = moved.result.costing and not moved.result.costing.violations
        return moved if is_valid and moved.worth > proposal.worth + least_gain else proposal

    def _costed(self, proposal: Proposal, sites: tuple[Site, ...], plan: Plan, status: str) -> Proposal:
        scenario = with_sites(self.scenario, sites, self.terms, status)
        if proposal.result.costing is None:
            return Proposal(sites, scenario, replace(proposal.result, status="no_plan", bound=None))
        result = Result("feasible", "search", plan, evaluate(scenario, plan), None, proposal.result.seconds)
        return Proposal(sites, scenario, result)


def _worth(proposal: Proposal) -> float:
    return proposal.worth
