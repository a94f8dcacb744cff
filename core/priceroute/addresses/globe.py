"""Distances between points of latitude and longitude."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from priceroute.figures.drawing import Point
from priceroute.model.distances import EARTH_RADIUS_KM


def in_space(points: ArrayLike) -> NDArray[np.float64]:
    """In km, so that a straight line between two is their distance, and the date line is no edge."""
    north, east = np.radians(np.asarray(points, dtype=float).reshape(-1, 2)).T
    return EARTH_RADIUS_KM * np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], 1)


def km_from(point: Point, points: ArrayLike) -> NDArray[np.float64]:
    return np.linalg.norm(in_space(points) - in_space(point), axis=1)


def km_between(first: Point, second: Point) -> float:
    return float(km_from(first, second)[0])


def middle_of(points: Sequence[Point]) -> Point:
    """One of the points, so that the middle of a bent street lies on it."""
    spots = in_space(points)
    return points[int(np.linalg.norm(spots - np.median(spots, axis=0), axis=1).argmin())]


def clusters_of(points: Sequence[Point], gap: float) -> list[int]:
    """A number for each point, shared by those that steps of at most `gap` km connect."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    spots = in_space(points)
    if np.linalg.norm(np.ptp(spots, axis=0)) <= gap:
        return [0] * len(points)
    cells, cell_of = np.unique(np.round(spots * 8 / gap), axis=0, return_inverse=True)  # few, however dense
    pairs = KDTree(cells).query_pairs(8, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(cells), len(cells)))
    return connected_components(links, directed=False)[1][cell_of.ravel()].tolist()
