"""Makes routes of paths: one out from the depot and one back to it, which meet at a customer."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, kernel
from priceroute.solvers.exact.kernels.graph import Effort, Floats, Graph, Integers, Memory, price_of

# The best route that meets at one customer. `back` is -1 if it drives straight home from there.
MEETING = np.dtype([("value", np.float64), ("out", np.int64), ("offer", np.int64), ("back", np.int64)], align=True)


class Returns(NamedTuple):
    """The ways back, in groups of one node and one set of remembered customers, each group in order of load."""

    label: Integers
    load: Floats
    best_so_far: Floats  # the highest value in the group up to here
    group_start: Integers
    first_group: Integers  # [node]


@kernel
def group_returns(labels: np.ndarray, order: Integers, customers: int) -> Returns:
    """`order` sorts the labels by node, then by remembered customers, then by load."""
    load, best_so_far = np.empty(len(order)), np.empty(len(order))
    group_start, first_group = np.empty(len(order) + 1, np.int64), np.zeros(customers + 1, np.int64)
    groups = 0
    for position in range(len(order)):
        label, previous = labels[order[position]], labels[order[position - 1]]
        load[position], best_so_far[position] = label.load, label.value
        if position and label.node == previous.node and label.visited == previous.visited:
            best_so_far[position] = max(label.value, best_so_far[position - 1])
        else:
            group_start[groups] = position
            groups += 1
            first_group[label.node + 1] = groups
    group_start[groups] = len(order)
    for node in range(customers):
        first_group[node + 1] = max(first_group[node + 1], first_group[node])
    return Returns(order, load, best_so_far, group_start, first_group)


@kernel
def join_paths(
    graph: Graph, memory: Memory, effort: Effort, outs: np.ndarray, backs: np.ndarray, returns: Returns, halt: Integers
) -> np.ndarray:
    """For each customer, the best route above the threshold that passes `effort.reach` there, or ends there."""
    arc_value, prize, quantity, capacity, arc_length, _, max_length = graph
    back_label, back_load, best_so_far, group_start, first_group = returns
    cut_price, depot = memory.cut_price, len(prize)
    meetings = np.empty(depot, MEETING)
    for node in range(depot):
        meetings[node].value, meetings[node].out = effort.threshold, -1

    for index in range(len(outs)):
        if halt[0]:
            break
        out = outs[index]
        node, best = out.node, meetings[out.node]
        touched = memory.cuts_touched[node]
        served, open_cuts = out.value - price_of(out.open_cuts & touched, cut_price), out.open_cuts ^ touched
        for offer in range(prize.shape[1]):
            load, value = out.load + quantity[node, offer], served + prize[node, offer]
            if load > capacity:
                break
            if value + arc_value[node, depot] > best.value and out.length + arc_length[node, depot] <= max_length:
                best.value, best.out, best.offer, best.back = value + arc_value[node, depot], index, offer, -1
            if load <= effort.reach:
                continue
            for group in range(first_group[node], first_group[node + 1]):
                start, end = group_start[group], group_start[group + 1]
                if value + best_so_far[end - 1] <= best.value or backs[back_label[start]].visited & out.visited:
                    continue
                position = _last_within(back_load, start, end, capacity - load)
                while position >= start and value + best_so_far[position] > best.value:
                    back = backs[back_label[position]]
                    if value + back.value > best.value and out.length + back.length <= max_length:
                        total = value + back.value - price_of(open_cuts & back.open_cuts, cut_price)
                        if total > best.value:
                            best.value, best.out, best.offer, best.back = total, index, offer, back_label[position]
                    position -= 1
    return meetings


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
