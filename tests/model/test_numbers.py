import pytest

from priceroute.model import numbers


@pytest.mark.parametrize(
    ("write", "value", "text"),
    [
        (numbers.money, 1234.5678, "1,235"),
        (numbers.money, -12.5, "−12.50"),
        (numbers.money, -1e-12, "0.00"),
        (numbers.money, 0.00123, "0.00123"),
        (numbers.number, 12.04, "12"),
        (numbers.percent, 0.125, "12.5%"),
        (numbers.percent_at_most, 0.01201, "1.3%"),
        (numbers.percent_at_most, 0.000001, "0.01%"),
        (numbers.percent_at_most, 0.07, "7%"),
    ],
)
def test_numbers(write, value, text):
    assert write(value) == text
