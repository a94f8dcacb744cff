"""Coordinate descent on the shares of known routes, where each dual moves with the excess of its row."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, lean_kernel
from priceroute.solvers.exact.route_bound.kernels.stage import Floats, Integers

AJAR = 0.04  # a depot that is open less than this counts as closed
_RESERVE = 0.15  # as a share of its cost


class Columns(NamedTuple):
    depot: Integers  # [route]
    kind: Integers  # [route]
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
    fleet: Floats  # [kind]
    offer: Floats  # [customer, offer]: no more than its zone has a level that gives it
    cut: Floats


class Sites(NamedTuple):
    cost: Floats  # [depot]
    lower: Floats  # [depot]: limits on how far it is open
    upper: Floats
    usage: Floats  # [depot, row]: what opening it adds to each row
    least: Floats  # [customer]: the value of leaving it unserved
    fleet_weight: float


class Zones(NamedTuple):
    first: Integers  # [zone]: where its members begin
    customer: Integers  # [member]
    offer_at: Integers  # [member, level]; -1 for none


@lean_kernel
def balance(
    columns: Columns,
    opened: Floats,
    levels: Floats,
    duals: Duals,
    sites: Sites,
    zones: Zones,
    stride: float,
    passes: int,
) -> None:
    """A dual rises by `stride` for each unit that its row gains. Most passes skip the routes that are far from use."""
    customer_dual, least, stops = duals.customer, sites.least, columns.stops
    zoned = len(zones.customer) > 0
    for number in range(passes):
        end = last_cut = 0
        for route in range(len(columns.depot)):
            start, end = end, end + columns.size[route]
            first_cut, last_cut = last_cut, last_cut + columns.cut_count[route]
            if number % 8 and columns.share[route] == 0 and columns.gain[route] < -stride:
                continue
            depot, kind, usage = columns.depot[route], columns.kind[route], columns.usage[route]
            link, rows = duals.link[depot], duals.depot[depot]
            gain = columns.profit[route] - sites.fleet_weight * max(duals.fleet[kind], 0.0)
            curvature = (2 + zoned) * columns.overlap[route] + sites.fleet_weight**2
            for position in range(start, end):
                customer = stops[position]
                gain -= max(customer_dual[customer], least[customer]) + max(link[customer], 0.0)
            for position in range(start, end if zoned else start):
                gain -= max(duals.offer[stops[position], columns.offers[position]], 0.0)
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
                for position in range(start, end if zoned else start):
                    duals.offer[stops[position], columns.offers[position]] += change
                for row in range(len(rows)):
                    rows[row] += change * usage[row]
                for position in range(first_cut, last_cut):
                    duals.cut[columns.cuts[position]] += change * columns.cut_weights[position]
                duals.fleet[kind] += change * sites.fleet_weight
        for depot in range(len(opened)):
            _open(depot, opened, duals, sites, stride)
        for zone in range(len(levels) if zoned else 0):
            _shift_level(zones.first[zone], zones.first[zone + 1], levels[zone], duals.offer, zones, stride)


@inlined
def _shift_level(first: int, end: int, shares: Floats, duals: Floats, zones: Zones, stride: float) -> None:
    """One Newton step, from the poorest level that a zone uses to its richest."""
    richest, poorest, most, least = 0, 0, -np.inf, np.inf
    for level in range(len(shares)):
        gain = 0.0
        for member in range(first, end):
            if zones.offer_at[member, level] >= 0:
                gain += max(duals[zones.customer[member], zones.offer_at[member, level]], 0.0)
        if gain > most:
            richest, most = level, gain
        if gain < least and shares[level] > 0:
            poorest, least = level, gain
    change = min((most - least) / (stride * (1 + 2 * (end - first))), shares[poorest])
    for level, step in ((richest, change), (poorest, -change)):
        shares[level] += step
        for member in range(first, end):
            if zones.offer_at[member, level] >= 0:
                duals[zones.customer[member], zones.offer_at[member, level]] -= stride * step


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
