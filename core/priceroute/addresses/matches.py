"""An address as the user wrote it, and the spots that it may mean."""

from typing import Literal, NamedTuple

from priceroute.addresses.globe import km_between
from priceroute.figures.drawing import Point
from priceroute.model.placing import BY_HAND, CENTRE_OF

Exactness = Literal["house", "between", "neighbour", "street", "postcode", "town", "hand"]
EXACTNESS: dict[Exactness, str] = {
    "house": "At the house",
    "between": "Between known house numbers",
    "neighbour": "At a house close by",
    "street": "On the street",
    "postcode": f"{CENTRE_OF} the postcode",
    "town": f"{CENTRE_OF} the town",
    "hand": BY_HAND,
}
OSM, GEONAMES = "OpenStreetMap", "GeoNames"
MOST_CANDIDATES = 6
ONE_HOUSE = 0.25  # km between its doors, at most
_OUTSKIRTS = 3.0  # km beyond a town's reach
_SHORT_STREET = 0.5  # km from its middle to its end


class Address(NamedTuple):
    """The cells of a row. `street` may hold the whole address."""

    street: str = ""
    house_number: str = ""
    postcode: str = ""
    town: str = ""
    region: str = ""
    country: str = ""

    @property
    def text(self) -> str:
        lines = (f"{self.street} {self.house_number}", f"{self.postcode} {self.town}", self.region, self.country)
        return ", ".join(filter(None, map(str.strip, lines)))


class Candidate(NamedTuple):
    point: Point
    exactness: Exactness
    label: str = ""
    source: str = ""
    reach: float = 0  # km: how far from the point the place may really be
    areas: frozenset[str] = frozenset()  # its country and state, as US and US-CT, where a list tells them

    @property
    def grade(self) -> str:
        is_long = self.exactness == "street" and self.reach > _SHORT_STREET
        return f"{CENTRE_OF} a long street" if is_long else EXACTNESS[self.exactness]

    @property
    def is_rough(self) -> bool:
        return self.grade.startswith(CENTRE_OF)

    @property
    def description(self) -> str:
        return f"{self.grade}: {self.label} ({self.source})" if self.source else self.grade

    def lies_apart(self, other: "Candidate", margin: float = _OUTSKIRTS) -> bool:
        return km_between(self.point, other.point) > self.reach + other.reach + margin


class Match(NamedTuple):
    """The likeliest candidate comes first. Without a `doubt`, it is taken unasked."""

    candidates: tuple[Candidate, ...]
    doubt: str = ""

    @property
    def sure(self) -> Candidate | None:
        return None if self.doubt else self.candidates[0]
