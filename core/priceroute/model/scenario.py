"""The scenario: everything a plan is solved for. Its fields are the keys of the scenario file."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from priceroute.model.errors import InputError
from priceroute.model.validation import Record

FORMAT = 1
MAX_CUSTOMERS = 20_000
MAX_DEPOTS = 500
MAX_LEVELS = 50
# Sums and products of the inputs must stay far from the end of floating point.
MAX_NUMBER = 1e15


def _refuse_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


_NumbersOnly = BeforeValidator(_refuse_truth_value)
Positive = Annotated[float, Field(gt=0, le=MAX_NUMBER), _NumbersOnly]
Amount = Annotated[float, Field(ge=0, le=MAX_NUMBER), _NumbersOnly]
Coordinate = Annotated[float, Field(ge=-MAX_NUMBER, le=MAX_NUMBER), _NumbersOnly]
Distance = Annotated[float, Field(ge=0, le=MAX_NUMBER)]


class Curve(Record):
    """A demand curve: at price P, a customer buys its base demand times (a - bP)^(1/v)."""

    a: Positive
    b: Amount
    v: Positive

    @property
    def choke_price(self) -> float:
        """The price at which nothing is bought any more."""
        return self.a / self.b if self.b else math.inf

    def multiplier(self, price: float) -> float | None:
        """Quantity bought per unit of base demand, or None from the choke price up."""
        headroom = self.a - self.b * price
        return headroom ** (1 / self.v) if headroom > 0 else None


class Pricing(Curve):
    """The default demand curve, the base price `w`, the markup levels and the segments' own curves."""

    w: Positive
    markups: tuple[Amount, ...] = Field(min_length=1, max_length=MAX_LEVELS)
    segments: dict[str, Curve] = Field(default={})

    def curve(self, segment: str | None) -> Curve:
        return self.segments[segment] if segment else self

    def price(self, markup: float) -> float:
        return self.w * (1 + markup)

    def multiplier_at(self, markup: float, segment: str | None = None) -> float | None:
        """Quantity bought per unit of base demand at a markup, or None from the choke price up."""
        curve = self.curve(segment)
        # Multiplied in this order everywhere, so that all parts agree on a level exactly at the choke price.
        headroom = curve.a - curve.b * self.w * (1 + markup)
        return headroom ** (1 / curve.v) if headroom > 0 else None


class Fleet(Record):
    capacity: Positive
    cost_per_distance: Amount
    vehicles: Annotated[int, Field(ge=0, le=MAX_NUMBER), _NumbersOnly] | None = None
    fixed_cost: Amount = 0
    max_route_distance: Amount | None = None


class Place(Record):
    id: str = Field(min_length=1)
    name: str | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    lat: Annotated[float, Field(ge=-90, le=90), _NumbersOnly] | None = None
    lon: Annotated[float, Field(ge=-180, le=180), _NumbersOnly] | None = None

    @property
    def label(self) -> str:
        return self.name or self.id


class Depot(Place):
    fixed_cost: Amount
    capacity: Amount | None = None
    status: Literal["consider", "open", "closed"] = "consider"


class Customer(Place):
    demand: Amount
    status: Literal["consider", "serve", "skip"] = "consider"
    segment: str | None = None
    markup: Amount | None = None
    unserved_penalty: Amount = 0


class Scenario(Record):
    """A checked, unchangeable scenario. Build one with `from_dict`, and change it with `replace`."""

    format: Literal[1]
    name: str
    coordinates: Literal["planar", "latlon"]
    pricing: Pricing
    fleet: Fleet
    depots: tuple[Depot, ...] = Field(max_length=MAX_DEPOTS)
    customers: tuple[Customer, ...] = Field(max_length=MAX_CUSTOMERS)
    detour_factor: Positive = 1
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
