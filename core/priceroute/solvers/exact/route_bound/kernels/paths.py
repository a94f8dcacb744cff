"""The best ng-routes of one depot, with loads rounded down to whole steps. Rounding only adds routes.

Where the length or the duration of a route counts, arcs have a weight too, which is part of the "load" here.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.solvers.compiled import inlined, inner, lean_kernel
from priceroute.solvers.exact.route_bound.kernels.stage import Floats, Integers, Stage

# `memory` has a bit for each customer that the path may not return to yet. `before` is its place in the trail.
PATH = np.dtype([("value", np.float64), ("memory", np.int64), ("before", np.int32), ("offer", np.int32)], align=True)
STOP = np.dtype([("node", np.int32), ("offer", np.int32), ("before", np.int32)])
_MOST_SWEEPS = 20
_BANDS = 32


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
    written_at: Integers  # [state]: where its paths begin in the trail
    far_value: Floats  # [steps, node]: the best arrival over a far arc; one row serves if arcs weigh nothing
    far_before: Integers  # [steps, node]
    reached: Floats  # [steps, node]: the best path that arrives with at most this load
    rest: Floats  # [steps, node]: the most that the rest of a route adds in this room, if driven the other way
    end_value: Floats  # [node]: the best route that ends there, if above 0
    end: Integers  # [node]: its last place in the trail
    end_load: Integers  # [node]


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
    for row in range(len(tables.far_value)):
        for node in range(nodes):
            tables.far_value[row, node] = -np.inf
    written, complete = 0, True
    for load in range(last + 1):
        row = load % len(tables.far_value)
        for node in range(nodes):
            fronts.sizes[node], fronts.to_beat[node] = 0, -np.inf
            if stage.out_weight[node] == load and stage.out[node] > tables.far_value[row, node]:
                tables.far_value[row, node], tables.far_before[row, node] = stage.out[node], -1
        # More than one sweep is needed only after a stop that weighs nothing.
        for sweep in range(_MOST_SWEEPS + 1):
            if halt[0] or written + nodes * fronts.paths.shape[1] > len(tables.trail):
                return False
            written = _drive_on(stage, tables, rest[steps - load], load, written)
            _drive_near(stage, tables, load, sweep == 0 and len(stage.far_weight) > 0)
            if not _serve(stage, tables, rest, load):
                break
            complete &= sweep < _MOST_SWEEPS
        for node in range(nodes):
            best = fronts.paths[node, 0].value if fronts.sizes[node] else -np.inf
            tables.reached[load, node] = max(best, tables.reached[load - 1, node]) if load else best
            tables.far_value[row, node] = -np.inf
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
    """Extend the new paths that leave with this load, home and over far arcs; returns the trail's new length."""
    fronts, nodes = tables.fronts, len(stage.out)
    row = load % len(tables.far_value)
    far_value, far_before = tables.far_value[row], tables.far_before[row]
    for origin in range(nodes):
        state = (load + 1) * nodes + origin
        if not fronts.changed[state]:
            continue
        paths, size = fronts.paths[state], 0
        while size < fronts.sizes[state] and paths[size].value + rest[origin] > 0:
            stop = tables.trail[written + size]
            stop.node, stop.offer, stop.before = origin, paths[size].offer, paths[size].before
            size += 1
        fronts.sizes[state], tables.written_at[state] = size, written
        if not size:
            continue
        best, arcs, whole = paths[0].value, stage.far[origin], load + stage.home_weight[origin]
        ending = best + stage.home[origin] - stage.toll[whole] if whole < len(stage.toll) else 0.0
        if ending > tables.end_value[origin]:
            tables.end_value[origin], tables.end[origin], tables.end_load[origin] = ending, written, whole
        if len(stage.far_weight):
            for node in range(nodes):
                later, value = load + stage.far_weight[origin, node], best + arcs[node]
                if later < len(stage.toll) and value > tables.far_value[later, node]:
                    tables.far_value[later, node], tables.far_before[later, node] = value, written
        else:
            for node in range(nodes):
                value, so_far, before = best + arcs[node], far_value[node], far_before[node]
                far_value[node] = value if value > so_far else so_far
                far_before[node] = written if value > so_far else before
        written += size
    for node in range(nodes):
        if far_value[node] > fronts.to_beat[node]:
            _admit(fronts, node, far_value[node], 0, far_before[node], 0)
    return written


@inner
def _drive_near(stage: Stage, tables: Tables, load: int, earlier: bool) -> None:
    """Let the new paths arrive with this load over near arcs, and also the `earlier` ones, over arcs with a weight."""
    fronts, nodes = tables.fronts, len(stage.out)
    for origin in range(nodes):
        state = (load + 1) * nodes + origin
        new, fronts.changed[state] = fronts.changed[state] and fronts.sizes[state] > 0, False
        if not (new or earlier):
            continue
        own = stage.bit[origin]
        for number in range(stage.first_near[origin], stage.first_near[origin + 1]):
            arc = stage.near[number]
            source = state - arc.weight * nodes
            # A state that is still marked was given up, and is not in the trail.
            if arc.weight and (arc.weight > load or not earlier or fronts.changed[source]):
                continue
            paths = fronts.paths[source]
            for rank in range(fronts.sizes[source]):
                value, memory = paths[rank].value + arc.value, (paths[rank].memory | own) & arc.kept
                if value <= fronts.to_beat[arc.node]:
                    break
                if not memory & stage.bit[arc.node]:
                    _admit(fronts, arc.node, value, memory, tables.written_at[source] + rank, 0)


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
