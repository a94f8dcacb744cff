"""Column generation in one branch. Most rounds price only each depot's likely customers; only a full round bounds."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from priceroute.solvers.exact.allocation import Prices
from priceroute.solvers.exact.network import Base
from priceroute.solvers.exact.route_bound.blend import blend
from priceroute.solvers.exact.route_bound.kernels.balancing import AJAR, Duals
from priceroute.solvers.exact.route_bound.kernels.stage import Floats, Integers
from priceroute.solvers.exact.route_bound.memories import Memories
from priceroute.solvers.exact.route_bound.pool import Pool, Routes
from priceroute.solvers.exact.route_bound.pricing import Grain, Priced, Pricer, Tariff
from priceroute.solvers.exact.route_bound.region import LENGTH, Region
from priceroute.solvers.run import Run


class Grade(NamedTuple):
    """How close the relaxation is, and how closely it is solved."""

    steps_per_stop: int
    memory: int  # the most customers that a path remembers at one place
    width: int
    slack: float  # the share of the gap by which the bound may stay above the relaxation's value


# The first grade only brings the duals near, and proves nothing.
GRADES = (
    Grade(5, 8, 4, 0.4),
    Grade(13, 10, 6, 0.4),
    Grade(26, 14, 8, 0.15),
    Grade(45, 20, 12, 0.12),
    Grade(80, 28, 20, 0.08),
)
_MOST_STEPS, _MOST_STATES = 1500, 600_000
_FEWEST_ROUNDS, _MOST_ROUNDS = 6, 40
_MOST_DEAR_ROUGH_ROUNDS = 13  # with zones or several kinds, the first grade would use up the time of a quick bound
_FULL_ROUGH_ROUNDS = (2, 8, 16)
_FIRST_STRIDE, _LATER_STRIDE, _LEAST_STRIDE, _SHRINKING = 0.25, 0.06, 0.015, 0.93  # strides are in stakes
_HASTE = 3  # the first duals know nothing of a range or a shift that binds, so they have further to go
_ROUTES_PER_CUSTOMER = 15
_LONGEST_REST = 7
_WORTH_REMEMBERING = 0.03  # a route with a cycle must have this share to grow the memories
_GAPS = (0.002, 0.04)  # the gap is taken to lie between these shares of all costs, however good the plan is


class Descent:
    def __init__(self, run: Run, region: Region, prices: Prices, halt: Integers) -> None:
        self._run, self._region, self._stake = run, region, prices.stake
        self._memories = Memories(region.length.between)
        self._pricer = Pricer(region, self._memories, halt, 1e-3 * prices.stake)
        depots, customers = region.length.out.shape
        self._stops = np.clip(region.size / max(prices.load, 1e-9), 3, max(customers, 3))  # [kind]
        self._likely = np.zeros((depots, customers), dtype=bool)
        nearest = np.argsort(np.minimum(region.length.out, region.length.home), axis=1)[
            :, : 1 + 3 * customers // (2 * depots)
        ]
        np.put_along_axis(self._likely, nearest, True, axis=1)
        self._contending = np.zeros(depots, dtype=bool)  # the others stay closed even at a coarse grain
        self.for_each: Callable[[Callable[[Base], Priced], list[Base]], Iterable[Priced]] = map

    def refine(self, pool: Pool, grade: int) -> None:
        """Rid the pool of the routes that only a coarser grade allowed."""
        pool.blend = blend(self._region, pool.columns, pool.columns.share)
        pool.lighten(self._contending | (grade == 1))

    def bounds(self, pool: Pool, grade: int, bound: float) -> Iterable[float]:
        """Yields the best bound after each round, until it is near the best that this grade can give."""
        self._drop_cycles(pool)
        before, stride = pool.duals, _LATER_STRIDE if grade else _FIRST_STRIDE
        rest, waiting = np.zeros((2, len(pool.opened)), dtype=int)
        last_full, full, haste = 0, False, _HASTE if pool.blend[:, :, LENGTH:].any() else 1
        dear = len(pool.levels) > 0 or len(self._region.kinds) > 1
        for number in range(_MOST_DEAR_ROUGH_ROUNDS if dear and not grade else _MOST_ROUNDS):
            stride, momentum = max(stride * _SHRINKING, _LEAST_STRIDE), 0.2 if grade else 0.4
            centre = Duals(*(now + momentum * (now - then) for now, then in zip(pool.duals, before, strict=True)))
            before = pool.duals
            pool.balance(centre, stride * haste * self._stake)
            pool.keep_best(_ROUTES_PER_CUSTOMER * len(self._region.customers))
            if grade and (opening := (pool.opened > AJAR) & ~self._contending).any():
                self._contending |= opening
                pool.lighten(opening)

            waiting -= 1
            depots = np.flatnonzero((pool.sites.upper > 0) & (full | (waiting < 0)))
            claims = self._price(pool, depots, grade, full)
            # A closed depot that has nothing to claim rests, for twice as long each time.
            quiet = (pool.surplus() + claims.sum(axis=1) <= 0.02 * self._stake) & (pool.opened < AJAR)
            waiting[depots] = rest[depots] = np.where(quiet, np.minimum(2 * rest + 1, _LONGEST_REST), 0)[depots]
            value, estimate = pool.bound(np.zeros_like(claims)), pool.bound(claims)
            if full:
                last_full, bound = number, min(bound, estimate) if grade else bound
            yield bound

            gap = float(np.clip(value - self._run.profit, *np.multiply(_GAPS, self._stake * claims.shape[1])))
            settled = number + 1 >= _FEWEST_ROUNDS and estimate - value < GRADES[grade].slack * gap
            if settled and (last_full or not grade) and (full or grade < 2):
                return
            if grade:
                telling = number - last_full >= 3 and bound - estimate > 0.4 * (bound - value + gap)
                overdue = number - last_full >= 12 or number == _MOST_ROUNDS - 2
                full = not full and (settled or telling or overdue or estimate < self._run.profit)
            else:
                full = number + 1 in _FULL_ROUGH_ROUNDS
            if number % 3 == 0 and not full and (grade or number > 5):
                pool.renew_cuts()
                before = before._replace(cut=pool.duals.cut)
                self._forbid_cycles(pool, GRADES[grade].memory)

    def _price(self, pool: Pool, depots: Integers, grade: int, full: bool) -> Floats:
        """Add each depot's best routes to the pool; returns the claims [depot, customer]."""
        columns, claims = pool.columns, np.zeros(self._likely.shape)
        pairs, used = (
            (np.repeat(columns.depot, columns.size), columns.stops),
            np.repeat(columns.share, columns.size) > 0,
        )
        self._likely[pairs[0][used], pairs[1][used]] = True
        wanted = self._likely | (pool.duals.link > 0) | full
        wanted[pairs] = True
        tariff = Tariff(pool.duals._replace(offer=pool.offer_fees()), *pool.entries.charges(pool.duals.cut), pool.blend)
        wanted = wanted[:, None] & self._region.reachable

        def price(base: Base) -> Priced:
            depot, kind = base
            own = GRADES[grade if self._contending[depot] else min(grade, 1)]
            steps = min(int(own.steps_per_stop * self._stops[kind]), _MOST_STEPS, _MOST_STATES // claims.shape[1])
            return self._pricer.price(base, np.flatnonzero(wanted[base]), tariff, Grain(steps, own.width, grade > 0))

        bases = [(depot, kind) for depot, kind in np.argwhere(wanted.any(axis=2)).tolist() if depot in depots]
        if found := list(self.for_each(price, bases)):
            pool.add(Routes(*map(np.concatenate, zip(*(own.routes for own in found), strict=True))))
        for base, own in zip(bases, found, strict=True):
            claims[base[0], wanted[base]] = np.maximum(claims[base[0], wanted[base]], own.claims)
        return claims

    def _forbid_cycles(self, pool: Pool, memory: int) -> None:
        columns = pool.columns
        circling = np.flatnonzero((columns.overlap > columns.size) & (columns.share > _WORTH_REMEMBERING))
        if self._memories.forbid_cycles(pool.stops_of(circling[np.argsort(-columns.share[circling])]), memory):
            self._drop_cycles(pool)

    def _drop_cycles(self, pool: Pool) -> None:
        pool.keep(~self._memories.forbidden(pool.columns.stops, pool.columns.size))
