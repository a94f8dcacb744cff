import math
from statistics import NormalDist

import pytest

from priceroute import InputError, Plan, Route, Stop, evaluate
from priceroute.analysis.risk import Uncertainty, assess_risk
from tests.support.tiny import business_scenario, line_scenario, random_scenario

CERTAIN = Uncertainty(0, 0, 0, elasticity=0)
TWO_ROUTES = Plan((Route("D1", (Stop("C1", 0.5),)), Route("D1", (Stop("C2", 0.5),))))


def test_without_uncertainty_every_draw_earns_the_planned_profit(random_plan):
    for scenario in (make(seed) for make in (random_scenario, business_scenario) for seed in range(60)):
        if plan := random_plan(scenario, 0):
            costing = evaluate(scenario, plan)
            risk = assess_risk(scenario, costing, CERTAIN, draws=3)
            assert risk.profits == pytest.approx([costing.profit] * 3, abs=1e-9)
            assert risk.vehicle_overflow == risk.depot_overflow == risk.undelivered_share == 0


def test_an_overflow_is_cut_at_the_vehicle_and_then_at_the_depot():
    scenario = line_scenario([{"demand": 30}, {}], [{"capacity": 24}], fleet={"capacity": 20})
    risk = assess_risk(scenario, evaluate(scenario, TWO_ROUTES), Uncertainty(0, 0, 0, shortage_cost=2), draws=1)
    assert risk.mean_profit == pytest.approx(24 * 5 - 6 - 16 * 2)
    assert (risk.by_route, risk.by_depot, risk.undelivered_share) == ({1: 1, 2: 0}, {"D1": 1}, pytest.approx(0.4))


def test_the_chance_of_overflow_matches_the_formula():
    scenario = line_scenario([{}, {}], fleet={"capacity": 12})
    variance = math.log(1 + 0.2**2)
    chance = 1 - NormalDist(-variance / 2, math.sqrt(variance)).cdf(math.log(1.2))
    costing = evaluate(scenario, TWO_ROUTES)
    apart = assess_risk(scenario, costing, Uncertainty(0, 0, 0.2), draws=40_000)
    together = assess_risk(scenario, costing, Uncertainty(0, 0.2, 0), draws=40_000)
    assert apart.vehicle_overflow == pytest.approx(1 - (1 - chance) ** 2, abs=0.01)
    assert together.vehicle_overflow == pytest.approx(chance, abs=0.01)


def test_an_uncertain_curve_spreads_profit_around_the_plan():
    scenario = line_scenario([{}, {}])
    risk = assess_risk(scenario, evaluate(scenario, TWO_ROUTES), Uncertainty(0.02, 0, 0), draws=20_000)
    assert risk.mean_profit == pytest.approx(94, rel=0.01)
    assert risk.profits.std() == pytest.approx(100 * 0.02 * math.hypot(4, 3), rel=0.05)


@pytest.mark.parametrize(("price_today", "spread"), [(15, 0), (12, 100 * 0.5 * 0.1)])
def test_an_uncertain_elasticity_matters_only_as_far_as_prices_change(price_today, spread):
    scenario = line_scenario([{"price_today": price_today}] * 2, pricing={"a": None, "b": None, "elasticity": 2})
    costing = evaluate(scenario, TWO_ROUTES)  # at a price of 15, which is 25% above 12 and loses half the sales
    risk = assess_risk(scenario, costing, Uncertainty(0.2, 0, 0, elasticity=0.1), draws=20_000)
    assert risk.mean_profit == pytest.approx(costing.profit, rel=0.01)
    assert risk.profits.std() == pytest.approx(spread, rel=0.05, abs=1e-9)


def test_a_negative_spread_is_refused():
    scenario = line_scenario([{}, {}])
    with pytest.raises(InputError, match="0 or more"):
        assess_risk(scenario, evaluate(scenario, TWO_ROUTES), Uncertainty(curve=-1))
