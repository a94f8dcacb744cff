"""The arrays that the path kernels work in."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from priceroute.solvers.exact.route_bound.kernels.paths import (
    NEAR_ARC,
    PATH,
    STOP,
    Floats,
    Fronts,
    Integers,
    Stage,
    Tables,
)
from priceroute.solvers.exact.route_bound.memories import Memories


class Grain(NamedTuple):
    steps: int  # in a full load
    width: int  # how many paths a state keeps apart
    proving: bool = True  # loads are rounded down; otherwise to the nearest step, which may lose routes

    @property
    def step(self) -> float:
        """Loads that fit come to less than one step more than `steps`, and so to `steps` once rounded down."""
        return 1 / (self.steps + 0.999 if self.proving else self.steps - 1)

    def weights(self, fill: Floats) -> Integers:
        """For these shares of a full load."""
        rounded = fill / self.step if self.proving else np.clip(fill / self.step + 0.5, 1, self.steps)
        return np.where(fill <= 1, rounded, self.steps + 1).astype(np.int64)


class Workshop(threading.local):
    """Each thread uses its large arrays again, as fresh memory is slow to touch."""

    def stage(
        self, ends: Floats, prize: Floats, weight: Integers, toll: Floats, memories: Memories, customers: Integers
    ) -> Stage:
        """With its arcs yet to be laid. `ends` holds the values of the way out and of the way home."""
        count = len(customers)
        far, near = self._space("far", count, count), self._space("near", memories.arcs, kind=NEAR_ARC)
        return Stage(
            ends[0], ends[1], prize, weight, toll, memories.bit[customers], far, near, np.zeros(count + 1, np.int64)
        )

    def tables(self, count: int, grain: Grain) -> Tables:
        states = (grain.steps + 2) * count
        fronts = Fronts(
            self._space("paths", states, grain.width + 1, kind=PATH),
            self._space("sizes", states, kind=np.int64),
            self._space("to_beat", states),
            self._space("changed", states, kind=bool),
        )
        trail = self._space("trail", 2 * states * grain.width, kind=STOP)
        reached, rest = self._space("reached", 2, grain.steps + 1, count)
        rest[:] = np.inf
        (far_value, end_value), (far_before, end) = np.empty((2, count)), np.empty((2, count), np.int64)
        return Tables(fronts, trail, far_value, far_before, reached, rest, end_value, end)

    def _space(self, name: str, *shape: int, kind: DTypeLike = float) -> np.ndarray:
        size, spaces = int(np.prod(shape)), vars(self)
        if len(spaces.get(name, ())) <= size:
            spaces[name] = np.empty(size + 1, kind)
        return spaces[name][:size].reshape(shape)
