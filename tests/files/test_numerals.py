import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from priceroute.files.reading.words.numerals import from_percent, parse_degrees, parse_numeral


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "1,234.5": 1234.5,
        "1.234,5": 1234.5,
        "1 234,5": 1234.5,
        "1'234.5": 1234.5,
        "1,234,567": 1234567,
        "1.234.567": 1234567,
        "12,34,567": 1234567,
        "0,125": 0.125,
        "1234,567": 1234.567,
        "€ 12,50": 12.5,
        "12,50 €": 12.5,
        "R$12": 12,
        "CHF 12.-": 12,
        "-$3": -3,
        "(3.5)": -3.5,
        "3.5-": -3.5,
        "−3": -3,
        "1.5E+03": 1500,
        "１２．５": 12.5,
        ".5": 0.5,
    }.items(),
)
def test_a_number_with_one_meaning_has_it_under_either_decimal_mark(text, value):
    numeral = parse_numeral(text)
    assert numeral.value("point") == numeral.value("comma") == value


@pytest.mark.parametrize("text", ["", "abc", "1,2,3", "1.2.3", "12 34", "1,23.5", "--1", "(1", "12 kg", "1_0", "nan"])
def test_anything_else_is_not_a_number(text):
    assert parse_numeral(text) is None


def test_three_digits_after_one_separator_have_two_meanings():
    assert parse_numeral("1.234")[:2] == (1.234, 1234)
    assert parse_numeral("1,234")[:2] == (1234, 1.234)


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(-(10**12), 10**12))
def test_money_reads_the_same_in_every_style(cents):
    english = f"{cents / 100:,.2f}"
    styles = [english, english.translate(str.maketrans(",.", ".,")), english.translate(str.maketrans(",.", " ,"))]
    assert [parse_numeral(style).value() for style in styles] == [cents / 100] * 3


@pytest.mark.parametrize(
    ("text", "value"),
    [("48,137", 48.137), ("48.5°", 48.5), ("48.5 S", -48.5), ("48°30'36\"N", 48.51), ("S 0° 30'", -0.5)],
)
def test_latitudes(text, value):
    assert parse_degrees(text, "NS").value() == pytest.approx(value)


def test_a_longitude_is_not_taken_for_a_latitude():
    assert parse_degrees("11.5 E", "NS") is None


def test_a_percentage_is_exactly_its_fraction():
    assert [from_percent(value) for value in (7.3, 15, 1e-5)] == [0.073, 0.15, 1e-7]
