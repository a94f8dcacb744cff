"""The scenario: everything a plan is solved for. Its fields are the keys of the scenario file."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS, MAX_NUMBER, Distance, Positive
from priceroute.model.errors import InputError
from priceroute.model.fleet import Fleet
from priceroute.model.keys import Key
from priceroute.model.places import Customer, Depot, Place
from priceroute.model.pricing import Pricing
from priceroute.model.validation import Record

FORMAT = 1


class Scenario(Record):
    """A checked, unchangeable scenario. Build one with `from_dict`, and change it with `replace`."""

    format: Annotated[Literal[1], Key("Format", "The version of this layout.", "count")]
    name: Annotated[str, Key("Name", "The scenario's name.", "text")]
    coordinates: Annotated[
        Literal["planar", "latlon"], Key("Coordinates", "planar (x, y) or latlon (lat, lon).", "choice")
    ]
    pricing: Pricing
    fleet: Fleet
    depots: tuple[Depot, ...] = Field(max_length=MAX_DEPOTS)
    customers: tuple[Customer, ...] = Field(max_length=MAX_CUSTOMERS)
    detour_factor: Annotated[
        Positive, Key("Detour factor", "Road distance over straight-line distance. About 1.3 is usual on roads.")
    ] = 1
    distance_matrix: tuple[tuple[Distance, ...], ...] = ()

    @property
    def places(self) -> tuple[Place, ...]:
        """Depots, then customers: the order of nodes everywhere."""
        return self.depots + self.customers

    @property
    def axes(self) -> tuple[str, str]:
        """The names of a place's eastward and northward coordinates."""
        return ("x", "y") if self.coordinates == "planar" else ("lon", "lat")

    def fingerprint(self) -> str:
        """Equal for scenarios that differ at most in their name."""
        content = self.model_dump_json(exclude={"name"}, exclude_defaults=True)
        return hashlib.blake2b(content.encode(), digest_size=16).hexdigest()

    @model_validator(mode="before")
    @classmethod
    def _refuse_newer_format(cls, data: Any) -> Any:
        if isinstance(data, dict):
            require_known_format(data.get("format"), "scenario")
        return data

    @model_validator(mode="after")
    def _check_as_a_whole(self) -> Self:
        problems = [*self._place_problems(), *self._curve_problems(), *self._matrix_problems()]
        if problems:
            raise InputError(*problems)
        return self

    def _place_problems(self) -> Iterator[str]:
        east, north = self.axes
        for table, places in (("depots", self.depots), ("customers", self.customers)):
            for repeated, count in Counter(place.id for place in places).items():
                if count > 1:
                    yield f'{table}: the id "{repeated}" is used {count} times; give each its own.'
            for number, place in enumerate(places, 1):
                if getattr(place, east) is None or getattr(place, north) is None:
                    yield (
                        f'{table}, entry {number} ("{place.id}") needs both {east} and {north}, '
                        f'because coordinates is "{self.coordinates}".'
                    )

    def _curve_problems(self) -> Iterator[str]:
        pricing = self.pricing
        for number, customer in enumerate(self.customers, 1):
            if customer.segment and customer.segment not in pricing.segments:
                yield (
                    f'customers, entry {number} ("{customer.id}"): the segment "{customer.segment}" is unknown; '
                    "add it to the segments, or clear it."
                )
        curves = {"pricing": pricing, **{f'pricing, segment "{name}"': own for name, own in pricing.segments.items()}}
        for place, curve in curves.items():
            headroom = curve.a - curve.b * pricing.w
            if headroom > 1 and math.log(headroom) / curve.v > 2 * math.log(MAX_NUMBER):
                yield f"{place}: (a - bP)^(1/v) is too large to work with; raise v or b, or lower a."

    def _matrix_problems(self) -> Iterator[str]:
        size = len(self.depots) + len(self.customers)
        need = f"it needs {size}, one for each depot and then each customer."
        if self.distance_matrix and len(self.distance_matrix) != size:
            yield f"distance_matrix has {len(self.distance_matrix)} rows; {need}"
            return
        for number, row in enumerate(self.distance_matrix, 1):
            if len(row) != size:
                yield f"distance_matrix, row {number} has {len(row)} values; {need}"


def require_known_format(version: Any, kind: str) -> None:
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(
            f"This {kind} has format {version}, and this PriceRoute reads up to format {FORMAT}; upgrade PriceRoute."
        )
