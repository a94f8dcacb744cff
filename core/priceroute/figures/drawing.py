"""What a map shows, as plain data. All text is plain: the map never reads it as HTML."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from priceroute.figures import palette
from priceroute.model.places import Place
from priceroute.model.placing import PLACED_AT, is_rough
from priceroute.model.scenario import Scenario

Point = tuple[float, float]  # north, then east


class Dot(NamedTuple):
    """A customer. A tooltip's first line is its heading; `key` comes back when the dot is clicked."""

    point: Point
    tooltip: str
    colour: str = palette.NEUTRAL
    radius: float = 5
    hollow: bool = False
    key: str = ""


class Pin(NamedTuple):
    """A depot, or any place that can be dragged."""

    point: Point
    tooltip: str
    colour: str = palette.DEPOT
    label: str = ""
    hollow: bool = False
    key: str = ""
    draggable: bool = False
    shape: Literal["square", "circle"] = "square"


class Line(NamedTuple):
    """A route, with arrows in the order of its points unless it is dashed."""

    points: list[Point]
    tooltip: str
    colour: str = palette.ROUTE
    dashed: bool = False
    stops: tuple[int, ...] = ()  # on a line along OpenStreetMap's roads: which of its points begin and end the legs


class Area(NamedTuple):
    """A price zone: its outlines and those of its holes, and a name to write at a point."""

    rings: list[list[Point]]
    colour: str
    label: str
    point: Point


class Symbol(NamedTuple):
    """An entry of the legend."""

    shape: Literal["circle", "square", "line", "area"]
    label: str
    colour: str
    hollow: bool = False


class Ramp(NamedTuple):
    """A colour scale in the legend."""

    title: str
    low: str
    high: str
    colours: tuple[str, ...] = palette.MARKUP_RAMP


@dataclass
class Drawing:
    on_globe: bool
    dots: list[Dot] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    legend: list[Symbol] = field(default_factory=list)
    ramp: Ramp | None = None
    roads: str | None = None  # the road map whose streets lie underneath, named as in a scenario
    areas: list[Area] = field(default_factory=list)
    focus: list[Point] = field(default_factory=list)  # what to frame, if not everything
    in_miles: bool = False


def empty_drawing(scenario: Scenario) -> Drawing:
    return Drawing(
        on_globe=scenario.coordinates == "latlon", roads=scenario.roads, in_miles=scenario.distance_unit == "mi"
    )


def point_of(scenario: Scenario, place: Place) -> Point:
    east, north = scenario.axes
    return getattr(place, north), getattr(place, east)


def tooltip_of(place: Place, text: str) -> str:
    """With a last line that says so if only its town, postcode or street is known."""
    details = dict(place.details)
    return f"{text}\n{details[PLACED_AT]}" if is_rough(details) else text
