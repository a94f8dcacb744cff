import pytest

from priceroute.editing.sales import read_sales
from priceroute.model.errors import InputError


def test_sales_are_read_as_people_write_them():
    rows = [["1,5", "1 200", None], [None, " ", None], ["€2", "800", "40"]]
    assert read_sales(rows, 100) == [(1.5, 1200, 100), (2, 800, 40)]


def test_every_fault_is_named_by_its_row():
    with pytest.raises(InputError) as caught:
        read_sales([["1", None, None], ["2", "many", None], ["-3", "5", None]], 100)
    assert list(caught.value.problems) == [
        "Row 1 needs both a price and a quantity.",
        'Row 2, quantity: "many" is not a number; write only the number.',
        "Row 3, price: -3 is negative; it must be 0 or more.",
    ]
