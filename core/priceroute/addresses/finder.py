"""Matches addresses on this computer: by house, street, postcode and town, in that order."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from priceroute.addresses.contradictions import (
    OTHER_TOWN,
    against_areas,
    against_postcode,
    lies_in,
    with_strays_doubted,
)
from priceroute.addresses.countries import areas_named, country_code, country_names
from priceroute.addresses.gazetteer import Gazetteer
from priceroute.addresses.globe import km_between, km_from
from priceroute.addresses.matches import MOST_CANDIDATES, ONE_HOUSE, Address, Candidate, Match
from priceroute.addresses.parsing import Parser, Parts
from priceroute.addresses.postcodes import PostalArea, Postcodes
from priceroute.addresses.region import Namesakes, Region
from priceroute.addresses.streets import Streets
from priceroute.addresses.towns import Town, may_lie_in, towns_like, towns_named
from priceroute.figures.drawing import Point
from priceroute.roads.extracts import Extract

NEEDS_MAP = "Without a map of the region, no street is found."
_SAME_TOWN = 5  # km between two entries for it
_FAR, _FAR_IF_STATED = 150, 1000  # km from all other rows; the latter where a postcode or state says so too
_A_SLIP = 85  # the likeness of a street that is more probably meant than one that the map lacks


class Finder:
    """`country` is a code, and holds for the rows that name none."""

    def __init__(
        self, extract: Extract | None = None, country: str | None = None, postal_files: Sequence[Path] = ()
    ) -> None:
        self.extract, self.country, self.postal_files = extract, country, tuple(postal_files)
        self._gazetteer = Gazetteer(extract) if extract else None
        self._streets = Streets(self._gazetteer) if self._gazetteer else None
        self._parser, self._postcodes = Parser(self._gazetteer), Postcodes(postal_files)
        self._last: tuple[object, dict[Address, Match]] = (None, {})
        self._region: Region | None = None

    def find(self, addresses: Iterable[Address], known: Sequence[Point] = ()) -> dict[Address, Match]:
        """They are judged together, and with the `known` positions of other rows, which tell the region."""
        asked = (list(dict.fromkeys(addresses)), list(known))
        if self._last[0] != asked:
            self._last = (asked, self._find(*asked))
        return self._last[1]

    def check(self, answers: Mapping[Address, Match], others: Sequence[Point]) -> dict[Address, Match]:
        """A server's answers, with a doubt where their own row or the positions of the `others` contradict them."""
        parts = {address: self._parser.parse(address) for address in answers}
        checked = {address: self._checked(address, parts[address], match) for address, match in answers.items()}
        limits = {a: _FAR_IF_STATED if own.postcode or own.areas else _FAR for a, own in parts.items()}
        return with_strays_doubted(checked, others, limits)

    def _find(self, addresses: list[Address], given: list[Point]) -> dict[Address, Match]:
        parts = {address: self._parser.parse(address) for address in addresses}
        matches = {address: found for address in addresses if (found := self._on_street(parts[address]))}
        namesakes = {a: self._namesakes(a, parts[a]) for a in addresses if a not in matches}
        listed = {a: centre for a, row in namesakes.items() if (centre := self._agreed_postcode(a, parts[a], row))}
        known = given + [match.sure.point for match in matches.values() if match.sure]
        known += [centre.point for centre in listed.values()]
        rows = (row for address, row in namesakes.items() if row.towns and address not in listed)
        self._region = region = Region(known, list(dict.fromkeys(rows)))
        for address, row in namesakes.items():
            own = parts[address]
            area = Match((listed[address],)) if address in listed else self._in_area(address, own, row, region)
            matches[address] = self._near_street(own, area) if own.street else area
        matches = {address: self._checked(address, parts[address], match) for address, match in matches.items()}
        alone = {a: _FAR_IF_STATED for a, own in parts.items() if not (own.street or own.town or own.areas)}
        matches = with_strays_doubted(matches, given, alone)
        return {a: Match(tuple(dict.fromkeys(m.candidates))[:MOST_CANDIDATES], m.doubt) for a, m in matches.items()}

    def _checked(self, address: Address, parts: Parts, match: Match) -> Match:
        """However it was found, nothing else in its row may contradict it."""
        if not (spot := match.sure):
            return match
        country = self._country_of(address)
        if parts.areas:
            is_american = country == "US" if country else bool(self._region and self._region.lies_in("US"))
            if doubt := against_areas(spot, parts.areas, is_american=is_american):
                return Match(match.candidates, doubt)
        is_overruled = not address.country and any(map(areas_named, parts.areas))
        if country and not is_overruled and not lies_in(spot, frozenset([country])):
            return Match(match.candidates, "This was found, but in another country.")
        if spot.exactness != "postcode" and (centre := against_postcode(spot, self._listed(address, parts))):
            return Match((*match.candidates[:3], centre), OTHER_TOWN)
        return match

    def _on_street(self, parts: Parts) -> Match | None:
        if not self._streets or not (found := tuple(self._streets.named(parts))):
            return None
        if len(found) > 1:
            return Match(found, "Several streets or houses have this address.")
        if parts.town and (centre := self._postcode(parts)):
            rivals = self._streets.named(parts._replace(town=""))
            is_own = any(not rival.lies_apart(found[0], ONE_HOUSE) for rival in rivals)
            if not is_own and (centre.lies_apart(found[0]) or any(rival.exactness == "house" for rival in rivals)):
                return Match((*found, *rivals), OTHER_TOWN)
        return Match(found)

    def _near_street(self, parts: Parts, area: Match) -> Match:
        """For a street that the map does not have where the row says."""
        if not self._streets:
            return Match(area.candidates, f"{NEEDS_MAP} {area.doubt}".strip())
        elsewhere = self._streets.elsewhere(parts)
        if area.candidates:
            elsewhere.sort(key=lambda candidate: km_between(candidate.point, area.candidates[0].point))
        beside = [found for found in elsewhere if not area.candidates or not found.lies_apart(area.candidates[0])]
        if area.doubt and (parts.town or parts.postcode):  # so it tells nothing of where to look
            alike = self._streets.alike(parts._replace(town="", postcode=""))
        else:
            alike = self._streets.alike(parts)
        likely = [candidate for likeness, candidate in alike if likeness >= _A_SLIP]
        first = [*beside, *likely] if area.doubt else [*likely, *beside]
        candidates = (*first[:3], *area.candidates[:2], *(found for _, found in alike), *elsewhere)
        if elsewhere:
            return Match(candidates, f"The map has this street, but not in {parts.town or parts.postcode}.")
        return Match(candidates, "The map has no street of just this name." if alike else "The map lacks this street.")

    def _in_area(self, address: Address, parts: Parts, row: Namesakes, region: Region) -> Match:
        """By the postcode and the town alone."""
        town = self._in_town(address, parts, row, region)
        if not (centre := self._postcode(parts)):
            return self._by_list(address, parts, town, region) if parts.postcode else town
        if not self._may_be_in_country(address, parts, centre.point):
            return town if town.candidates else Match((centre,), "The map has this postcode, but in another country.")
        if not parts.town or any(not centre.lies_apart(own.candidate) for own in row.towns):
            return Match((centre,))
        if row.towns:
            return Match((*town.candidates[:3], centre), OTHER_TOWN)
        return Match((centre, *town.candidates), town.doubt)

    def _agreed_postcode(self, address: Address, parts: Parts, row: Namesakes) -> Candidate | None:
        """The centre of a listed postcode, if the row itself shows which country's it is."""
        for area in self._listed(address, parts):
            centre = area.centre(parts.town)
            if parts.town:
                agrees = area.serves(parts.town) or any(not centre.lies_apart(town.candidate) for town in row.towns)
            else:
                agrees = bool(self._country_of(address)) or any(lies_in(centre, areas_named(a)) for a in parts.areas)
                agrees |= area.country == "US" and bool(re.search(r"\b\d{5}-\d{4}\b", address.text))
            if agrees:
                return centre
        return None

    def _by_list(self, address: Address, parts: Parts, town: Match, region: Region) -> Match:
        """For a postcode that the map lacks, and that the rest of its row does not bear out."""
        listed = self._listed(address, parts)
        own = [area.centre() for area in listed if self._country_of(address) or region.lies_in(area.country)]
        if parts.town:
            return Match((*own, *town.candidates), town.doubt) if town.doubt else town
        if own:
            return Match(tuple(own[:1]))
        if listed:
            doubt = f"This is a postcode of {country_names()[listed[0].country]}, but no country is given."
            return Match(tuple(area.centre() for area in listed), doubt)
        return Match(
            (), "Neither the map nor a list has this postcode." if self.extract else "No list has this postcode."
        )

    def _listed(self, address: Address, parts: Parts) -> list[PostalArea]:
        """The map knows better than a list."""
        country = self._country_of(address)
        listed = [] if self._postcode(parts) else self._postcodes.areas(parts.postcode)
        return [area for area in listed if country in (None, area.country)]

    def _in_town(self, address: Address, parts: Parts, row: Namesakes, region: Region) -> Match:
        if not parts.town:
            return Match((), "It names no town." if address.text else "It has no address.")
        country = self._country_of(address)
        if row.towns:
            towns, doubt = region.rank(row)
            if not all(map(towns[0].lies_in, _stated_areas(parts))):
                doubt = "The town is known, but not in that country or state."
            elif address.country and not country and not region.holds(towns[0].point, row):
                doubt = f'"{address.country[:40]}" is not known as a country.'
        else:
            towns = towns_like(parts.town, [country] if country else region.countries)
            towns = [*sorted(towns, key=lambda town: not region.holds(town.point)), *towns_named(parts.town)]
            doubt = "No town has just this name." if towns else "No town of this name is known."
            doubt = "The town is known, but not in that country." if towns_named(parts.town) else doubt
        return Match(tuple(town.candidate for town in towns[:MOST_CANDIDATES]), doubt)

    def _namesakes(self, address: Address, parts: Parts) -> Namesakes:
        if not parts.town:
            return Namesakes((), False)
        local = self._gazetteer.towns_named(parts.town) if self._gazetteer else []
        towns, is_bounded = [*towns_named(parts.town), *local], False
        for name in parts.areas:  # MI may be Michigan or Milan's province, so a name that fits none is passed over
            if within := [town for town in towns if town.lies_in(areas_named(name))]:
                towns, is_bounded = within, True
        is_stated = is_bounded or bool(address.country and self._country_of(address))
        if (country := self._country_of(address)) and (address.country or not is_bounded):
            towns, is_bounded = [town for town in towns if town.lies_in(frozenset([country]))], True
        distinct = _distinct(towns)
        is_local = any(km_between(town.point, own.point) < _SAME_TOWN for town in distinct[:1] for own in local)
        return Namesakes(distinct, is_bounded or is_local, is_stated)

    def _postcode(self, parts: Parts) -> Candidate | None:
        return self._gazetteer.postcode(parts.postcode) if self._gazetteer and parts.postcode else None

    def _country_of(self, address: Address) -> str | None:
        return country_code(address.country) if address.country else self.country

    def _may_be_in_country(self, address: Address, parts: Parts, point: Point) -> bool:
        country = self._country_of(address)
        stated = _stated_areas(parts) or ([frozenset([country])] if country else [])
        return all(may_lie_in(point, areas) for areas in stated)


def _stated_areas(parts: Parts) -> list[frozenset[str]]:
    """Those that are written out, and so cannot be the code of some other country's province."""
    return [areas for name in parts.areas if len(name) > 3 and (areas := areas_named(name))]


def _distinct(towns: list[Town]) -> tuple[Town, ...]:
    """GeoNames and the extract both have most towns, and GeoNames has some twice."""
    kept: list[Town] = []
    for town in sorted(towns, key=lambda town: (town.named != "so", not town.country, -town.population)):
        if not kept or km_from(town.point, [other.point for other in kept]).min() > _SAME_TOWN:
            kept.append(town)
    return tuple(kept)
