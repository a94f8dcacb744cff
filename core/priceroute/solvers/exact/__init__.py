"""The exact method: branch, cut and price, from the search's plan. docs/exact.md explains it."""

from functools import cache

from priceroute.model.errors import InputError
from priceroute.solvers import search
from priceroute.solvers.exact import proof
from priceroute.solvers.needs import schedule_fault
from priceroute.solvers.run import Run

_SEARCH_SHARE = 0.1
_SEARCH_SHARE_WITHOUT_PROOF = 0.4
_MOST_CUSTOMERS_FOR_A_PROOF = 100
_FIRST_SECONDS_PER_CUSTOMER = 0.015
_SECOND_SEARCH_AFTER = 0.15


@cache
def prepare() -> None:
    search.prepare()
    proof.prepare()


def solve(run: Run) -> None:
    if fault := schedule_fault(run.problem.scenario, "exact method"):
        raise InputError(fault)
    search.prepare_for(run)
    if run.start:
        run.offer(run.problem.to_tours(run.start))
    if proof.settle_at_once(run):
        return
    if run.problem.customer_count <= _MOST_CUSTOMERS_FOR_A_PROOF and proof.fits_tree(run.problem):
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
    """The tree comes last, as it takes minutes to catch up with the route bound."""
    _search(run, _SEARCH_SHARE_WITHOUT_PROOF * run.time_limit)
    if not proof.is_over(run):
        proof.bound_by_routes(run, proof.bound_by_allocation(run))
    if proof.fits_tree(run.problem) and not proof.is_over(run):
        proof.Tree(run).explore()
    _search(run, run.remaining)
    if run.result().status == "feasible" and not proof.fits_tree(run.problem):
        run.message = "The scenario is too large for a proof: the plan is the search's, and a gap to the bound remains."


def _search(run: Run, seconds: float) -> None:
    if not proof.is_over(run):
        search.solve(run.part(seconds))
