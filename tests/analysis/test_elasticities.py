import numpy as np
import pytest
from scipy.stats import linregress, t

from priceroute.analysis.elasticities import across_customers, over_time, with_elasticities
from priceroute.analysis.fitting import Sale
from priceroute.model.pricing import Curve
from tests.support.tiny import line_scenario


def market(**types):
    """Each type is a list of (price, sales)."""
    customers = [{"segment": name, "price_today": p, "demand": q} for name, rows in types.items() for p, q in rows]
    segments = {name: {"elasticity": 4, "v": 1} for name in types}
    return line_scenario(customers, pricing={"a": None, "b": None, "elasticity": 4, "segments": segments})


def drawn(elasticity, noise, count=40, seed=0, price=18, size=20):
    dice = np.random.default_rng(seed)
    prices = price * dice.uniform(0.9, 1.1, count)
    return list(zip(prices, size * (prices / price) ** -elasticity * dice.lognormal(0, noise, count), strict=True))


def test_an_estimate_and_its_interval_equal_a_plain_regression():
    rows = drawn(3, 0.1)
    estimate, line = across_customers(market(pub=rows))["pub"], linregress(*np.log(rows).T)
    assert (estimate.elasticity, estimate.leeway) == pytest.approx((-line.slope, t.ppf(0.975, 38) * line.stderr))
    assert estimate.flaw is None


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (drawn(3, 0.01, count=5), "Too few"),
        ([(18, size) for size in range(1, 12)], "same price"),
        (drawn(-3, 0.1), "Wrong sign"),
        (drawn(3, 0.4), "no effect at all"),
        (drawn(3, 0.25), "Too uncertain"),
        (drawn(25, 0.05), "Too steep"),  # as a discount for volume makes it look
    ],
)
def test_sales_that_cannot_tell_say_so(rows, words):
    assert words in across_customers(market(pub=rows))["pub"].flaw


def test_sizes_that_ignore_price_almost_never_pass_as_a_measurement():
    types = {f"type {seed}": drawn(0, 0.6, seed=seed) for seed in range(100)}
    assert sum(estimate.flaw is None for estimate in across_customers(market(**types)).values()) <= 1


def test_one_elasticity_for_all_is_not_fooled_by_a_type_that_is_larger_and_cheaper():
    scenario = market(pub=drawn(2, 0.05), shop=drawn(2, 0.05, seed=1, price=15, size=200))
    estimates = across_customers(scenario, alike=True)
    assert estimates["pub"].elasticity == estimates["shop"].elasticity == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("shape", [0.3, 1, 2])
def test_exact_past_sales_give_back_the_elasticity(shape):
    curve = Curve(elasticity=3.2, v=shape)
    estimate = over_time([Sale(p, 70 * curve.multiplier(p, 18), 1) for p in (16, 17, 18.5, 19, 20)], 18, shape)
    assert (estimate.elasticity, estimate.flaw) == (pytest.approx(3.2), None)


def test_the_interval_from_past_sales_holds_the_truth_about_as_often_as_it_says():
    dice, prices = np.random.default_rng(0), np.linspace(16, 20, 8)
    samples = (100 * (1 - 3 * (prices / 18 - 1)) + dice.normal(0, 5, 8) for _ in range(300))
    intervals = [over_time([Sale(*s, 1) for s in zip(prices, q, strict=True)], 18, 1).interval for q in samples]
    assert np.mean([low <= 3 <= high for low, high in intervals]) == pytest.approx(0.95, abs=0.035)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([(17, 9), (19, 7)], "Fewer than four"),
        ([(17, 7), (18, 8), (19, 9), (20, 11)], "Wrong sign"),
        ([(5, 9), (5.5, 8), (6, 7), (6.5, 6)], "too far from today's"),
    ],
)
def test_past_sales_that_cannot_tell_say_so(rows, words):
    assert words in over_time([Sale(*row, 1) for row in rows], 18, 1).flaw


def test_adopting_keeps_each_curve_of_its_kind():
    customers = [{"price_today": 12}, {"price_today": 16, "demand": 30}, {"price_today": 20, "segment": "pub"}]
    scenario = line_scenario(customers, pricing={"segments": {"pub": {"elasticity": 1, "v": 2}}})
    pricing = with_elasticities(scenario, {None: 3, "pub": 2.3456}).pricing
    assert pricing.segments["pub"] == Curve(elasticity=2.3, v=2)
    assert (pricing.multiplier(15), pricing.multiplier(16.5)) == pytest.approx((1, 0.7))
