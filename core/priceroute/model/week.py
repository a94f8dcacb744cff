"""The working week: which days a customer may be visited on, and what days are called.

A plan covers one *cycle* of 1, 2 or 4 periods. Its days are counted from 1 through the cycle.
"""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise
from typing import TypeVar

Days = tuple[int, ...]
Home = TypeVar("Home")
Kind = TypeVar("Kind")

FRACTIONS = (0.25, 0.5, 0.75)  # the visits of a customer who is seen less than once a period
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True)
class Week:
    days: int = 1  # with deliveries, in one period
    cycle: int = 1
    period: str | None = None

    @property
    def horizon(self) -> int:
        """The days of a cycle."""
        return self.days * self.cycle

    def patterns(self, visits: float, accepted: tuple[Days, ...] | None = None) -> tuple[Days, ...]:
        """Each set of the cycle's days on which such a customer may be visited."""
        return _patterns(self.days, self.cycle, visits, accepted)

    def weekday_name(self, day: int, *, short: bool = False) -> str:
        """Days have names in a period that is a week, or that is not named."""
        weekday = (day - 1) % self.days
        if self.days > len(WEEKDAYS) or not self._is_weekly:
            return f"Day {weekday + 1}"
        return WEEKDAYS[weekday][: 3 if short else None]

    def day_name(self, day: int, *, short: bool = False) -> str:
        """For example "Tuesday", or in a longer cycle "Tuesday, week 3"."""
        name, period = self.weekday_name(day, short=short), f"{self.noun} {(day - 1) // self.days + 1}"
        if self.cycle == 1:
            return name
        return period.capitalize() if self.days == 1 else f"{name}, {period}"

    def describe(self, days: Iterable[int]) -> str:
        """One customer's days, such as "Mon, Thu" or "Tue in weeks 1, 3"."""
        days = sorted(days)
        weekdays = ", ".join(dict.fromkeys(self.weekday_name(day, short=True) for day in days))
        periods = list(dict.fromkeys(str((day - 1) // self.days + 1) for day in days))
        if len(periods) in (0, self.cycle):
            return weekdays if self.days > 1 or not days else f"Every {self.noun}"
        listed = f"{self.noun}{'s' * (len(periods) > 1)} {', '.join(periods)}"
        return f"{weekdays} in {listed}" if self.days > 1 else listed.capitalize()

    @property
    def noun(self) -> str:
        """What a period is called."""
        return "week" if self._is_weekly and self.days <= len(WEEKDAYS) else "period"

    @property
    def _is_weekly(self) -> bool:
        return (self.period or "week").casefold().removesuffix("ly") in ("week", "wk", "1 week", "a week")


def busiest_days(routes: Iterable[tuple[Home, Kind, int]]) -> dict[tuple[Home, Kind], int]:
    """The vehicles needed at each depot, of each kind, for routes given as (depot, kind, day)."""
    needed: dict[tuple[Home, Kind], int] = {}
    for (depot, kind, _), count in Counter(routes).items():
        needed[depot, kind] = max(count, needed.get((depot, kind), 0))
    return needed


def cycle_of(visits: Iterable[float]) -> int:
    shares = set(visits)
    return 4 if shares & {0.25, 0.75} else 2 if 0.5 in shares else 1


@cache
def _patterns(days: int, cycle: int, visits: float, accepted: tuple[Days, ...] | None) -> tuple[Days, ...]:
    weekdays = accepted or [tuple(day + 1 for day in own) for own in _evenly_spread(math.ceil(visits), days)]
    periods = _evenly_spread(round(min(visits, 1) * cycle), cycle)
    found = (sorted(period * days + day for period in some for day in own) for own in weekdays for some in periods)
    return tuple(dict.fromkeys(map(tuple, found)))


def _evenly_spread(count: int, length: int) -> list[Days]:
    """All ways to pick so many of 0 .. length - 1 with gaps, counted round, that differ by at most one."""

    def is_even(picks: Days) -> bool:
        gaps = [later - earlier for earlier, later in pairwise((*picks, picks[0] + length))]
        return max(gaps) - min(gaps) <= 1

    return list(filter(is_even, combinations(range(length), count)))
