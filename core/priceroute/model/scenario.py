"""The scenario: everything a plan is solved for. Its fields are the keys of the scenario file."""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS, MAX_FLEETS, MAX_NUMBER, Amount, Day, Positive
from priceroute.model.errors import InputError
from priceroute.model.fleet import Fleet
from priceroute.model.keys import Key, keys_of
from priceroute.model.matrix import NO_MATRIX, CheckedMatrix, Matrix, shape_problems
from priceroute.model.places import Customer, Depot
from priceroute.model.pricing import Curve, Pricing
from priceroute.model.text import name_some
from priceroute.model.validation import Record
from priceroute.model.week import Week, cycle_of

FORMAT = 3
MATRICES = ("distance_matrix", "duration_matrix")
_Label = Annotated[str, Field(max_length=40)]


class Books(Record):
    """What the user's own books say for one period."""

    distance: Annotated[Amount | None, Key("Distance driven", unit="distance", setting="actual_distance", format=3)] = (
        None
    )
    hours: Annotated[Amount | None, Key("Hours on the road", setting="actual_hours", format=3)] = None
    vehicles: Annotated[Amount | None, Key("Vehicles run", setting="actual_vehicles", format=3)] = None
    delivery_cost: Annotated[
        Amount | None,
        Key(
            "Cost of delivery",
            "Driving, time and vehicles, without depots.",
            "money",
            setting="actual_delivery_cost",
            format=3,
        ),
    ] = None


