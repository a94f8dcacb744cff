"""Numbers as people read them."""

import math
from typing import Any

from priceroute.model.keys import Key
from priceroute.model.scenario import Scenario
from priceroute.model.typed import write_patterns, write_window

MISSING = "–"


def number(value: float | None, *, signed: bool = False) -> str:
    """A quantity or a distance: whole from 100 up, and three significant digits below."""
    if value is None:
        return MISSING
    digits = 0 if abs(value) >= 100 or abs(value) < 1e-9 else 2 - math.floor(math.log10(abs(value)))
    return _write(value, digits, signed, trim=True)


def money(value: float | None, *, signed: bool = False, currency: str | None = None) -> str:
    """Whole from 1,000 up, and to the cent below."""
    if value is None:
        return MISSING
    if 1e-9 < abs(value) < 0.005:
        return in_currency(number(value, signed=signed), currency)
    return in_currency(_write(value, 0 if abs(value) >= 999.995 else 2, signed), currency)


def price(value: float | None, *, signed: bool = False, currency: str | None = None) -> str:
    """The price of one unit: to the cent, or finer where it is below 1."""
    if value is None:
        return MISSING
    whole, _, decimals = _write(value, price_digits(value), signed).partition(".")
    return in_currency(f"{whole}.{decimals.rstrip('0'):0<2}", currency)


def price_digits(value: float) -> int:
    return max(2, min(3 - math.floor(math.log10(abs(value))), 9)) if 0 < abs(value) < 1 else 2


def in_currency(amount: str, currency: str | None) -> str:
    """A written amount as +£12 or as +12 CHF."""
    if not currency:
        return amount
    if currency[-1].isalpha() or currency[-1] == ".":
        return f"{amount} {currency}"
    digits = amount.lstrip("+−")
    return amount.removesuffix(digits) + currency + digits


def percent(share: float | None, *, signed: bool = False, digits: int = 1) -> str:
    """0.125 is 12.5%, and 0.12 is 12%."""
    return MISSING if share is None else _write(100 * share, digits, signed, trim=True) + "%"


def percent_at_most(share: float) -> str:
    """Rounded up, so that a guarantee stays true."""
    digits = 2 if share < 0.01 else 1
    return percent(math.ceil(round(share * 10 ** (digits + 2), 9)) / 10 ** (digits + 2), digits=digits)


def fixed(value: float, digits: int, *, signed: bool = False) -> str:
    return _write(value, digits, signed)


def exact(value: float) -> str:
    """An input, with all the digits that someone may have typed."""
    return f"{value:,.10g}".replace("-", "−")


def cell_value(key: Key, value: Any) -> Any:
    """The value of a key as one cell of a table holds it."""
    if value is None or key.unit not in ("window", "patterns"):
        return value
    return write_window(value) if key.unit == "window" else write_patterns(value)


def input_text(key: Key, value: Any, absent: str = "none set") -> str:
    """The value of a key, with enough digits that two different ones do not read the same."""
    if value in (None, ()):
        return absent
    if key.unit == "yes_no":
        return "yes" if value else "no"
    if key.unit in ("window", "patterns"):
        return cell_value(key, value)
    if key.unit in ("share", "shares"):
        return ", ".join(
            percent(share, digits=3) for share in (sorted(set(value)) if key.unit == "shares" else [value])
        )
    return value if isinstance(value, str) else exact(value)


def seconds(value: float) -> str:
    return f"{value:.1f} s" if value < 10 else f"{value:,.0f} s"


def count(how_many: int, noun: str) -> str:
    """For example "1 depot" and "1,200 customers"."""
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def distance_unit(scenario: Scenario) -> str:
    """A plane and a matrix are in the user's own units, unless the scenario names one."""
    on_globe = scenario.coordinates == "latlon" and (bool(scenario.roads) or not scenario.distance_matrix)
    return scenario.distance_unit or ("km" if on_globe else "distance units")


def _write(value: float, digits: int, signed: bool, trim: bool = False) -> str:
    text = f"{abs(value):,.{digits}f}"
    if trim and digits:
        text = text.rstrip("0").rstrip(".")
    if round(value, digits) == 0:
        return text
    return ("−" if value < 0 else "+" if signed else "") + text


def two_digits(value: float | None) -> str:
    """For an elasticity, which is never known better."""
    return number(value and float(f"{value:.2g}"))
