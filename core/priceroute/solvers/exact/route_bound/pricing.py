"""One depot's best routes for one kind of vehicle at given duals, and what they can add to the bound."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from priceroute.solvers.driving import drivable
from priceroute.solvers.exact.network import Base
from priceroute.solvers.exact.route_bound.kernels import paths
from priceroute.solvers.exact.route_bound.kernels.balancing import Duals
from priceroute.solvers.exact.route_bound.kernels.paths import Fronts, Tables
from priceroute.solvers.exact.route_bound.kernels.stage import NEAR_ARC, Floats, Integers, Rates, Stage, lay_arcs
from priceroute.solvers.exact.route_bound.memories import Memories
from priceroute.solvers.exact.route_bound.pool import Routes
from priceroute.solvers.exact.route_bound.region import LENGTH, LOAD, MINUTES, RAMPS, ROUTES, Region


class Grain(NamedTuple):
    steps: int  # in a full load
    width: int  # how many paths a state keeps apart
    proving: bool  # loads are rounded down; otherwise to the nearest step, which may lose routes


class Tariff(NamedTuple):
    duals: Duals
    stop: Floats  # [customer]: what the cuts charge
    leg: Floats  # [from, to]
    blend: Floats  # [depot, kind, amount]


class Priced(NamedTuple):
    routes: Routes
    claims: Floats  # [customer]: no route gains more than the claims of its two ends, or of its last if asymmetric


class Pricer:
    """Several threads may use it at once."""

    def __init__(self, region: Region, memories: Memories, halt: Integers, least_gain: float) -> None:
        self._region, self._memories, self._halt, self._least_gain = region, memories, halt, least_gain
        self._own = threading.local()

    def price(self, base: Base, customers: Integers, tariff: Tariff, grain: Grain) -> Priced:
        """Of the routes through these customers, the best that ends at each."""
        region, kept, steps = self._region, self._memories.kept, grain.steps
        costs = region.costs[base] + tariff.duals.depot[base[0]] @ region.rows[base]
        # Loads that fit add up to less than one step more than `steps`, and so to `steps` once they are rounded down.
        per_limit = steps + 0.999 if grain.proving else steps - 1
        weights, limits = tariff.blend[base] * per_limit, region.limits[base]
        rates = Rates(costs[LENGTH], costs[MINUTES], weights[LENGTH], weights[MINUTES], 0.0 if grain.proving else 0.5)
        # The least load of a route of so many steps: its arcs have taken as many as they may.
        loads = np.maximum(np.arange(steps + 1) - (per_limit - weights[LOAD] * limits[LOAD]), 0) / weights[LOAD]
        stage = self._stage(base, customers, tariff, rates, costs, weights[LOAD], loads)
        tables = self._tables(len(customers), grain, len(stage.far_weight) > 0)
        legs = region.length.between, region.minutes.between, tariff.leg

        rest, complete = tables.rest, not self._halt[0]
        if complete and not region.symmetric:
            lay_arcs(legs, kept, customers, rates, True, stage)
            reverse = stage._replace(
                out=stage.home, home=stage.out, out_weight=stage.home_weight, home_weight=stage.out_weight
            )
            complete, rest = paths.grow(reverse, tables, rest.copy(), steps // 2, self._halt), rest.copy()
        if not self._halt[0]:
            lay_arcs(legs, kept, customers, rates, False, stage)
        complete &= paths.grow(stage, tables, rest, steps, self._halt)

        claims = tables.end_value
        if region.symmetric:  # a route of one stop has only one end
            whole = stage.weight + (stage.out_weight + stage.home_weight)[:, None]
            tolls = np.append(stage.toll, np.inf)[np.minimum(whole, steps + 1)]
            claims = np.maximum(claims / 2, stage.out + stage.home + (stage.prize - tolls).max(axis=1))
        gaining = tables.end_value > self._least_gain
        ends = tables.end[gaining]
        nodes, offers = np.full((2, len(ends), 2 * min(steps, len(customers)) + 2), -1)
        paths.trace(tables.trail, ends, nodes, offers)
        visited = nodes[:, ::-1] >= 0
        nodes, offers, sizes = nodes[:, ::-1][visited], offers[:, ::-1][visited], visited.sum(axis=1)
        depots, kinds = np.full(len(ends), base[0]), np.full(len(ends), base[1])
        routes = Routes(depots, kinds, sizes, loads[tables.end_load[gaining]], customers[nodes], offers)
        return Priced(routes, claims if complete else np.full(len(customers), np.inf))

    def _stage(
        self,
        base: Base,
        customers: Integers,
        tariff: Tariff,
        rates: Rates,
        costs: Floats,
        per_load: float,
        loads: Floats,
    ) -> Stage:
        region, duals, (depot, kind), steps, count = self._region, tariff.duals, base, len(loads) - 1, len(customers)
        fixed = costs[ROUTES] + region.sites.fleet_weight * duals.fleet[kind]
        legs = np.array(
            [[own.out[depot, customers], own.home[depot, customers]] for own in (region.length, region.minutes)]
        )
        length, minutes = drivable(legs)
        out, home = np.where(legs[0] < np.inf, -costs[LENGTH] * length - costs[MINUTES] * minutes - fixed / 2, -np.inf)
        ends = rates.weight_per_distance * length + rates.weight_per_minute * minutes + rates.rounding
        out_weight, home_weight = np.minimum(ends, steps + 1).astype(np.int64)

        load = region.load[customers]
        rounded = np.clip(load * per_load + rates.rounding, 1 if rates.rounding else 0, steps)
        weight = np.where(load <= region.limits[depot, kind, LOAD], rounded, steps + 1).astype(np.int64)
        fees = duals.customer[customers] + duals.link[depot, customers] + tariff.stop[customers]
        prize = region.margin[customers] - costs[LOAD] * load - fees[:, None] - duals.offer[customers]
        prize[weight > steps] = -np.inf
        # An offer must be worth more than every lighter one, and be the best of its weight.
        prize[:, 1:][prize[:, 1:] <= np.maximum.accumulate(prize, axis=1)[:, :-1]] = -np.inf
        prize[:, :-1][(weight[:, :-1] == weight[:, 1:]) & (prize[:, 1:] > -np.inf)] = -np.inf

        toll = region.ramps(depot, loads) @ duals.depot[depot, RAMPS]
        weighted = count if rates.weight_per_distance or rates.weight_per_minute else 0
        far_weight = self._space("far_weight", weighted, weighted, kind=np.int64)
        far, near = self._space("far", count, count), self._space("near", self._memories.arcs, kind=NEAR_ARC)
        bit, first_near = self._memories.bit[customers], np.zeros(count + 1, np.int64)
        return Stage(out, home, out_weight, home_weight, prize, weight, toll, bit, far, far_weight, near, first_near)

    def _tables(self, count: int, grain: Grain, weighted: bool) -> Tables:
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
        written_at, rows = self._space("written_at", states, kind=np.int64), grain.steps + 1 if weighted else 1
        far = self._space("far_value", rows, count), self._space("far_before", rows, count, kind=np.int64)
        return Tables(fronts, trail, written_at, *far, reached, rest, np.empty(count), *np.empty((2, count), np.int64))

    def _space(self, name: str, *shape: int, kind: DTypeLike = float) -> np.ndarray:
        """Large arrays are used again, as fresh memory is slow to touch."""
        size, spaces = int(np.prod(shape)), vars(self._own)
        if len(spaces.get(name, ())) <= size:
            spaces[name] = np.empty(size + 1, kind)
        return spaces[name][:size].reshape(shape)
