"""Lists the sets of customers that a route above a threshold may visit, each in its shortest order.

Markups are left open. With a price on room, each customer has one best offer, and a few prices together give a limit
on what a set earns with any load.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.solvers.compiled import inlined, lean_kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

HALF = 63  # a set is the bits of two integers
# All the paths through one set to one customer: the best value of any, and the length and parent of the shortest.
PATH = np.dtype(
    [
        ("low", np.int64),
        ("high", np.int64),
        ("value", np.float64),
        ("length", np.float64),
        ("open_cuts", np.int64),
        ("parent", np.int32),
        ("node", np.int16),
        ("may_end", np.int16),
    ],
    align=True,
)


class Terms(NamedTuple):
    """What one depot's routes are worth. The depot is the last node."""

    arc_value: Floats  # [from, to]
    prices: Floats  # of room, rising from 0
    worth: Floats  # [customer, price]: its best prize less the price of the room
    cuts_touched: Integers
    cuts_kept: Integers
    cut_price: Floats


class Limits(NamedTuple):
    distance: Floats  # [from, to]
    lightest: Floats  # [customer]
    max_length: float


class Completions(NamedTuple):
    """Ways to go on to a customer and home, in cells by the load that they leave room for before them.

    A way adds its value and the price of that load. Ways that visit the same customers soon after count as one.
    """

    top: Floats  # [cell]: the most that the load before may be, falling from the capacity
    most: Floats  # [cell, price, customer]: what the best way adds
    first: Integers  # [cell * customers + customer]: the first of its ways
    visited: Integers  # [way, part]: some of the customers on it
    adds: Floats  # [price, way]


class Ledger(NamedTuple):
    paths: np.ndarray  # of PATH
    table: NDArray[np.int32]  # a hash table of their numbers, at first all 0; its length is a power of 2
    worth: Floats  # [price], of the set in hand
    promise: Floats  # [customer]: the most that its prizes and a way on from there add
    price: Integers  # [cell]: the one that gives the lowest limit


@lean_kernel
def list_paths(
    terms: Terms, limits: Limits, rests: Completions, threshold: float, ledger: Ledger, halt: Integers
) -> int:
    """Fill `ledger.paths`, fewest stops first; returns their number, or -1 if they do not fit."""
    paths, depot, room = ledger.paths, len(terms.worth), rests.top[0]
    start = paths[0]
    start.low, start.high, start.value, start.length, start.open_cuts = 0, 0, 0.0, 0.0, 0
    start.parent, start.node = -1, depot
    count, index = 1, 0
    while index < count:
        if halt[0] or count + depot > len(paths):
            return -1
        path, cells = paths[index], _appraise(terms, limits, rests, ledger, index)
        arcs, price = terms.arc_value[path.node], ledger.price[0]
        gains = path.value + ledger.worth[price] + terms.prices[price] * room + arcs[depot] > threshold
        path.may_end = index > 0 and gains and path.length + limits.distance[path.node, depot] <= limits.max_length
        for node in range(depot):
            if path.value + arcs[node] + ledger.promise[node] <= threshold:
                continue
            if (path.low if node < HALF else path.high) >> node % HALF & 1:
                continue
            cuts, touched = path.open_cuts & terms.cuts_kept[node], terms.cuts_touched[node]
            value = path.value + arcs[node] - price_of(cuts & touched, terms.cut_price)
            length = path.length + limits.distance[path.node, node]
            if length <= limits.max_length and _can_go_on(rests, ledger, cells, path, node, threshold - value):
                number = _find(ledger, count, path, node)
                twin, count = paths[number], max(count, number + 1)
                twin.value, twin.open_cuts = max(twin.value, value), twin.open_cuts & (cuts ^ touched)
                if length < twin.length:
                    twin.length, twin.parent = length, index
        index += 1
    return count


@inlined
def _appraise(terms: Terms, limits: Limits, rests: Completions, ledger: Ledger, index: int) -> int:
    """Fill in the ledger for one path; returns the number of cells that have room for it."""
    paths, _, worth, promise, cell_price = ledger
    prices, load, price = terms.prices, 0.0, 0
    for number in range(len(worth)):
        worth[number] = 0.0
    while index:
        own = terms.worth[paths[index].node]
        for number in range(len(worth)):
            worth[number] += own[number]
        load, index = load + limits.lightest[paths[index].node], paths[index].parent
    for node in range(len(promise)):
        promise[node] = -np.inf
    for cell in range(len(rests.top)):
        top = rests.top[cell]
        if cell and top < load:
            return cell
        while price + 1 < len(worth) and worth[price + 1] - worth[price] < (prices[price] - prices[price + 1]) * top:
            price += 1
        cell_price[cell], earned, most = price, worth[price], rests.most[cell, price]
        for node in range(len(promise)):
            value, so_far = earned + most[node], promise[node]
            promise[node] = value if value > so_far else so_far
    return len(rests.top)


@inlined
def _can_go_on(rests: Completions, ledger: Ledger, cells: int, path: np.record, node: int, needed: float) -> bool:
    """Whether some way on from a customer adds enough, and is not known to return to one of the path's."""
    for cell in range(cells):
        price, place = ledger.price[cell], cell * len(ledger.promise) + node
        least, adds = needed - ledger.worth[price], rests.adds[price]
        if rests.most[cell, price, node] > least:
            for way in range(rests.first[place], rests.first[place + 1]):
                if (adds[way] > least) & (not (rests.visited[way, 0] & path.low | rests.visited[way, 1] & path.high)):
                    return True
    return False


@inlined
def _find(ledger: Ledger, count: int, path: np.record, node: int) -> int:
    """The number of the path with this one more stop, which is `count` if it is new."""
    paths, table, bit = ledger.paths, ledger.table, 1 << node % HALF
    low, high = path.low | bit * (node < HALF), path.high | bit * (node >= HALF)
    mixed = low * 0x2545F4914F6CDD1D + high * 0x5851F42D4C957F2D + node
    slot = (mixed ^ mixed >> 29) * 0x14057B7EF767814F >> 36 & len(table) - 1
    while table[slot]:
        twin = paths[table[slot]]
        if twin.low == low and twin.high == high and twin.node == node:
            return int(table[slot])
        slot = slot + 1 & len(table) - 1
    new, table[slot] = paths[count], count
    new.low, new.high, new.node, new.value, new.length, new.open_cuts = low, high, node, -np.inf, np.inf, -1
    return count


@inlined
def price_of(cuts: int, cut_price: Floats) -> float:
    """As in labelling. Not imported, because compiled code is renewed only when its own folder changes."""
    total, position = 0.0, 0
    while cuts:
        total += cut_price[position, cuts & 255]
        cuts >>= 8
        position += 1
    return total
