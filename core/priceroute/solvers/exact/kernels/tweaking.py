"""Local search on one route: the cheapest way to find a better one near a route that is already good."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, inner, lean_kernel
from priceroute.solvers.exact.kernels.graph import Floats, Graph, Integers, Memory, price_of, within_limits

STOP = np.dtype([("customer", np.int64), ("offer", np.int64)])
_LEAST_GAIN = 1e-7


class Drafts(NamedTuple):
    stops: np.ndarray  # [route, position] of STOP; one more route is room to try things out in
    sizes: Integers
    values: Floats
    room_prices: Floats  # what more room in the vehicle would earn


class Shortlist(NamedTuple):
    """Each customer's best offer when room in the vehicle has a price. Those on the route are worth minus infinity."""

    offer: Integers
    worth: Floats


@lean_kernel
def tweak_routes(graph: Graph, memory: Memory, drafts: Drafts, shortlist: Shortlist, halt: Integers) -> None:
    """Drop each stop in turn and add the most promising customer, for as long as the route gains."""
    trial = drafts.stops[-1]
    for route in range(len(drafts.sizes)):
        stops, size = drafts.stops[route], drafts.sizes[route]
        best = _settle(graph, memory, stops, size)
        room_price = _draw_up(graph, stops, size, shortlist)
        dropped = failures = 0
        while failures <= size and not halt[0]:
            failures += 1
            dropped = (dropped + 1) % (size + 1)  # at `size`, nobody is dropped
            count = 0
            for position in range(size):
                trial[count] = stops[position]
                count += position != dropped
            count = _add_best(graph, trial, count, dropped == size or not count, shortlist)
            value = _settle(graph, memory, trial, count)
            if value > best + _LEAST_GAIN:
                best, size, failures = value, count, 0
                for position in range(size):
                    stops[position] = trial[position]
                room_price = _draw_up(graph, stops, size, shortlist)
        drafts.sizes[route], drafts.values[route], drafts.room_prices[route] = size, best, room_price


@inner
def _draw_up(graph: Graph, stops: np.ndarray, size: int, shortlist: Shortlist) -> float:
    """Fill the shortlist; returns the price of room that it used."""
    room_price = 0.0
    for position in range(size):
        gain, room = _step(graph, stops[position], 1)
        room_price = max(room_price, gain / room if room > 0 else 0.0)
    for customer in range(len(graph.prize)):
        shortlist.offer[customer], shortlist.worth[customer] = 0, -np.inf
        for offer in range(graph.prize.shape[1]):
            worth = graph.prize[customer, offer] - room_price * graph.quantity[customer, offer]
            if worth > shortlist.worth[customer]:
                shortlist.offer[customer], shortlist.worth[customer] = offer, worth
    for position in range(size):
        shortlist.worth[stops[position].customer] = -np.inf
    return room_price


@inner
def _add_best(graph: Graph, stops: np.ndarray, size: int, at_a_loss: bool, shortlist: Shortlist) -> int:
    """Insert the customer who promises most, if that is a gain or `at_a_loss` allows it; returns the new size."""
    depot, arc_value = len(graph.prize), graph.arc_value
    room = graph.capacity
    for position in range(size):
        room -= graph.quantity[stops[position].customer, 0]
    best, chosen, place = -np.inf if at_a_loss else 0.0, -1, 0
    for position in range(size + 1):
        before = stops[position - 1].customer if position else depot
        after = stops[position].customer if position < size else depot
        saved = max(arc_value[before, after], -1e9) if size else 0.0
        for customer in range(depot):
            gain = shortlist.worth[customer] + arc_value[before, customer] + arc_value[customer, after] - saved
            if gain > best and graph.quantity[customer, 0] <= room:
                best, chosen, place = gain, customer, position
    if chosen < 0 or size == len(stops):
        return size
    for position in range(size, place, -1):
        stops[position] = stops[position - 1]
    stops[place].customer, stops[place].offer = chosen, shortlist.offer[chosen]
    return size + 1


@inner
def _settle(graph: Graph, memory: Memory, stops: np.ndarray, size: int) -> float:
    """Adjust the markups to fill the vehicle; returns the route's value, or minus infinity if it breaks a limit."""
    room = graph.capacity
    for position in range(size):
        _lower_to_allowed(graph, stops[position])
        room -= graph.quantity[stops[position].customer, stops[position].offer]
    while room < 0:
        cheapest, least = -1, np.inf
        for position in range(size):
            gain, taken = _step(graph, stops[position], -1)
            if taken < 0 and gain / taken < least:
                cheapest, least = position, gain / taken
        if cheapest < 0:
            return -np.inf
        room -= _step(graph, stops[cheapest], -1)[1]
        stops[cheapest].offer -= 1
    _fill(graph, stops, size, room)
    return _value(graph, memory, stops, size) if size else -np.inf


@inlined
def _lower_to_allowed(graph: Graph, stop: np.record) -> None:
    while stop.offer and graph.prize[stop.customer, stop.offer] == -np.inf:
        stop.offer -= 1


@inlined
def _fill(graph: Graph, stops: np.ndarray, size: int, room: float) -> None:
    """Sell one step more to one customer, and perhaps one step less to another, while that gains."""
    while True:
        best, more, less, needed = _LEAST_GAIN, -1, -1, 0.0
        for first in range(size):
            gain, taken = _step(graph, stops[first], 1)
            for second in range(size if gain > best else 0):
                loss, freed = (0.0, 0.0) if second == first else _step(graph, stops[second], -1)
                if gain + loss > best and taken + freed <= room:
                    best, more, less, needed = gain + loss, first, second, taken + freed
        if more < 0:
            return
        room -= needed
        stops[more].offer += 1
        stops[less].offer -= less != more


@inlined
def _step(graph: Graph, stop: np.record, direction: int) -> tuple[float, float]:
    """The change in prize and in load of moving to the next larger or smaller offer."""
    customer, now, then = stop.customer, stop.offer, stop.offer + direction
    prize, quantity = graph.prize, graph.quantity
    if not 0 <= then < prize.shape[1] or min(prize[customer, now], prize[customer, then]) == -np.inf:
        return -np.inf, 0.0
    return prize[customer, then] - prize[customer, now], quantity[customer, then] - quantity[customer, now]


@inlined
def _value(graph: Graph, memory: Memory, stops: np.ndarray, size: int) -> float:
    depot = last = len(graph.prize)
    value, length, minutes, open_cuts = 0.0, 0.0, 0.0, 0
    for position in range(size):
        customer = stops[position].customer
        if _returns_too_soon(memory, stops, position):
            return -np.inf
        open_cuts &= memory.cuts_kept[customer]
        value += graph.arc_value[last, customer] + graph.prize[customer, stops[position].offer]
        value -= price_of(open_cuts & memory.cuts_touched[customer], memory.cut_price)
        open_cuts ^= memory.cuts_touched[customer]
        length += graph.length.arc[last, customer]
        minutes += graph.minutes.arc[last, customer]
        last = customer
    fits = within_limits(graph, length + graph.length.arc[last, depot], minutes + graph.minutes.arc[last, depot])
    return value + graph.arc_value[last, depot] if fits else -np.inf


@inlined
def _returns_too_soon(memory: Memory, stops: np.ndarray, position: int) -> bool:
    customer, earlier = stops[position].customer, position - 1
    while earlier >= 0 and memory.neighbour_bit[stops[earlier].customer, customer]:
        earlier -= 1
    return earlier >= 0 and stops[earlier].customer == customer
