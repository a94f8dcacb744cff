"""What the pricing kernels work on. Customers are nodes 0 .. n-1, and the one depot being priced is node n."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.solvers.compiled import inlined

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Sets of customers and of cuts are the bits of one signed integer.
SET_SIZE = 63


class Gauge(NamedTuple):
    """Something that arcs use up, and of which a route has only so much."""

    arc: Floats  # [from, to]; all zero if there is no limit
    way_home: Floats  # [customer]: no path from there to the depot uses less
    most: float


class Graph(NamedTuple):
    """One depot's routes for one kind of vehicle, in one direction. Minus infinity bans an arc or an offer."""

    arc_value: Floats  # [from, to]
    prize: Floats  # [customer, offer]
    quantity: Floats  # [customer, offer]
    capacity: float
    length: Gauge
    minutes: Gauge


class Memory(NamedTuple):
    """What a path keeps in mind: the customers that it may not return to yet, and the cuts that it has half used."""

    neighbours: Integers  # [customer, slot]: whom a path remembers on arriving there
    neighbour_bit: Integers  # [customer, other]: 1 << slot, or 0 if the other is forgotten there
    cuts_touched: Integers  # [customer]: the cuts whose triple it is in
    cuts_kept: Integers  # [customer]: the cuts that are not forgotten there
    cut_price: Floats  # [byte's position, byte]: the total price of up to eight cuts


class Effort(NamedTuple):
    threshold: float  # routes worth no more than this are of no interest
    reach: float  # paths are grown up to this load
    width: int  # a path with this many richer rivals is dropped, dominated or not
    load_per_minute: float = 0.0  # minutes count towards the reach as this much load


# A path from the depot that has arrived at `node`, and not yet served it.
LABEL = np.dtype(
    [
        ("value", np.float64),
        ("load", np.float64),
        ("length", np.float64),
        ("minutes", np.float64),
        ("visited", np.int64),
        ("open_cuts", np.int64),
        ("node", np.int32),
        ("stops", np.int32),
        ("parent", np.int32),  # -1 if it comes straight from the depot
        ("parent_offer", np.int32),
    ],
    align=True,
)


@inlined
def within_limits(graph: Graph, length: float, minutes: float) -> bool:
    return length <= graph.length.most and minutes <= graph.minutes.most


@inlined
def price_of(cuts: int, cut_price: Floats) -> float:
    total, position = 0.0, 0
    while cuts:
        total += cut_price[position, cuts & 255]
        cuts >>= 8
        position += 1
    return total
