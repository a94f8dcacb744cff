"""What keeps customers from being served, each alone or all together, in words that name the rule and the mend."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from priceroute.model.problem import Problem
from priceroute.model.rules import TOLERANCE
from priceroute.model.text import name_some
from priceroute.model.windows import clock_time
from priceroute.solvers.reach import exceeds, fit_of, fleets_in_use


def plainly_servable(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Those whom the direct trips leave in no doubt, which spares the search for ways through other customers."""
    return fit_of(problem, customers, alone=True).possible & ~_fits_no_depot(problem, customers)


def unservable(problem: Problem, customers: NDArray[np.intp]) -> list[tuple[NDArray[np.intp], Callable[[int], str]]]:
    """Those who cannot be served even alone, in separate groups, each with the reason for one of its members."""
    scenario = problem.scenario
    customers = customers[~plainly_servable(problem, customers)]
    fit, row = fit_of(problem, customers), {customer: row for row, customer in enumerate(customers.tolist())}
    fleets = [problem.fleets[number] for number in fit.fleets]
    level, dearer = _level(problem), dearer_prices(problem)
    each = " for each delivery" * (problem.week.horizon > 1)

    def without_offer(c: int) -> str:
        offers = problem.kind_offers[problem.kind[c]]
        if not len(offers):
            choke_price = scenario.pricing.curve_for(scenario.customers[c]).choke_price
            return (
                f"every {level} on offer to it reaches its choke price of {figure(choke_price)}, where it buys "
                f"nothing. Offer a lower {level}."
            )
        which = "the largest" if scenario.other_fleets else "a"
        return (
            f"it buys at least {figure(problem.demand[c] * offers[0, 1] / problem.visits[c])}{each} at every "
            f"{level} on offer, and {which} vehicle holds {figure(problem.capacity)}. Use larger vehicles, or {dearer}."
        )

    def too_large(c: int) -> str:
        return (
            f"it buys at least {figure(problem.quantity[c, 0])}, and the largest depot that may open holds "
            f"{figure(_largest_depot(problem))}. Enlarge a depot, or {dearer}."
        )

    def cut_off(_: int) -> str:
        return (
            "nothing reaches it: every way from a depot to it and back has a barred leg. Give the missing distances, "
            "or add a depot that reaches it."
        )

    def too_far(c: int) -> str:
        return (
            f"a route through it is at least {figure(fit.length[row[c]])} long, and the longest allowed is "
            f"{figure(problem.max_route_distance)}. Allow longer routes, or add a depot near it."
        )

    def too_slow(c: int) -> str:
        return (
            f"a route through it takes at least {figure(fit.minutes[row[c]])} minutes, and the longest shift has "
            f"{figure(max(fleet.max_minutes for fleet in fleets))}. Allow a longer shift, or add a depot near it."
        )

    def no_kind_fits(c: int) -> str:
        at, faults = row[c], []
        for kind, fleet in enumerate(fleets):
            name = f'"{scenario.fleets[fit.fleets[kind]].name}"'
            if not fit.holds[at, kind]:
                faults.append(f"{name} holds {figure(fleet.capacity)}, and it buys {figure(problem.drop[c, 0])}{each}")
            elif not fit.in_range[at, kind]:
                faults.append(f"{name} may drive {figure(fleet.max_distance)}, and it needs {figure(fit.length[at])}")
            else:
                shift, needed = figure(fleet.max_minutes), figure(fit.minutes[at])
                faults.append(f"{name} has a shift of {shift} minutes, and it needs {needed}")
        return (
            f"no kind of vehicle both holds its order and can make the trip: {'; '.join(faults)}. Raise one of these."
        )

    def too_late(c: int) -> str:
        return why_window_is_missed(problem, c, fit.earliest[row[c]], fit.back[row[c]])

    causes = (
        (problem.offer_count[customers] == 0, without_offer),
        (_fits_no_depot(problem, customers), too_large),
        (fit.length == math.inf, cut_off),
        (~fit.in_range.any(axis=1), too_far),
        (~fit.in_time.any(axis=1), too_slow),
        (~fit.in_window, too_late),
        (~fit.possible, no_kind_fits),
    )
    groups: list[tuple[NDArray[np.intp], Callable[[int], str]]] = []
    left = np.ones(len(customers), dtype=bool)
    for applies, reason in causes:
        groups.append((customers[applies & left], reason))
        left &= ~applies
    return groups


