"""Where a house number lies that the map lacks, going by the numbers that it has."""

import re
from collections.abc import Sequence

import numpy as np

from priceroute.addresses.gazetteer import Spot
from priceroute.addresses.globe import in_space, km_between, km_from
from priceroute.addresses.matches import ONE_HOUSE
from priceroute.figures.drawing import Point

_NEIGHBOURS = 6  # house numbers
_WITNESSES = 2  # further numbers each way, which must bear the order out
_SLACK = 0.05  # km
_MOST_POINTS = 300


def neighbour(street: Sequence[Spot], number: str) -> Spot | None:
    """The nearest number on the same side, if those around it stand together. Some villages number by age."""
    if (wanted := _whole(number)) is None:
        return None
    gaps = [(abs(own - wanted), spot) for spot in street if (own := _whole(spot.number)) is not None]
    most = _NEIGHBOURS if all(gap for gap, _ in gaps) else 0  # 5a is at 5
    close = [spot for gap, spot in sorted(gaps) if gap <= most and gap % 2 == 0]
    return close[0] if close and km_from(close[0].point, [spot.point for spot in close]).max() < ONE_HOUSE else None


def between(street: Sequence[Spot], number: str) -> tuple[Spot, float] | None:
    """In proportion along the street between the next lower and higher number, and the km to the further of them."""
    houses = {own: spot for spot in street if (own := _whole(spot.number)) is not None}
    # 4/120 may be the fourth flat of number 120.
    if (wanted := _whole(number)) is None or wanted in houses or re.search(r"[/-]\d{3}", number):
        return None
    same_side = sorted(own for own in houses if own % 2 == wanted % 2)
    for known in (same_side, sorted(houses)):
        lower, higher = [own for own in known if own < wanted], [own for own in known if own > wanted]
        if lower and higher:
            break
    else:
        return None
    low, high = lower[-1], higher[0]
    if not _run_in_order([houses[own].point for own in (*lower[-1 - _WITNESSES :], *higher[: 1 + _WITNESSES])]):
        return None
    way = _way_between(houses[low].point, houses[high].point, [spot.point for spot in street if not spot.number])
    along = np.cumsum([0, *map(km_between, way, way[1:])])
    goal = along[-1] * (wanted - low) / (high - low)
    lat, lon = (round(float(np.interp(goal, along, axis)), 7) for axis in zip(*way, strict=True))
    return houses[low]._replace(point=(lat, lon), number=f"{low} to {high}"), float(max(goal, along[-1] - goal))


def _run_in_order(points: list[Point]) -> bool:
    """Whether each lies further from both ends than the one before it."""
    rising, falling = km_from(points[0], points), km_from(points[-1], points)
    return bool((np.diff(rising) > -_SLACK).all() and (np.diff(falling) < _SLACK).all())


def _way_between(start: Point, end: Point, line: list[Point]) -> list[Point]:
    """The street's points have no order. Many short steps cost less than a long one, and so the way follows a bend."""
    from scipy.sparse.csgraph import dijkstra
    from scipy.spatial.distance import cdist

    near = [point for point, km in zip(line, km_from(start, line), strict=True) if km < 2 * km_between(start, end)]
    points = [start, end, *near[:: 1 + len(near) // _MOST_POINTS]]
    steps = cdist(spots := in_space(points), spots) ** 3 + 1e-6  # 0 would mean no step
    before, way = dijkstra(steps, indices=1, return_predecessors=True)[1], [0]
    while way[-1] != 1:
        way.append(before[way[-1]])
    return [points[index] for index in way]


def _whole(number: str) -> int | None:
    return int(digits[0]) if (digits := re.match(r"\d{1,6}", number)) else None
