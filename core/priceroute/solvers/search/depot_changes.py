"""Which change of depots to try next."""

import math
from collections import Counter

from priceroute.solvers.search.attempt import Attempt, DepotSet
from priceroute.solvers.search.guide import Guide

_CONSIDERED = 40
_DOUBT = 0.2


class DepotChanges:
    def __init__(self, guide: Guide) -> None:
        self.guide = guide
        self.tries: Counter[object] = Counter()  # of each set of depots, and of each change to one

    def choose(self, parent: Attempt) -> DepotSet | None:
        """Of some changes to the parent's depots, the best by the estimate, less a handicap for having been tried."""
        guide, size = self.guide, self.guide.territory.size
        own = guide.forecast(parent.depots, parent.prices)
        # The estimate's error grows with the root of the customers concerned: those of about three depots.
        doubt = _DOUBT * guide.territory.instance.stop_cost * math.sqrt(min(size, 3 * size / len(parent.depots)))
        if guide.random.random() < 0.1:  # now and then it is all but ignored, in case it misjudges this scenario
            doubt *= 200
        best, score = None, own.profit - 12 * doubt
        for closing, opening in guide.shuffled_changes(parent.depots)[:_CONSIDERED]:
            depots = parent.depots - closing | opening
            handicap = doubt * (2 * self.tries[depots] + self.tries[closing, opening])
            if depots and not guide.budget.interrupted():
                profit = guide.forecast(depots, own.prices, score + handicap).profit
                if profit - handicap > score:
                    best, score = (depots, (closing, opening)), profit - handicap
        self.tries.update(best)
        return best[0] if best else None
