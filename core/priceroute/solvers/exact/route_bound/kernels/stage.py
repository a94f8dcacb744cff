"""What the route bound's pricing works on: one depot's arcs and offers, with their values and weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.solvers.compiled import lean_kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# An arc between two customers who remember somebody in common; `kept` has those bits.
NEAR_ARC = np.dtype([("value", np.float64), ("kept", np.int64), ("node", np.int32), ("weight", np.int32)], align=True)


class Stage(NamedTuple):
    """One depot's customers, numbered from 0, in one direction of travel. Minus infinity bans an arc or an offer."""

    out: Floats  # [node]
    home: Floats  # [node]
    out_weight: Integers  # [node]
    home_weight: Integers  # [node]
    prize: Floats  # [node, offer]
    weight: Integers  # [node, offer], rising
    toll: Floats  # [steps]: what a route of this load pays; never less for a heavier one, nor below 0
    bit: Integers  # [node]
    far: Floats  # [from, to]: the arcs on which a path forgets everybody
    far_weight: Integers  # [from, to]; empty if no arc weighs anything
    near: np.ndarray  # of NEAR_ARC
    first_near: Integers  # [node]


class Rates(NamedTuple):
    """What an arc costs and weighs. The weight is rounded down after `rounding` is added."""

    cost_per_distance: float
    cost_per_minute: float
    weight_per_distance: float
    weight_per_minute: float
    rounding: float


@lean_kernel
def lay_arcs(
    legs: tuple[Floats, Floats, Floats],
    kept: Integers,
    customers: Integers,
    rates: Rates,
    backwards: bool,
    stage: Stage,
) -> None:
    """Fill in the stage's arcs, from the lengths, minutes and symmetric charges between all customers."""
    lengths, durations, charge = legs
    too_heavy, weighted = float(len(stage.toll)), len(stage.far_weight) > 0
    count = 0
    for origin in range(len(customers)):
        stage.first_near[origin], one = count, customers[origin]
        for node in range(len(customers)):
            other = customers[node]
            start, end = (other, one) if backwards else (one, other)
            length, minutes, weight = lengths[start, end], durations[start, end], 0
            stage.far[origin, node] = -np.inf
            if weighted:
                steps = rates.weight_per_distance * length + rates.weight_per_minute * minutes + rates.rounding
                weight = stage.far_weight[origin, node] = int(steps if steps < too_heavy else too_heavy)
            if length < np.inf and node != origin:
                value = -rates.cost_per_distance * length - rates.cost_per_minute * minutes - charge[one, other]
                if kept[one, other]:
                    arc = stage.near[count]
                    arc.value, arc.kept, arc.node, arc.weight = value, kept[one, other], node, weight
                    count += 1
                else:
                    stage.far[origin, node] = value
    stage.first_near[len(customers)] = count
