import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from priceroute.editing.cells import read_cell, write_cell


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("demand", "1,5", 1.5),
        ("demand", "1.234", 1.234),
        ("demand", "1.234,5", 1234.5),
        ("demand", "1,234", "1,234"),
        ("demand", "5%", "5%"),
        ("demand", " ", None),
        ("fixed_cost", "€ 1\u00a0200", 1200),
        ("lat", "48,137", 48.137),
        ("markup", "7.3", 0.073),
        ("markup", "7,3 %", 0.073),
        ("id", " 007 ", "007"),
    ],
)
def test_cells_are_read_as_people_write_them_and_never_guessed(field, text, value):
    assert read_cell(field, text) == value


@settings(derandomize=True, deadline=None, database=None)
@given(st.sampled_from(["x", "lon", "markup"]), st.floats(-1e15, 1e15))
def test_a_written_cell_reads_back_as_the_same_number(field, value):
    assert read_cell(field, write_cell(field, value)) == pytest.approx(value, rel=1e-15, abs=1e-300)
