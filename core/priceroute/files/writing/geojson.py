"""A plan as GeoJSON, for map software."""

from typing import Any

from priceroute.model.costing import Costing
from priceroute.model.places import Place
from priceroute.model.scenario import Scenario


def plan_features(scenario: Scenario, costing: Costing) -> dict[str, Any]:
    """A line for each route and a point for each place. Planar positions are the scenario's own x and y."""

    def position(place: Place) -> list[float]:
        return [getattr(place, axis) for axis in scenario.axes]

    def point(place: Place, kind: str, **properties: Any) -> dict[str, Any]:
        return _feature("Point", position(place), kind=kind, id=place.id, name=place.name, **properties)

    lines = [
        _feature(
            "LineString",
            [position(place) for place in (route.depot, *(stop.customer for stop in route.stops), route.depot)],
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


def _feature(shape: str, coordinates: list[Any], **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}
