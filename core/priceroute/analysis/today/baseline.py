"""Today's plan: today's prices, customers and depots, on the best routes that the search finds.

Searching for its routes too means that better routing is never counted as a gain.
"""

import itertools
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from time import perf_counter

import numpy as np

from priceroute.analysis.effort import prepare_search
from priceroute.analysis.kinds import available_kinds, with_fleets
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.costing import evaluate
from priceroute.model.errors import InputError
from priceroute.model.fleet import Fleet
from priceroute.model.lines import Costing
from priceroute.model.numbers import count
from priceroute.model.places import Customer
from priceroute.model.plan import Plan, Stop
from priceroute.model.pricing import Curve, Pricing
from priceroute.model.problem import Problem
from priceroute.model.result import Result
from priceroute.model.rules import fleet_violations, late_arrivals, within
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some
from priceroute.solvers import default_seconds, solve
from priceroute.solvers.diagnosis import why_no_plan_exists
from priceroute.solvers.reach import shortest_trips

# The rules that today may break, in the order in which they are lifted.
_LIMITS = {
    "window": "delivery windows",
    "fleet_size": "the number of vehicles",
    "depot_capacity": "the depots' capacities",
    "route_length": "the longest route",
    "route_minutes": "the longest shift",
    "depot_window": "the depots' opening hours",
    "vehicle_capacity": "what a vehicle holds",
}
_TRIAL_SHARE = 0.3  # of the time left, for finding out whether today fits some limits

Lift = Callable[[Scenario], Scenario]


class Today(Scenario):
    binds_depots = True


def as_today(scenario: Scenario) -> Scenario:
    """The scenario whose only choice is the routes. It is the same whatever the levels, elasticities and zones are."""
    if not scenario.has_today:
        raise InputError(
            "Today's plan needs each customer's price today; add price_today to the customers, or use convert "
            "--price-today."
        )
    pricing = scenario.pricing
    rigid = Curve(elasticity=0, v=1)
    segments = {name: own if own.elasticity is None else rigid for name, own in pricing.segments.items()}
    main = {} if pricing.elasticity is None else dict(rigid)
    fixed = pricing.replace(markups=(), price_changes=(0,), price_step=None, segments=segments, **main)
    in_use = {depot.id for depot in scenario.depots if depot.is_open_today}

    def as_served(customer: Customer) -> Customer:
        is_served = customer.status != "skip" and customer.served_today is not False and _order(fixed, customer, 1)
        is_moot = customer.depot_today in in_use and len(in_use) == 1
        home = customer.depot_today if is_served and not is_moot else None
        unbound = {"markup": None, "keep_price": None, "zone": None, "details": (), "depot_today": home}
        return customer.model_copy(update={**unbound, "status": "serve" if is_served else "skip"})

    customers = list(map(as_served, scenario.customers))
    depots = [d.model_copy(update={"status": "open" if d.is_open_today else "closed"}) for d in scenario.depots]
    return Today.from_dict(dict(scenario) | {"pricing": fixed, "customers": customers, "depots": depots})


