"""Phase 1, the paper's Fig. 1: make routes one at a time, with no regard to fleet size or depot costs."""

from collections.abc import Iterator

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.run import Run
from priceroute.solvers.two_phase.grouping import DepotQueue, Waiting, customers_per_route, grow_subgroup
from priceroute.solvers.two_phase.one_vehicle import (
    Subproblem,
    best_route,
    quick_route,
    route_profit,
)
from priceroute.solvers.two_phase.selection import Candidate
from priceroute.solvers.two_phase.trace import Round

_LEAST_MILP_SECONDS = 0.05
_USEFUL_MILP_SECONDS = 0.1
_SETUP_SECONDS_PER_CUSTOMER = 5e-4


class RouteMaker:
    """The state of phase 1. Its MILPs end by `milp_deadline` on the run's clock; later rounds take quick routes."""

    def __init__(self, run: Run, milp_deadline: float) -> None:
        self.run, self.problem, self.milp_deadline = run, run.problem, milp_deadline
        self.waiting = run.problem.offer_count > 0
        self.depot_room = run.problem.depot_capacity.copy()
        self.rounds: list[Round] = []
        self.candidates: list[Candidate] = []
        self.milp_seconds = 0.0

    def make_routes(self, *, required_only: bool = False) -> Iterator[None]:
        """Play rounds, yielding after each, until customers, depots or time run out."""
        run, problem = self.run, self.problem
        eligible = problem.must_serve if required_only else True
        waiting = Waiting(problem, np.flatnonzero(self.waiting & eligible))
        depots = DepotQueue(problem, customers_per_route(waiting))
        started, at_first = run.elapsed - self.milp_seconds, len(waiting)
        while len(waiting) and depots and (front := depots.front(waiting, run.should_stop)):
            distance, depot = front
            room = max(min(problem.capacity, float(self.depot_room[depot])), 0.0)
            subgroup = grow_subgroup(waiting, depot, room, run.should_stop)
            # What the other rounds will need even without their MILPs, going by the pace so far.
            pace = (run.elapsed - self.milp_seconds - started) / (at_first - len(waiting) + len(subgroup))
            seconds = self._milp_allowance(pace * len(waiting), len(waiting) / len(subgroup))
            tour, proven = self._find_route(Subproblem(problem, depot, subgroup, room, required_only), seconds)
            self._record(depot, min(depots.nearest_count, len(waiting)), distance, room, subgroup, tour, proven)
            if tour is None:
                depots.drop_front()
            waiting.keep(self.waiting[waiting.customers])
            yield

    def _milp_allowance(self, reserved: float, rounds_left: float) -> float:
        spare = self.milp_deadline - self.run.elapsed - reserved
        return min(spare / 2, max(spare / (rounds_left + 1), _USEFUL_MILP_SECONDS))

    def _find_route(self, sub: Subproblem, seconds: float) -> tuple[Tour | None, bool]:
        tour, proven = quick_route(sub), False
        if seconds >= max(_LEAST_MILP_SECONDS, _SETUP_SECONDS_PER_CUSTOMER * len(sub.subgroup)):
            before = self.run.elapsed
            tour, proven = best_route(self.run, sub, tour, seconds)
            self.milp_seconds += self.run.elapsed - before
        return tour, proven

    def _record(
        self, depot: int, count: int, distance: float, room: float, subgroup: list[int], tour: Tour | None, proven: bool
    ) -> None:
        problem, scenario = self.problem, self.problem.scenario
        load = profit = 0.0
        if tour:
            customers, offers = np.array(tour.stops).T
            load, profit = float(problem.quantity[customers, offers].sum()), route_profit(problem, tour)
            self.waiting[customers] = False
            self.depot_room[depot] -= load
            self.candidates.append(Candidate(tour, profit, bool(problem.must_serve[customers].any()), len(self.rounds)))
        self.rounds.append(
            Round(
                depot=scenario.depots[depot].id,
                nearest_count=count,
                nearest_distance=distance,
                room=room,
                subgroup=tuple(scenario.customers[customer].id for customer in subgroup),
                smallest_load=float(problem.quantity[subgroup, 0].sum()),
                route=problem.to_plan([tour]).routes[0] if tour else None,
                load=load,
                profit=profit,
                proven=proven,
            )
        )
