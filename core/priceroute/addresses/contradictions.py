"""What speaks against a match that would otherwise be taken unasked: the rest of its row, or the other rows."""

import re
from collections.abc import Mapping, Sequence

from priceroute.addresses.countries import areas_named
from priceroute.addresses.matches import Address, Candidate, Match
from priceroute.addresses.postcodes import PostalArea
from priceroute.addresses.region import strays_among
from priceroute.addresses.towns import areas_at, may_lie_in
from priceroute.figures.drawing import Point

OTHER_TOWN = "The postcode belongs to another town."
_OTHER_POSTCODE = 25  # km: a rural postcode reaches far beyond its village


def against_areas(spot: Candidate, names: Sequence[str], *, is_american: bool) -> str:
    """MI is Michigan only in an American table or at an American spot. Elsewhere it may be Milan's province."""
    for name in names:
        areas = areas_named(name)
        states = frozenset(area for area in areas if area.startswith("US-"))
        is_code = bool(states or re.fullmatch("[A-Z]{2}", name))
        is_plain = bool(areas) if len(name) > 3 else is_code and "US" in _areas_of(spot)
        if not (lies_in(spot, states) if is_american and states else not is_plain or lies_in(spot, areas)):
            return f"This was found, but not in {name[:40]}."
    return ""


def against_postcode(spot: Candidate, listed: Sequence[PostalArea]) -> Candidate | None:
    """The centre of the row's postcode, if the list of the spot's own country has it somewhere else."""
    for area in listed:
        if area.country in _areas_of(spot):
            centre = area.centre()
            is_apart = centre.lies_apart(spot) if spot.exactness == "town" else centre.lies_apart(spot, _OTHER_POSTCODE)
            return centre if is_apart else None
    return None


def with_strays_doubted(
    matches: Mapping[Address, Match], others: Sequence[Point], least_km: Mapping[Address, float]
) -> dict[Address, Match]:
    """Only those in `least_km` are judged, each by its own distance from all the rest."""
    sure = {address: spot.point for address, match in matches.items() if (spot := match.sure)}
    judged = dict(matches)
    for km in set(least_km.values()):
        for address, is_stray in zip(sure, strays_among([*sure.values(), *others], km), strict=False):
            if is_stray and least_km.get(address) == km:
                judged[address] = matches[address]._replace(doubt="This lies far from the other places.")
    return judged


def lies_in(spot: Candidate, areas: frozenset[str]) -> bool:
    return not areas.isdisjoint(spot.areas) if spot.areas else may_lie_in(spot.point, areas)


def _areas_of(spot: Candidate) -> frozenset[str]:
    return spot.areas or areas_at(spot.point)
