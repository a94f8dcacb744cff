"""The two-phase heuristic of Ibarra-Delgado et al. (2019): make many routes, then keep the best."""

import itertools
from collections.abc import Iterator

from priceroute.model.errors import InputError
from priceroute.solvers import milp, search
from priceroute.solvers.run import Run
from priceroute.solvers.two_phase.routes import RouteMaker
from priceroute.solvers.two_phase.scope import rule_fault
from priceroute.solvers.two_phase.selection import select
from priceroute.solvers.two_phase.trace import Selection

_REPORT_SECONDS = 0.5


def prepare() -> None:
    milp.prepare()
    search.prepare()


def solve(run: Run) -> None:
    if fault := rule_fault(run.problem):
        raise InputError(fault)
    search.prepare_for(run)
    required = run.problem.must_serve.any()
    maker = RouteMaker(run, run.time_limit * (0.75 if required else 0.95))
    _play(run, maker, maker.make_routes())
    if required and run.costing is None and not run.should_stop():
        # The paper knows no customer who must be served. If its order strands one, those go first, on the least room.
        maker = RouteMaker(run, run.time_limit * 0.95)
        _play(run, maker, itertools.chain(maker.make_routes(required_only=True), maker.make_routes()))
    if run.plan.routes and not run.message and (hurried := sum(not played.proven for played in maker.rounds)):
        run.message = (
            f"In {hurried:,} of {len(maker.rounds):,} rounds, the one-vehicle MILP was not solved to the end, for want "
            "of time or for its size, and the best route found was taken."
        )


def _play(run: Run, maker: RouteMaker, rounds: Iterator[None]) -> None:
    """Phase 1, then phase 2. Phase 2 also runs now and then on the way, so that there is a plan to show."""
    due = 0.0
    for _ in rounds:
        if run.on_progress and run.elapsed >= due:
            before = run.elapsed
            _offer_selection(run, maker)
            due = run.elapsed + max(_REPORT_SECONDS, 10 * (run.elapsed - before))
    selection = _offer_selection(run, maker)
    run.trace = [*maker.rounds, selection]


def _offer_selection(run: Run, maker: RouteMaker) -> Selection:
    stranded = (maker.waiting & run.problem.must_serve).any()
    kept = None if stranded else select(run.problem, maker.candidates)
    if kept is not None:
        run.offer(candidate.tour for candidate in kept)
    return Selection(tuple(sorted(candidate.round for candidate in kept or ())))
