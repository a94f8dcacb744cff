"""The vehicles."""

from typing import Annotated

from priceroute.model.bounds import Amount, Count, Positive
from priceroute.model.keys import Key
from priceroute.model.validation import Record


class Fleet(Record):
    capacity: Annotated[
        Positive, Key("Vehicle capacity", "What one vehicle holds.", "quantity", headings="vehiclecapacity")
    ]
    cost_per_distance: Annotated[Amount, Key("Cost per distance", "The cost of driving one unit of distance.", "money")]
    vehicles: Annotated[
        Count | None,
        Key("Vehicles", "The most routes, across all depots. Each vehicle drives one.", "count", empty="No limit"),
    ] = None
    fixed_cost: Annotated[
        Amount, Key("Cost per vehicle", "Paid once for each vehicle that is used.", "money", setting="vehicle_cost")
    ] = 0
    max_route_distance: Annotated[
        Amount | None, Key("Longest route", "The length of a route, there and back.", "distance", empty="No limit")
    ] = None
