"""A plan as GeoJSON, for map software."""

import math
from itertools import pairwise
from typing import Any

from priceroute.model.lines import Costing, RouteLine
from priceroute.model.places import Place
from priceroute.model.scenario import Scenario
from priceroute.roads.extracts import CREDIT
from priceroute.roads.shapes import Leg, route_shapes


def plan_features(scenario: Scenario, costing: Costing) -> dict[str, Any]:
    """A line for each route, and a point for each place or visit. Planar positions are the scenario's own x and y."""

    def position(place: Place) -> list[float]:
        return [getattr(place, axis) for axis in scenario.axes]

    def point(place: Place, kind: str, **properties: Any) -> dict[str, Any]:
        return _feature("Point", position(place), kind=kind, id=place.id, name=place.name, **properties)

    def line(route: RouteLine, legs: list[Leg] | None) -> tuple[str, list[Any]]:
        points = [position(place) for place in (route.depot, *(stop.customer for stop in route.stops), route.depot)]
        if legs:
            points[1:] = ([lon, lat] for leg in legs for lat, lon in leg[1:])
        parts = _cut_at_date_line(points) if scenario.coordinates == "latlon" else [points]
        return ("LineString", parts[0]) if len(parts) == 1 else ("MultiLineString", parts)

    is_week = costing.week.horizon > 1
    shapes = route_shapes(scenario, costing.routes)
    pays_for_time, pays_for_handling = costing.time_cost > 0, costing.handling_cost > 0
    lines = [
        _feature(
            *line(route, legs),
            kind="route",
            route=route.number,
            depot=route.depot.id,
            load=route.load,
            distance=route.distance,
            profit=route.profit,
            **_given(
                fleet=route.fleet and route.fleet.name,
                day=route.day if is_week else None,
                departure=route.departure,
                minutes=route.minutes,
                time_cost=route.time_cost if pays_for_time else None,
                handling_cost=route.handling_cost if pays_for_handling else None,
            ),
        )
        for route, legs in zip(costing.routes, shapes, strict=True)
    ]
    depots = [point(d.depot, "depot", open=d.is_open, load=d.load, profit=d.profit) for d in costing.depots]
    served = [
        point(
            stop.customer,
            "customer",
            served=True,
            route=route.number,
            stop=number,
            markup=stop.markup,
            price=stop.price,
            quantity=stop.quantity,
            margin=stop.margin,
            **_given(zone=stop.customer.zone, arrival=stop.arrival, day=route.day if is_week else None),
        )
        for route in costing.routes
        for number, stop in enumerate(route.stops, 1)
    ]
    unserved = [point(c, "customer", served=False, **_given(zone=c.zone)) for c in costing.unserved]
    credit = _given(attribution=f"Roads {CREDIT}, ODbL" if any(shapes) else None)
    features = [*lines, *depots, *served, *unserved]
    return {"type": "FeatureCollection", "name": scenario.name, **credit, "features": features}


def _given(**properties: Any) -> dict[str, Any]:
    return {name: value for name, value in properties.items() if value is not None}


def _cut_at_date_line(points: list[list[float]]) -> list[list[list[float]]]:
    """RFC 7946 asks for this: map software would otherwise draw such a leg the long way round the globe."""
    parts = [[points[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(points):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            across = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * (edge - lon) / across if across else lat
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    return parts


def _feature(shape: str, coordinates: list[Any], **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}
