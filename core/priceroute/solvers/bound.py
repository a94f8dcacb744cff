"""A quick upper bound on the profit of every plan, for scenarios of any size."""

import math
import threading
from collections.abc import Callable
from time import perf_counter

from priceroute.model.places import RECORDS
from priceroute.model.plan import Plan
from priceroute.model.problem import Problem
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers import default_threads
from priceroute.solvers.run import Run

_CLOSE_ENOUGH = 0.01
_SECONDS_FOR_A_PROOF = 1.0  # a small scenario is proven within this, so closeness does not end the work sooner


def prepare() -> None:
    """Load and compile what `upper_bound` needs. It calls this itself, before its clock starts."""
    from priceroute.solvers.exact import proof

    proof.prepare()


def upper_bound(
    scenario: Scenario,
    time_limit: float,
    *,
    plan: Plan | None = None,
    stop: threading.Event | None = None,
    on_bound: Callable[[float], None] | None = None,
) -> float:
    """A profit that no plan exceeds; minus infinity proves that there is no plan.

    A good `plan` makes the work much shorter. It ends early once the bound is close to the best plan known, or cannot
    be improved. `on_bound` gets each better bound, and setting `stop` ends the work with the best so far.
    """
    from priceroute.solvers.exact import proof

    prepare()
    started, told = perf_counter(), math.inf

    def tell(_: Result) -> None:
        nonlocal told
        if on_bound and run.bound - run.problem.sunk_cost < told:
            told = run.bound - run.problem.sunk_cost
            on_bound(told)

    if scenario.has_windows:  # they only ever cost, and without them a single day has the sharper bounds
        scenario = scenario.replace(**{t: [p.replace(window=None) for p in getattr(scenario, t)] for t in RECORDS})
    run = Run(Problem(scenario), "exact", time_limit, threads=default_threads(), on_progress=tell, started=started)
    run.stop = stop or run.stop
    if plan:
        run.offer(run.problem.to_tours(plan))
    if not proof.settle_at_once(run):
        proof.bound_by_routes(run, proof.bound_by_allocation(run), until=lambda: _is_close(run))
        if proof.fits_tree(run.problem) and not (proof.is_over(run) or _is_close(run)):
            proof.Tree(run).explore(until=lambda: _is_close(run))
    return run.bound - run.problem.sunk_cost


def _is_close(run: Run) -> bool:
    close = run.costing is not None and run.bound - run.profit <= _CLOSE_ENOUGH * abs(run.profit)
    return close and run.elapsed > _SECONDS_FOR_A_PROOF
