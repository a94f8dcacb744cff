"""The route bound: the LP over routes, relaxed in pricing and solved roughly, so that it suits 1,000 customers too.

It is refined grade by grade, and then split on depots and their numbers of routes. docs/exact.md explains it.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from priceroute.model.problem import Problem
from priceroute.solvers.exact.allocation import Prices
from priceroute.solvers.exact.halting import watching
from priceroute.solvers.exact.network import flatten
from priceroute.solvers.exact.route_bound.descent import GRADES, Descent
from priceroute.solvers.exact.route_bound.kernels.balancing import Duals
from priceroute.solvers.exact.route_bound.pool import Pool, Routes
from priceroute.solvers.exact.route_bound.region import FEWEST_ROUTES, LOAD, MOST_ROUTES, ROOM, WEIGHTS, Region
from priceroute.solvers.run import Run

_MOST_CUSTOMERS = 2_500
_MOST_PAIRS = 250_000  # of a customer and a depot
_SPLITTING_GRADE = 3
_SPLITS_BEFORE_FINEST_GRADE = 12
_CLEARLY_SPLIT = 0.08
_MOST_ROUTES_KEPT = 1_500_000  # in all branches together, which limits the memory


@dataclass(eq=False)
class _Branch:
    bound: float
    pool: Pool
    grade: int = 0
    settled: bool = False


def fits(problem: Problem) -> bool:
    customers = np.count_nonzero(problem.offer_count)
    return bool(customers <= _MOST_CUSTOMERS and customers * np.count_nonzero(~problem.forced_closed) <= _MOST_PAIRS)


class RouteBound:
    """Every plan lies in one of the branches, so the highest of their bounds is the run's."""

    def __init__(self, run: Run, prices: Prices) -> None:
        self._run, self._halt, self._stake = run, np.zeros(1, dtype=np.int64), prices.stake
        region = Region(run.problem)
        self._descent = Descent(run, region, prices, self._halt)
        self._branches = [_Branch(run.bound, Pool(region, _routes_of_plan(run, region), _first_duals(region, prices)))]
        self._splits = 0

    def improve(self, until: Callable[[], bool] = lambda: False) -> None:
        """Work until nothing is left to try, or the run or `until` says to stop."""
        run = self._run
        with ThreadPoolExecutor(run.threads) as threads, watching(run, self._halt):
            self._descent.for_each = threads.map if run.threads > 1 else map
            while not (run.bound <= run.profit or run.should_stop() or until()):
                branch = max(self._branches, key=lambda branch: branch.bound)
                if not branch.settled:
                    self._settle(branch, until)
                elif not self._advance(branch):
                    return

    def _settle(self, branch: _Branch, until: Callable[[], bool]) -> None:
        run = self._run
        for bound in self._descent.bounds(branch.pool, branch.grade, branch.bound):
            branch.bound = bound
            run.tighten(max(run.profit, *(other.bound for other in self._branches)))
            if branch.bound <= run.profit or run.should_stop() or until():
                return
        branch.settled = True

    def _advance(self, branch: _Branch) -> bool:
        """Refine the branch or split it; False if neither is possible."""
        finest = len(GRADES) - 1
        due = _SPLITTING_GRADE if self._splits < _SPLITS_BEFORE_FINEST_GRADE else finest
        self._branches = [other for other in self._branches if other.bound > self._run.profit]
        has_room = sum(len(other.pool.columns.size) for other in self._branches) < _MOST_ROUTES_KEPT
        if branch.grade >= due and has_room and (pools := _split(branch.pool, self._stake)):
            self._branches.remove(branch)
            self._branches += [_Branch(branch.bound, pool, branch.grade) for pool in pools]
            self._splits += 1
        elif branch.grade < finest:
            branch.grade, branch.settled = branch.grade + 1, False
            self._descent.refine(branch.pool, branch.grade)
        else:
            return False
        return True


def _split(pool: Pool, stake: float) -> list[Pool]:
    """On the depot that is furthest from open or closed, or from a whole number of routes, weighed by its cost."""
    sites, opened, routes = pool.sites, pool.mean_opened, pool.mean_routes
    most, fewest = (
        -sites.usage[:, MOST_ROUTES] / WEIGHTS[MOST_ROUTES],
        sites.usage[:, FEWEST_ROUTES] / WEIGHTS[FEWEST_ROUTES],
    )
    undecided = [sites.lower < sites.upper, (sites.upper > 0) & (opened > 0.5) & (routes > fewest) & (routes < most)]
    off = np.abs([opened, routes] - np.round([opened, routes])) * undecided
    worth = np.where(off > _CLEARLY_SPLIT, off * [sites.cost + stake, np.full(len(opened), stake)], 0)
    if not worth.any():
        return []
    on_routes, depot = np.unravel_index(worth.argmax(), worth.shape)
    fewer, more = pool.copy(), pool.copy()
    more.sites.lower[depot] = more.opened[depot] = 1
    if on_routes:
        fewer.sites.usage[depot, MOST_ROUTES] = -math.floor(routes[depot]) * WEIGHTS[MOST_ROUTES]
        more.sites.usage[depot, FEWEST_ROUTES] = (math.floor(routes[depot]) + 1) * WEIGHTS[FEWEST_ROUTES]
    else:
        fewer.sites.upper[depot] = fewer.opened[depot] = 0
        fewer.keep(fewer.columns.depot != depot)
    return [fewer, more]


def _first_duals(region: Region, prices: Prices) -> Duals:
    link = np.zeros((region.problem.depot_count + 1, len(region.customers)))
    np.put_along_axis(link, prices.depot.T, prices.gain.T, axis=0)
    rows = np.zeros(region.sites.usage.shape)
    rows[:, ROOM] = prices.room[region.depots] / WEIGHTS[ROOM] * (region.sites.usage[:, ROOM] < 0)
    fleet = prices.fleet * region.size / region.sites.fleet_weight
    # What a customer in a zone is worth depends on the level, so that much of its price moves to its offers.
    spread = prices.regret.max(axis=1, where=prices.regret < np.inf, initial=0)
    moved = np.minimum(prices.customer - region.sites.least, spread) * (region.problem.zone[region.customers] >= 0)
    offer = np.maximum(moved[:, None] - prices.regret, 0)
    return Duals(prices.customer - moved, link[region.depots], rows, fleet, offer, np.zeros(0))


def _routes_of_plan(run: Run, region: Region) -> Routes:
    tours = run.problem.to_tours(run.plan)
    ends, customers, offers = flatten(tours)
    depot, size = np.searchsorted(region.depots, [tour.depot for tour in tours]), np.diff(ends, prepend=0)
    stops = np.searchsorted(region.customers, customers)
    load = region.amounts(depot, size, stops, offers)[:, LOAD]
    return Routes(depot, np.searchsorted(region.kinds, [tour.fleet for tour in tours]), size, load, stops, offers)
