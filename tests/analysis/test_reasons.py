"""Each reason is checked by making the change that it speaks of, and costing the changed plan."""

import itertools
from collections import Counter
from dataclasses import replace
from typing import get_args

import pytest

from priceroute import Plan, Route, Stop, evaluate
from priceroute.analysis.price_reasons import MarkupKind
from priceroute.analysis.reasons import Explainer, unserved_reasons
from tests.support.tiny import business_scenario, line_scenario, operation_scenario, random_scenario

RULES = {
    "route_too_long": "route_length",
    "shift_too_long": "route_minutes",
    "zone_level": "zone_levels",
    "fleet_full": "fleet_size",
    "vehicle_full": "vehicle_capacity",
    "depot_full": "depot_capacity",
}


@pytest.fixture(scope="module")
def explained(random_plan):
    scenarios = [make(seed) for make in (random_scenario, business_scenario) for seed in range(300)]
    scenarios += map(operation_scenario, range(330))
    plans = [(scenario, random_plan(scenario, seed)) for seed, scenario in enumerate(scenarios)]
    return [(scenario, plan, Explainer(scenario, evaluate(scenario, plan))) for scenario, plan in plans if plan]


def with_route(plan, index, route, stops):
    changed = [replace(route, stops=tuple(stops))] if stops else []
    return Plan((*plan.routes[:index], *changed, *plan.routes[index + 1 :]))


def inserted(plan, index, route, position, stop):
    return with_route(plan, index, route, (*route.stops[:position], stop, *route.stops[position:]))


def kinds_of(scenario):
    return [fleet for fleet in scenario.fleets if fleet.vehicles != 0] or scenario.fleets


def largest(scenario):
    return max(fleet.capacity for fleet in kinds_of(scenario))


def broken_rules(costing):
    return {violation.rule for violation in costing.violations}


def offers(scenario, customer):
    pricing = scenario.pricing
    multipliers = {level: pricing.multiplier_for(customer, level) for level in pricing.markups_for(customer)}
    return {level: customer.demand * m for level, m in multipliers.items() if m is not None}


def every_insertion(scenario, plan, customer):
    gaps = [(i, route, at) for i, route in enumerate(plan.routes) for at in range(len(route.stops) + 1)]
    trips = [Route(d.id, (), kind.name) for d in scenario.depots if d.status != "closed" for kind in kinds_of(scenario)]
    gaps += [(len(plan.routes), trip, 0) for trip in trips]
    fitting = [m for m, quantity in offers(scenario, customer).items() if quantity <= largest(scenario) + 1e-9]
    tries = [evaluate(scenario, inserted(plan, *gap, Stop(customer.id, markup))) for gap in gaps for markup in fitting]
    return [costing for costing in tries if not drives_a_barred_leg(costing)]


def drives_a_barred_leg(costing):
    return "barred_leg" in broken_rules(costing)


def is_reached(scenario, customer):
    """Whether some way leads to the customer from a depot, and back to it, through customers who can be served."""
    nodes = {place.id: node for node, place in enumerate(scenario.places)}
    depots = [nodes[depot.id] for depot in scenario.depots if depot.status != "closed"]
    servable = [c for c in scenario.customers if c.status != "skip" and offers(scenario, c)]
    stops = [nodes[c.id] for c in servable if min(offers(scenario, c).values()) <= largest(scenario) + 1e-9]
    return any(nodes[customer.id] in round_trips(scenario, depot, stops) for depot in depots)


def round_trips(scenario, depot, stops):
    out, back, tables = {depot}, {depot}, scenario.matrices.values()
    for _, stop in itertools.product(stops, stops):
        out |= {stop for node in out if all(legs[node][stop] is not None for legs in tables)}
        back |= {stop for node in back if all(legs[stop][node] is not None for legs in tables)}
    return out & back


def test_each_reason_for_leaving_a_customer_out_is_true(explained):
    seen = Counter()
    for scenario, plan, explainer in explained:
        profit = explainer.costing.profit
        reasons = unserved_reasons(scenario, explainer.costing)
        for customer in explainer.costing.unserved:
            reason, tries = reasons[customer.id], every_insertion(scenario, plan, customer)
            seen[reason.kind] += 1
            paying = [costing for costing in tries if costing.profit > profit + 1e-6]
            assert any(not costing.violations for costing in paying) == (reason.kind == "overlooked")
            if opening := reason.opening:
                index = opening.route.number - 1 if opening.route else len(plan.routes)
                stop = Stop(customer.id, opening.markup)
                route = plan.routes[index] if opening.route else Route(opening.depot.depot.id, (), opening.fleet.name)
                changed = evaluate(scenario, inserted(plan, index, route, opening.position, stop))
                assert changed.profit - profit == pytest.approx(reason.earns - reason.cost, abs=1e-7)
                if reason.kind in ("too_far", "below_cost"):
                    in_zone = [costing for costing in tries if "zone_levels" not in broken_rules(costing)]
                    dearest = opening.markup if customer.zone else max(offers(scenario, customer))
                    assert reason.kind == "too_far" or dearest < 0
                    assert changed.profit == pytest.approx(max(costing.profit for costing in in_zone))
                    assert changed.profit <= profit + 1e-6
                else:
                    assert changed.profit > profit
                    broken = broken_rules(changed)
                    assert (broken == {"zone_levels"}) == (reason.kind == "zone_level")
                    assert RULES[reason.kind] in broken if reason.kind in RULES else not broken
            elif reason.kind in ("barred", "unreachable"):
                assert not tries
                assert is_reached(scenario, customer) == (reason.kind == "barred")
            elif reason.kind == "zone_level":
                assert all("zone_levels" in broken_rules(costing) for costing in tries)
            elif reason.kind == "skipped":
                assert customer.status == "skip"
            elif reason.kind == "priced_out":
                assert not offers(scenario, customer)
            elif reason.kind == "too_large":
                assert min(offers(scenario, customer).values()) > largest(scenario)
            else:
                assert (reason.kind, {depot.status for depot in scenario.depots}) == ("no_depot", {"closed"})
    assert set(seen) == {
        *RULES,
        "skipped",
        "priced_out",
        "too_large",
        "no_depot",
        "too_far",
        "overlooked",
        "below_cost",
        "barred",
        "unreachable",
    }


