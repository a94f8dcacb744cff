"""The best ng-routes of one depot, with loads rounded down to whole steps. Rounding only adds routes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.solvers.compiled import inlined, inner, lean_kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# `memory` has a bit for each customer that the path may not return to yet. `before` is its place in the trail.
PATH = np.dtype([("value", np.float64), ("memory", np.int64), ("before", np.int32), ("offer", np.int32)], align=True)
STOP = np.dtype([("node", np.int32), ("offer", np.int32), ("before", np.int32)])
# An arc between two customers who remember somebody in common; `kept` has those bits.
NEAR_ARC = np.dtype([("value", np.float64), ("kept", np.int64), ("node", np.int64)], align=True)
_MOST_SWEEPS = 20
_BANDS = 32


class Stage(NamedTuple):
    """One depot's customers, numbered from 0, in one direction of travel. Minus infinity bans an arc or an offer."""

    out: Floats  # [node]
    home: Floats  # [node]
    prize: Floats  # [node, offer]
    weight: Integers  # [node, offer], rising
    toll: Floats  # [steps]: what a route of this load pays; never less for a heavier one, nor below 0
    bit: Integers  # [node]
    far: Floats  # [from, to]: the arcs on which a path forgets everybody
    near: np.ndarray  # of NEAR_ARC
    first_near: Integers  # [node]


class Fronts(NamedTuple):
    """The unbeaten paths in each state, richest first. The last rank is only room to work in."""

    paths: np.ndarray  # [state, rank] of PATH
    sizes: Integers
    to_beat: Floats  # the value of the path that remembers nobody
    changed: NDArray[np.bool_]


class Tables(NamedTuple):
    """A state is `steps * nodes + node` for leaving a node. The first row of states is for arriving, at any load."""

    fronts: Fronts
    trail: np.ndarray  # of STOP
    far_value: Floats  # [node]
    far_before: Integers  # [node]
    reached: Floats  # [steps, node]: the best path that arrives with at most this load
    rest: Floats  # [steps, node]: the most that the rest of a route adds in this room, if driven the other way
    end_value: Floats  # [node]: the best route that ends there, if above 0
    end: Integers  # [node]: its last place in the trail


@lean_kernel
def lay_arcs(
    distance: Floats, charge: Floats, kept: Integers, customers: Integers, rate: float, backwards: bool, stage: Stage
) -> None:
    """Fill in the stage's arcs, from tables of all customers. Only `distance` may be asymmetric."""
    count = 0
    for origin in range(len(customers)):
        stage.first_near[origin], one = count, customers[origin]
        for node in range(len(customers)):
            other = customers[node]
            length = distance[other, one] if backwards else distance[one, other]
            stage.far[origin, node] = -np.inf
            if length < np.inf and node != origin:
                value = -rate * length - charge[one, other]
                if kept[one, other]:
                    arc = stage.near[count]
                    arc.value, arc.kept, arc.node = value, kept[one, other], node
                    count += 1
                else:
                    stage.far[origin, node] = value
    stage.first_near[len(customers)] = count


@lean_kernel
def grow(stage: Stage, tables: Tables, rest: Floats, last: int, halt: Integers) -> bool:
    """Grow paths up to a load of `last` steps; says whether none was missed.

    `rest` is that of the other direction's tables, infinite where unknown, and cuts off paths that cannot end above 0.
    """
    fronts, nodes, steps = tables.fronts, len(stage.out), len(rest) - 1
    for state in range((steps + 2) * nodes):
        fronts.sizes[state], fronts.to_beat[state], fronts.changed[state] = 0, -np.inf, False
    for node in range(nodes):
        tables.end_value[node], tables.end[node] = 0.0, -1
    written, complete = 0, True
    for load in range(last + 1):
        for node in range(nodes):
            fronts.sizes[node], fronts.to_beat[node] = 0, -np.inf
            tables.far_value[node], tables.far_before[node] = -np.inf if load else stage.out[node], -1
        # More than one sweep is needed only after a stop that weighs nothing.
        for sweep in range(_MOST_SWEEPS + 1):
            if halt[0] or written + nodes * fronts.paths.shape[1] > len(tables.trail):
                return False
            written = _drive_on(stage, tables, rest[steps - load], load, written)
            if not _serve(stage, tables, rest, load):
                break
            complete &= sweep < _MOST_SWEEPS
        for node in range(nodes):
            best = fronts.paths[node, 0].value if fronts.sizes[node] else -np.inf
            tables.reached[load, node] = max(best, tables.reached[load - 1, node]) if load else best
        if 2 * load <= steps:
            _note_rest(stage.toll, tables, load)
    return complete


