"""A plan's work by depot and day."""

from collections import defaultdict
from math import fsum
from typing import NamedTuple

from priceroute.figures.tables import Kind, PlanTable, Units
from priceroute.model.lines import Costing, RouteLine
from priceroute.model.places import Depot
from priceroute.model.scenario import Scenario


class Workday(NamedTuple):
    """Of one depot."""

    depot: Depot
    day: int
    routes: list[RouteLine]

    @property
    def load(self) -> float:
        return fsum(route.load for route in self.routes)

    @property
    def hours(self) -> float:
        return fsum(route.minutes or 0 for route in self.routes) / 60

    @property
    def effort(self) -> tuple[int, float, float]:
        return len(self.routes), self.hours, self.load


def workdays(costing: Costing) -> list[list[Workday]]:
    """For each depot with routes, every day of the cycle."""
    days = range(1, costing.week.horizon + 1)
    return [
        [Workday(line.depot, day, [route for route in line.routes if route.day == day]) for day in days]
        for line in costing.depots
        if line.routes
    ]


def busiest_day(costing: Costing) -> int:
    """That with most routes; among those, most hours and then most load."""
    by_day = defaultdict(list)
    for route in costing.routes:
        by_day[route.day].append(route)
    return max(by_day, key=lambda day: Workday(by_day[day][0].depot, day, by_day[day]).effort, default=1)


def day_table(scenario: Scenario, costing: Costing) -> PlanTable:
    units = Units(scenario)
    columns: dict[str, Kind] = {"Day": "text", "Depot": "text", "Vehicles": "whole", "Stops": "whole"}
    columns |= {units.quantity("Load"): "number", units.distance("Distance"): "number", "Hours": "number"}
    rows = [
        (costing.week.day_name(own.day), own.depot.label, len(own.routes), stops, own.load, distance, hours)
        for day in zip(*workdays(costing), strict=True)
        for own in day
        for stops, distance in [(sum(len(r.stops) for r in own.routes), fsum(r.distance for r in own.routes))]
        for hours in [own.hours if scenario.has_times else None]
    ]
    return PlanTable("Days", columns, rows)
