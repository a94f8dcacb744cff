"""A plan as GeoJSON, for map software."""

import math
from itertools import pairwise
from typing import Any

from priceroute.model.lines import Costing
from priceroute.model.places import Place
from priceroute.model.scenario import Scenario


def plan_features(scenario: Scenario, costing: Costing) -> dict[str, Any]:
    """A line for each route and a point for each place. Planar positions are the scenario's own x and y."""

    def position(place: Place) -> list[float]:
        return [getattr(place, axis) for axis in scenario.axes]

    def point(place: Place, kind: str, **properties: Any) -> dict[str, Any]:
        return _feature("Point", position(place), kind=kind, id=place.id, name=place.name, **properties)

    def line(points: list[list[float]]) -> tuple[str, list[Any]]:
        parts = _cut_at_date_line(points) if scenario.coordinates == "latlon" else [points]
        return ("LineString", parts[0]) if len(parts) == 1 else ("MultiLineString", parts)

    lines = [
        _feature(
            *line([position(place) for place in (route.depot, *(stop.customer for stop in route.stops), route.depot)]),
            kind="route",
            route=route.number,
            depot=route.depot.id,
            load=route.load,
            distance=route.distance,
            profit=route.profit,
        )
        for route in costing.routes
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
        )
        for route in costing.routes
        for number, stop in enumerate(route.stops, 1)
    ]
    unserved = [point(customer, "customer", served=False) for customer in costing.unserved]
    return {"type": "FeatureCollection", "name": scenario.name, "features": [*lines, *depots, *served, *unserved]}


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
