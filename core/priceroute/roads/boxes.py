"""The part of a map that some places need. Points are longitude, then latitude."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.roads.client import Array

_KM_A_DEGREE = 111.2
_LEAST_MARGIN = 20  # km


class Box(NamedTuple):
    west: float = -180
    south: float = -90
    east: float = 180
    north: float = 90

    def holds(self, points: Array) -> NDArray[np.bool_]:
        return np.asarray(((self[:2] <= points) & (points <= self[2:])).all(axis=-1))

    def widened(self, km: float) -> "Box":
        """To whole tenths of a degree."""
        up = km / _KM_A_DEGREE
        across = up / max(math.cos(math.radians(max(-self.south, self.north))), 0.01)
        low = (math.floor(10 * edge) / 10 for edge in (self.west - across, self.south - up))
        high = (math.ceil(10 * edge) / 10 for edge in (self.east + across, self.north + up))
        return Box(*low, *high).within(WORLD)

    def within(self, other: "Box") -> "Box":
        return Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))


WORLD = Box()


def box_around(points: Array, share: float = 1) -> Box:
    """With a share of the margin, which is for detours and for places yet to come: a quarter of the box's size."""
    tight = Box(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())
    sides = np.ptp(points, axis=0) * (math.cos(math.radians(tight.south + tight.north) / 2), 1)
    return tight.widened(share * max(_LEAST_MARGIN, _KM_A_DEGREE * sides.max() / 4))
