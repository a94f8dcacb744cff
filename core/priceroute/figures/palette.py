"""Every colour, by its meaning. All read on light and dark backgrounds, and with any common colour blindness."""

from collections.abc import Sequence

GAIN = "#2b83d6"  # income, a rise, a customer won
LOSS = "#d9661f"  # a cost, a fall, a customer lost
TOTAL = "#00997a"  # profit
NEUTRAL = "#8a94a3"  # unserved, closed, unchanged, guide lines
DEPOT = "#1768c4"
ROUTE = "#5f83ad"
# For things that only need telling apart, such as segments, methods and scenarios (Okabe and Ito's colours).
SERIES = ("#2b83d6", "#e69f00", "#cc79a7", "#00997a", "#56b4e9", "#d9661f", "#8a94a3")
# From the lowest markup to the highest, ever lighter.
MARKUP_RAMP = ("#6a1fb0", "#a62098", "#d14e72", "#ef7e50", "#fcb030", "#f6e027")
# From the deepest price cut, through no change, to the highest rise.
CHANGE_RAMP = ("#c9530d", "#f0a868", "#d5d9df", "#86bdf0", "#1c6fd4")


def series_colour(position: int) -> str:
    return SERIES[position % len(SERIES)]


def markup_colour(markup: float, levels: Sequence[float]) -> str:
    """A markup's place on the ramp, which spans the levels on offer."""
    low, high = min(levels), max(levels)
    return _on_ramp((markup - low) / (high - low) if high > low else 0.5, MARKUP_RAMP)


def change_colour(change: float, reach: float) -> str:
    """A price change's place on the ramp, which spans `reach` either way."""
    return _on_ramp(0.5 + change / (2 * reach), CHANGE_RAMP)


def _on_ramp(share: float, ramp: Sequence[str]) -> str:
    place = min(max(share, 0), 1) * (len(ramp) - 1)
    step = min(int(place), len(ramp) - 2)
    below, above = (bytes.fromhex(colour[1:]) for colour in ramp[step : step + 2])
    return "#" + bytes(round(a + (b - a) * (place - step)) for a, b in zip(below, above, strict=True)).hex()
