"""Which change of depots to try next."""

from collections import Counter
from functools import cached_property

from priceroute.solvers.search.attempt import Attempt, DepotSet
from priceroute.solvers.search.guide import Guide

_CONSIDERED = 40
_LEADERS = 12


class DepotChanges:
    def __init__(self, guide: Guide) -> None:
        self.guide = guide
        self.tries: Counter[object] = Counter()  # of each set of depots, and of each change to one

    @cached_property
    def _leaders(self) -> list[DepotSet]:
        """The best sets known when breeding begins, however far from any parent."""
        return self.guide.leaders(_LEADERS)

    def choose(self, parent: Attempt) -> DepotSet | None:
        """Of some changes to the parent's depots, the best by the estimate, less a handicap for having been tried."""
        guide = self.guide
        own, doubt = guide.forecast(parent.depots, parent.prices), guide.doubt(parent.depots)
        if guide.random.random() < 0.1:  # now and then it is all but ignored, in case it misjudges this scenario
            doubt *= 200
        best, score = None, own.profit - 12 * doubt
        leaps = [(parent.depots - other, other - parent.depots) for other in self._leaders if other != parent.depots]
        for closing, opening in leaps + guide.shuffled_changes(parent.depots)[:_CONSIDERED]:
            depots = parent.depots - closing | opening
            handicap = doubt * (2 * self.tries[depots] + self.tries[closing, opening])
            if depots and not guide.budget.interrupted():
                profit = guide.forecast(depots, own.prices, score + handicap).profit
                if profit - handicap > score:
                    best, score = (depots, (closing, opening)), profit - handicap
        self.tries.update(best)
        return best[0] if best else None
