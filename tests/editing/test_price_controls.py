import pytest

from priceroute import InputError, solve
from priceroute.editing import price_controls as prices
from priceroute.generator import generate
from priceroute.samples import load_sample


@pytest.mark.parametrize("text", ["10, 12.5", "12.5% 10%", "10; 12,5", "0.1, 0.125", "10,12.5,10"])
def test_levels_are_read_as_people_type_them(text):
    assert prices.read_levels(text) == (0.1, 0.125)


@pytest.mark.parametrize("text", ["", "ten", "-5", "nan", " ".join(map(str, range(51)))])
def test_bad_levels_are_refused(text):
    with pytest.raises(InputError):
        prices.read_levels(text)


@pytest.mark.parametrize("levels", [(0.0,), (0.002, 0.005), (0.005, 0.01), (0.07, 0.29, 3.0)])
def test_written_levels_read_back(levels):
    assert prices.read_levels(prices.write_levels(levels)) == levels


def test_even_levels():
    assert prices.even_levels(0.1, 0.2, 6) == (0.1, 0.12, 0.14, 0.16, 0.18, 0.2)
    assert len(prices.even_levels(0.1, 0.1, 3)) == 3


@pytest.mark.parametrize("value", [0, 3e-7, 0.17, 10.1, 6000, 4e11])
def test_a_slider_suits_a_value_of_any_size(value):
    low, high, step = prices.span_around(value, 0.5, 1.5)
    assert 0 <= low <= value < high
    assert 50 <= (high - low) / step <= 700


def test_changing_one_curve_changes_nothing_else():
    scenario = generate(10, 2, segments=True)
    expected = scenario.to_dict()
    expected["pricing"]["segments"]["loyal"]["b"] = 0.123
    assert prices.with_curve_value(scenario, "loyal", "b", 0.123).to_dict() == expected


@pytest.mark.parametrize("name", ["city", "teaching"])
def test_the_papers_prices_leave_a_sample_worth_serving(name):
    scenario = prices.with_paper_prices(load_sample(name))
    assert (scenario.pricing.a, scenario.pricing.b, scenario.pricing.v, scenario.pricing.w) == (10.1, 1.5, 0.25, 5)
    assert len(solve(scenario, iterations=3000).costing.stops) > len(scenario.customers) / 2
    assert prices.with_paper_prices(scenario) == scenario


def test_the_papers_prices_restore_a_scenario_that_began_with_them():
    sample = load_sample("paper-25")
    assert prices.with_paper_prices(sample.replace(pricing=sample.pricing.replace(a=9, w=5.5))) == sample
