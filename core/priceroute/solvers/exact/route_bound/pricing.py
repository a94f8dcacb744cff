"""One depot's best routes at given duals, and what they can add to the bound."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from priceroute.solvers.exact.route_bound.kernels import paths
from priceroute.solvers.exact.route_bound.kernels.balancing import Duals
from priceroute.solvers.exact.route_bound.kernels.paths import Floats, Fronts, Integers, Stage, Tables
from priceroute.solvers.exact.route_bound.memories import Memories
from priceroute.solvers.exact.route_bound.pool import Routes
from priceroute.solvers.exact.route_bound.region import FIRST_RAMP, LENGTH, LOAD, ROUTES, Region


class Grain(NamedTuple):
    steps: int  # in a full load
    width: int  # how many paths a state keeps apart
    proving: bool  # loads are rounded down; otherwise to the nearest step, which may lose routes


class Tariff(NamedTuple):
    duals: Duals
    stop: Floats  # [customer]: what the cuts charge
    leg: Floats  # [from, to]


class Priced(NamedTuple):
    routes: Routes
    claims: Floats  # [customer]: no route gains more than the claims of its two ends, or of its last if asymmetric


class Pricer:
    """Several threads may use it at once."""

    def __init__(self, region: Region, memories: Memories, halt: Integers, least_gain: float) -> None:
        self._region, self._memories, self._halt, self._least_gain = region, memories, halt, least_gain
        self._own = threading.local()

    def price(self, depot: int, customers: Integers, tariff: Tariff, grain: Grain) -> Priced:
        """Of the routes through these customers, the best that ends at each."""
        region, kept, steps = self._region, self._memories.kept, grain.steps
        rate = region.problem.cost_per_distance + tariff.duals.depot[depot] @ region.rows[depot, :, LENGTH]
        # Loads that fit add up to less than one step more than `steps`, and so to `steps` once they are rounded down.
        fills = np.arange(steps + 1) / (steps + 0.999 if grain.proving else steps - 1)
        stage = self._stage(depot, customers, tariff, grain, fills, rate)
        tables = self._tables(len(customers), grain)

        rest, complete = tables.rest, not self._halt[0]
        if complete and not region.symmetric:
            paths.lay_arcs(region.distance, tariff.leg, kept, customers, rate, True, stage)
            reverse = stage._replace(out=stage.home, home=stage.out)
            complete, rest = paths.grow(reverse, tables, rest.copy(), steps // 2, self._halt), rest.copy()
        if not self._halt[0]:
            paths.lay_arcs(region.distance, tariff.leg, kept, customers, rate, False, stage)
        complete &= paths.grow(stage, tables, rest, steps, self._halt)

        claims = tables.end_value
        if region.symmetric:  # a route of one stop has only one end
            alone = stage.out + stage.home + (stage.prize - stage.toll[np.minimum(stage.weight, steps)]).max(axis=1)
            claims = np.maximum(claims / 2, alone)
        ends = tables.end[tables.end_value > self._least_gain]
        nodes, offers = np.full((2, len(ends), 2 * min(steps, len(customers)) + 2), -1)
        paths.trace(tables.trail, ends, nodes, offers)
        visited = nodes[:, ::-1] >= 0
        nodes, offers, sizes = nodes[:, ::-1][visited], offers[:, ::-1][visited], visited.sum(axis=1)
        weights = np.bincount(np.repeat(np.arange(len(ends)), sizes), stage.weight[nodes, offers], len(ends))
        routes = Routes(np.full(len(ends), depot), sizes, weights * fills[1], customers[nodes], offers)
        return Priced(routes, claims if complete else np.full(len(customers), np.inf))

    def _stage(
        self, depot: int, customers: Integers, tariff: Tariff, grain: Grain, fills: Floats, rate: float
    ) -> Stage:
        region, duals, steps, count = self._region, tariff.duals, grain.steps, len(customers)
        charges = duals.depot[depot] @ region.rows[depot]
        fixed = region.problem.vehicle_cost + charges[ROUTES] + region.sites.fleet_weight * duals.fleet[0]
        legs = np.array([region.out[depot, customers], region.home[depot, customers]])
        out, home = np.where(legs < np.inf, -rate * np.where(legs < np.inf, legs, 0) - fixed / 2, -np.inf)

        fill = region.load[customers] / region.route_room[depot]
        rounded = fill / fills[1] if grain.proving else np.clip(fill / fills[1] + 0.5, 1, steps)
        weight = np.where(fill <= 1, rounded, steps + 1).astype(np.int64)
        fees = duals.customer[customers] + duals.link[depot, customers] + tariff.stop[customers]
        prize = region.margin[customers] - charges[LOAD] * region.load[customers] - fees[:, None]
        prize[weight > steps] = -np.inf
        # An offer must be worth more than every lighter one, and be the best of its weight.
        prize[:, 1:][prize[:, 1:] <= np.maximum.accumulate(prize, axis=1)[:, :-1]] = -np.inf
        prize[:, :-1][(weight[:, :-1] == weight[:, 1:]) & (prize[:, 1:] > -np.inf)] = -np.inf

        toll = region.ramps(depot, fills) @ duals.depot[depot, FIRST_RAMP:]
        far, near = self._space("far", count, count), self._space("near", self._memories.arcs, kind=paths.NEAR_ARC)
        bit = self._memories.bit[customers]
        return Stage(out, home, prize, weight, toll, bit, far, near, np.zeros(count + 1, np.int64))

    def _tables(self, count: int, grain: Grain) -> Tables:
        states = (grain.steps + 2) * count
        fronts = Fronts(
            self._space("paths", states, grain.width + 1, kind=paths.PATH),
            self._space("sizes", states, kind=np.int64),
            self._space("to_beat", states),
            self._space("changed", states, kind=bool),
        )
        trail = self._space("trail", 2 * states * grain.width, kind=paths.STOP)
        reached, rest = self._space("reached", 2, grain.steps + 1, count)
        rest[:] = np.inf
        (far_value, end_value), (far_before, end) = np.empty((2, count)), np.empty((2, count), np.int64)
        return Tables(fronts, trail, far_value, far_before, reached, rest, end_value, end)

    def _space(self, name: str, *shape: int, kind: DTypeLike = float) -> np.ndarray:
        """Large arrays are used again, as fresh memory is slow to touch."""
        size, spaces = int(np.prod(shape)), vars(self._own)
        if len(spaces.get(name, ())) <= size:
            spaces[name] = np.empty(size + 1, kind)
        return spaces[name][:size].reshape(shape)
