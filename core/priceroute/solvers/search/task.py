"""A piece of work for one thread."""

import math
from collections.abc import Callable
from typing import NamedTuple

from priceroute.solvers.search.attempt import Attempt, Mask
from priceroute.solvers.search.kernels.instance import Instance


class Cooling(NamedTuple):
    """Temperatures are multiples of the instance's `stop_cost`, and fall geometrically."""

    iterations: int
    hot: float = 0.03
    cold: float = 0.03
    seconds: float = math.inf  # it cools faster if the iterations would take longer
    strict: bool = False  # whether vehicles are hardly ever overloaded on the way


class Lure(NamedTuple):
    """False data for the first `share` of an anneal, which draw the plan where no small move would take it."""

    instance: Instance
    share: float = 1.0


class Child(NamedTuple):
    """A rough plan, and the customers to anneal it around."""

    attempt: Attempt
    focus: Mask
    hottest: float = 0.7  # its anneal starts at between a tenth of this and this
    lure: Lure | None = None


class Task(NamedTuple):
    """A plan to anneal, with moves seeded among the `focus` customers."""

    attempt: Attempt | Callable[[], Attempt]  # or the work that makes it
    focus: Mask
    cooling: Cooling = Cooling(0)
    lure: Lure | None = None
    parent: Attempt | None = None
    line: int | None = None  # the parent's, in the population