@inlined
def _note_rest(toll: Floats, tables: Tables, room: int) -> None:
    """A route that leaves some of the room unused pays a lower toll. Such routes are taken together in bands."""
    rest, band = tables.rest[room], 1 + len(toll) // _BANDS
    for node in range(len(rest)):
        rest[node] = -np.inf
    for unused in range(0, room + 1, band):
        reached, paid = tables.reached[room - unused], toll[max(len(toll) - unused - band, 0)]
        for node in range(len(rest)):
            rest[node] = max(rest[node], reached[node] - paid)


@inner
def _drive_on(stage: Stage, tables: Tables, rest: Floats, load: int, written: int) -> int:
    """Extend the new paths that leave with this load; returns the trail's new length."""
    fronts, nodes = tables.fronts, len(stage.out)
    far_value, far_before = tables.far_value, tables.far_before
    first = written
    for origin in range(nodes):
        state = (load + 1) * nodes + origin
        if not fronts.changed[state]:
            continue
        paths, size = fronts.paths[state], 0
        while size < fronts.sizes[state] and paths[size].value + rest[origin] > 0:
            stop = tables.trail[written + size]
            stop.node, stop.offer, stop.before = origin, paths[size].offer, paths[size].before
            size += 1
        fronts.sizes[state] = size
        if size:
            best, arcs = paths[0].value, stage.far[origin]
            ending = best + stage.home[origin] - stage.toll[load]
            if ending > tables.end_value[origin]:
                tables.end_value[origin], tables.end[origin] = ending, written
            for node in range(nodes):
                value, so_far, before = best + arcs[node], far_value[node], far_before[node]
                far_value[node] = value if value > so_far else so_far
                far_before[node] = written if value > so_far else before
            written += size
    for node in range(nodes):
        if far_value[node] > fronts.to_beat[node]:
            _admit(fronts, node, far_value[node], 0, far_before[node], 0)

    for origin in range(nodes):
        state = (load + 1) * nodes + origin
        if not fronts.changed[state]:
            continue
        fronts.changed[state] = False
        paths, size, own = fronts.paths[state], fronts.sizes[state], stage.bit[origin]
        for number in range(stage.first_near[origin], stage.first_near[origin + 1] if size else 0):
            arc = stage.near[number]
            for rank in range(size):
                value, memory = paths[rank].value + arc.value, (paths[rank].memory | own) & arc.kept
                if value <= fronts.to_beat[arc.node]:
                    break
                if not memory & stage.bit[arc.node]:
                    _admit(fronts, arc.node, value, memory, first + rank, 0)
        first += size
    return written


@inner
def _serve(stage: Stage, tables: Tables, rest: Floats, load: int) -> bool:
    """Charge each new arrival each markup; says whether a path now leaves with the same load."""
    fronts, nodes, steps = tables.fronts, len(stage.out), len(rest) - 1
    again = False
    for node in range(nodes):
        if not fronts.changed[node]:
            continue
        fronts.changed[node] = False
        paths, size = fronts.paths[node], fronts.sizes[node]
        for offer in range(stage.prize.shape[1]):
            heavier, prize = load + stage.weight[node, offer], stage.prize[node, offer]
            if heavier > steps:
                break
            if prize == -np.inf:
                continue
            state, least = (heavier + 1) * nodes + node, -rest[steps - heavier, node]
            for rank in range(size):
                value = paths[rank].value + prize
                if value <= fronts.to_beat[state] or value <= least:
                    break
                _admit(fronts, state, value, paths[rank].memory, paths[rank].before, offer)
        again |= fronts.changed[(load + 1) * nodes + node]
    return again


@inlined
def _admit(fronts: Fronts, state: int, value: float, memory: int, before: int, offer: int) -> None:
    """A full front merges its two poorest paths into one that is as good as either, so that no route is lost."""
    paths, size, rank = fronts.paths[state], fronts.sizes[state], 0
    while rank < size and paths[rank].value >= value:
        if not paths[rank].memory & ~memory:
            return
        rank += 1
    kept = rank
    for position in range(rank, size):
        if memory & ~paths[position].memory:
            paths[kept] = paths[position]
            kept += 1
    for position in range(kept, rank, -1):
        paths[position] = paths[position - 1]
    path = paths[rank]
    path.value, path.memory, path.before, path.offer = value, memory, before, offer
    if kept == len(paths) - 1:
        kept -= 1
        paths[kept].memory &= paths[kept + 1].memory
    fronts.sizes[state], fronts.changed[state] = kept + 1, True
    if not paths[kept].memory:
        fronts.to_beat[state] = paths[kept].value


@lean_kernel
def trace(trail: np.ndarray, ends: Integers, nodes: Integers, offers: Integers) -> None:
    """Write each route into a row of `nodes` and `offers`, last stop first. One that is too long loses its start."""
    for route in range(len(ends)):
        place, position = ends[route], 0
        while place >= 0 and position < nodes.shape[1]:
            nodes[route, position], offers[route, position] = trail[place].node, trail[place].offer
            place, position = trail[place].before, position + 1
