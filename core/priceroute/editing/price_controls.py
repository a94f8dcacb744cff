"""The edits that the price controls make, and the ranges of their sliders."""

import math
import re
from typing import NamedTuple

from priceroute.analysis.kinds import with_fleets
from priceroute.analysis.parameters import tidy
from priceroute.editing.orders import usual_orders
from priceroute.model.bounds import MAX_LEVELS
from priceroute.model.errors import InputError
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario
from priceroute.samples import PAPER_PRICING


class Span(NamedTuple):
    low: float
    high: float
    step: float


def span_around(value: float, lowest: float, highest: float, usual: float = 1.0) -> Span:
    """A slider from `lowest` to `highest` times a value, in round steps. For a value of 0, from 0 to `usual`."""
    low, high = (lowest * value, highest * value) if value else (0.0, usual)
    step = 10.0 ** math.floor(math.log10((high - low) / 60))
    return Span(tidy(math.floor(tidy(low / step)) * step), tidy(math.ceil(tidy(high / step)) * step), step)


def with_curve_value(scenario: Scenario, segment: str | None, name: str, value: float) -> Scenario:
    """Set a value of one curve, and of no other."""
    pricing = scenario.pricing
    if segment is None:
        return scenario.replace(pricing=pricing.replace(**{name: value}))
    segments = {**pricing.segments, segment: pricing.segments[segment].replace(**{name: value})}
    return scenario.replace(pricing=pricing.replace(segments=segments))


def with_levels(scenario: Scenario, levels: tuple[float, ...]) -> Scenario:
    """The markups, or the price changes, whichever the scenario has."""
    kind = "price_changes" if scenario.pricing.price_changes else "markups"
    return scenario.replace(pricing=scenario.pricing.replace(**{kind: levels}))


def with_paper_prices(scenario: Scenario) -> Scenario:
    """The paper's curve for every segment, its cost of a unit and its six levels, with capacities to match."""
    curve = Curve(a=PAPER_PRICING.a, b=PAPER_PRICING.b, v=PAPER_PRICING.v)
    priced = scenario.replace(pricing=PAPER_PRICING.replace(segments=dict.fromkeys(scenario.pricing.segments, curve)))
    # With a cost of a unit this near, it is in the paper's units already, and the click is only to reset its sliders.
    if 0.5 <= scenario.pricing.w / PAPER_PRICING.w <= 1.5 or not (before := usual_orders(scenario)[0].sum()):
        return priced
    # The paper's curve sells many units at a thin margin. In vehicles made for few and dear ones, nothing would pay.
    growth = float(f"{usual_orders(priced)[0].sum() / before:.2g}")
    depots = [depot.replace(capacity=depot.capacity and tidy(growth * depot.capacity)) for depot in scenario.depots]
    fleets = (fleet.replace(capacity=tidy(growth * fleet.capacity)) for fleet in scenario.fleets)
    return with_fleets(priced.replace(depots=depots), fleets)


def changes_between(low: float, high: float) -> tuple[float, ...]:
    """Both ends, and the round changes between them: every 1%, or wider steps where that would make over 21."""
    step = next((step for step in (1, 2, 5, 10, 20, 50) if high - low <= 0.2001 * step), 100)
    inner = range(math.ceil(tidy(100 * low / step)), math.floor(tidy(100 * high / step)) + 1)
    return tuple(sorted({tidy(low) + 0.0, *(level * step / 100 for level in inner), tidy(high) + 0.0}))


def even_levels(low: float, high: float, count: int) -> tuple[float, ...]:
    """Evenly spaced markups. Several levels need a range, so one is opened up if there is none."""
    if count > 1 and high == low:
        high = low + 0.05 * (count - 1)
    return tuple(dict.fromkeys(round(low + (high - low) * step / max(count - 1, 1), 6) for step in range(count)))


def write_levels(levels: tuple[float, ...]) -> str:
    """In percent, with the sign only where `read_levels` needs it."""
    sign = "%" if max(map(abs, levels)) < 0.01 else ""
    return ", ".join(f"{100 * level:.10g}{sign}" for level in levels)


def read_levels(text: str, *, as_changes: bool = False) -> tuple[float, ...]:
    """Typed levels: "10, 12.5", "10%; 12,5%" or, if all are below 1 and none has a percent sign, "0.1 0.125"."""
    pointed = (text.replace(",", ".") if ";" in text else text).replace("−", "-")
    noun, kind, example = ("change", "", "-2%, 0%, 5%") if as_changes else ("markup", " of 0 or more", "10%, 15%, 20%")
    numbers = []
    for word in re.findall(r"[^\s,;%]+", pointed):
        if not re.fullmatch("[-+]?" * as_changes + r"(\d+\.?\d*|\.\d+)", word):
            raise InputError(f'The {noun} "{word}" is not a number{kind}; type levels like {example}.')
        numbers.append(float(word))
    if not 1 <= len(set(numbers)) <= MAX_LEVELS:
        raise InputError(f"Type from 1 to {MAX_LEVELS} {noun} levels, like {example}.")
    scale = 1 if "%" not in text and max(map(abs, numbers)) < 1 else 100
    return tuple(sorted({tidy(number / scale) + 0.0 for number in numbers}))
