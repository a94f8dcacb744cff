"""The large changes: other depots, a vehicle more or less, or a zone at another level.

A vehicle is saved only when every busiest day of its depot sheds a route at once, which no small move does.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from priceroute.solvers.search.kernels.instance import NOBODY, Ints
from priceroute.solvers.search.kernels.week.instance import Instance
from priceroute.solvers.search.week.annealer import Layout, Task
from priceroute.solvers.search.week.estimate import Estimate
from priceroute.solvers.search.week.schedule import SIZE, Mask, Schedule

_ANY = 1 << 30  # vehicles
_WARM = 0.5
_FEW = 15  # customers; so few are soon planned afresh
_FIRM = np.full(3, 1e4)  # penalties under which a first plan breaks a limit only if it must


class Layouts:
    def __init__(self, instance: Instance, estimate: Estimate, random: np.random.Generator) -> None:
        self.instance, self.estimate, self.random = instance, estimate, random
        self.limits = instance.fleets["vehicles"]
        self.is_leased = (instance.fleets["lease"] > 0) & (self.limits > 0)
        is_shared = estimate.usable.sum() > 1 and (self.limits < len(instance.customers))
        self.is_counted = self.is_leased | (is_shared & (self.limits > 0))  # the kinds whose numbers matter
        self._tries: Counter[bytes] = Counter()
        self._changes: dict[bytes, list[Mask]] = {}
        has_choice = estimate.usable.sum() > 1 and (estimate.usable & ~estimate.always_open).any()
        self.moves = [self.change_depots] * 3 * bool(has_choice) + [self.change_vehicles] * 3 * bool(
            self.is_counted.any()
        )
        self.moves += [self.change_level] * 2 * (len(instance.zone_starts) > 1)
        self.moves += [self.rebuild] * (3 if len(instance.customers) <= _FEW else 0)

    def key(self, schedule: Schedule) -> bytes:
        """Plans compete first with those of the same depots and vehicles."""
        return self._open(schedule).tobytes() + schedule.vehicles[:, self.is_counted].tobytes()

    def found(self, schedule: Schedule, is_open: Mask | None = None) -> Task:
        """From any plan, even an empty one. Vehicles beyond the fleet's are taken away."""
        is_open = self._open(schedule) if is_open is None else is_open
        floor, cap = np.zeros_like(schedule.vehicles), schedule.vehicles.copy()
        for depot in np.unique(self.instance.customers["home"]):  # each that has customers of its own needs one
            if depot != NOBODY and not cap[depot].any():
                kind = (self.limits - floor.sum(axis=0)).argmax()
                floor[depot, kind] = cap[depot, kind] = floor[:, kind].sum() < self.limits[kind]
        for kind in range(len(self.limits)):
            while cap[:, kind].sum() > self.limits[kind]:
                cap[np.where(cap[:, kind] > floor[:, kind], cap[:, kind], -1).argmax(), kind] -= 1
        layout = Layout(is_open, floor, np.where(is_open[:, None], _ANY, 0 * cap))
        return Task(replace(schedule.within(cap), penalties=_FIRM), layout, _WARM, is_eager=not len(schedule.stops))

    def keep(self, schedule: Schedule, hot: float) -> Task:
        """With no more leased vehicles than it has, unless it breaks a limit: one that is taken on hardly ever goes."""
        is_open, is_fixed = self._open(schedule), self.is_leased & (schedule.profit > -np.inf)
        is_fixed &= len(schedule.stops) > 30 or self.random.random() < 0.5  # in a small plan one move can free it
        cap = np.where(is_fixed, schedule.vehicles, _ANY * is_open[:, None])
        return Task(schedule, Layout(is_open, np.zeros_like(cap), cap), hot)

    def change(self, schedule: Schedule) -> Task:
        return self.moves[self.random.integers(len(self.moves))](schedule)

    def change_depots(self, parent: Schedule) -> Task:
        """Promising sets come first, and often tried ones later. The vehicles follow the work."""
        was_open = self._open(parent)
        if was_open.tobytes() not in self._changes:
            self._changes[was_open.tobytes()] = self.estimate.changes(was_open)
        sets = self._changes[was_open.tobytes()]
        is_open = min(enumerate(sets), key=lambda own: (own[0] + 2) * (1 + self._tries[own[1].tobytes()]) ** 1.5)[1]
        self._tries[is_open.tobytes()] += 1
        nearest = np.where(is_open, self.estimate.hauls, np.inf).argmin(axis=1)
        moved = ~was_open[nearest] | (~is_open[parent.depot_of] & (parent.depot_of != NOBODY))
        homes = np.where(moved, nearest, parent.depot_of)
        work = np.bincount(homes[homes != NOBODY], self.instance.customers["visits"][homes != NOBODY], len(is_open))
        work = work + 1e-3 * is_open
        counts = parent.vehicles.sum(axis=0)
        counts[self._some_kind()] += self.random.choice([-1, 0, 0, 1]) if counts.any() else 1
        shares = [self._share_out(count, work) for count in np.clip(counts, 0, self.limits)]
        return self._with_vehicles(parent.without(moved), is_open, np.column_stack(shares), moved)

    def change_vehicles(self, parent: Schedule) -> Task:
        """Take one away, add one, or both."""
        is_open, counts = self._open(parent), parent.vehicles.copy()
        draw, kind = self.random.random(), self._some_kind()
        if draw < 0.75 and (held := np.argwhere(counts * self.is_counted)).size:
            rivals = held[self.random.integers(len(held), size=2)]
            counts[tuple(min(rivals, key=lambda rival: self._stops_of_last(parent, *rival)))] -= 1
        if (draw > 0.4 or not self.is_leased.any() or not counts.any()) and counts[:, kind].sum() < self.limits[kind]:
            counts[self.random.choice(np.flatnonzero(is_open)), kind] += 1
        changed = (counts != parent.vehicles).any(axis=1)
        return self._with_vehicles(parent, is_open, counts, changed[parent.depot_of] | (parent.depot_of == NOBODY))

    def rebuild(self, parent: Schedule) -> Task:
        """Afresh, with any depots, vehicles and levels."""
        is_open = self.estimate.usable & (self.random.random(len(self.estimate.usable)) < 0.7)
        is_open[self.random.choice(np.flatnonzero(self.estimate.usable))] = True
        is_open |= np.isin(np.arange(len(is_open)), self.instance.customers["home"])
        levels = self.random.integers(self.instance.offer_at.shape[1], size=len(parent.levels))
        task = self.found(replace(parent.without(np.ones(len(parent.offers), bool)), levels=levels), is_open)
        lease = self.instance.fleets["lease"].max() / self.instance.stop_cost
        penalties = np.full(3, 10 ** self.random.uniform(0, 2))
        return task._replace(
            schedule=replace(task.schedule, penalties=penalties), hot=self.random.uniform(1, 5 + lease)
        )

    def change_level(self, parent: Schedule) -> Task:
        zone, levels = int(self.random.integers(len(parent.levels))), parent.levels.copy()
        levels[zone] = (levels[zone] + self.random.choice([-2, -1, -1, 1, 1, 2])) % self.instance.offer_at.shape[1]
        task = self.keep(parent, _WARM)
        focus = self.instance.customers["zone"] == zone
        return task._replace(
            schedule=parent.at_levels(levels), layout=task.layout._replace(held_zone=zone), focus=focus
        )

    def _with_vehicles(self, schedule: Schedule, is_open: Mask, counts: Ints, focus: Mask) -> Task:
        cap = np.where(self.is_counted, counts, _ANY * is_open[:, None])
        layout = Layout(is_open, counts * self.is_counted, cap)
        return Task(schedule.within(cap), layout, _WARM, focus=focus, is_eager=self.random.random() < 0.5)

    def _stops_of_last(self, schedule: Schedule, depot: int, kind: int) -> int:
        cap = schedule.vehicles.copy()
        cap[depot, kind] -= 1
        return int(schedule.routes[schedule.surplus(cap), SIZE].sum())

    def _share_out(self, count: int, work: np.ndarray) -> Ints:
        """One at a time, to the depot whose vehicles then have most to do; roughly."""
        shares, work = np.zeros(len(work), np.int64), work * self.random.uniform(0.85, 1.15, len(work))
        for _ in range(count):
            shares[(work / (shares + 0.2)).argmax()] += 1
        return shares

    def _some_kind(self) -> int:
        return int(self.random.choice(np.flatnonzero(self.limits)))

    def _open(self, schedule: Schedule) -> Mask:
        """Never none."""
        is_open = self.estimate.always_open | schedule.vehicles.any(axis=1)
        if not is_open.any():
            is_open[self.random.choice(np.flatnonzero(self.estimate.usable))] = True
        return is_open
