"""From a problem to the arrays of the search for a week."""

import numpy as np
from scipy.spatial import KDTree

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Ints, Records
from priceroute.solvers.search.kernels.week.instance import CUSTOMER, DEPOT, FLEET, Instance
from priceroute.solvers.search.legs import Legs, Times, measure_legs, measure_times

_DENSE_NODES = 2_500
_WAITING = 0.2  # of a minute's driving: how far apart an unavoidable wait makes two customers


def servable_customers(problem: Problem) -> Ints:
    """Neighbours get close numbers, so that what one move reads lies together in memory."""
    servable = np.flatnonzero(problem.offer_count)
    return servable[KDTree(problem.distances.points[problem.depot_count + servable]).indices]


def build_instance(problem: Problem, customers: Ints) -> tuple[Instance, Legs]:
    count, cycle = len(customers), problem.week.cycle
    nodes = np.concatenate([problem.depot_count + customers, np.arange(problem.depot_count)])
    legs = measure_legs(problem, nodes, count, _DENSE_NODES)
    times = measure_times(problem, nodes, legs)
    records, patterns = _list_customers(problem, customers, times)
    depots, fleets = _list_depots(problem), _list_fleets(problem)
    drop, margin = problem.drop[customers], cycle * problem.margin[customers]
    zone, last = records["zone"], (np.arange(count), records["offer_count"] - 1)
    members = np.argsort(zone, kind="stable")[np.count_nonzero(zone == NOBODY) :]

    leg = float(np.median(legs.between(np.arange(count)[:, None], legs.neighbours[:, :4]).mean(axis=1)))
    sample = np.arange(0, count, 1 + count // 500)[:, None]
    trip = 2 * float(np.median(legs.between(count + np.arange(problem.depot_count), sample).min(axis=1)))
    load, minutes = float(drop[last].mean()) or problem.capacity, times.at_a_stop(leg or trip) or 1.0
    kinds = fleets[fleets["vehicles"] > 0]
    rate = kinds["cost_per_distance"] + kinds["cost_per_minute"] * times.pace
    share = np.clip(np.maximum(load / kinds["capacity"], minutes / kinds["max_minutes"]), 1 / count, 1)
    trip_cost = rate * trip + kinds["fixed_cost"] + kinds["lease"] / problem.week.horizon
    stop_cost = float((rate * leg + 0.25 * share * trip_cost).min())
    worth = np.abs(margin).max(axis=1) + records["prize"]
    records["worth"] = np.maximum(margin.max(axis=1) + records["prize"], 0)
    stop_cost = max(stop_cost, 0.003 * float(np.median(worth / records["visits"]))) or float(worth.mean()) or 1.0
    instance = Instance(
        customers=records,
        depots=depots,
        fleets=fleets,
        horizon=problem.week.horizon,
        patterns=patterns,
        offer_drop=drop,
        offer_margin=margin,
        offer_at=_offers_by_level(problem, customers),
        members=members,
        zone_starts=np.searchsorted(zone[members], np.arange(problem.zone_count + 1)),
        neighbours=_neighbours_in_time(legs, times, records) if problem.has_windows else legs.neighbours,
        matrix=legs.matrix,
        transposed=legs.transposed,
        points=legs.points,
        diameter=float(legs.diameter),
        barred=float(legs.barred),
        minutes=times.matrix,
        pace=float(times.pace),
        has_windows=problem.has_windows,
        has_offers=bool((records["offer_count"][zone == NOBODY] > 1).any()),
        linear_share=_linear_share(drop, margin, records["offer_count"]),
        per_load=1 / load,
        per_length=1 / (leg or trip or 1.0),
        per_minute=1 / minutes,
        stop_cost=stop_cost,
        absence_cost=1e3 * (stop_cost + float(trip_cost.max() * problem.week.horizon + worth.max())),
    )
    return instance, legs


def _list_customers(problem: Problem, customers: Ints, times: Times) -> tuple[Records, Ints]:
    records = np.zeros(len(customers), CUSTOMER)
    for name in ("must_serve", "offer_count", "zone", "home"):
        records[name] = getattr(problem, name)[customers]
    records["visits"] = np.round(problem.visits[customers] * problem.week.cycle)
    records["prize"], records["service"] = problem.week.cycle * problem.penalty[customers], times.service
    opens, closes = problem.windows[problem.depot_count + customers].T
    records["opens"], records["closes"] = opens, tolerant(closes)
    masks: list[int] = []
    spans = {}
    for patterns in dict.fromkeys(problem.patterns):
        own = [sum(1 << day - 1 for day in days) for days in patterns]
        spans[patterns] = len(masks), len(masks) + len(own), np.bitwise_or.reduce(own)
        masks += own
    table = np.array([spans[problem.patterns[customer]] for customer in customers.tolist()])
    records["first_pattern"], records["end_pattern"], records["days"] = table.T
    return records, np.array(masks, dtype=np.int64)


def _list_depots(problem: Problem) -> Records:
    depots, cycle = np.zeros(problem.depot_count, DEPOT), problem.week.cycle
    depots["capacity"], depots["unit_cost"] = cycle * tolerant(problem.depot_capacity), problem.unit_cost
    depots["cost"] = cycle * np.where(problem.forced_open, 0.0, problem.depot_cost)
    opens, closes = problem.windows[: problem.depot_count].T
    depots["opens"], depots["closes"] = opens, tolerant(closes)
    return depots


def _list_fleets(problem: Problem) -> Records:
    fleets = np.zeros(len(problem.fleets), FLEET)
    for own, fleet in zip(fleets, problem.fleets, strict=True):
        for name in ("vehicles", "fixed_cost", "cost_per_distance", "cost_per_minute"):
            own[name] = getattr(fleet, name)
        limits = np.array([fleet.capacity, fleet.max_distance, fleet.max_minutes])
        own["capacity"], own["max_length"], own["max_minutes"] = tolerant(limits)
        own["lease"] = problem.week.cycle * fleet.lease
    return fleets


def _offers_by_level(problem: Problem, customers: Ints) -> Ints:
    """With the levels in rising order, so that the next one is a small change."""
    if not problem.zone_count:
        return np.zeros((len(customers), 1), np.int64)
    return np.ascontiguousarray(problem.offer_at[customers][:, np.argsort(problem.scenario.pricing.levels)])


def _neighbours_in_time(legs: Legs, times: Times, customers: Records) -> Ints:
    """Those whom one vehicle cannot well visit in a row, in either order, come later."""
    own, others = customers[:, None], customers[legs.neighbours]
    drive = times.pace * legs.between(np.arange(len(customers))[:, None], legs.neighbours)

    def misfit(first: Records, second: Records) -> Floats:
        wait = second["opens"] - drive - first["service"] - first["closes"]
        late = first["opens"] + first["service"] + drive - second["closes"]
        return _WAITING * np.maximum(wait, 0) + np.maximum(late, 0)

    order = np.argsort(drive + np.minimum(misfit(own, others), misfit(others, own)), axis=1, kind="stable")
    return np.take_along_axis(legs.neighbours, order, axis=1)


def _linear_share(drop: Floats, margin: Floats, offers: Ints) -> float:
    """How steep the first cut in a load is, against the whole way down, for the typical customer."""
    rows = np.flatnonzero(offers > 1)
    top, next_, bottom = ((rows, offer) for offer in (offers[rows] - 1, offers[rows] - 2, 0))
    with np.errstate(all="ignore"):
        first, whole = ((margin[top] - margin[end]) / (drop[top] - drop[end]) for end in (next_, bottom))
        shares = (first / whole)[np.isfinite(first / whole)]
    return float(np.clip(np.median(shares), 0, 1)) if len(shares) else 1.0
