"""A kind of vehicle."""

from typing import Annotated

from pydantic import Field

from priceroute.model.bounds import Amount, Count, Positive
from priceroute.model.keys import Key
from priceroute.model.validation import Record


class Fleet(Record):
    name: Annotated[
        Annotated[str, Field(min_length=1)] | None,
        Key("Kind of vehicle", "Its name, such as Van.", "text", setting="vehicle_name", format=2),
    ] = None
    capacity: Annotated[
        Positive,
        Key(
            "Vehicle capacity",
            "What one vehicle holds.",
            "quantity",
            headings="(max)?vehicle(max)?(capacity|load|payload|size|holds)(unit)?|(max)?(capacity|load|unit)(per)?vehicle|(max)?payload",
        ),
    ]
    cost_per_distance: Annotated[
        Amount,
        Key(
            "Cost per distance",
            "The cost of driving one unit of distance.",
            "money",
            headings="(vehicle|driving|running|fuel|transport|delivery|travel|haulage|variable|mileage)*(cost|rate|price)?perdistance",
        ),
    ]
    vehicles: Annotated[
        Count | None,
        Key(
            "Vehicles",
            "The most routes, across all depots. Each vehicle drives one.",
            "count",
            headings="(number|no|count|max|available)*vehicle(count|available|number)?|fleetsize",
            empty="No limit",
        ),
    ] = None
    fixed_cost: Annotated[
        Amount,
        Key(
            "Cost per vehicle",
            "Paid once for each vehicle that is used.",
            "money",
            headings="(fixed|hire|lease|rental)?costper(vehicle|route)|vehicle(fixed|hire|lease|rental)?cost|vehicle(hire|lease|rental)",
            setting="vehicle_cost",
        ),
    ] = 0
    max_route_distance: Annotated[
        Amount | None,
        Key(
            "Longest route",
            "The length of a route, there and back.",
            "distance",
            headings="longestroute|(max|longest)(route(length|distance)|distance(per(route|vehicle))?)",
            empty="No limit",
        ),
    ] = None
    max_route_minutes: Annotated[
        Amount | None,
        Key(
            "Longest shift",
            "The minutes that a route may take, driving and at its stops.",
            "minutes",
            headings="(longest|max)?(driver|working)?shift(length|limit|duration|time)?(minute|hour)?|"
            "(longest|max)?working(day|time|hour)|(longest|max)(route)?(time|duration|minute|hour)+(per(route|shift))?",
            empty="No limit",
            format=2,
        ),
    ] = None
    cost_per_hour: Annotated[
        Amount | None,
        Key(
            "Cost per hour",
            "The cost of an hour on a route, driving or at a stop.",
            "money",
            headings="(drivers?|driving|labou?r|crew|vehicle)*(cost|rate|wages?|pay)?perhour|"
            "(drivers?)?hourly(cost|rate|wage|pay)",
            empty="Nothing",
            format=2,
        ),
    ] = None

    @property
    def needs_times(self) -> bool:
        return self.max_route_minutes is not None or bool(self.cost_per_hour)
