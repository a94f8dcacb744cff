"""Every colour, by its meaning. All read on light and dark backgrounds, the named ones also with colour blindness."""

from collections.abc import Sequence
from functools import cache

import numpy as np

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
# On every map, as on that ramp, purple is cheaper and amber is dearer.
CHEAPER, DEARER = "#8436c2", "#f29a0e"
# From the deepest price cut, through no change, to the highest rise.
CHANGE_RAMP = (CHEAPER, "#bd9be0", "#d5d9df", "#f7cd86", DEARER)

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "star", "triangle-down", "hourglass", "pentagon")


def series_colour(position: int) -> str:
    colours = SERIES if position < len(SERIES) else _many_colours()
    return colours[position % len(colours)]


def series_dash(position: int) -> str:
    """Plotly's name for a line. Past `SERIES`, colours alone are too close for some eyes."""
    return _DASHES[position // len(SERIES) % len(_DASHES)]


def series_symbol(position: int) -> str:
    """The same for a marker."""
    return _SYMBOLS[position // len(SERIES) % len(_SYMBOLS)]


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


@cache
def _many_colours() -> tuple[str, ...]:
    """`SERIES`, then each time the colour that looks least like all before it, among those that suit both themes."""
    steps = np.arange(16, 256, 16)
    candidates = np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(-1, 3).astype(np.uint8)
    looks = _oklab(candidates)
    calm = (looks[:, 0] > 0.5) & (looks[:, 0] < 0.8) & (np.hypot(looks[:, 1], looks[:, 2]) < 0.2)
    candidates, looks, colours = candidates[calm], looks[calm], list(SERIES)
    named = _oklab(np.array([list(bytes.fromhex(colour[1:])) for colour in SERIES]))
    apart = np.linalg.norm(looks[:, None] - named, axis=2).min(axis=1)
    while apart[best := apart.argmax()] > 0.025:
        colours.append(f"#{candidates[best].tobytes().hex()}")
        apart = np.minimum(apart, np.linalg.norm(looks - looks[best], axis=1))
    return tuple(colours)


def _oklab(rgb: np.ndarray) -> np.ndarray:
    """Björn Ottosson's colour space, in which distance is how unlike two colours look."""
    to_cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]]
    to_lab = [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
    return np.cbrt((rgb / 255) ** 2.2 @ np.transpose(to_cones)) @ np.transpose(to_lab)
