"""Depots and customers."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer

from priceroute.model.bounds import Amount, Change, Coordinate, Day, Latitude, Longitude, Positive
from priceroute.model.keys import Key
from priceroute.model.typed import check_window, read_patterns, read_window
from priceroute.model.validation import Record
from priceroute.model.week import FRACTIONS

# An object in a file, and pairs here, so that a place can still be hashed.
_Details = Annotated[
    tuple[tuple[str, str], ...],
    BeforeValidator(lambda given: tuple(given.items()) if isinstance(given, dict) else given),
    AfterValidator(lambda pairs: tuple(sorted(dict(pairs).items()))),
    PlainSerializer(dict, return_type=dict[str, str]),
]
_Window = Annotated[tuple[Amount, Amount], BeforeValidator(read_window), AfterValidator(check_window)]
_Patterns = Annotated[
    tuple[tuple[Day, ...], ...] | None, BeforeValidator(read_patterns), AfterValidator(lambda given: given or None)
]


def _check_visits(visits: float) -> float:
    if visits % 1 and visits not in FRACTIONS:
        raise ValueError(f"must be a whole number, or 0.25, 0.5 or 0.75, not {visits:g}; round it to one of those")
    return visits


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
    opening_cost: Annotated[
        Amount | None,
        Key(
            "Opening cost",
            "Paid once, to open a depot that is not in use today.",
            "money",
            headings="(oneoff)?(opening|setup|fitout|startup|entry)costs?|costtoopen|eroffnungskosten",
            empty="Nothing",
            format=3,
        ),
    ] = None
    closing_cost: Annotated[
        Amount | None,
        Key(
            "Closing cost",
            "Paid once, to close a depot that is in use today.",
            "money",
            headings="(oneoff)?(closing|closure|exit|shutdown|break)(costs?|fee)|costto(close|exit)|schlie(ss|ß)ungskosten",
            empty="Nothing",
            format=3,
        ),
    ] = None
    window: Annotated[
        _Window | None,
        Key(
            "Opening hours",
            "Routes leave no earlier, and are back no later. Type them as 05:00-18:00.",
            "window",
            headings="(depot|opening|operating|working)(hours|times)|(time)?window|offnungszeiten",
            empty="Always open",
            format=3,
        ),
    ] = None

    @property
    def is_open_today(self) -> bool:
        return self.status != "closed" if self.open_today is None else self.open_today

    def with_status(self, status: str) -> "Depot":
        """Without a word on today, a closed depot would count as not in use, and so escape its cost of closing."""
        today = self.is_open_today if self.opening_cost or self.closing_cost else self.open_today
        return self.replace(status=status, open_today=today)

    def one_off_cost(self, is_open: bool) -> float:
        """What it costs once to have it so."""
        return 0.0 if is_open == self.is_open_today else (self.opening_cost if is_open else self.closing_cost) or 0.0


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
            headings="(?!(stop|drop)s$)(service|stop|unloading|unload|dwell|drop)"
            "(time|duration|min(ute)?s?|sec(ond)?s?|s|h|hours?)+|"
            "(time|minutes)(at|on)(the)?(stop|site)",
            empty="The usual time",
            format=2,
        ),
    ] = None
    visits: Annotated[
        Annotated[Positive, AfterValidator(_check_visits)] | None,
        Key(
            "Deliveries",
            "How many it gets in a period: a whole number, or 0.25, 0.5 or 0.75 for fewer than one.",
            headings="(numberof|noof)?(weekly)?(visits|deliveries|drops|calls|deliverydays)((per|a|each)?(week|wk|period))?|"
            "(visit|delivery|drop|call)frequency|frequency|(lieferungen|livraisons|entregas|leveringen)\\w*",
            empty="One",
            format=3,
        ),
    ] = None
    visit_days: Annotated[
        _Patterns,
        Key(
            "Days accepted",
            "The sets of days on which it takes its deliveries, such as Mon Thu or Tue Fri.",
            "patterns",
            headings="(allowed|accepted|possible|preferred)(delivery|visit)?days|(visit|delivery)(days?|patterns?)|"
            "daypatterns?|liefertage",
            empty="Any that are evenly spread",
            format=3,
        ),
    ] = None
    window: Annotated[
        _Window | None,
        Key(
            "Delivery window",
            "When a delivery may begin, on each of its days. Type it as 06:00-08:30.",
            "window",
            headings="(delivery|time|receiving)*(window|slot)|(delivery|receiving|opening)hours|zeitfenster|tijdvenster",
            empty="Any time",
            format=3,
        ),
    ] = None
    unit_cost: Annotated[
        Positive | None,
        Key(
            "Own cost of a unit",
            "What one of this customer's units costs you, for its own mix of goods.",
            "price",
            headings="(own|average|avg)?(unitcost|costperunit|costprice|costeach|cogs(perunit)?)",
            empty="The usual cost",
            format=3,
        ),
    ] = None
    keep_price: Annotated[
        bool | None,
        Key(
            "Keep price",
            "Its price stays at today's, whatever costs do.",
            "yes_no",
            headings="price(fixed|locked|frozen|kept)|(fixed|locked|frozen|contract)price",
            empty="No",
            format=3,
        ),
    ] = None
    depot_today: Annotated[
        str | None,
        Key(
            "Depot today",
            "The id of the depot that serves it now. It binds today's plan only.",
            "text",
            headings="(todays?|current|serving|supplying|home|assigned)(depot|warehouse|branch)|(served|supplied|delivered)(from|by)|depot",
            empty="Any that is in use",
            format=3,
        ),
    ] = None
    served_today: Annotated[
        bool | None,
        Key(
            "Served today",
            "No for a prospect, whose price today is the one proposed.",
            "yes_no",
            headings="(current|existing)customer|customertoday",
            empty="Yes",
            format=3,
        ),
    ] = None

    @property
    def frequency(self) -> float:
        """Its visits in a period."""
        return self.visits or 1

    @property
    def is_locked(self) -> bool:
        """Whether it has one price, whatever the levels and its zone are."""
        return self.markup is not None or bool(self.keep_price)


AXES = {"latlon": ("lat", "lon"), "planar": ("x", "y")}
RECORDS: dict[str, type[Place]] = {"customers": Customer, "depots": Depot}