def solve_today(
    scenario: Scenario,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    threads: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """As `solve`. Limits that today cannot keep are lifted; they stand in the costing's violations and the message."""
    today, stop = as_today(scenario), stop or threading.Event()
    prepare_search(today)
    began, limit = perf_counter(), time_limit or (None if iterations else default_seconds(today))

    def seconds(share: float) -> float | None:
        return limit and max(share * (limit - (perf_counter() - began)), 0.05)

    def search(lifted: Scenario, share: float, start: Plan | None) -> Result:
        told = on_progress and (lambda found: found.costing and on_progress(cost_today(today, found.plan, found)))
        settings = {"iterations": iterations, "threads": threads, "start": start, "on_progress": told, "stop": stop}
        return solve(lifted, "search", seconds(share), seed, **settings)  # type: ignore[arg-type]

    def trial(lifted: Scenario) -> Result:
        return solve(lifted, "search", seconds(_TRIAL_SHARE), seed, iterations=iterations, threads=threads, stop=stop)

    for lifted, is_loosest in _with_limits_lifted(today, trial):
        if (found := search(lifted, 1 if is_loosest else _TRIAL_SHARE, start)).costing:
            longer = search(lifted, 1, found.plan) if limit and not (is_loosest or stop.is_set()) else found
            found = longer if longer.costing else found
            break
    found = replace(found, seconds=perf_counter() - began)
    if found.costing:
        return cost_today(today, found.plan, found)
    why = found.message if any(d.is_open_today for d in scenario.depots) else "No depot is in use today; mark one."
    return replace(found, message=f"Today cannot be costed. {why}")


def cost_today(today: Scenario, plan: Plan, found: Result | None = None) -> Result:
    """Routes at today's prices, for a scenario from `as_today`. It has no bound: one would hold for today alone."""
    markups = {c.id: today.pricing.markup_for(c, 0) for c in today.customers}
    stops = (tuple(Stop(s.customer, markups.get(s.customer, s.markup)) for s in route.stops) for route in plan.routes)
    priced = Plan(tuple(replace(route, stops=own) for route, own in zip(plan.routes, stops, strict=True)))
    costing = evaluate(today, priced)
    broken = {violation.rule for violation in costing.violations}
    notes = [
        f"Today breaks the limit on {limit}{_who_breaks(today, costing, rule)}, as far as the search can tell, so "
        "it is costed with that limit lifted."
        for rule, limit in _LIMITS.items()
        if rule in broken
    ]
    if cut_off := [customer.label for customer in costing.unserved if customer.status == "serve"]:
        notes.append(f"No way leads from today's depots to {name_some(cut_off)} and back, so today leaves them out.")
    if strays := [c.label for c in today.customers if c.depot_today and not today.home_of(c)]:
        notes.append(f"The depot given for {name_some(strays)} is not in use today, so any other may serve them.")
    if choked := [c.label for c in costing.unserved if not _order(today.pricing, c, 1)]:
        notes.append(f"On the curves given, {count(len(choked), 'customer')} buy nothing today: {name_some(choked)}.")
    return Result("feasible", "search", priced, costing, None, found.seconds if found else 0.0, " ".join(notes))


def better_today(today: Scenario, known: Result, plan: Plan) -> Result:
    """`known`, unless the routes of another plan serve today's customers from today's depots for less."""
    if not known.costing or sum(len(r.stops) for r in plan.routes) != sum(len(r.stops) for r in known.plan.routes):
        return known
    other = cost_today(today, plan, known)
    holds = {fleet.name: fleet.capacity for fleet in _roomy_fleets(today)}
    routes = other.costing.routes if other.costing else ()
    fits = all(within(route.load, holds[(route.fleet or today.fleet).name]) for route in routes)
    return other if fits and is_better_today(other, known) else known


def is_better_today(new: Result, known: Result) -> bool:
    """Keeping a limit counts for more than any saving, and only what `solve_today` would lift may be broken."""

    def rank(result: Result) -> tuple[int, int, list[bool], int, float]:
        if (costing := result.costing) is None:
            return 0, 0, [], 0, 0
        broken = {violation.rule for violation in costing.violations}
        is_allowed = broken <= {*_LIMITS, "customer_unserved"}
        kept = [rule not in broken for rule in reversed(_LIMITS)]
        late = {place.id for route in costing.routes for place, _ in late_arrivals(route)}
        return 1 if is_allowed else -1, -len(broken), kept, -len(late), round(costing.profit, 7)

    return rank(new) > rank(known)


def _order(pricing: Pricing, customer: Customer, demand: float) -> float:
    """What it buys at today's price, were this its base demand."""
    return demand * (pricing.multiplier_for(customer, pricing.markup_for(customer, 0)) or 0)


def _who_breaks(today: Scenario, costing: Costing, rule: str) -> str:
    """For example ` for "Van"`; empty with one kind of vehicle."""
    if rule in ("window", "depot_window"):
        late = (place for route in costing.routes for place, _ in late_arrivals(route))
        labels = dict.fromkeys(place.label for place in late if isinstance(place, Customer) == (rule == "window"))
        return f" for {name_some(labels)}"
    names = [
        fleet.name or ""
        for fleet in today.fleets
        for routes in [tuple(route for route in costing.routes if route.fleet == fleet)]
        if any(violation.rule == rule for violation in fleet_violations(today, routes))
    ]
    return f" for {name_some(names)}" if names and today.other_fleets else ""


def _roomy_fleets(today: Scenario) -> list[Fleet]:
    """The largest kind grows to the largest order, and no further: vehicles without a limit make today too cheap."""
    pricing, roomiest = today.pricing, max(available_kinds(today), key=lambda fleet: fleet.capacity)
    orders = (_order(pricing, c, c.demand / c.frequency) for c in today.customers if c.status != "skip")
    grown = roomiest.replace(capacity=max(roomiest.capacity, max(orders, default=0)))
    return [grown if fleet is roomiest else fleet for fleet in today.fleets]


def _without_fleet_limit(key: str, today: Scenario) -> Scenario:
    """For every kind that there is today: one without vehicles stays so."""
    kinds = available_kinds(today)
    return with_fleets(today, (fleet.replace(**{key: None}) if fleet in kinds else fleet for fleet in today.fleets))


def _with_late_visits(trial: Callable[[Scenario], Result], today: Scenario) -> Scenario:
    """Windows stay open-ended for as few customers as it takes: those left out by a search that may leave some out."""
    stake = 100 * max((customer.price_today or 0) * customer.demand for customer in today.customers)
    spared = {"status": "consider", "unserved_penalty": min(max(stake, 1e6), MAX_NUMBER)}
    optional = [c.model_copy(update=spared) if c.window and c.status == "serve" else c for c in today.customers]
    costing = trial(today.replace(customers=optional)).costing
    late = {customer.id for customer in (costing.unserved if costing else today.customers)}
    customers = (
        c.replace(window=(c.window[0], MAX_NUMBER)) if c.window and c.id in late else c for c in today.customers
    )
    return today.replace(customers=list(customers))


def _with_limits_lifted(today: Scenario, trial: Callable[[Scenario], Result]) -> Iterator[tuple[Scenario, bool]]:
    """With ever more limits lifted, leaving out those that provably have no plan; and whether it is the last."""
    today = _without_unreachable(with_fleets(today, _roomy_fleets(today)))

    def of_fleets(*keys: str) -> list[Lift]:
        given = (key for key in keys if any(getattr(fleet, key) is not None for fleet in available_kinds(today)))
        return [partial(_without_fleet_limit, key) for key in given]

    lifts: list[Lift] = [partial(_with_late_visits, trial)] * any(customer.window for customer in today.customers)
    lifts += of_fleets("vehicles")
    if any(depot.capacity is not None and depot.status == "open" for depot in today.depots):
        lifts.append(lambda s: s.replace(depots=[depot.replace(capacity=None) for depot in s.depots]))
    lifts += of_fleets("max_route_distance", "max_route_minutes")
    if any(depot.window and depot.status == "open" for depot in today.depots):
        lifts.append(lambda s: s.replace(depots=[depot.replace(window=None) for depot in s.depots]))
    for size in range(len(lifts) + 1):
        for chosen in itertools.combinations(lifts, size):
            lifted = today
            for lift in reversed(chosen):  # the windows last, as the others bear on whose can be kept
                lifted = lift(lifted)
            if size == len(lifts) or not why_no_plan_exists(Problem(lifted)):
                yield lifted, size == len(lifts)


def _without_unreachable(today: Scenario) -> Scenario:
    """A barred leg has no length, so it cannot be lifted."""
    if not today.has_barred_legs or all(depot.status == "closed" for depot in today.depots):
        return today
    trips = shortest_trips(Problem(today), np.arange(len(today.customers)))
    pairs = zip(today.customers, np.isfinite(trips), strict=True)
    return today.replace(customers=[own if is_reached else own.replace(status="skip") for own, is_reached in pairs])
