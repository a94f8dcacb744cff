"""A kind of vehicle."""

from typing import Annotated, Any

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
        ),
    ]
    cost_per_distance: Annotated[
        Amount,
        Key(
            "Cost per distance",
            "The cost of driving one unit of distance.",
            "money",
        ),
    ]
    vehicles: Annotated[
        Count | None,
        Key(
            "Vehicles",
            "How many there are, across all depots. Each drives one route a day.",
            "count",
            empty="No limit",
        ),
    ] = None
    fixed_cost: Annotated[
        Amount,
        Key(
            "Cost per vehicle",
            "Paid once for each route that a vehicle drives.",
            "money",
            setting="vehicle_cost",
        ),
    ] = 0
    max_route_distance: Annotated[
        Amount | None,
        Key(
            "Longest route",
            "The length of a route, there and back.",
            "distance",
            empty="No limit",
        ),
    ] = None
    max_route_minutes: Annotated[
        Amount | None,
        Key(
            "Longest shift",
            "The minutes that a route may take, driving and at its stops.",
            "minutes",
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
            empty="Nothing",
            format=2,
        ),
    ] = None
    cost_per_period: Annotated[
        Amount | None,
        Key(
            "Lease",
            "Paid in each period for each vehicle that is needed, however many days it drives.",
            "money",
            empty="Nothing",
            format=3,
        ),
    ] = None

    @property
    def cost_per_minute(self) -> float:
        return (self.cost_per_hour or 0) / 60

    def running_costs(self, distance: Any, minutes: Any) -> tuple[Any, Any]:
        """Of driving and of time, for numbers or arrays. A route costs these and `fixed_cost`."""
        return self.cost_per_distance * distance, (self.cost_per_hour or 0) * minutes / 60

    @property
    def needs_times(self) -> bool:
        return self.max_route_minutes is not None or bool(self.cost_per_hour)
