"""Numbers as they stand in a sentence."""

import math


def amount(value: float) -> str:
    """At least three significant digits, and never an exponent: 12,346 or 41.3 or 0.0625."""
    if abs(value) < 1e-9:
        return "0"
    decimals = max(2 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def percent(share: float) -> str:
    return f"{100 * share:.4g}%"
