"""Price zones on a plan's map. The ground goes to the zone of the nearest customer, so a zone may have any shape."""

import math
from collections import defaultdict
from functools import lru_cache

import numpy as np
import shapely

from priceroute.analysis.zones import zone_prices
from priceroute.figures import palette
from priceroute.figures.drawing import Area, Drawing, Point, Symbol, point_of
from priceroute.figures.operation import level_text
from priceroute.model.lines import Costing
from priceroute.model.scenario import Scenario

_CELLS_ACROSS = 45  # among many customers, one speaks for each cell of such a grid
_SPOT = 0.022  # of the map's width
_MOST_IN_LEGEND = 12
_LONGEST_NAME = 24


def add_zones(drawing: Drawing, scenario: Scenario, costing: Costing) -> None:
    members = tuple((point_of(scenario, customer), customer.zone or None) for customer in scenario.customers)
    if len({zone for _, zone in members}) < 2:
        return  # one price for everyone has no shape
    levels = {priced.zone: priced.level for priced in zone_prices(scenario, costing)}
    outlines = _outlines(members, drawing.on_globe)
    if is_patchwork := sum(len(area.rings) for area in outlines) > 2 * len(outlines):
        outlines = _outlines(members, drawing.on_globe, as_spots=True)  # types of customer own no territory
    areas = [area._replace(label=_label(scenario, area.label, levels.get(area.label))) for area in outlines]
    if is_patchwork and len(areas) <= _MOST_IN_LEGEND:  # a name on one patch would say nothing of the others
        drawing.legend += [Symbol("area", area.label, area.colour) for area in areas]
        drawing.areas = [area._replace(label="") for area in areas]
    elif areas:
        drawing.legend.append(Symbol("area", "Price zone", palette.NEUTRAL))
        drawing.areas = areas


def _label(scenario: Scenario, zone: str, level: float | None) -> str:
    name = zone if len(zone) <= _LONGEST_NAME else f"{zone[: _LONGEST_NAME - 1]}…"
    return name if level is None else f"{name}: {level_text(scenario, level)}"


@lru_cache(4)
def _outlines(members: tuple[tuple[Point, str | None], ...], on_globe: bool, *, as_spots: bool = False) -> list[Area]:
    """Each labelled with its zone. They stay the same from plan to plan."""
    points = np.array([point for point, _ in members], float)
    # To a square of side 1 in which distances look as they do on the map.
    stretch = np.array([1, max(math.cos(math.radians(points[:, 0].mean())), 0.01) if on_globe else 1])
    corner, scale = points.min(axis=0), stretch / (np.ptp(points * stretch, axis=0).max() or 1)
    across = _CELLS_ACROSS if len(points) > _CELLS_ACROSS**2 else 10_000
    _, kept = np.unique(((points - corner) * scale * across).round(), axis=0, return_index=True)
    sites = shapely.multipoints((points[kept] - corner) * scale)
    margin = min(max(0.5 / math.sqrt(len(kept)), 0.02), 0.1)
    frame = sites.buffer(_SPOT, quad_segs=3) if as_spots else sites.convex_hull.buffer(margin, quad_segs=4)
    cells = shapely.voronoi_polygons(sites, extend_to=frame, ordered=True).geoms if len(kept) > 1 else [frame]
    by_zone = defaultdict(list)
    for position, cell in zip(kept, cells, strict=True):
        by_zone[members[position][1]].append(cell)
    digits = 4 + math.ceil(math.log10(scale.max()))

    def unscaled(shape: shapely.Geometry) -> list[Point]:
        return list(map(tuple, (shapely.get_coordinates(shape) / scale + corner).round(digits).tolist()))

    areas = []
    for position, zone in enumerate(sorted(filter(None, by_zone))):
        parts = shapely.get_parts(shapely.union_all(shapely.make_valid(by_zone[zone])) & frame)
        middle = shapely.maximum_inscribed_circle(parts[shapely.area(parts).argmax()], 0.01)
        rings = list(map(unscaled, shapely.get_rings(parts)))
        areas.append(Area(rings, palette.series_colour(position), zone, unscaled(middle)[0]))
    return areas