def at_level(scenario, plan, customers, level):
    markups = {customer.id: scenario.pricing.markup_at(level, customer.price_today) for customer in customers}
    stops = ([Stop(s.customer, markups.get(s.customer, s.markup)) for s in route.stops] for route in plan.routes)
    return Plan(tuple(replace(route, stops=tuple(own)) for route, own in zip(plan.routes, stops, strict=True)))


def test_each_reason_for_a_markup_is_true(explained):
    seen = Counter()
    for scenario, plan, explainer in explained:
        profit = explainer.costing.profit
        for index, route in enumerate(plan.routes):
            for at, stop in enumerate(route.stops):
                reason = explainer.served(stop.customer)
                seen[reason.kind] += 1
                customer, before, after = reason.stop.customer, route.stops[:at], route.stops[at + 1 :]
                dropped = evaluate(scenario, with_route(plan, index, route, (*before, *after)))
                lost = reason.margin + customer.unserved_penalty
                assert (reason.detour_cost is None) == drives_a_barred_leg(dropped)
                if reason.detour_cost is not None:
                    assert dropped.profit - profit == pytest.approx(reason.detour_cost - lost, abs=1e-7)

                levels = offers(scenario, customer)
                changes = [with_route(plan, index, route, (*before, Stop(customer.id, m), *after)) for m in levels]
                tied = [s.customer for s in explainer.costing.stops if s.customer.zone == customer.zone]
                tied = [other for other in tied if other.zone and other.markup is None]
                if is_tied := customer in tied and len(tied) > 1:
                    changes = [at_level(scenario, plan, tied, level) for level in scenario.pricing.levels]
                tries = [evaluate(scenario, change) for change in changes]
                better = [c for c in tries if c.profit > profit + 1e-6]
                broken = [broken_rules(costing) for costing in better]
                assert {
                    "locked": customer.markup is not None,
                    "only_offer": len(levels) == 1,
                    "best_margin": not better and all(c.margin <= explainer.costing.margin + 1e-6 for c in tries),
                    "handling_cost": not better and any(c.margin > explainer.costing.margin for c in tries),
                    "zone_level": is_tied and all(broken),
                    "too_large": better and all(c.routes[index].stops[at].quantity > largest(scenario) for c in better),
                    "vehicle_full": better and all("vehicle_capacity" in rules for rules in broken),
                    "depot_full": better and all("depot_capacity" in rules for rules in broken),
                    "overlooked": set() in broken,
                }[reason.kind]
    assert set(seen) == set(get_args(MarkupKind))


def test_shared_costs_add_up_to_the_costs_of_routes_and_depots(explained):
    for _, _, explainer in explained:
        costing = explainer.costing
        costs = (costing.margin - costing.profit - costing.penalty_cost) * bool(costing.stops)
        assert sum(explainer.served(stop.customer.id).shared_cost for stop in costing.stops) == pytest.approx(costs)


def test_a_reason_states_its_numbers():
    scenario = line_scenario([{}, {"x": 32.5}, {"demand": 500}])
    explainer = Explainer(scenario, evaluate(scenario, Plan((Route("D1", (Stop("C1", 0.5),)),))))
    assert explainer.unserved("C2").text == "Would earn 50.00 at best, but the detour on route 1 costs 63.00."
    assert explainer.unserved("C3").text == "Fits no vehicle: even at 50% it orders 500, and one holds 100."


def test_a_reason_names_the_rule_that_binds():
    scenario = line_scenario(
        [{"zone": "Leeds"}, {"zone": "Leeds", "x": 1, "demand": 0.5, "service_minutes": 9}, {"service_minutes": 50}],
        [{"unit_cost": 0.5}],
        fleet={"name": "Van", "vehicles": 1, "max_route_minutes": 30, "cost_per_hour": 12},
        other_fleets=[{"name": "Truck", "capacity": 500, "cost_per_distance": 30}],
        speed=60,
    )
    explainer = Explainer(scenario, evaluate(scenario, Plan((Route("D1", (Stop("C1", 0.25),)),))))
    assert explainer.unserved("C2").text == (
        "Would earn 1.88 at 25%, the level of zone “Leeds”, but the detour on route 1 costs 2.17, with 1.80 for time "
        "and 0.38 for handling at D1. With a price of its own, at 50%, it would earn 2.50, and the detour on route 1 "
        "costs 2.05."
    )
    assert "the route would take 56 minutes, and the longest shift for Van is 30." in explainer.unserved("C3").text


def test_with_todays_prices_a_reason_gives_the_old_and_the_new():
    pricing = {"a": None, "b": None, "elasticity": 2, "markups": None, "price_changes": [0, 0.05]}
    scenario = line_scenario([{"price_today": 8}, {"price_today": 12, "x": 50}], pricing=pricing, currency="£")
    below, far = (reason.text for reason in unserved_reasons(scenario, evaluate(scenario, Plan())).values())
    assert below == (
        "Even at £8.40 (+5% on today's £8.00) it pays less than the £10.00 that a unit costs, and loses £14.40 before "
        "delivery."
    )
    assert (
        far
        == "Would earn £23.40 at £12.60 (+5% on today's £12.00), but opening D1 for a trip of its own costs £100.00."
    )
