"""One thread's means of improving a week's plan."""

import math
from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

import numpy as np

from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Ints
from priceroute.solvers.search.kernels.week.anneal import GREATEST_PENALTY, anneal, load, unload
from priceroute.solvers.search.kernels.week.instance import Instance
from priceroute.solvers.search.kernels.week.state import HOMES, new_state
from priceroute.solvers.search.week.schedule import SIZE, Mask, Schedule

_CHUNK = 200  # iterations between looks at the clock
_LEAST_PENALTY, _INHERITED_PENALTY, _RANKING_PENALTY = 0.3, 30.0, 30.0  # in multiples of `stop_cost`

_MENDING_FROM = 0.8  # of an anneal: if it has no valid plan by then, the penalties soar


class Layout(NamedTuple):
    """The choices that annealing seldom changes, and that are therefore made for it."""

    is_open: Mask  # [depot]; these count as paid for
    floor: Ints  # [depot, kind]: so many vehicles count as paid for
    cap: Ints  # and no more may be used
    held_zone: int = NOBODY  # its level stays


class Task(NamedTuple):
    """Unserved customers are inserted first. Temperatures are multiples of `stop_cost`, and fall geometrically."""

    schedule: Schedule
    layout: Layout
    hot: float
    cold: float = 0.02
    focus: Mask | None = None  # the customers that most moves begin at
    is_eager: bool = False  # whether even customers who lose money are inserted


class Annealer:
    def __init__(self, instance: Instance, hauls: Floats, interrupted: Callable[[], bool]) -> None:
        self.instance, self.hauls, self.interrupted = instance, hauls, interrupted
        self.state = new_state(instance)
        self.state.visits["node"][: instance.horizon * len(hauls)] = np.tile(np.arange(len(hauls)), instance.horizon)

    def improve(self, task: Task, seed: int, iterations: float, seconds: float) -> Schedule:
        """The best valid plan met, else the last. It cools over the iterations or the seconds, whichever end first."""
        began, state, random = perf_counter(), self.state, np.random.default_rng(seed)
        instance = self._load(task, seed)
        waiting = np.flatnonzero(task.schedule.depot_of == NOBODY)
        waiting = waiting[
            np.argsort(
                -self.hauls[waiting].min(axis=1, where=task.layout.is_open, initial=np.inf)
                * random.random(len(waiting))
            )
        ]
        anneal(instance, state, waiting, len(waiting), math.inf, math.inf if task.is_eager else 0.0)

        seeds = np.arange(len(self.hauls))
        if task.focus is not None and task.focus.any():
            seeds = np.concatenate([seeds, np.resize(np.flatnonzero(task.focus), 2 * len(seeds))])
        chunk, done = int(min(_CHUNK, 1 + iterations / 12)), 0
        while (cooled := max(done / iterations, (perf_counter() - began) / seconds) if iterations else 1) < 1:
            if self.interrupted():
                break
            if cooled > _MENDING_FROM and state.control["best"][0] == -np.inf:
                state.control["penalty"] = np.minimum(
                    2 * state.control["penalty"], GREATEST_PENALTY * instance.stop_cost
                )
            anneal(instance, state, seeds, chunk, instance.stop_cost * task.hot * (task.cold / task.hot) ** cooled, 0.0)
            done += chunk
        return self._unload(task.schedule)

    def _load(self, task: Task, seed: int) -> Instance:
        instance, state, schedule, layout = self.instance, self.state, task.schedule, task.layout
        state.visits["route"] = NOBODY
        for table in (state.routes[: state.control["slots"][0]], state.services, state.depots, state.totals):
            table[:] = 0
        state.control[:] = state.running[:] = state.slot_count[:] = state.garages[:] = 0
        state.services["depot"] = state.first_slot[:] = NOBODY
        state.garages["floor"], state.garages["cap"], state.held[:] = layout.floor, layout.cap, layout.floor.sum(axis=0)
        state.totals["idle"] = state.held @ instance.fleets["lease"]
        state.totals["absent"] = instance.customers["must_serve"].sum()
        state.levels[:], state.homes[:] = schedule.levels, self._homes(layout.is_open)
        control = state.control
        control["best"], control["random"], control["held_zone"] = -np.inf, seed, layout.held_zone
        control["penalty"], control["least_penalty"] = (
            x * instance.stop_cost for x in (schedule.penalties, _LEAST_PENALTY)
        )
        load(instance, state, schedule.routes, schedule.stops, schedule.services)
        return instance

    def _homes(self, is_open: Mask) -> Ints:
        depots, homes = np.flatnonzero(is_open), np.full((len(self.hauls), HOMES), NOBODY)
        ranked = depots[np.argsort(self.hauls[:, depots], axis=1)[:, :HOMES]]
        homes[:, : ranked.shape[1]] = ranked
        bound = self.instance.customers["home"] != NOBODY
        homes[bound] = NOBODY
        homes[bound, 0] = self.instance.customers["home"][bound]
        return homes

    def _unload(self, start: Schedule) -> Schedule:
        instance, state = self.instance, self.state
        routes, stops = np.zeros((state.control["slots"][0] + 1, 4), np.int64), np.zeros_like(state.journal)
        routes = routes[: unload(state, routes, stops)]
        totals, profit = state.totals[0], float(state.control["best"][0])
        fines = _RANKING_PENALTY * instance.stop_cost * (totals["excess"].sum() + totals["broken"].sum())
        score = (
            profit
            if profit > -np.inf
            else totals["value"] - totals["rent"] - fines - instance.absence_cost * totals["absent"]
        )
        penalties = np.minimum(state.control["penalty"][0] / instance.stop_cost, _INHERITED_PENALTY)
        stops = stops[: routes[:, SIZE].sum()]
        offers, levels = state.best_offer.copy(), state.best_levels.copy()
        return Schedule(instance, start.customers, routes, stops, offers, levels, profit, score, penalties)
