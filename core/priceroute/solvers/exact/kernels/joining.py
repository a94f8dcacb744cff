"""Makes routes of paths: one out from the depot and one back to it, which meet at a customer."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, inner, kernel
from priceroute.solvers.exact.kernels.dominance import TIE
from priceroute.solvers.exact.kernels.graph import Effort, Floats, Graph, Integers, Memory, price_of, within_limits

# The best route that meets at one customer. `back` is -1 if it drives straight home from there.
MEETING = np.dtype([("value", np.float64), ("out", np.int64), ("offer", np.int64), ("back", np.int64)], align=True)


class Groups(NamedTuple):
    """Paths that have arrived at one node with the same things in mind, in order of load.

    Charge a price for room, and the worth of a route is no more than that of its parts plus the price of a whole
    vehicle. That rules out nearly every pair of groups unseen.
    """

    labels: np.ndarray  # of LABEL
    member: Integers  # the labels' numbers, group by group
    load: Floats
    best_so_far: Floats  # the highest value in the group up to here
    start: Integers  # [group]
    visited: Integers  # [group]
    open_cuts: Integers  # [group]
    quickest: Floats  # [group]: the fewest minutes of a member
    worth: Floats  # [group, price]: the most that a member's value exceeds the price of its load
    first_group: Integers  # [node]


@kernel
def group_keys(labels: np.ndarray) -> Integers:
    """Sorting by these brings a group together. A clash only splits a group in two."""
    keys = np.empty(len(labels), np.int64)
    for index in range(len(labels)):
        label = labels[index]
        keys[index] = (np.int64(label.node) << 40) + (label.visited * 1_000_003 + label.open_cuts) % 1_099_511_627_689
    return keys


@kernel
def group_paths(labels: np.ndarray, order: Integers, customers: int, room_prices: Floats) -> Groups:
    """`order` sorts the labels by `group_keys`, and then by load."""
    count, groups = len(order), 0
    load, best_so_far, worth = np.empty(count), np.empty(count), np.empty((count, len(room_prices)))
    start, visited, open_cuts = np.empty(count + 1, np.int64), np.empty(count, np.int64), np.empty(count, np.int64)
    quickest, first_group = np.empty(count), np.zeros(customers + 1, np.int64)
    for position in range(count):
        label, last = labels[order[position]], labels[order[position - 1]]
        load[position], best_so_far[position] = label.load, label.value
        if position and (label.node, label.visited, label.open_cuts) == (last.node, last.visited, last.open_cuts):
            best_so_far[position] = max(label.value, best_so_far[position - 1])
            quickest[groups - 1] = min(quickest[groups - 1], label.minutes)
        else:
            start[groups], visited[groups], open_cuts[groups] = position, label.visited, label.open_cuts
            quickest[groups] = label.minutes
            for price in range(len(room_prices)):
                worth[groups, price] = -np.inf
            groups += 1
            first_group[label.node + 1] = groups
        for price in range(len(room_prices)):
            worth[groups - 1, price] = max(worth[groups - 1, price], label.value - room_prices[price] * label.load)
    start[groups] = count
    for node in range(customers):
        first_group[node + 1] = max(first_group[node + 1], first_group[node])
    return Groups(labels, order, load, best_so_far, start, visited, open_cuts, quickest, worth, first_group)


@kernel
def join_paths(
    graph: Graph, memory: Memory, effort: Effort, outs: Groups, backs: Groups, room_prices: Floats, halt: Integers
) -> np.ndarray:
    """For each customer, the best route above the threshold that passes `effort.reach` there, or ends there."""
    meetings = np.empty(len(graph.prize), MEETING)
    middle, half = np.empty(len(room_prices)), np.empty(len(room_prices))
    for node in range(len(meetings)):
        best, touched = meetings[node], memory.cuts_touched[node]
        best.value, best.out = effort.threshold, -1
        _appraise_stop(graph, node, room_prices, middle)
        for out in range(outs.first_group[node], outs.first_group[node + 1]):
            if halt[0]:
                break
            paid, open_cuts = price_of(outs.open_cuts[out] & touched, memory.cut_price), outs.open_cuts[out] ^ touched
            least = 0
            for price in range(len(half)):
                half[price] = outs.worth[out, price] + middle[price] - paid
                least = price if half[price] < half[least] else least
            if half[least] + graph.arc_value[node, len(meetings)] > best.value:
                _drive_home(graph, outs, out, paid, best)
            for back in range(backs.first_group[node], backs.first_group[node + 1]):
                if half[least] + backs.worth[back, least] <= best.value or backs.visited[back] & outs.visited[out]:
                    continue
                if outs.quickest[out] + backs.quickest[back] > graph.minutes.most:
                    continue
                shared, most = price_of(open_cuts & backs.open_cuts[back], memory.cut_price), np.inf
                for price in range(len(half)):
                    if half[price] + backs.worth[back, price] < most:
                        most, least = half[price] + backs.worth[back, price], price
                if most - shared > best.value:
                    _join_groups(graph, effort, outs, out, backs, back, paid + shared, best)
    return meetings


@inlined
def _appraise_stop(graph: Graph, node: int, room_prices: Floats, worth: Floats) -> None:
    """At each price: the customer's best offer, and the price of all the room that it leaves."""
    for price in range(len(worth)):
        worth[price] = -np.inf
        for offer in range(graph.prize.shape[1]):
            room = graph.capacity - graph.quantity[node, offer]
            if room >= 0:
                worth[price] = max(worth[price], graph.prize[node, offer] + room_prices[price] * room + TIE)


