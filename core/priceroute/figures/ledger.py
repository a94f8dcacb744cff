"""A plan's money by depot, route and customer, rounded so that what is shown adds up to the last digit."""

import math
from collections.abc import Sequence
from typing import Any

from priceroute.analysis.costs import COSTS, ROUTE_COSTS
from priceroute.figures.operation import clock
from priceroute.model.lines import Costing, RouteLine, StopLine
from priceroute.model.numbers import distance_unit, fixed
from priceroute.model.scenario import Scenario
from priceroute.model.windows import clock_time

Row = dict[str, Any]
MONEY_COLUMNS = ("Margin", *COSTS, "Profit")


class Ledger:
    """Costs are negative. In each table, a row's money adds up to its profit, and each column to the plan's step.

    Money that belongs to none of a table's rows gets no column, but a last row with only a profit. The margin and the
    profit are rounded as they would be alone; the costs give way where the sum needs it.
    """

    def __init__(self, costing: Costing, digits: int | None = None) -> None:
        self.costing = costing
        self.digits = _fine_digits(costing) if digits is None else digits
        self.profit, margin = round(costing.profit, self.digits), round(costing.margin, self.digits)
        costs = apportion([-cost for cost in _costs(costing)], self.profit - margin, self.digits)
        rounded = zip(MONEY_COLUMNS, [margin, *costs], strict=False)
        self.steps = {name: amount for name, amount in rounded if amount or name == "Margin"}

    def write(self, amount: float) -> str:
        return fixed(amount, self.digits)

    def equation(self) -> str:
        """The margin, less each cost, as a written sum."""
        terms = (f"{name.lower()} {self.write(abs(amount))}" for name, amount in self.steps.items())
        return f"{' − '.join(terms)} = profit {self.write(self.profit)}".capitalize()

    def by_depot(self) -> list[Row]:
        cycle = self.costing.week.cycle
        rows = [
            {
                "Depot": line.depot.label,
                "Status": "Open" if line.is_open else "Closed",
                "Routes": len(line.routes) if cycle == 1 else len(line.routes) / cycle,
                "Customers": len({stop.customer.id for route in line.routes for stop in route.stops}),
                "Quantity": line.load,
                "Capacity used": line.load / line.depot.capacity if line.depot.capacity and line.is_open else None,
                **self._money(line.routes, line.lease_cost),
                "Depots": -line.fixed_cost,
            }
            for line in sorted(self.costing.depots, key=lambda line: not line.is_open)
        ]
        return self._balance(rows, "Depot", "(Customers not served)")

    def by_route(self, scenario: Scenario) -> list[Row]:
        """In a cycle of several periods, a route's money is its share of one period's."""
        week = self.costing.week
        rows = [
            {
                "Route": route.number,
                "Day": week.day_name(route.day) if week.horizon > 1 else None,
                "Depot": route.depot.label,
                "Vehicle": fleet.name if scenario.other_fleets else None,
                "Stops": len(route.stops),
                distance_unit(scenario).replace("distance units", "Distance"): route.distance,
                "Leaves": None if route.departure is None else clock_time(route.departure),
                "Duration": None if route.minutes is None else clock(route.minutes),
                "Quantity": route.load,
                "Capacity used": route.load / fleet.capacity,
                **self._money([route]),
            }
            for route in self.costing.routes
            for fleet in [route.fleet or scenario.fleet]
        ]
        rows += [{"Depot": "(Leases)", **self._money([], leases)}] if (leases := self.costing.lease_cost) else []
        return self._balance(rows, "Depot", "(Depots, penalties)" if "Penalties" in self.steps else "(Depots)")

    def by_customer(self) -> list[Row]:
        week = self.costing.week
        served = [
            {
                "Customer": stop.customer.label,
                "Segment": stop.customer.segment,
                "Zone": stop.customer.zone,
                **(_place_on(route, stop) if week.horizon == 1 else {"Days": week.describe(r.day for r, _ in visits)}),
                "Markup": stop.markup if stop.change is None else None,
                "Price today": stop.customer.price_today,
                "Price": stop.price,
                "Change": stop.change,
                "Quantity": stop.quantity,
                "Margin": stop.margin,
            }
            for visits in self.costing.visits_by_customer().values()
            for route, stop in visits[:1]
        ]
        unserved = [
            {"Customer": c.label, "Segment": c.segment, "Zone": c.zone, "Penalties": -c.unserved_penalty}
            for c in self.costing.unserved
        ]
        return self._balance([*served, *unserved], "Customer", "(Driving, vehicles and depots)")

    def _money(self, routes: Sequence[RouteLine], leases: float = 0.0) -> Row:
        cycle = self.costing.week.cycle
        money = {name: -math.fsum(map(cost.of, routes)) / cycle for name, cost in ROUTE_COSTS.items()}
        money["Vehicles"] -= leases
        return {"Margin": math.fsum(route.margin for route in routes) / cycle, **money}

    def _balance(self, rows: list[Row], heading: str, rest_label: str) -> list[Row]:
        rest = []
        for name in MONEY_COLUMNS[:-1]:
            own = [row for row in rows if name in row]
            amounts = [row.pop(name) for row in own]
            if name in self.steps and own:
                for row, amount in zip(own, apportion(amounts, self.steps[name], self.digits), strict=True):
                    row[name] = amount
            elif self.steps.get(name):
                rest.append(self.steps[name])
        for row in rows:
            row["Profit"] = round(math.fsum(row.get(name, 0) for name in self.steps), self.digits) + 0.0
        return [*rows, {heading: rest_label, "Profit": round(math.fsum(rest), self.digits)}] if rest else rows


def _place_on(route: RouteLine, stop: StopLine) -> Row:
    row: Row = {"Route": route.number, "Stop": next(at for at, own in enumerate(route.stops, 1) if own is stop)}
    if route.departure is not None:
        return row | {"Arrives": clock_time(route.departure + (stop.arrival or 0))}
    return row | {"Arrives after": None if stop.arrival is None else clock(stop.arrival)}


def headline_digits(costing: Costing) -> int:
    """Those that `money` gives the profit: a large one has no cents."""
    return 0 if abs(costing.profit) >= 999.995 else _fine_digits(costing)


def _fine_digits(costing: Costing) -> int:
    largest = max(abs(costing.margin), *_costs(costing)) or 1.0
    return 0 if largest >= 1e11 else max(2, 2 - math.floor(math.log10(largest)))


def _costs(costing: Costing) -> tuple[float, ...]:
    return tuple(cost.of(costing) for cost in COSTS.values())


def apportion(amounts: Sequence[float], total: float, digits: int) -> list[float]:
    """Round amounts so that they add up to `total`, their sum rounded up or down. Those nearest a half give way."""
    scale = 10**digits
    units = [round(amount * scale) for amount in amounts]
    missing = round(total * scale) - sum(units)
    step = 1 if missing > 0 else -1
    movable = [index for index, amount in enumerate(amounts) if amount]
    for index in sorted(movable, key=lambda i: step * (units[i] - amounts[i] * scale))[: abs(missing)]:
        units[index] += step
    return [unit / scale for unit in units]