class Scenario(Record):
    """A checked, unchangeable scenario. Build one with `from_dict`, and change it with `replace`."""

    binds_depots: ClassVar[bool] = False  # whether each customer's `depot_today` is a rule

    format: Annotated[Literal[1, 2, 3], Key("Format", "The version of this layout.", "count")]
    name: Annotated[str, Key("Name", "The scenario's name.", "text")]
    coordinates: Annotated[
        Literal["planar", "latlon"], Key("Coordinates", "planar (x, y) or latlon (lat, lon).", "choice")
    ]
    pricing: Pricing
    fleet: Fleet
    other_fleets: tuple[Fleet, ...] = Field((), max_length=MAX_FLEETS - 1)
    depots: tuple[Depot, ...] = Field(max_length=MAX_DEPOTS)
    customers: tuple[Customer, ...] = Field(max_length=MAX_CUSTOMERS)
    detour_factor: Annotated[
        Positive, Key("Detour factor", "Road distance over straight-line distance. About 1.3 is usual on roads.")
    ] = 1
    distance_matrix: CheckedMatrix = NO_MATRIX
    duration_matrix: CheckedMatrix = NO_MATRIX  # minutes of driving
    speed: Annotated[
        Positive | None,
        Key(
            "Speed",
            "The distance driven in an hour, on average. A matrix of driving times overrules it.",
            empty="Routes are not timed",
            format=2,
        ),
    ] = None
    service_minutes: Annotated[
        Amount | None,
        Key(
            "Minutes at each stop",
            "How long a delivery takes, for customers without a time of their own.",
            "minutes",
            empty="No time",
            format=2,
        ),
    ] = None
    days: Annotated[
        Day | None,
        Key(
            "Delivery days",
            "How many days of a period have deliveries. A vehicle drives one route on each.",
            "count",
            empty="One",
            format=3,
        ),
    ] = None
    write_off_periods: Annotated[
        Positive | None,
        Key(
            "Write-off periods",
            "The costs of opening and closing depots are spread over this many periods.",
            format=3,
        ),
    ] = None
    distance_unit: Annotated[
        Literal["km", "mi"] | None,
        Key(
            "Distance unit",
            "The unit of all distances, and of the cost of driving.",
            "choice",
            empty="km",
            choices={"km": "Kilometres", "mi": "Miles"},
            format=2,
        ),
    ] = None
    currency: Annotated[_Label | None, Key("Currency", "A label, such as £ or EUR.", "text", format=2)] = None
    unit: Annotated[_Label | None, Key("Unit", "What is sold, such as cases.", "text", format=2)] = None
    period: Annotated[
        _Label | None, Key("Period", "The time that demands and costs are for, such as week.", "text", format=2)
    ] = None
    roads: Annotated[
        str | None, Key("Roads", "The road map that distances and driving times came from.", "text", format=2)
    ] = None
    assumed: Annotated[
        tuple[str, ...], Key("Assumed", "The inputs that nobody has given or confirmed yet.", "texts", format=2)
    ] = ()
    unused: Annotated[tuple[str, ...], Key("Unused", "What was imported and has no effect.", "texts", format=3)] = ()
    actual: Annotated[Books | None, AfterValidator(lambda books: books if books != Books() else None)] = None

    @property
    def week(self) -> Week:
        return Week(self.days or 1, cycle_of(customer.visits or 1 for customer in self.customers), self.period)

    @property
    def has_windows(self) -> bool:
        return any(place.window for place in self.places)

    @property
    def needs_schedule(self) -> bool:
        """Whether a plan must also say on which day, or at what time."""
        return self.week.horizon > 1 or self.has_windows

    @property
    def places(self) -> tuple[Depot | Customer, ...]:
        """Depots, then customers: the order of nodes everywhere."""
        return self.depots + self.customers

    @property
    def fleets(self) -> tuple[Fleet, ...]:
        """Every kind of vehicle."""
        return (self.fleet, *self.other_fleets)

    @property
    def matrices(self) -> dict[str, Matrix]:
        """Those that it has, by key."""
        return {key: matrix for key in MATRICES if (matrix := getattr(self, key))}

    @property
    def has_barred_legs(self) -> bool:
        return any(matrix.has_barred_legs for matrix in self.matrices.values())

    @property
    def has_times(self) -> bool:
        """Whether it says how long driving takes."""
        return bool(self.speed or self.duration_matrix)

    @property
    def needs_times(self) -> bool:
        """Whether it has windows, or a kind of vehicle has a shift or a cost per hour."""
        return any(fleet.needs_times for fleet in self.fleets) or self.has_windows

    def home_of(self, customer: Customer) -> str | None:
        """The only depot that may serve it."""
        home = customer.depot_today if self.binds_depots else None
        return home if home and any(d.id == home and d.status != "closed" for d in self.depots) else None

    def minutes_at(self, customer: Customer) -> float:
        return (self.service_minutes or 0.0) if customer.service_minutes is None else customer.service_minutes

    @property
    def axes(self) -> tuple[str, str]:
        """The names of a place's eastward and northward coordinates."""
        return ("x", "y") if self.coordinates == "planar" else ("lon", "lat")

    @property
    def has_today(self) -> bool:
        """Whether it says what every customer pays now."""
        return bool(self.customers) and all(customer.price_today for customer in self.customers)

    @property
    def uses_usual_cost(self) -> bool:
        """Whether `w` is the cost of anyone's units."""
        return not self.customers or not all(customer.unit_cost for customer in self.customers)

    @property
    def curves_in_use(self) -> list[str | None]:
        """The segments that have customers; None stands for the default curve."""
        used = {customer.segment or None for customer in self.customers}
        return [segment for segment in (None, *self.pricing.segments) if segment in used] or [None]

    def needs_price_today(self, segment: str | None) -> bool:
        return bool(self.pricing.price_changes) or self.pricing.curve(segment).elasticity is not None

    def without_matrices(self) -> "Scenario":
        """A step in changing the places. Where hours need driving times, it has a speed that means nothing."""
        needs_speed = not self.speed and self.needs_times
        return self.model_copy(update={**dict.fromkeys(MATRICES, NO_MATRIX), **({"speed": 1.0} if needs_speed else {})})

    def content(self) -> dict[str, Any]:
        """Like `to_dict`, with each matrix left as it is."""
        return self.model_dump(mode="json", exclude_defaults=True, exclude=set(MATRICES)) | self.matrices

    def fingerprint(self) -> str:
        """Equal for scenarios that differ at most in their `WORDS`."""
        content = self.model_dump_json(exclude={*WORDS, *MATRICES}, exclude_defaults=True)
        content += self.distance_matrix.digest if self.distance_matrix else ""
        content += f"minutes {self.duration_matrix.digest}" if self.duration_matrix else ""
        return hashlib.blake2b(content.encode(), digest_size=16).hexdigest()

    @model_validator(mode="before")
    @classmethod
    def _refuse_newer_format(cls, data: Any) -> Any:
        if isinstance(data, dict):
            require_known_format(data.get("format"), "scenario")
        return data

    @model_validator(mode="after")
    def _check_as_a_whole(self) -> Self:
        problems = [
            *self._place_problems(),
            *self._curve_problems(),
            *self._today_problems(),
            *self._fleet_problems(),
            *self._week_problems(),
            *self._matrix_problems(),
        ]
        if problems:
            raise InputError(*problems)
        vars(self)["format"] = self._oldest_format()
        return self

    def _oldest_format(self) -> int:
        """A scenario is written so that as many releases as possible can read it."""
        curves = [self.pricing, *self.pricing.segments.values()]
        groups: dict[type[Record], Sequence[Record]] = {Scenario: [self], Pricing: [self.pricing], Curve: curves}
        groups |= {Fleet: self.fleets, Depot: self.depots, Customer: self.customers}
        formats = (
            key.format
            for kind, records in groups.items()
            for name, key in keys_of(kind).items()
            if key.format > 1 and any(getattr(record, name) not in (None, ()) for record in records)
        )
        undeclared = (self.has_barred_legs, self.duration_matrix, any(place.details for place in self.places))
        return max([3 if self.actual else 2 if any(undeclared) else 1, *formats])

    def _matrix_problems(self) -> Iterator[str]:
        for key in MATRICES:
            rows, width = getattr(self, key).array.shape
            yield from shape_problems(key, [width] * rows, len(self.places))

    def _fleet_problems(self) -> Iterator[str]:
        places = ["fleet", *(f"other_fleets, entry {number}" for number in range(1, len(self.fleets)))]
        for place, fleet in zip(places, self.fleets, strict=True):
            if self.other_fleets and fleet.name is None:
                yield f"{place}: name is missing; with several kinds of vehicle, each needs one."
            if fleet.needs_times and not self.has_times:
                key = "cost_per_hour" if fleet.max_route_minutes is None else "max_route_minutes"
                yield f"{place}: {key} needs driving times; give a speed or a duration_matrix."
        for name, count in Counter(fleet.name for fleet in self.fleets if fleet.name).items():
            if count > 1:
                yield f'other_fleets: the name "{name}" is used {count} times; give each kind of vehicle its own.'

    def week_faults(self, customer: Customer) -> Iterator[str]:
        days, visits = self.days or 1, customer.frequency
        if visits > days:
            yield f"visits: {visits:g} deliveries need as many days, not {days}; lower its visits, or raise days"
        for pattern in customer.visit_days or ():
            listed, needed = f"visit_days: the pattern {list(pattern)}", math.ceil(visits)
            count = f"{needed} day{'s' * (needed > 1)}"
            if len(set(pattern)) != len(pattern):
                yield f"{listed} has a day twice; a customer gets at most one delivery a day"
            elif len(pattern) != needed:
                yield f"{listed} does not fit visits of {visits:g}; give it {count}, or change visits"
            elif max(pattern) > days:
                yield f"{listed} has day {max(pattern)}, and the scenario has {days}; choose another day, or raise days"
        if customer.depot_today is not None and all(depot.id != customer.depot_today for depot in self.depots):
            yield f'depot_today: there is no depot "{customer.depot_today}"; give the id of one, or clear it'
        if customer.keep_price and customer.price_today is None:
            yield "keep_price needs a price_today to keep; add it"

    def _week_problems(self) -> Iterator[str]:
        for number, customer in enumerate(self.customers, 1):
            for fault in self.week_faults(customer):
                yield f'customers, entry {number} ("{customer.id}"), {fault}.'
        if not self.has_times and (names := [place.id for place in self.places if place.window]):
            yield f"The window of {name_some(names, 3)} needs driving times; give a speed or a duration_matrix."
        if not self.write_off_periods and (names := [d.id for d in self.depots if d.opening_cost or d.closing_cost]):
            yield (
                f"write_off_periods is missing, and the cost of opening or closing {name_some(names, 3)} is spread "
                "over it; add it, such as 156 for three years of weeks."
            )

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
        unknown = defaultdict(list)
        for number, customer in enumerate(self.customers, 1):
            if customer.segment and customer.segment not in pricing.segments:
                unknown[customer.segment].append(f'entry {number} ("{customer.id}")')
        for segment, (first, *others) in unknown.items():
            more = f" and {len(others):,} more" if others else ""
            yield f'customers, {first}{more}: the segment "{segment}" is unknown; add it to the segments, or clear it.'
        cheapest = min(map(pricing.cost_for, self.customers), default=pricing.w)
        curves = {"pricing": pricing, **{f'pricing, segment "{name}"': own for name, own in pricing.segments.items()}}
        for place, curve in curves.items():
            headroom = _most_headroom(curve, 0 if pricing.price_changes else cheapest)
            if headroom > 1 and math.log(headroom) / curve.v > 2 * math.log(MAX_NUMBER):
                yield f"{place}: (a - bP)^(1/v) is too large to work with; raise v or b, or lower a."

    def _today_problems(self) -> Iterator[str]:
        needy = {segment for segment in (None, *self.pricing.segments) if self.needs_price_today(segment)}
        unpriced = [(number, c) for number, c in enumerate(self.customers, 1) if c.price_today is None]
        if names := [customer.id for _, customer in unpriced if (customer.segment or None) in needy]:
            cause = "price_changes are" if self.pricing.price_changes else "an elasticity is"
            yield f"customers: price_today is missing for {name_some(names)}, and {cause} measured from it; add it."
        for number, customer in unpriced:
            if customer.markup is not None and customer.markup < 0:
                yield f'customers, entry {number} ("{customer.id}"), markup must be 0 or more, not {customer.markup:g}.'


# The keys that change no plan.
WORDS = frozenset(
    {"format", "actual", *(name for name, key in keys_of(Scenario).items() if key.unit in ("text", "texts"))}
)


def _most_headroom(curve: Curve, lowest_price: float) -> float:
    """An upper limit on a - bP."""
    if curve.a is None or curve.b is None:
        return 1 + curve.v * (curve.elasticity or 0)
    return curve.a - curve.b * lowest_price


def require_known_format(version: Any, kind: str) -> None:
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(
            f"This {kind} has format {version}, and this PriceRoute reads up to format {FORMAT}; upgrade PriceRoute."
        )