@inner
def _drive_home(graph: Graph, outs: Groups, group: int, paid: float, best: np.record) -> None:
    depot = len(graph.prize)
    for position in range(outs.start[group], outs.start[group + 1]):
        out = outs.labels[outs.member[position]]
        length, minutes = graph.length.arc[out.node, depot], graph.minutes.arc[out.node, depot]
        if within_limits(graph, out.length + length, out.minutes + minutes):
            for offer in range(graph.prize.shape[1]):
                value = out.value - paid + graph.prize[out.node, offer] + graph.arc_value[out.node, depot]
                if value > best.value and out.load + graph.quantity[out.node, offer] <= graph.capacity:
                    best.value, best.out, best.offer, best.back = value, outs.member[position], offer, -1


@inner
def _join_groups(
    graph: Graph, effort: Effort, outs: Groups, group: int, backs: Groups, other: int, paid: float, best: np.record
) -> None:
    start, end = backs.start[other], backs.start[other + 1]
    for own in range(outs.start[group], outs.start[group + 1]):
        out = outs.labels[outs.member[own]]
        if out.minutes + backs.quickest[other] > graph.minutes.most:
            continue
        reach = effort.reach - effort.load_per_minute * out.minutes
        for offer in range(graph.prize.shape[1]):
            load, value = out.load + graph.quantity[out.node, offer], out.value - paid + graph.prize[out.node, offer]
            if load <= reach or value + backs.best_so_far[end - 1] <= best.value:
                continue
            position = _last_within(backs.load, start, end, graph.capacity - load)
            while position >= start and value + backs.best_so_far[position] > best.value:
                back = backs.labels[backs.member[position]]
                length, minutes = out.length + back.length, out.minutes + back.minutes
                if value + back.value > best.value and within_limits(graph, length, minutes):
                    best.value, best.out, best.offer = value + back.value, outs.member[own], offer
                    best.back = backs.member[position]
                position -= 1


@inlined
def _last_within(loads: Floats, start: int, end: int, room: float) -> int:
    while start < end:
        middle = (start + end) // 2
        if loads[middle] <= room:
            start = middle + 1
        else:
            end = middle
    return start - 1


@kernel
def trace(labels: np.ndarray, index: int) -> list[tuple[int, int]]:
    """The (customer, offer) stops of a label, from the last back to the first."""
    stops = []
    while index >= 0 and labels[index].parent >= 0:
        label = labels[index]
        index = label.parent
        stops.append((labels[index].node, label.parent_offer))
    return stops
