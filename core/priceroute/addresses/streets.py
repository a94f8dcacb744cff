"""From a street and a number to the houses and streets of an extract that they may mean."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import compress

from priceroute.addresses.gazetteer import Gazetteer, Spot
from priceroute.addresses.globe import clusters_of, km_from, middle_of
from priceroute.addresses.matches import ONE_HOUSE, OSM, Candidate, Exactness
from priceroute.addresses.numbering import between, neighbour
from priceroute.addresses.parsing import Parts
from priceroute.addresses.spelling import district_of, numbers_at, street_key, town_key
from priceroute.addresses.towns import towns_named

_GAP = 0.8  # km without a trace of a street, after which it is another of the same name
_ONE_TOWN = 1.0  # km from its middle, beyond which a street may be numbered anew in the next town
_ONE_POSTCODE = 10  # km
_BEST_FIRST: list[Exactness] = ["house", "between", "neighbour", "street"]

Street = list[Spot]


class Streets:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._gazetteer = gazetteer
        self._streets = cache(self._find_streets)

    def named(self, parts: Parts) -> list[Candidate]:
        """On streets of just this name, in its town and postcode."""
        return self._candidates(street_key(parts.street), parts)

    def elsewhere(self, parts: Parts) -> list[Candidate]:
        return self.named(parts._replace(town="", postcode=""))

    def alike(self, parts: Parts) -> list[tuple[float, Candidate]]:
        """On streets of a similar name, in its town and postcode, each with its likeness out of 100."""
        keys = self._gazetteer.streets_like(street_key(parts.street))
        return [(likeness, candidate) for key, likeness in keys for candidate in self._candidates(key, parts)]

    def _candidates(self, key: str, parts: Parts) -> list[Candidate]:
        streets = self._streets(key, parts.town, district_of(parts.postcode)) if key else []
        found = [candidate for street in streets for candidate in self._on(street, parts)]
        return sorted(found, key=lambda candidate: _BEST_FIRST.index(candidate.exactness))

    def _find_streets(self, key: str, town: str, district: str) -> list[Street]:
        if not (spots := self._gazetteer.spots(key)) or not (spots := self._within(spots, town, district)):
            return []
        streets = _grouped(spots, clusters_of([spot.point for spot in spots], _GAP))
        if not town and not district:
            return [part for street in streets for part in self._by_town(street)]
        in_district = [street for street in streets if district and district in self._gazetteer.districts_at(street)]
        return in_district or streets

    def _within(self, spots: list[Spot], town: str, district: str) -> list[Spot]:
        gazetteer = self._gazetteer
        if town and (found := list(compress(spots, gazetteer.lie_in(spots, town)))):
            if any(town_key(spot.town) == town_key(town) for spot in found):  # not its villages' streets of that name
                return [spot for spot in found if town_key(spot.town) in ("", town_key(town))]
            return found
        if town:  # the postcode will do for a village that the map does not name
            stated = [spot for spot in spots if district and district_of(spot.postcode) == district]
            if not stated or gazetteer.has_town(town):
                return []
            distances = km_from(stated[0].point, [own.point for own in towns_named(town)])
            return stated if not len(distances) or distances.min() < _ONE_POSTCODE else []
        if district:
            return [spot for spot, own in zip(spots, gazetteer.districts_at(spots), strict=True) if own == district]
        return spots

    def _by_town(self, street: Street) -> list[Street]:
        points = [spot.point for spot in street]
        if km_from(middle_of(points), points).max() <= _ONE_TOWN:
            return [street]
        guesses = zip(street, self._gazetteer.towns_at(points), strict=True)
        return _grouped(street, [town_key(spot.town or guess) for spot, guess in guesses])

    def _on(self, street: Street, parts: Parts) -> list[Candidate]:
        if houses := [spot for spot in street if parts.number in numbers_at(spot.number)]:
            houses = [house for house in houses if parts.postcode and house.postcode == parts.postcode] or houses
            doors = _grouped(houses, clusters_of([house.point for house in houses], ONE_HOUSE))
            return [self._candidate(own[0], "house", street) for own in doors]
        if found := between(street, parts.number):
            return [self._candidate(found[0], "between", street, found[1])]
        if next_door := neighbour(street, parts.number):
            return [self._candidate(next_door, "neighbour", street, 0.1)]
        points = [spot.point for spot in street]
        middle = street[points.index(middle_of(points))]
        return [self._candidate(middle._replace(number=""), "street", street, km_from(middle.point, points).max())]

    def _candidate(self, spot: Spot, exactness: Exactness, street: Street, reach: float = 0) -> Candidate:
        name = Counter(own.street for own in street).most_common(1)[0][0]
        town = spot.town or self._gazetteer.towns_at([spot.point])[0]
        label = f"{name} {spot.number}".strip() + (f", {town}" if town else "")
        return Candidate(spot.point, exactness, label, OSM, float(reach))


def _grouped(spots: Sequence[Spot], labels: Sequence[object]) -> list[list[Spot]]:
    groups = defaultdict(list)
    for spot, label in zip(spots, labels, strict=True):
        groups[label].append(spot)
    return list(groups.values())
