"""What a scenario may hold, but probably should not."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from priceroute.files.limits import LONGEST_SHIFT_HOURS
from priceroute.files.reading.draft import Caution
from priceroute.files.reading.recognise.regions import density_at
from priceroute.model.offers import all_offers
from priceroute.model.rules import within
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some

Points = NDArray[np.float64]

_FAR = 6  # times the distance from the middle within which nine places in ten lie


def find_cautions(scenario: Scenario) -> list[Caution]:
    return [*_misplaced(scenario), *_choked(scenario), *_too_large(scenario), *_short_shifts(scenario)]


def swap_lat_lon(scenario: Scenario, table: str | None = None) -> Scenario:
    """Swap latitude and longitude in one table, or else for the places that the "swapped" caution is about, or all."""
    suspects = _swapped(_points(scenario), len(scenario.depots))
    if table:
        suspects = (np.arange(len(suspects)) < len(scenario.depots)) == (table == "depots")
    places = [
        place.replace(lat=place.lon, lon=place.lat) if suspect or not suspects.any() else place
        for place, suspect in zip(scenario.places, suspects, strict=True)
    ]
    depots = len(scenario.depots)
    return scenario.replace(depots=places[:depots], customers=places[depots:], roads=None)


def _points(scenario: Scenario) -> Points:
    """Rows of (east, north)."""
    east, north = scenario.axes
    return np.array([(getattr(p, east), getattr(p, north)) for p in scenario.places], dtype=float).reshape(-1, 2)


def _misplaced(scenario: Scenario) -> Iterator[Caution]:
    points, labels = _points(scenario), np.array([place.label for place in scenario.places], dtype=object)
    on_globe = scenario.coordinates == "latlon"
    if on_globe and (swapped := _swapped(points, len(scenario.depots))).any():
        who = "every place" if swapped.all() else name_some(labels[swapped])
        if len(scenario.customers) > 1 and (swapped == (np.arange(len(points)) >= len(scenario.depots))).all():
            who = "all the customers, and not the depots"
        yield Caution("swapped", f"Latitude and longitude are probably swapped for {who}.")
        points[swapped] = points[swapped, ::-1]
    if len(points) >= 4:
        offsets = points - np.median(points, axis=0)
        if on_globe:
            offsets[:, 0] = (offsets[:, 0] + 180) % 360 - 180
        reach = np.hypot(*offsets.T)
        usual = np.quantile(reach, 0.9, method="lower")
        if usual > 0 and (far := reach > _FAR * usual).any():
            yield Caution("far", f"Far from all other places: {name_some(labels[far])}. Check the coordinates.")


def _swapped(points: Points, depots: int) -> NDArray[np.bool_]:
    """The places that lie far from the customers, or out at sea with them, and would not if swapped."""
    if not len(points):
        return np.zeros(0, dtype=bool)
    customers = points[depots:] if len(points) > depots else points
    middle = np.quantile(customers, 0.5, axis=0, method="lower")
    spread = np.median(np.hypot(*(customers - middle).T))
    here, there = density_at(*middle), density_at(*middle[::-1])
    # Where depots and customers are each other's mirror image, either may be wrong: trust the likelier region.
    gaps = [np.hypot(*(points[:depots] - centre).T).min(initial=np.inf) for centre in (middle, middle[::-1])]
    is_mirrored = gaps[0] > max(_FAR * spread, _FAR * gaps[1], 2)
    at_sea = there > here and (is_mirrored or not here)
    home = middle[::-1] if at_sea else middle
    as_given, if_swapped = np.hypot(*(points - home).T), np.hypot(*(points[:, ::-1] - home).T)
    better = if_swapped < as_given if at_sea else (as_given > max(_FAR * spread, 2)) & (if_swapped < as_given / _FAR)
    return better & (np.abs(points[:, 0]) <= 90)


def _choked(scenario: Scenario) -> Iterator[Caution]:
    pricing, offers = scenario.pricing, all_offers(scenario)
    free = [index for index, customer in enumerate(scenario.customers) if not customer.is_locked]
    sells = ~np.isnan(offers.multiplier[offers.kind])
    levels = "price changes" if pricing.price_changes else "markup levels"
    # A level that is too dear for only some customers is there for the others.
    useless = [level for level, used in zip(pricing.levels, sells[free].T, strict=True) if not used.any()]
    if free and useless:
        which = f"All {levels}" if len(useless) == len(pricing.levels) else f"{levels} from {min(useless) * 100:g}% up"
        price = max(pricing.curve_for(scenario.customers[index]).choke_price for index in free)
        yield Caution("choked", f"{which.capitalize()} reach the choke price ({price:,.6g}), at which nothing sells.")
    priced_out = [customer for customer, own in zip(scenario.customers, sells, strict=True) if not own.any()]
    if 0 < len(unlocked := [customer for customer in priced_out if not customer.is_locked]) < len(free):
        names = (c.label if scenario.needs_price_today(c.segment) else c.segment or "no segment" for c in unlocked)
        who = name_some(dict.fromkeys(names))
        yield Caution("choked", f"All {levels} reach the choke price of {who}: they buy nothing.")
    if locked := [customer.label for customer in priced_out if customer.is_locked]:
        yield Caution(
            "choked", f"The locked markup reaches the choke price, so nothing sells, for {name_some(locked)}."
        )


def _too_large(scenario: Scenario) -> Iterator[Caution]:
    capacity, offers = max(fleet.capacity for fleet in scenario.fleets), all_offers(scenario)
    least = np.nan_to_num(np.fmin.reduce(offers.multiplier, axis=1))[offers.kind].tolist()
    pairs = zip(scenario.customers, least, strict=True)
    if names := [
        c.label
        for c, multiplier in pairs
        if c.status != "skip" and not within(c.demand * multiplier / c.frequency, capacity)
    ]:
        yield Caution(
            "too_large",
            f"These customers fit no vehicle at any markup, and cannot be served: {name_some(names)}. "
            f"{'The largest' if scenario.other_fleets else 'A vehicle'} holds {capacity:,.8g}.",
        )


def _short_shifts(scenario: Scenario) -> Iterator[Caution]:
    for minutes in {fleet.max_route_minutes for fleet in scenario.fleets}:
        if minutes and minutes <= LONGEST_SHIFT_HOURS:
            yield Caution(
                "short_shift", f"A shift is {minutes:g} minutes. For {minutes:g} hours, enter {60 * minutes:g}."
            )
