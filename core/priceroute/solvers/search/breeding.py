"""The large changes: each makes a rough child of a plan, and names the customers to anneal it around."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.search.attempt import (
    Attempt,
    DepotSet,
    Mask,
    home_depots,
    used_depots,
    whole_routes,
    with_their_routes,
    without,
)
from priceroute.solvers.search.construction import add_routes
from priceroute.solvers.search.depot_changes import DepotChanges
from priceroute.solvers.search.guide import Guide
from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Ints
from priceroute.solvers.search.lures import Lures
from priceroute.solvers.search.population import Population
from priceroute.solvers.search.task import Child, Cooling, Task
from priceroute.solvers.search.team import Team

_CHILDREN = 1_500  # in a run, unless that would leave each too few or too many iterations
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 600, 20_000
_ZONED_ITERATIONS = 900
_EFFORT = 35  # iterations for each customer of a region
_SMALLEST_REGION = 45
_STRICT = 0.7  # the share of children that keep to what a vehicle holds throughout
_MOVED = 0.3  # a route is built afresh when this share of its customers has a new best depot
_SETBACKS = 3  # second chances for one set of depots, at the start; four times as many by the end


class Breeder:
    def __init__(self, team: Team, guide: Guide) -> None:
        self.budget, self.territory, self.random, self.guide = team.budget, team.territory, team.random, guide
        size, expected = self.territory.size, self.budget.expected
        fewest = min(_FEWEST_ITERATIONS, 40 * size, expected / 8)
        self.iterations = float(np.clip(expected / _CHILDREN, fewest, _MOST_ITERATIONS))
        self.iterations = max(self.iterations, min(size, expected / 8))  # copying a plan must stay the smaller part
        self.region_size = max(self.iterations / _EFFORT, _SMALLEST_REGION)
        if self.territory.problem.zone_count:  # fixed loads take longer to pack than those that prices make fit
            self.iterations = max(self.iterations, min(_ZONED_ITERATIONS, expected / 200))
        self._depot_changes = DepotChanges(guide)
        self._lures = Lures(team, self.region_size)
        self._setbacks: Counter[DepotSet] = Counter()
        self._attention = np.zeros(size)

    def found(self, depots: DepotSet, tours: list[Tour] | None = None) -> Task:
        """A first plan for a set of depots: the one given, or a new one."""
        prices, everyone = self.guide.forecast(depots).prices, np.ones(self.territory.size, bool)
        plan = Attempt(np.full(self.territory.size, NOBODY), prices, self._best_levels(prices))
        if tours:
            plan, hot = self.territory.from_tours(tours, plan), 0.1
        else:
            plan, hot = replace(plan, before=add_routes(self.territory, plan, everyone)), 0.3
        self._depot_changes.tries[depots] += 1
        iterations = min(max(self.iterations, 20 * self.territory.size), self.budget.expected / 10)
        return Task(plan, everyone, Cooling(math.ceil(iterations), hot))

    def adopt(self, tours: list[Tour]) -> Task:
        return self.found(self.territory.always_open | {tour.depot for tour in tours}, tours)

    def breed(self, population: Population) -> Task:
        """Choose a parent and a change. Depots get most attention early on."""
        line = population.choose()
        parent, draw = population.lines[line], self.random.random()
        child = None
        if self.random.random() < 0.08 + 0.6 * max(1 - self.budget.progress / 0.35, 0):
            child = self.change_depots(parent)
        if child is None and len(parent.levels) and self.random.random() < 0.3:
            child = self._lures.hold_levels(parent)
        if child is None and len(self.territory.thrifty_fleets) > 1 and self.random.random() < 0.2:
            child = self._lures.sway_fleet(parent)
        if child is None and draw < 0.35:
            child = self.cross(parent, [other for other in population.lines.values() if other is not parent])
        elif child is None and draw < 0.47:
            child = self.rebuild(parent)
        elif child is None and draw < 0.51:
            child = self._lures.retire_vehicle(parent)
        elif child is None and draw < 0.82 and self.budget.is_settled:
            child = self._lures.add_vehicle(parent) if draw < 0.61 else self._lures.sway_service(parent)
        child = child or Child(parent, self._region(parent.before), hottest=1.5)
        breadth = np.clip(child.focus.sum() / min(self.region_size, len(child.focus)) / 1.5, 0.3, 3)
        care = 1 if child.attempt.depots == parent.depots else 2  # a new set of depots may get no second try
        cooling = Cooling(math.ceil(self.iterations * breadth * care), child.hottest * 0.1 ** self.random.random())
        cooling = cooling._replace(strict=not child.lure and self.random.random() < _STRICT)
        return Task(child.attempt, child.focus, cooling, child.lure, parent, line)

    def persist(self, population: Population, task: Task, attempt: Attempt) -> Task | None:
        """Go on with a plan that would be the best but for a broken limit: nearly full depots take long to pack."""
        progress = self.budget.progress
        if attempt.hope <= population.best_profit or task.lure or progress >= 1:
            return None
        self._setbacks[attempt.depots] += 1
        if self._setbacks[attempt.depots] > _SETBACKS * (1 + 3 * progress):
            return None
        iterations = min(100 * self.territory.size, self.budget.expected / 40)
        return Task(attempt, np.ones(self.territory.size, bool), Cooling(math.ceil(iterations), 1.0, 0.1))

    def change_depots(self, parent: Attempt) -> Child | None:
        """Close, open or swap a depot, and build new routes for the customers whom that concerns."""
        depots = self._depot_changes.choose(parent)
        if depots is None:
            return None
        prices = self.guide.forecast(depots).prices
        moved = self._best_depot(parent.prices) != self._best_depot(prices)
        served = parent.before != NOBODY
        homeless = served & np.isinf(prices[home_depots(parent.before)])
        free = homeless | whole_routes(parent.before, moved, _MOVED) | (moved & ~served)
        levels = self._best_levels(prices)
        levels = np.where(levels == self._best_levels(parent.prices), parent.levels, levels)
        child = replace(parent, prices=prices, levels=levels)
        focus = self.territory.around(free | moved | self.territory.zoning.within(levels != parent.levels))
        return Child(replace(child, before=add_routes(self.territory, child, free)), focus)

    def cross(self, parent: Attempt, others: list[Attempt]) -> Child | None:
        """Take another plan's routes in one region, either with its depots or run from the parent's."""
        donor = others[self.random.integers(len(others))] if others else parent
        differs = np.flatnonzero((parent.before != donor.before) & (donor.before != NOBODY))
        if len(differs) == 0:
            return None
        size = min(self.region_size, self.territory.size / 2) * self.random.uniform(0.1, 0.8)
        taken = whole_routes(donor.before, self.territory.nearest(self.random.choice(differs), size))
        homes, given = home_depots(donor.before), donor.before.copy()
        foreign = taken & np.isinf(parent.prices[homes])
        if self.random.random() < 0.5:
            taken |= np.isin(homes, homes[foreign])
        else:
            firsts = foreign & (given >= len(given))
            given[firsts] += (self._best_depot(parent.prices) - homes)[firsts]
        before = np.where(taken, given, without(parent.before, taken | whole_routes(parent.before, taken, 0.5)))
        prices = self.guide.forecast(used_depots(before) | self.territory.always_open, parent.prices).prices
        zoning = self.territory.zoning
        levels = np.where(zoning.mostly(taken, before != NOBODY), donor.levels, parent.levels)
        focus = taken | whole_routes(parent.before, taken | zoning.within(levels != parent.levels))
        return Child(replace(parent, before=before, prices=prices, levels=levels), self.territory.around(focus))

    def rebuild(self, parent: Attempt) -> Child:
        """Build one region's routes afresh at shaken prices, which shifts customers and vehicles between depots."""
        free = self._region(parent.before)
        shaken = np.maximum(
            parent.prices + self.guide.market.unit_price * self.random.uniform(-1, 1, len(parent.prices)), 0
        )
        shaken[-1] = parent.prices[-1] * self.random.random()
        fleets = self.territory.thrifty_fleets
        favourite = self.random.choice(fleets) if len(fleets) > 1 else NOBODY
        squeeze = self.random.uniform(0.9, 1.4)
        before = add_routes(self.territory, replace(parent, prices=shaken), free, squeeze, favourite)
        return Child(replace(parent, before=before), self.territory.around(free))

    def _region(self, before: Ints) -> Mask:
        """Customers around one who has had little attention, with the routes that run mostly among them."""
        seed = int((self._attention + self.random.random(len(before))).argmin())
        near = self.territory.nearest(seed, self.region_size * self.random.uniform(0.5, 1.3))
        self._attention[near] += 1
        return with_their_routes(before, near)

    def _best_levels(self, prices: Floats) -> Ints:
        return self.territory.level_values(prices).argmax(axis=1)

    def _best_depot(self, prices: Floats) -> Ints:
        return self.territory.best_homes(prices)[0][:, 0]
