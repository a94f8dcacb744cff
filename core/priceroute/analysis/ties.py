"""Which of a sweep's changes of depots are real, and which lie within the noise of its own searches."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from priceroute.analysis.exchange import Depots, Point

_COVERED = 0.9  # the share of points whose searches fell short by no more than the noise
_LEAST_NOISE = 0.0005  # searches that start from the same plan can agree and still all fall short


@dataclass(frozen=True)
class DepotChange:
    """Between two points of a curve, these depots open and close."""

    before: Point
    after: Point
    opened: Depots
    closed: Depots

    @classmethod
    def between(cls, before: Point, after: Point, old: Depots, new: Depots) -> Self:
        return cls(before, after, tuple(d for d in new if d not in old), tuple(d for d in old if d not in new))


def search_noise(points: Sequence[Point]) -> float:
    """How far a search falls short of the best plan known with the same depots, as a share of turnover."""
    shortfalls = [
        max(point.by_depots[depots] - profit for depots, profit in point.searched) / point.turnover
        for point in points
        if point.searched and point.turnover
    ]
    return max(float(np.quantile(shortfalls, _COVERED, method="lower")) if shortfalls else 0.0, _LEAST_NOISE)


def contenders(point: Point, noise: float) -> list[Depots]:
    """The sets of depots that were seen to earn within the noise of this point's profit, its own first."""
    if point.profit is None:
        return []
    close = (depots for depots, profit in point.by_depots.items() if profit >= point.profit - noise * point.turnover)
    return list(dict.fromkeys([point.open_depots, *close]))


def depot_changes(points: Sequence[Point]) -> list[DepotChange]:
    """The fewest changes that keep a curve's depots within the noise of the best at every point.

    The old depots are clearly better at `before` and the new ones at `after`. Any points between are ties.
    """
    noise, changes = search_noise(points), []
    for (earlier, old), (later, new) in pairwise(_stretches(points, noise)):
        before = next(point for point in reversed(earlier) if new not in contenders(point, noise))
        changes.append(DepotChange.between(before, later[0], old, new))
    return changes


def depot_ties(points: Sequence[Point]) -> list[DepotChange]:
    """Where else a curve's plans have other depots: from the first point that has them to the last."""
    noise, ties = search_noise(points), []
    stretches = _stretches(points, noise)
    for position, (stretch, usual) in enumerate(stretches):
        clear = list(stretch)  # without the ties that lead into the next change
        for _, coming in stretches[position + 1 : position + 2]:
            while coming in contenders(clear[-1], noise):
                clear.pop()
        for other in dict.fromkeys(point.open_depots for point in clear if point.open_depots != usual):
            with_other = [point for point in clear if point.open_depots == other]
            ties.append(DepotChange.between(with_other[0], with_other[-1], usual, other))
    return ties


def depot_regions(points: Sequence[Point]) -> list[Depots | None]:
    """For each point of any grid, depots that do as well there as any, chosen so that few different sets are needed."""
    noise = search_noise(points)
    waiting = {index: contenders(point, noise) for index, point in enumerate(points) if point.profit is not None}
    regions: dict[int, Depots] = {}
    while waiting:
        ((widest, _),) = Counter(depots for sets in waiting.values() for depots in sets).most_common(1)
        regions |= {index: widest for index, sets in waiting.items() if widest in sets}
        waiting = {index: sets for index, sets in waiting.items() if index not in regions}
    return [regions.get(index) for index in range(len(points))]


def describe_ties(points: Sequence[Point]) -> list[str]:
    """For each point, the other sets of depots that do as well there, such as "D1, D2; D1, D3"."""
    noise = search_noise(points)
    return ["; ".join(", ".join(depots) or "none" for depots in contenders(point, noise)[1:]) for point in points]


def _stretches(points: Sequence[Point], noise: float) -> list[tuple[list[Point], Depots]]:
    """Runs of points, each as long as one set of depots contends at all of them, with the best such set."""
    runs: list[tuple[list[Point], list[Depots]]] = []
    for point in points:
        if not (own := contenders(point, noise)):
            continue
        if runs and (shared := [depots for depots in runs[-1][1] if depots in own]):
            runs[-1] = ([*runs[-1][0], point], shared)
        else:
            runs.append(([point], own))
    return [(run, max(sets, key=lambda depots: sum(p.by_depots[depots] for p in run))) for run, sets in runs]
