"""The large changes that work by annealing on false data for a while."""

from dataclasses import replace

import numpy as np

from priceroute.solvers.search.attempt import (
    Attempt,
    Mask,
    count_fleets,
    first_stops,
    whole_routes,
    with_their_routes,
    without,
)
from priceroute.solvers.search.kernels.instance import FLEET_STRIDE, NOBODY, RULED
from priceroute.solvers.search.task import Child, Lure
from priceroute.solvers.search.team import Team

_VEHICLE_BONUS = 20  # like the next, in multiples of `stop_cost`
_PRIZES = (1.5, 3.0)
_LEVEL_DOUBT = 0.1  # the estimate's error for a change of level, for each square root of a zone's customers


class Lures:
    def __init__(self, team: Team, region_size: float) -> None:
        self.territory, self.random, self.region_size = team.territory, team.random, region_size
        self.instance = team.territory.instance

    def retire_vehicle(self, parent: Attempt) -> Child | None:
        """Take away a lightly loaded route, and make the others absorb its customers."""
        vehicles = len(parent.layout)
        if vehicles < 2:
            return None
        gone = self._light_route(parent)
        focus = gone | self.territory.nearest(int(gone.argmax()), 2 * self.region_size)
        lure = Lure(self.instance._replace(vehicles=vehicles - 1))
        return Child(replace(parent, before=without(parent.before, gone)), focus, lure=lure)

    def add_vehicle(self, parent: Attempt) -> Child | None:
        """Pay for one more vehicle at a depot with room to spare: a new one, or that of a lightly loaded route."""
        instance, territory, gone = self.instance, self.territory, np.zeros(self.territory.size, bool)
        if len(parent.layout) >= instance.vehicles or (parent.layout and self.random.random() < 0.25):
            gone = self._light_route(parent)
        child = replace(parent, before=without(parent.before, gone))
        capacity = np.minimum(instance.depot_capacity, instance.capacity * child.vehicles)
        spare = np.minimum((instance.depot_capacity - capacity) / instance.capacity, 1)
        odds = np.where(np.isfinite(parent.prices[:-1]), spare**2, 0)
        if not odds.any():
            return None
        depot = self.random.choice(len(odds), p=odds / odds.sum())
        capacity[depot] = instance.depot_capacity[depot]  # the others are held to the vehicles that they have
        bonus = _VEHICLE_BONUS * instance.stop_cost
        bonus += territory.fleets["fixed_cost"].max() if len(instance) == RULED else 0.0  # which routes pay besides
        lure = instance._replace(vehicles=len(child.layout) + 1, vehicle_cost=-bonus, depot_capacity=capacity)
        seed = territory.distance(np.array([territory.size + depot]), np.arange(territory.size)).argmin()
        focus = self._area(parent, int(seed), 1.5) | territory.around(gone)
        return Child(child, focus, hottest=1.5, lure=Lure(lure))

    def sway_service(self, parent: Attempt) -> Child | None:
        """Put a prize on a few customers around an unserved one, or a fine on a few around a served one."""
        sign = self.random.choice([1, -1])
        seeds = np.flatnonzero(((parent.before == NOBODY) == (sign > 0)) & (self.instance.customers["must_serve"] == 0))
        if len(seeds) == 0:
            return None
        seed, customers = int(self.random.choice(seeds)), self.instance.customers.copy()
        prize = sign * self.random.uniform(*_PRIZES) * self.instance.stop_cost
        customers["prize"][self.territory.nearest(seed, self.random.uniform(2, 12))] += prize
        return Child(parent, self._area(parent, seed, 0.7), lure=Lure(self.instance._replace(customers=customers), 0.5))

    def sway_fleet(self, parent: Attempt) -> Child | None:
        """Take away a vehicle of one kind, pay for one more of another, or both."""
        instance, fleets, draw = self.instance, self.instance.rules.fleets.copy(), self.random.random()
        firsts, running = np.flatnonzero(parent.before >= len(parent.before)), count_fleets(parent.before, len(fleets))
        if len(firsts) == 0:
            return None
        seed = int(self.random.choice(firsts))
        route, fewer = first_stops(parent.before) == seed, (parent.before[seed] - len(parent.before)) // FLEET_STRIDE
        more = self.random.choice([fleet for fleet in self.territory.thrifty_fleets if fleet != fewer])
        if draw < 0.7:
            fleets["vehicles"][fewer] = running[fewer] - 1
        if draw > 0.4 and running[more] < fleets["vehicles"][more]:
            fleets["vehicles"][more] = running[more] + 1
            fleets["fixed_cost"][more] -= _VEHICLE_BONUS * instance.stop_cost
        vehicles = min(instance.vehicles, int(fleets["vehicles"].sum()))
        lure = Lure(instance._replace(vehicles=vehicles, rules=instance.rules._replace(fleets=fleets)), 0.7)
        child = replace(parent, before=without(parent.before, route))
        return Child(child, route | self._area(parent, int(self.random.choice(np.flatnonzero(route))), 1), lure=lure)

    def hold_levels(self, parent: Attempt) -> Child | None:
        """Move a zone to the next level, and perhaps another the opposite way; hold them there while routes adapt."""
        zoning, levels, zones = self.territory.zoning, parent.levels.copy(), np.arange(len(parent.levels))
        values = np.pad(self.territory.level_values(parent.prices), ((0, 0), (1, 1)), constant_values=-np.inf)
        doubt = _LEVEL_DOUBT * self.instance.stop_cost * np.sqrt(zoning.zones["end"] - zoning.zones["start"])
        moves = np.array([-1, 1])
        scores = values[zones, levels + 1 + moves[:, None]] - values[zones, levels + 1]
        scores += doubt * self.random.gumbel(size=scores.shape)
        way = int(scores.max(axis=1).argmax())
        for side in [way, 1 - way][: self.random.integers(1, 3)]:
            zone = scores[side].argmax()
            if scores[side, zone] > -np.inf:
                levels[zone] += moves[side]
                scores[:, zone] = -np.inf
        moved = levels != parent.levels
        if not moved.any():
            return None
        allowed = zoning.allowed & ~moved[:, None]
        lure = Lure(self.instance._replace(rules=self.instance.rules._replace(allowed=allowed)), 0.7)
        members = zoning.within(moved)
        focus = self.territory.around(members | whole_routes(parent.before, members))
        return Child(replace(parent, levels=levels), focus, lure=lure)

    def _light_route(self, plan: Attempt) -> Mask:
        served, first = plan.before != NOBODY, first_stops(plan.before)
        firsts = np.flatnonzero(plan.before >= len(first))
        loads = np.bincount(first[served], self.instance.step_load[served, 0], len(first))[firsts]
        return first == firsts[(loads * self.random.uniform(1, 2, len(firsts))).argmin()]

    def _area(self, plan: Attempt, seed: int, regions: float) -> Mask:
        return with_their_routes(plan.before, self.territory.nearest(seed, regions * self.region_size))
