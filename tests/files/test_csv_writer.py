import csv
import io

from hypothesis import example, given, settings
from hypothesis import strategies as st

from priceroute.files.writing.csv_writer import csv_bytes


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text('a1;,"=+-@ \t\r\n', max_size=8), st.sampled_from(",;\t"), st.booleans())
@example("Shop;=1+1;", ";", False)
@example('Shop;"=1+1";', ";", True)
def test_no_list_separator_makes_a_formula_of_a_name(name, separator, comes_first):
    written = csv_bytes([[name, "x"] if comes_first else ["x", name]]).decode()
    cells = [cell for row in csv.reader(io.StringIO(written, newline=""), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]


def test_ordinary_names_and_negative_numbers_stay_as_they_are():
    assert csv_bytes([["Smith; Sons - North", -1.5]]) == b"Smith; Sons - North,-1.5\r\n"
