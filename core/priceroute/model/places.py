"""Depots and customers."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer

from priceroute.model.bounds import Amount, Change, Coordinate, Latitude, Longitude, Positive
from priceroute.model.keys import Key
from priceroute.model.validation import Record

# An object in a file, and pairs here, so that a place can still be hashed.
_Details = Annotated[
    tuple[tuple[str, str], ...],
    BeforeValidator(lambda given: tuple(given.items()) if isinstance(given, dict) else given),
    AfterValidator(lambda pairs: tuple(sorted(dict(pairs).items()))),
    PlainSerializer(dict, return_type=dict[str, str]),
]


def _status(**choices: str) -> Key:
    return Key("Status", unit="choice", choices=choices)


class Place(Record):
    id: Annotated[
        str,
        Field(min_length=1),
        Key("Id", "Each needs its own. Left empty in a new row, one is chosen for you.", "text"),
    ]
    name: Annotated[str | None, Key("Name", unit="text")] = None
    lat: Annotated[Latitude | None, Key("Latitude", unit="position")] = None
    lon: Annotated[Longitude | None, Key("Longitude", unit="position")] = None
    x: Annotated[Coordinate | None, Key("x", unit="position")] = None
    y: Annotated[Coordinate | None, Key("y", unit="position")] = None
    details: _Details = ()  # further columns of the user's table, such as the town, by heading

    @property
    def label(self) -> str:
        return self.name or self.id


class Depot(Place):
    fixed_cost: Annotated[
        Amount,
        Key(
            "Fixed cost",
            "Paid if the depot is open, for the same period as the demands.",
            "money",
        ),
    ]
    capacity: Annotated[
        Amount | None,
        Key(
            "Capacity",
            "The most that this depot can ship.",
            "quantity",
            empty="No limit",
        ),
    ] = None
    status: Annotated[
        Literal["consider", "open", "closed"],
        _status(consider="Open if it pays", open="Always open", closed="Never open"),
    ] = "consider"
    open_today: Annotated[
        bool | None,
        Key(
            "In use today",
            "Whether you pay for this depot now.",
            "yes_no",
            headings="inuse|inbetrieb|enuso|enservice|ingebruik",
            empty="Yes, unless it may never open",
            format=2,
        ),
    ] = None
    unit_cost: Annotated[
        Amount | None,
        Key(
            "Handling cost",
            "What supply and handling cost for each unit that this depot ships, on top of the cost of a unit.",
            "price",
            headings="(unit)?(handling|variable)cost(perunit)?|costperunit",
            empty="Nothing",
            format=2,
        ),
    ] = None

    @property
    def is_open_today(self) -> bool:
        return self.status != "closed" if self.open_today is None else self.open_today


class Customer(Place):
    demand: Annotated[
        Amount,
        Key(
            "Base demand",
            "What this customer buys at today's price or, on a curve with a and b, where that curve is 1.",
            "quantity",
        ),
    ]
    price_today: Annotated[
        Positive | None,
        Key(
            "Price today",
            "What this customer pays now for one unit.",
            "price",
            headings="(todays?|current|present|selling|sales|unit|list|net)price(perunit)?|price(now|paid|each|perunit)",
            format=2,
        ),
    ] = None
    status: Annotated[
        Literal["consider", "serve", "skip"],
        _status(consider="Serve if it pays", serve="Always serve", skip="Never serve"),
    ] = "consider"
    segment: Annotated[
        str | None,
        Key(
            "Segment",
            "Gives the customer that segment's demand curve.",
            "text",
            empty="The main curve",
        ),
    ] = None
    markup: Annotated[
        Change | None,
        Key(
            "Locked markup",
            "The only markup on offer to this customer, such as 15%.",
            "share",
            headings="(locked|fixed)markup|aufschlag",
            empty="Not locked",
        ),
    ] = None
    unserved_penalty: Annotated[
        Amount,
        Key(
            "Unserved penalty",
            "Taken off the profit if this customer is not served.",
            "money",
            headings="penaltyifunserved|lostsalepenalty",
        ),
    ] = 0
    zone: Annotated[
        str | None,
        Key(
            "Price zone",
            "All served customers of a zone get one price, or one percentage change. A locked markup is exempt.",
            "text",
            headings="(price|pricing|tariff)(zone|band|group|area)",
            empty="A price of its own",
            format=2,
        ),
    ] = None
    service_minutes: Annotated[
        Amount | None,
        Key(
            "Minutes at the stop",
            "How long a delivery to this customer takes.",
            "minutes",
            headings="(service|stop|unloading|unload|dwell|drop)(time|duration|min(ute)?s?|sec(ond)?s?|s|h|hours?)+|"
            "(time|minutes)(at|on)(the)?(stop|site)",
            empty="The usual time",
            format=2,
        ),
    ] = None


AXES = {"latlon": ("lat", "lon"), "planar": ("x", "y")}
RECORDS: dict[str, type[Place]] = {"customers": Customer, "depots": Depot}
