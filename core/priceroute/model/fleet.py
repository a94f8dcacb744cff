"""The vehicles."""

from typing import Annotated

from priceroute.model.bounds import Amount, Count, Positive
from priceroute.model.keys import Key
from priceroute.model.validation import Record


class Fleet(Record):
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
