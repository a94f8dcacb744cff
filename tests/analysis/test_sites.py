import itertools
import threading
from dataclasses import replace

import numpy as np
import pytest

from priceroute import InputError, evaluate
from priceroute.analysis.effort import Effort
from priceroute.analysis.sites.moving import Move
from priceroute.analysis.sites.places import Site, Terms, with_sites
from priceroute.analysis.sites.proposals import propose_sites
from priceroute.figures.site_figures import draw_sites, sites_table, sites_verdict
from priceroute.model.plan import Plan, Route, Stop
from tests.support.brute_force import best_profit
from tests.support.seeds import seeds
from tests.support.tiny import business_scenario, line_scenario, operation_scenario

OF_DRIVING = {"barred_leg", "route_length", "route_minutes"}
EFFORT = Effort(iterations=12_000)
TWO_TOWNS = line_scenario([{"x": x + n, "y": n % 2} for x in (100, -100) for n in range(3)], [{"fixed_cost": 5}])


def test_each_further_site_shows_its_gain_until_one_does_not_pay():
    study = propose_sites(TWO_TOWNS, Terms(20), 5, EFFORT)
    assert [len(proposal.sites) for proposal in study.proposals] == [0, 1, 2, 3]
    assert sorted(round(depot.x, -1) for depot in study.best.depots) == [-100, 100]
    assert [study.gain(1), study.gain(2)] == pytest.approx([150 - 20 - 2 - 8**0.5] * 2)
    assert study.gain(3) <= 0
    assert "2 new depots would earn 250.34 more" in sites_verdict(study)
    assert (len(sites_table(study).rows), len(draw_sites(study).dots)) == (4, 6)


def test_a_site_leaves_the_addresses_where_that_earns_more():
    ring = [{"x": 100 + 9 * np.cos(angle), "y": 9 * np.sin(angle)} for angle in np.arange(3) * 2 * np.pi / 3]
    (depot,) = propose_sites(line_scenario(ring, fleet={"capacity": 10}), Terms(1), 1, EFFORT).best.depots
    assert (depot.x, depot.y) == pytest.approx((100, 0), abs=0.01)


@pytest.mark.parametrize("make", [business_scenario, operation_scenario])
@pytest.mark.parametrize("seed", seeds(12))
def test_one_site_is_as_good_as_brute_force_at_every_address(seed, make):
    scenario, terms = make(seed, customers=4), Terms(3, 25, 0.2 if make is operation_scenario else None)
    study = propose_sites(scenario, terms, 1, Effort(iterations=5000))
    best = [best_profit(with_sites(scenario, [Site(at)], terms)) for at in range(4)]
    for proposal in study.proposals:
        if proposal.result.costing:
            costing = evaluate(proposal.scenario, proposal.result.plan)
            assert (costing.profit, costing.violations) == (proposal.result.profit, ())
    assert study.best.worth >= max((profit for profit in best if profit is not None), default=-np.inf) - 1e-6
    for customer, profit in zip(scenario.customers, best, strict=True):
        assert customer.id not in study.profit_at or study.profit_at[customer.id] <= profit + 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_a_moved_depots_profit_is_the_best_of_all_ways_into_its_rings(seed):
    scenario, terms = operation_scenario(seed, customers=5), Terms(0, unit_cost=0.1)
    sited = with_sites(scenario, [Site(0)], terms, "open")
    stops, depot = tuple(Stop(customer.id, 0.2) for customer in scenario.customers), sited.depots[-1].id
    routes = (Route(depot, stops[:3], scenario.fleets[-1].name), Route(depot, stops[3:]))
    costing = evaluate(sited, Plan(routes))
    move = Move(sited, costing, len(scenario.depots), np.arange(5))
    turns = [[replace(r, stops=r.stops[n:] + r.stops[:n]) for n in range(len(r.stops))] for r in routes]
    for spot, profit in enumerate(move.profits):
        moved = with_sites(scenario, [Site(spot)], terms, "open")
        tried = (evaluate(moved, Plan(turned)) for turned in itertools.product(*turns))
        drivable = [each.profit for each in tried if not OF_DRIVING & {fault.rule for fault in each.violations}]
        assert profit == pytest.approx(max(drivable, default=-np.inf))
        assert not drivable or evaluate(moved, move.plan_at(Plan(routes), spot)).profit == pytest.approx(profit)


def test_bad_terms_are_refused_and_a_stop_keeps_what_there_is():
    with pytest.raises(InputError, match="fixed_cost must be 0 or more"):
        propose_sites(TWO_TOWNS, Terms(-1), 1, EFFORT)
    stop = threading.Event()
    study = propose_sites(TWO_TOWNS, Terms(20), 3, EFFORT, stop=stop, report=lambda s: s.proposals[1:] and stop.set())
    assert len(study.proposals) == 2
