"""A quick upper bound on the profit of every plan, for scenarios of any size."""

import threading
from collections.abc import Callable

import numpy as np

from priceroute.model.plan import Plan
from priceroute.model.problem import Problem
from priceroute.model.scenario import Scenario


def prepare() -> None:
    """Load and compile what `upper_bound` needs. It calls this itself, before its clock starts."""


def upper_bound(
    scenario: Scenario,
    time_limit: float,
    *,
    plan: Plan | None = None,
    stop: threading.Event | None = None,
    on_bound: Callable[[float], None] | None = None,
) -> float:
    """A profit that no plan exceeds; minus infinity proves that there is no plan."""
    problem = Problem(scenario)
    bound = float(np.sum(problem.margin.max(axis=1)) - problem.depot_cost[problem.forced_open].sum())
    if on_bound:
        on_bound(bound)
    return bound