def why_window_is_missed(problem: Problem, customer: int, earliest: float, back: float) -> str:
    """Given the earliest that any route can reach it, and be back."""
    window = problem.scenario.customers[customer].window
    if window and earliest > window[1]:
        return (
            f"its window ends at {clock_time(window[1])}, and the earliest that a vehicle can arrive is "
            f"{clock_time(math.ceil(earliest))}. Let the window end then or later, open a depot "
            "earlier, or add one near it."
        )
    closes = problem.windows[: problem.depot_count, 1][~problem.forced_closed].max()
    return (
        f"a vehicle can arrive at {clock_time(earliest)} at the earliest and then be back at "
        f"{clock_time(math.ceil(back))}, and the depots close by {clock_time(closes)}. Keep a depot open longer, or "
        "let its window begin earlier."
    )


def _largest_depot(problem: Problem) -> float:
    return float(problem.depot_capacity[~problem.forced_closed].max())


def _fits_no_depot(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.bool_]:
    return exceeds(problem.quantity[customers, 0], _largest_depot(problem))


def divided_zone(problem: Problem) -> str:
    """Whether a zone has no level that is on offer to all of its customers marked "serve"."""
    bound = np.flatnonzero(problem.must_serve & (problem.zone >= 0))
    if not len(bound):
        return ""
    lacking = np.zeros((problem.zone_count, problem.offer_at.shape[1]), dtype=bool)
    np.logical_or.at(lacking, problem.zone[bound], problem.offer_at[bound] < 0)
    for zone in np.flatnonzero(lacking.all(axis=1)):
        members = bound[problem.zone[bound] == zone]
        culprits = [problem.scenario.customers[c] for c in np.unique(members[problem.offer_at[members].argmin(axis=0)])]
        level = "price change" if problem.scenario.pricing.price_changes else "markup"
        return (
            f'The price zone "{culprits[0].zone}" has no {level} that suits all its customers marked "serve": at each, '
            f"one of {name_some([customer.label for customer in culprits])} buys nothing, or more than a vehicle "
            "holds. Split the zone, lock a markup, or use larger vehicles."
        )
    return ""


def overtime(problem: Problem) -> str:
    """Whether the stops at the customers marked "serve" alone take longer than all shifts together."""
    fleets = [problem.fleets[number] for number in fleets_in_use(problem)]
    shifts = problem.week.days * math.fsum(fleet.vehicles * fleet.max_minutes for fleet in fleets)
    if shifts == math.inf:
        return ""
    stays = math.fsum((problem.visits * problem.service_minutes)[problem.must_serve])
    if stays <= shifts + 2 * TOLERANCE * (shifts + problem.week.days * problem.vehicles):
        return ""
    return (
        f'The stops at the customers marked "serve" take {figure(stays)} minutes together, and all shifts have '
        f'{figure(shifts)}. Add vehicles, allow a longer shift, or mark fewer customers "serve".'
    )


def overload(problem: Problem) -> str:
    """Whether the smallest loads of the customers marked "serve" are too much for the fleet or the depots."""
    drops, visits, days = problem.drop[problem.must_serve, 0], problem.visits[problem.must_serve], problem.week.days
    total, vehicles = math.fsum(problem.quantity[problem.must_serve, 0]), days * problem.vehicles
    need = f'The customers marked "serve" buy at least {figure(total)} together'
    mend = f'{dearer_prices(problem)}, or mark fewer customers "serve".'
    held = days * math.fsum(fleet.vehicles * fleet.capacity for fleet in problem.fleets)
    if total > held + 2 * TOLERANCE * (held + vehicles):
        return (
            f"{need}, and the whole fleet holds {figure(held)}{f' in {days} days' * (days > 1)}. Add vehicles, {mend}"
        )
    rooms = problem.depot_capacity[~problem.forced_closed]
    if total > np.sum(rooms + 2 * TOLERANCE * np.maximum(1.0, rooms)):
        return f"{need}, and the depots that may open hold {figure(rooms.sum())}. Add depot capacity, {mend}"
    is_bulky = 2 * drops > problem.capacity + 2 * TOLERANCE * max(1.0, problem.capacity)
    if visits[is_bulky].sum() > vehicles:
        return (
            f'{is_bulky.sum():,} customers marked "serve" each fill more than half a vehicle, so each needs its own, '
            f"and the fleet has {problem.vehicles:,}{f' on each of {days} days' * (days > 1)}. Add vehicles, {mend}"
        )
    return ""


def _level(problem: Problem) -> str:
    return "price" if problem.scenario.pricing.price_changes else "markup"


def dearer_prices(problem: Problem) -> str:
    return "allow a larger price rise" if problem.scenario.pricing.price_changes else "offer a higher markup"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1e5 else f"{value:,.5g}"
