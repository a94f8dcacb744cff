"""When to pack the archive's routes into a new plan, and in the likeness of which."""

import math
from functools import partial

from priceroute.solvers.search.archive import Routes, cheaper
from priceroute.solvers.search.attempt import Attempt, Mask, join_routes, whole_routes
from priceroute.solvers.search.kernels.instance import FLEET_STRIDE, NOBODY
from priceroute.solvers.search.packing import pack_routes
from priceroute.solvers.search.population import Population
from priceroute.solvers.search.task import Cooling, Task
from priceroute.solvers.search.team import Team

_ITERATIONS_PER_STEP = 5  # a simplex step takes about as long as this many, and more with routes of over 6 stops
_LEAST_PAUSE = 8_000  # iterations
_MOST_PATIENCE = 3.0  # pauses grow to this many times their length while packing finds nothing
_REGION = 300  # customers


class Recombiner:
    """One packing runs at a time, and each is followed by at least as much other work."""

    def __init__(self, team: Team) -> None:
        self.team = team
        self._due = _LEAST_PAUSE
        self._running: Task | None = None
        self._promising: Routes = {}
        self._work = 0
        self._patience = 1.0

    def recombine(self, population: Population) -> Task | None:
        """The task of packing, if one is due."""
        team, territory = self.team, self.team.territory
        if self._running or team.budget.spent < self._due or not team.budget.is_settled:
            return None
        line = population.choose_leader()
        parent = population.lines[line]
        if parent.profit == -math.inf or not parent.layout:
            return None
        near = territory.nearest(int(team.random.integers(territory.size)), _REGION)
        free = whole_routes(parent.before, near, 0.3) | near & (parent.before == NOBODY)
        same_kinds = len(territory.fleets) == 1 or team.random.random() < 0.6
        pack = partial(self._pack, parent, free, team.archive.routes.copy(), same_kinds)
        self._running = Task(pack, free, Cooling(500), parent=parent, line=line)
        return self._running

    def note(self, finished: Task, attempt: Attempt) -> None:
        if finished is self._running:
            self.team.archive.add(self._promising)  # afresh, so that they outlive the others
            self.team.budget.spent += self._work
            gained = finished.parent is not None and attempt.profit > finished.parent.profit + 1e-6
            self._patience = 1.0 if gained else min(1.5 * self._patience, _MOST_PATIENCE)
            self._due = self.team.budget.spent + round(self._patience * max(_LEAST_PAUSE, self._work))
            self._running = None

    def _pack(self, parent: Attempt, free: Mask, known: Routes, same_kinds: bool) -> Attempt:
        team, vehicles, is_free = self.team, parent.vehicles.tolist(), free.tolist()
        own, instance = team.annealer().routes_of(parent)
        routes = {key: cheaper(route, known.pop(key, None)) for key, route in own.items()}
        routes |= {key: route for key, route in known.items() if vehicles[route.depot] and is_free[route.stops[0]]}
        keys, listed = list(routes), list(routes.values())
        packing = pack_routes(instance, listed, len(own), free, team.budget.interrupted, same_kinds)
        stops = sum(len(route.stops) for route in own.values()) / len(own)
        self._work = round(_ITERATIONS_PER_STEP * max(stops / 6, 1) * packing.steps) + len(listed) // 5
        self._promising = {keys[index]: listed[index] for index in packing.promising}
        chosen = [listed[index] for index in packing.chosen]
        before = join_routes(len(free), [(route.depot + FLEET_STRIDE * route.fleet, route.stops) for route in chosen])
        return Attempt(before, parent.prices, parent.levels, penalties=parent.penalties)
