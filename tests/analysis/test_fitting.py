import numpy as np
import pytest

from priceroute import InputError
from priceroute.analysis.fitting import Sale, fit_rule_of_thumb, fit_sales, range_caution, readable_curve, with_curve
from priceroute.model.pricing import Curve
from tests.support.tiny import line_scenario


def sales_of(curve, prices, noise=0.0, seed=0):
    dice = np.random.default_rng(seed)
    demands = dice.uniform(5, 50, len(prices))
    factors = dice.normal(1, noise, len(prices))
    rows = zip(prices, demands, factors, strict=True)
    return [Sale(price, demand * (curve.multiplier(price) or 0) * factor, demand) for price, demand, factor in rows]


@pytest.mark.parametrize(
    ("a", "b", "v", "low", "high"),
    [(10.1, 1.5, 0.25, 5.5, 6), (4, 0.2, 1, 11, 16), (3, 0.002, 2.5, 500, 1400), (900, 4000, 0.6, 0.05, 0.25)],
)
def test_exact_sales_give_back_the_curve(a, b, v, low, high):
    fit = fit_sales(sales_of(Curve(a=a, b=b, v=v), np.linspace(low, high, 8)), usual_shape=1.7)
    assert fit.curve.to_dict() == pytest.approx({"a": a, "b": b, "v": v}, rel=1e-3)
    assert not fit.doubts


@pytest.mark.parametrize("seed", range(3))
def test_many_noisy_sales_come_close(seed):
    fit = fit_sales(sales_of(Curve(a=4, b=0.2, v=0.5), np.linspace(8, 19, 200), 0.02, seed), usual_shape=1)
    assert fit.curve.to_dict() == pytest.approx({"a": 4, "b": 0.2, "v": 0.5}, rel=0.1)
    assert not fit.doubts


def test_noisy_sales_at_close_prices_cannot_settle_the_shape():
    fit = fit_sales(sales_of(Curve(a=4, b=0.2, v=0.5), np.linspace(12, 13, 10), 0.02), usual_shape=0.8)
    assert "cannot settle" in fit.doubts[0]
    assert fit.curve.v == 0.8
    assert fit.rivals[0].v < 0.5 < fit.rivals[1].v


def test_two_prices_keep_the_current_shape():
    fit = fit_sales([Sale(10, 20, 10), Sale(15, 10, 10)], usual_shape=1)
    assert fit.curve.to_dict() == pytest.approx({"a": 4, "b": 0.2, "v": 1})
    assert "cannot settle" in fit.doubts[0]


def test_three_sales_are_not_called_sure():
    assert "Three sales" in fit_sales(sales_of(Curve(a=4, b=0.2, v=0.5), [10, 14, 18]), 1).doubts[0]


def test_pure_scatter_is_called_so():
    sales = [Sale(price, quantity, 1) for price, quantity in enumerate([9, 14, 6, 13, 7, 12, 8], 10)]
    assert "no effect at all" in fit_sales(sales, 1).doubts[0]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([], "two different prices"),
        ([(10, 5, 1), (10, 6, 1)], "two different prices"),
        ([(10, 5, 1), (12, 6, 1)], "do not fall"),
        ([(10, 5, 1), (12, 5, 1)], "do not fall"),
        ([(10, 5, 1), (12, float("nan"), 1)], "Row 2"),
        ([(0, 5, 1), (12, 4, 1)], "Row 1"),
    ],
)
def test_unusable_sales_are_refused(rows, words):
    with pytest.raises(InputError, match=words):
        fit_sales([Sale(*row) for row in rows], 1)


def test_a_rule_of_thumb_is_met_exactly_and_admits_the_open_shape():
    fit = fit_rule_of_thumb(Sale(20, 300, 100), 0.25, usual_shape=0.4)
    assert [fit.curve.multiplier(20), fit.curve.multiplier(22), fit.curve.v] == pytest.approx([3, 2.25, 0.4])
    assert fit.doubts


def test_the_choke_price_settles_a_rule_of_thumb():
    curve = Curve(a=10.1, b=1.5, v=0.25)
    lost = 1 - curve.multiplier(5.5) / curve.multiplier(5)
    fit = fit_rule_of_thumb(Sale(5, 7 * curve.multiplier(5), 7), lost, 1, curve.choke_price)
    assert fit.curve.to_dict() == pytest.approx(curve.to_dict())
    assert not fit.doubts
    with pytest.raises(InputError, match=r"above 5\.5"):
        fit_rule_of_thumb(Sale(5, 1, 1), lost, 1, 5.2)


def test_adopting_a_curve_leaves_the_others_alone():
    scenario = line_scenario([{}], pricing={"segments": {"loyal": {"a": 2, "b": 0.05, "v": 3}}})
    curve = Curve(a=5, b=0.3, v=2)
    assert with_curve(scenario, None, curve).pricing == scenario.pricing.replace(a=5, b=0.3, v=2)
    assert with_curve(scenario, "loyal", curve).pricing == scenario.pricing.replace(segments={"loyal": curve})


def test_prices_beyond_the_data_get_a_caution():
    scenario = line_scenario([{}])  # prices of 12.5 and 15
    assert range_caution(scenario, fit_sales([Sale(12, 9, 1), Sale(15, 6, 1)], 1)) is None
    assert "a guess" in range_caution(scenario, fit_sales([Sale(10, 9, 1), Sale(11, 8, 1)], 1))
    assert "sells nothing" in range_caution(scenario, fit_sales([Sale(1, 9, 1), Sale(2, 6, 1)], 1))


@pytest.mark.parametrize(("shape", "most_digits"), [(1.0, 5), (0.05, 7)])
def test_an_adopted_curve_has_few_digits_and_still_sells_what_was_said(shape, most_digits):
    curve = readable_curve(fit_rule_of_thumb(Sale(16.83, 5110, 6608), 0.43, shape))
    assert all(float(f"{value:.{most_digits}g}") == value for value in curve.to_dict().values())
    sold = [6608 * curve.multiplier(price) for price in (16.83, 1.1 * 16.83)]
    assert sold == pytest.approx([5110, 0.57 * 5110], rel=2e-3)
