"""The steps that the exact method and the quick bound share."""

from collections.abc import Callable
from functools import cache

import numpy as np

from priceroute.generator import generate
from priceroute.model.problem import Problem
from priceroute.solvers.exact import route_bound
from priceroute.solvers.exact.allocation import Prices, bound_by_allocation, bound_by_margins
from priceroute.solvers.exact.kernels.separation import count_pairs, overused_triples
from priceroute.solvers.exact.tree import Tree
from priceroute.solvers.run import Run

__all__ = ["Tree", "bound_by_allocation", "bound_by_routes", "fits_tree", "is_over", "prepare", "settle_at_once"]

_FEW_CUSTOMERS = 40  # up to here the tree is about as quick as the route bound, and sharper
_MOST_CUSTOMERS = 300
_MOST_PAIRS = 10_000  # of a customer and a depot


@cache
def prepare() -> None:
    """Solving a tiny scenario compiles the kernels or loads them from the cache; it may need no cuts, though."""
    run = Run(Problem(generate(6, 2)), "exact", time_limit=np.inf)
    if prices := bound_by_allocation(run):
        route_bound.RouteBound(run, prices).improve(until=iter([False, True, True]).__next__)
    Tree(run).explore()
    nothing, no_sets = np.zeros(0, dtype=np.int64), np.zeros((0, 0), dtype=bool)
    count_pairs(nothing, nothing, no_sets, no_sets)
    overused_triples(nothing.reshape(0, 0), np.zeros(0), np.zeros((0, 0)), 1.0)


def settle_at_once(run: Run) -> bool:
    """Give the run a first bound; says whether that leaves nothing to do."""
    problem = run.problem
    can_serve = problem.vehicles and problem.offer_count.any() and not problem.forced_closed.all()
    if fits_tree(problem) or not can_serve:
        run.offer([])
    if can_serve:
        run.tighten(bound_by_margins(problem))
    else:
        run.tighten(run.profit)
    return run.bound <= run.profit


def bound_by_routes(run: Run, prices: Prices | None, until: Callable[[], bool] = lambda: False) -> None:
    """Go on from the allocation bound's prices, where the scenario's size suits the route bound."""
    problem = run.problem
    if (
        prices
        and problem.customer_count > _FEW_CUSTOMERS
        and _is_one_day(problem)
        and route_bound.fits(problem)
        and not is_over(run)
    ):
        route_bound.RouteBound(run, prices).improve(until)


def fits_tree(problem: Problem) -> bool:
    is_small = problem.customer_count <= _MOST_CUSTOMERS and problem.customer_count * problem.depot_count <= _MOST_PAIRS
    return is_small and _is_one_day(problem)


def _is_one_day(problem: Problem) -> bool:
    return problem.week.horizon == 1 and not problem.has_windows


def is_over(run: Run) -> bool:
    return run.bound <= run.profit or run.should_stop()
