"""Grows paths from the depot in order of load, with a markup chosen at each stop.

Paths are ng-routes (Baldacci, Mingozzi and Roberti, 2011): one may return to a customer only after forgetting it.
"""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, lean_kernel
from priceroute.solvers.exact.kernels.completion import Completion, steps_in
from priceroute.solvers.exact.kernels.departures import DEPARTURE, Departures, drop_first, push
from priceroute.solvers.exact.kernels.dominance import RIVAL, Fronts, admit
from priceroute.solvers.exact.kernels.graph import LABEL, SET_SIZE, Effort, Graph, Integers, Memory, price_of

COMPLETE, CUT_SHORT, ENDLESS = 0, 1, 2

_MOST_LABELS = 800_000
_MOST_DEPARTURES = 3_000_000
_MOST_RIVALS = 1024
_BINS = 2048


class Workspace(NamedTuple):
    labels: np.ndarray  # of LABEL
    fronts: Fronts
    queue: Departures
    remembered: Integers
    halt: Integers  # another thread sets its one element to stop the work


def new_workspace(customers: int, halt: Integers) -> Workspace:
    places = 2 * customers
    return Workspace(
        np.empty(_MOST_LABELS, LABEL),
        Fronts(np.empty((places, _MOST_RIVALS), RIVAL), np.empty(places, np.int64), np.empty(places)),
        Departures(
            np.empty(_MOST_DEPARTURES, DEPARTURE), np.empty(_BINS + 1, np.int64), np.empty(_MOST_DEPARTURES, np.int64)
        ),
        np.empty(SET_SIZE + 1, np.int64),
        halt,
    )


@lean_kernel
def grow_paths(graph: Graph, memory: Memory, bounds: Completion, effort: Effort, space: Workspace) -> tuple[int, int]:
    """Fill `space.labels`; returns their number and how it ended. After ENDLESS, the last label runs in circles."""
    labels, fronts, queue, _, halt = space
    depot, offers = graph.prize.shape
    _reset(fronts, queue)
    count, queued, heaviest = 0, 1, min(effort.reach, graph.capacity)
    for current in range(_BINS + 1):
        waiting = _open_bin(queue, current, fronts)
        while waiting:
            if halt[0] or count + depot > len(labels) or queued + depot * offers > len(queue.entries):
                return count, CUT_SHORT
            departure = queue.entries[queue.heap[0]]
            waiting = drop_first(queue, waiting)
            first, count = count, _drive_on(departure, count, graph, memory, bounds, effort, space)
            for index in range(first, count):
                if labels[index].stops > depot:
                    return index + 1, ENDLESS
                first_new, queued = queued, _serve(index, queued, graph, memory, bounds, effort, space)
                for entry in range(first_new, queued):
                    later = int(queue.entries[entry].load / heaviest * _BINS)
                    if later > current:
                        queue.entries[entry].next_in_bin, queue.first_in_bin[later] = queue.first_in_bin[later], entry
                    else:
                        waiting = push(queue, waiting, entry)
    return count, COMPLETE


@inlined
def _reset(fronts: Fronts, queue: Departures) -> None:
    """Leave only the empty path at the depot."""
    for place in range(len(fronts.sizes)):
        fronts.sizes[place], fronts.to_beat[place] = 0, -np.inf
    for number in range(len(queue.first_in_bin)):
        queue.first_in_bin[number] = -1 if number else 0
    start = queue.entries[0]
    start.load, start.value, start.label, start.offer, start.node, start.next_in_bin = 0.0, 0.0, -1, 0, 0, -1


@inlined
def _open_bin(queue: Departures, number: int, fronts: Fronts) -> int:
    waiting, entry = 0, queue.first_in_bin[number]
    while entry >= 0:
        departure = queue.entries[entry]
        if departure.value > fronts.to_beat[2 * departure.node + 1]:
            waiting = push(queue, waiting, entry)
        entry = departure.next_in_bin
    return waiting


@inlined
def _drive_on(
    departure: np.record, count: int, graph: Graph, memory: Memory, bounds: Completion, effort: Effort, space: Workspace
) -> int:
    """Add a label for each customer worth driving to; returns the new number of labels."""
    labels, fronts, _, remembered, _ = space
    origin, length, minutes, open_cuts, stops, behind, known = len(graph.prize), 0.0, 0.0, 0, 0, 0, 0
    if departure.label >= 0:
        last = labels[departure.label]
        origin, length, minutes, stops, behind = int(last.node), last.length, last.minutes, last.stops + 1, last.visited
        open_cuts = last.open_cuts ^ memory.cuts_touched[origin]
        path = (departure.value, length, minutes, behind, open_cuts)
        if not admit(fronts, 2 * origin + 1, path, effort.width, memory.cut_price):
            return count
        known = _recall(origin, behind, memory.neighbours, remembered)

    arc_value, to_come = graph.arc_value[origin], bounds.arriving[steps_in(graph.capacity - departure.load, bounds)]
    start, threshold = departure.value, effort.threshold + bounds.minute_price * minutes
    for node in range(len(to_come)):
        value = start + arc_value[node]
        if not (value > fronts.to_beat[2 * node]) & (value + to_come[node] > threshold):
            continue
        if behind & memory.neighbour_bit[origin, node]:
            continue
        driven, spent = length + graph.length.arc[origin, node], minutes + graph.minutes.arc[origin, node]
        if driven + graph.length.way_home[node] > graph.length.most:
            continue
        if spent + graph.minutes.way_home[node] > graph.minutes.most:
            continue
        if value + to_come[node] <= effort.threshold + bounds.minute_price * spent:
            continue
        visited, cuts = 0, open_cuts & memory.cuts_kept[node]
        for slot in range(known):
            visited |= memory.neighbour_bit[node, remembered[slot]]
        if admit(fronts, 2 * node, (value, driven, spent, visited, cuts), effort.width, memory.cut_price):
            label = labels[count]
            label.value, label.load, label.length, label.minutes = value, departure.load, driven, spent
            label.node, label.stops, label.visited, label.open_cuts = node, stops, visited, cuts
            label.parent, label.parent_offer = departure.label, departure.offer
            count += 1
    return count


@inlined
def _serve(
    index: int, queued: int, graph: Graph, memory: Memory, bounds: Completion, effort: Effort, space: Workspace
) -> int:
    """Write a departure for each markup worth charging; returns the new number of departures."""
    label = space.labels[index]
    node = label.node
    value = label.value - price_of(label.open_cuts & memory.cuts_touched[node], memory.cut_price)
    reach = min(effort.reach - effort.load_per_minute * label.minutes, graph.capacity)
    threshold = effort.threshold + bounds.minute_price * label.minutes
    for offer in range(graph.prize.shape[1]):
        load, richer = label.load + graph.quantity[node, offer], value + graph.prize[node, offer]
        if load > reach:
            break
        promising = richer + bounds.leaving[steps_in(graph.capacity - load, bounds), node] > threshold
        if promising and richer > space.fronts.to_beat[2 * node + 1]:
            departure = space.queue.entries[queued]
            departure.load, departure.value = load, richer
            departure.label, departure.offer, departure.node = index, offer, node
            queued += 1
    return queued


@inlined
def _recall(node: int, visited: int, neighbours: Integers, remembered: Integers) -> int:
    """List the customers that a path has in mind on leaving a node; returns how many."""
    remembered[0] = node
    known, slot = 1, 0
    while visited:
        remembered[known] = neighbours[node, slot]
        known += visited & 1
        visited >>= 1
        slot += 1
    return known
