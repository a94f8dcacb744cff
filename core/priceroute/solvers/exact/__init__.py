"""The exact method: branch, cut and price, from the search's plan. docs/exact.md explains it."""

from functools import cache

from priceroute.solvers import search
from priceroute.solvers.exact import proof
from priceroute.solvers.run import Run

_SEARCH_SHARE = 0.1
_SEARCH_SHARE_WITHOUT_TREE = 0.7
_FIRST_SECONDS_PER_CUSTOMER = 0.015
_SECOND_SEARCH_AFTER = 0.15


@cache
def prepare() -> None:
    search.prepare()
    proof.prepare()


def solve(run: Run) -> None:
    if run.start:
        run.offer(run.problem.to_tours(run.start))
    if proof.settle_at_once(run):
        return
    if proof.fits_tree(run.problem):
        _search_and_prove(run)
    else:
        _search_and_bound(run)


def _search_and_prove(run: Run) -> None:
    """The first search is brief, as most small scenarios are proven soon after. A hard one gets a longer search."""
    _search(run, min(_SEARCH_SHARE * run.time_limit, _FIRST_SECONDS_PER_CUSTOMER * run.problem.customer_count))
    proof.bound_by_allocation(run)
    if proof.is_over(run):
        return
    tree = proof.Tree(run)
    tree.explore(until=lambda: run.elapsed > _SECOND_SEARCH_AFTER * run.time_limit)
    if tree.nodes:
        _search(run, _SEARCH_SHARE * run.time_limit)
        tree.explore()


def _search_and_bound(run: Run) -> None:
    _search(run, _SEARCH_SHARE_WITHOUT_TREE * run.time_limit)
    proof.bound_by_allocation(run)
    _search(run, run.remaining)
    if run.result().status == "feasible":
        run.message = (
            "The scenario is too large for branch-and-price: the plan is the search's, and the bound is rough."
        )


def _search(run: Run, seconds: float) -> None:
    if not proof.is_over(run):
        search.solve(run.part(seconds))
