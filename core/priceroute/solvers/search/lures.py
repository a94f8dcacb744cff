"""The large changes that work by annealing on false data for a while."""

from dataclasses import replace

import numpy as np

from priceroute.solvers.search.attempt import Attempt, Mask, first_stops, with_their_routes, without
from priceroute.solvers.search.kernels.instance import NOBODY
from priceroute.solvers.search.task import Child, Lure
from priceroute.solvers.search.team import Team

_VEHICLE_BONUS = 20  # like the next, in multiples of `stop_cost`
_PRIZES = (1.5, 3.0)


class Lures:
    def __init__(self, team: Team, region_size: float) -> None:
        self.territory, self.random, self.region_size = team.territory, team.random, region_size
        self.instance = team.territory.instance

    def retire_vehicle(self, parent: Attempt) -> Child | None:
        """Take away a lightly loaded route, and make the others absorb its customers."""
        vehicles = sum(parent.layout)
        if vehicles < 2:
            return None
        gone = self._light_route(parent)
        focus = gone | self.territory.nearest(int(gone.argmax()), 2 * self.region_size)
        lure = Lure(self.instance._replace(vehicles=vehicles - 1))
        return Child(replace(parent, before=without(parent.before, gone)), focus, lure=lure)

    def add_vehicle(self, parent: Attempt) -> Child | None:
        """Pay for one more vehicle at a depot with room to spare: a new one, or that of a lightly loaded route."""
        instance, territory, gone = self.instance, self.territory, np.zeros(self.territory.size, bool)
        if sum(parent.layout) >= instance.vehicles or (any(parent.layout) and self.random.random() < 0.25):
            gone = self._light_route(parent)
        child = replace(parent, before=without(parent.before, gone))
        capacity = np.minimum(instance.depot_capacity, instance.capacity * np.array(child.layout))
        spare = np.minimum((instance.depot_capacity - capacity) / instance.capacity, 1)
        odds = np.where(np.isfinite(parent.prices[:-1]), spare**2, 0)
        if not odds.any():
            return None
        depot = self.random.choice(len(odds), p=odds / odds.sum())
        capacity[depot] = instance.depot_capacity[depot]  # the others are held to the vehicles that they have
        bonus = _VEHICLE_BONUS * instance.stop_cost
        lure = instance._replace(vehicles=sum(child.layout) + 1, vehicle_cost=-bonus, depot_capacity=capacity)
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

    def _light_route(self, plan: Attempt) -> Mask:
        served, first = plan.before != NOBODY, first_stops(plan.before)
        firsts = np.flatnonzero(plan.before >= len(first))
        loads = np.bincount(first[served], self.instance.step_load[served, 0], len(first))[firsts]
        return first == firsts[(loads * self.random.uniform(1, 2, len(firsts))).argmin()]

    def _area(self, plan: Attempt, seed: int, regions: float) -> Mask:
        return with_their_routes(plan.before, self.territory.nearest(seed, regions * self.region_size))
