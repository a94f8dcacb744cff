"""Coordinate descent on the shares of known routes, where each dual moves with the excess of its row."""

from typing import NamedTuple

from priceroute.solvers.compiled import inlined, lean_kernel
from priceroute.solvers.exact.route_bound.kernels.paths import Floats, Integers

AJAR = 0.04  # a depot that is open less than this counts as closed
_RESERVE = 0.15  # as a share of its cost


class Columns(NamedTuple):
    depot: Integers  # [route]
    size: Integers  # [route]
    profit: Floats  # [route]
    usage: Floats  # [route, depot's row]
    overlap: Floats  # [route]: the sum of the squares of its visits to each customer
    share: Floats  # [route]
    gain: Floats  # [route]: its reduced profit when last seen
    cut_count: Integers  # [route]
    stops: Integers  # the customers of all routes, one after another
    offers: Integers  # [stop]
    cuts: Integers  # the cuts that the routes count in, one route after another
    cut_weights: Floats


class Duals(NamedTuple):
    """Before they are raised to their least: `least` for a customer's, and 0 for the rest."""

    customer: Floats  # [customer]: it is served at most once
    link: Floats  # [depot, customer]: no more than the depot is open
    depot: Floats  # [depot, row]
    fleet: Floats  # one number
    cut: Floats


class Sites(NamedTuple):
    cost: Floats  # [depot]
    lower: Floats  # [depot]: limits on how far it is open
    upper: Floats
    usage: Floats  # [depot, row]: what opening it adds to each row
    least: Floats  # [customer]: the value of leaving it unserved
    fleet_weight: float


@lean_kernel
def balance(columns: Columns, opened: Floats, duals: Duals, sites: Sites, stride: float, passes: int) -> None:
    """A dual rises by `stride` for each unit that its row gains. Most passes skip the routes that are far from use."""
    customer_dual, least, stops = duals.customer, sites.least, columns.stops
    for number in range(passes):
        end = last_cut = 0
        for route in range(len(columns.depot)):
            start, end = end, end + columns.size[route]
            first_cut, last_cut = last_cut, last_cut + columns.cut_count[route]
            if number % 8 and columns.share[route] == 0 and columns.gain[route] < -stride:
                continue
            depot, usage = columns.depot[route], columns.usage[route]
            link, rows = duals.link[depot], duals.depot[depot]
            gain = columns.profit[route] - sites.fleet_weight * max(duals.fleet[0], 0.0)
            curvature = 2 * columns.overlap[route] + sites.fleet_weight**2
            for position in range(start, end):
                customer = stops[position]
                gain -= max(customer_dual[customer], least[customer]) + max(link[customer], 0.0)
            for row in range(len(rows)):
                gain -= usage[row] * max(rows[row], 0.0)
                curvature += usage[row] ** 2
            for position in range(first_cut, last_cut):
                gain -= columns.cut_weights[position] * max(duals.cut[columns.cuts[position]], 0.0)
                curvature += columns.cut_weights[position] ** 2
            columns.gain[route] = gain
            change = max(gain / (stride * curvature), -columns.share[route])
            if change:
                columns.share[route] += change
                change *= stride
                for position in range(start, end):
                    customer_dual[stops[position]] += change
                    link[stops[position]] += change
                for row in range(len(rows)):
                    rows[row] += change * usage[row]
                for position in range(first_cut, last_cut):
                    duals.cut[columns.cuts[position]] += change * columns.cut_weights[position]
                duals.fleet[0] += change * sites.fleet_weight
        for depot in range(len(opened)):
            _open(depot, opened, duals, sites, stride)


@inlined
def _open(depot: int, opened: Floats, duals: Duals, sites: Sites, stride: float) -> None:
    """One Newton step on how far the depot is open.

    A closed one counts as a little cheaper. Its duals then leave a reserve, which pays for routes not yet known.
    """
    link, rows, usage = duals.link[depot], duals.depot[depot], sites.usage[depot]
    gain, curvature = -sites.cost[depot], 1.0
    if opened[depot] < AJAR:
        slope = _RESERVE * sites.cost[depot] / AJAR
        gain, curvature = gain + slope * (AJAR - opened[depot]), curvature + slope / stride
    for customer in range(len(link)):
        gain += max(link[customer], 0.0)
        curvature += link[customer] > 0
    for row in range(len(rows)):
        gain -= usage[row] * max(rows[row], 0.0)
        curvature += usage[row] ** 2 * (rows[row] > 0)
    step = min(max(gain / (stride * curvature), -0.1), 0.1)
    change = min(max(opened[depot] + step, sites.lower[depot]), sites.upper[depot]) - opened[depot]
    if change:
        opened[depot] += change
        for customer in range(len(link)):
            link[customer] -= stride * change
        for row in range(len(rows)):
            rows[row] += stride * change * usage[row]
