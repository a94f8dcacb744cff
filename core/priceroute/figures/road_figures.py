"""The places that do not lie by a connected road, on a map."""

from collections.abc import Sequence

from priceroute.figures import palette
from priceroute.figures.drawing import Drawing, Line, Pin, Symbol, point_of
from priceroute.figures.places_drawing import draw_places
from priceroute.model.scenario import Scenario
from priceroute.roads.troubles import TITLES, Kind, Trouble

_COLOURS: dict[Kind, str] = {"outside": palette.SERIES[2], "cut off": palette.LOSS, "far": palette.TOTAL}
_MOST_LABELS = 12


def draw_troubles(scenario: Scenario, troubles: Sequence[Trouble]) -> Drawing:
    """Over all the places. A dashed line leads from a far one to the point that it is measured from."""
    drawing = draw_places(scenario)
    for number, trouble in enumerate(troubles):
        point, colour, name = point_of(scenario, trouble.place), _COLOURS[trouble.kind], trouble.place.label
        tooltip = f"{name}\n{TITLES[trouble.kind]}\n{trouble.gap} to the road"
        drawing.pins.append(Pin(point, tooltip, colour, name if number < _MOST_LABELS else "", shape="circle"))
        if trouble.kind == "far":
            drawing.lines.append(Line([point, trouble.road], tooltip, colour, dashed=True))
    kinds = dict.fromkeys(trouble.kind for trouble in troubles)
    drawing.legend += [Symbol("circle", TITLES[kind], _COLOURS[kind]) for kind in kinds]
    return drawing
