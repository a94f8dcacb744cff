"""Distances and driving times between nodes, which are numbered depots first, then customers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from priceroute.model.scenario import Scenario

EARTH_RADIUS_KM = 6371.0088
KM_PER_MILE = 1.609344


class Distances:
    """Works distances out on demand, so that a large scenario never needs a dense matrix.

    A leg that cannot be driven is infinitely long.
    """

    def __init__(self, scenario: Scenario) -> None:
        east, north = scenario.axes
        points = [(getattr(place, east), getattr(place, north)) for place in scenario.places]
        self.points: NDArray[np.float64] = np.array(points, dtype=float).reshape(-1, 2)
        self.on_globe = scenario.coordinates == "latlon"
        self.detour_factor = scenario.detour_factor
        self.radius = EARTH_RADIUS_KM / (KM_PER_MILE if scenario.distance_unit == "mi" else 1)
        self.given = scenario.distance_matrix.array if scenario.distance_matrix else None  # not to be written to
        self.given_minutes = scenario.duration_matrix.array if scenario.duration_matrix else None
        self.minutes_per_distance = 60 / scenario.speed if scenario.speed and self.given_minutes is None else 0.0
        if scenario.duration_matrix.has_barred_legs:  # a leg that either matrix bars is barred
            barred, lengths = (
                np.isinf(scenario.duration_matrix.array),
                self.matrix() if self.given is None else self.given,
            )
            if np.isfinite(lengths[barred]).any():
                self.given = np.where(barred, np.inf, lengths)

    def between(self, origins: ArrayLike, destinations: ArrayLike) -> NDArray[np.float64]:
        """Element by element, with NumPy's broadcasting."""
        origins, destinations = np.asarray(origins, dtype=np.intp), np.asarray(destinations, dtype=np.intp)
        if self.given is not None:
            return self.given[origins, destinations]
        start, end = self.points[origins], self.points[destinations]
        if not self.on_globe:
            return self.detour_factor * np.hypot(start[..., 0] - end[..., 0], start[..., 1] - end[..., 1])
        start, end = np.radians(start), np.radians(end)
        half = np.sin((end - start) / 2) ** 2
        haversine = half[..., 1] + np.cos(start[..., 1]) * np.cos(end[..., 1]) * half[..., 0]
        return self.detour_factor * 2 * self.radius * np.arcsin(np.sqrt(np.minimum(haversine, 1)))

    def minutes(self, origins: ArrayLike, destinations: ArrayLike) -> NDArray[np.float64]:
        """Of driving, like `between`; 0 where the scenario has no times. Only `between` says which legs are barred."""
        if self.given_minutes is not None:
            return self.given_minutes[np.asarray(origins, dtype=np.intp), np.asarray(destinations, dtype=np.intp)]
        if not self.minutes_per_distance:
            return np.zeros(np.broadcast_shapes(np.shape(origins), np.shape(destinations)))
        return self.minutes_per_distance * self.between(origins, destinations)

    def matrix(self) -> NDArray[np.float64]:
        """All pairs, with origins as rows."""
        nodes = np.arange(len(self.points))
        return self.between(nodes[:, None], nodes[None, :])
