"""Drops a path that another, at the same place, beats whatever follows.

Paths come in order of load, so a rival is never heavier, and loads need no comparing.
"""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inner
from priceroute.solvers.exact.kernels.graph import Floats, Integers, price_of

TIE = 1e-10  # values that differ by less are the same but for rounding
RIVAL = np.dtype(
    [
        ("value", np.float64),
        ("length", np.float64),
        ("minutes", np.float64),
        ("visited", np.int64),
        ("open_cuts", np.int64),
    ],
    align=True,
)


class Fronts(NamedTuple):
    """The unbeaten paths at each place. Arriving at customer c is place 2c, and leaving it is place 2c + 1."""

    rivals: np.ndarray  # [place, rank] of RIVAL, richest first
    sizes: Integers
    to_beat: Floats  # any path of no more value than this is dominated


@inner
def admit(fronts: Fronts, place: int, path: tuple[float, float, float, int, int], width: int, prices: Floats) -> bool:
    """Say whether no rival dominates the path. If so it joins them, and those that it dominates leave."""
    rivals, size, rank = fronts.rivals[place], fronts.sizes[place], 0
    value, length, minutes, visited, cuts = path
    if value <= fronts.to_beat[place]:
        return False
    for position in range(size):
        rival = rivals[position]
        lead = rival.value + TIE - value
        if lead < 0:
            break
        freer = not rival.visited & ~visited and rival.length <= length and rival.minutes <= minutes
        if freer and lead >= price_of(rival.open_cuts & ~cuts, prices):
            return False
        rank += rival.value > value

    if not (visited or length or minutes):
        fronts.to_beat[place] = max(fronts.to_beat[place], value + TIE - price_of(cuts, prices))
    kept = rank
    for position in range(rank, size):
        rival = rivals[position]
        freer = not visited & ~rival.visited and length <= rival.length and minutes <= rival.minutes
        if not (freer and value - rival.value >= price_of(cuts & ~rival.open_cuts, prices)):
            rivals[kept] = rival
            kept += 1
    kept = min(kept, len(rivals) - 1)  # forgetting a rival costs time, never a route
    rank = min(rank, kept)
    for position in range(kept, rank, -1):
        rivals[position] = rivals[position - 1]
    entry = rivals[rank]
    entry.value, entry.length, entry.minutes, entry.visited, entry.open_cuts = value, length, minutes, visited, cuts
    fronts.sizes[place] = kept + 1
    if kept + 1 >= width:
        fronts.to_beat[place] = max(fronts.to_beat[place], rivals[width - 1].value)
    return True
