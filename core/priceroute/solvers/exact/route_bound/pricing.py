"""One depot's best routes at given duals, and what they can add to the bound."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.exact.route_bound.kernels import paths
from priceroute.solvers.exact.route_bound.kernels.balancing import Duals
from priceroute.solvers.exact.route_bound.kernels.paths import Floats, Integers, Stage
from priceroute.solvers.exact.route_bound.memories import Memories
from priceroute.solvers.exact.route_bound.pool import Routes
from priceroute.solvers.exact.route_bound.region import FIRST_RAMP, LENGTH, LOAD, ROUTES, Region
from priceroute.solvers.exact.route_bound.workshop import Grain, Workshop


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
        self._workshop = Workshop()

    def price(self, depot: int, customers: Integers, tariff: Tariff, grain: Grain) -> Priced:
        """Of the routes through these customers, the best that ends at each."""
        region, kept, steps = self._region, self._memories.kept, grain.steps
        rate = region.problem.cost_per_distance + tariff.duals.depot[depot] @ region.rows[depot, :, LENGTH]
        stage, tables = self._stage(depot, customers, tariff, grain, rate), self._workshop.tables(len(customers), grain)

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
        routes = Routes(np.full(len(ends), depot), sizes, weights.astype(float) * grain.step, customers[nodes], offers)
        return Priced(routes, claims if complete else np.full(len(customers), np.inf))

    def _stage(self, depot: int, customers: Integers, tariff: Tariff, grain: Grain, rate: float) -> Stage:
        region, duals, steps = self._region, tariff.duals, grain.steps
        charges = duals.depot[depot] @ region.rows[depot]
        fixed = region.problem.vehicle_cost + charges[ROUTES] + region.sites.fleet_weight * duals.fleet[0]
        legs = np.array([region.out[depot, customers], region.home[depot, customers]])
        ends = np.where(legs < np.inf, -rate * np.where(legs < np.inf, legs, 0) - fixed / 2, -np.inf)

        weight = grain.weights(region.load[customers] / region.route_room[depot])
        fees = duals.customer[customers] + duals.link[depot, customers] + tariff.stop[customers]
        prize = region.margin[customers] - charges[LOAD] * region.load[customers] - fees[:, None]
        prize[weight > steps] = -np.inf
        # An offer must be worth more than every lighter one, and be the best of its weight.
        prize[:, 1:][prize[:, 1:] <= np.maximum.accumulate(prize, axis=1)[:, :-1]] = -np.inf
        prize[:, :-1][(weight[:, :-1] == weight[:, 1:]) & (prize[:, 1:] > -np.inf)] = -np.inf

        toll = region.ramps(depot, np.arange(steps + 1, dtype=float) * grain.step) @ duals.depot[depot, FIRST_RAMP:]
        return self._workshop.stage(ends, prize, weight, toll, self._memories, customers)
