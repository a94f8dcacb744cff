"""Drawings as folium maps that need no internet.

A drawing travels as one block of data, which `map.js` draws. That is many times faster than a folium object for each
place, and users' text passes through no template.
"""

import base64
import json
from functools import cache
from importlib.resources import files
from typing import Any

import folium
import numpy as np
from branca.element import Element, MacroElement
from jinja2 import Template

from priceroute.figures.drawing import Drawing, Line

_LEAFLET, _OWN = "js_lib_leaflet", "priceroute.figures"
_SCRIPTS = {_LEAFLET: ("static/js_lib_leaflet/leaflet.js",), _OWN: ("map.js", "labels.js", "ground.js")}
_STYLES = {_LEAFLET: ("static/js_lib_leaflet/leaflet.css",), _OWN: ("map.css",)}


def whole_map(drawing: Drawing) -> folium.Map:
    """A map that stands alone and asks nobody for its background; `.get_root().render()` gives its HTML."""
    tiles = {}
    if drawing.on_globe:
        from priceroute.ground.delivery import tiles_for_file  # a page's first plan need not wait for its libraries

        driven = [point for line in drawing.lines for point in line.points]
        places = [*(dot.point for dot in drawing.dots), *(pin.point for pin in drawing.pins)]
        tiles = tiles_for_file(places + driven, drawing.roads)
    whole = base_map(drawing.on_globe)
    whole.add_child(layer(drawing, tiles))
    return whole


def base_map(on_globe: bool) -> folium.Map:
    """The same for every drawing, so that a page can swap the layer and keep the view."""
    options = {"location": (0, 0), "zoom_start": 2, "tiles": None, "zoomSnap": 0, "zoomDelta": 0.75}
    if on_globe:
        base = folium.Map(maxZoom=19, **options)  # type: ignore[arg-type]
    else:
        base = folium.Map(crs="Simple", minZoom=-50, maxZoom=50, attributionControl=False, **options)  # type: ignore[arg-type]
    base.default_js = [(package, _inline(package, names, "javascript")) for package, names in _SCRIPTS.items()]
    base.default_css = [(f"{package}.css", _inline(package, names, "css")) for package, names in _STYLES.items()]
    return base


def layer(drawing: Drawing, ground: str | dict[str, Any]) -> folium.FeatureGroup:
    """`ground` is the address of the background's tiles, or the tiles themselves."""
    group = folium.FeatureGroup()
    group.add_child(_Draw(vars(drawing) | {"lines": list(map(_packed, drawing.lines)), "ground": ground}))
    return group


def _packed(line: Line) -> tuple[Any, ...]:
    """Roads have many bends, and whole steps from one to the next take a third of the room."""
    if not line.stops:
        return line
    units = (np.array(line.points) * 1e5).round().astype(int)
    return np.diff(units, axis=0, prepend=[[0, 0]]).ravel().tolist(), *line[1:]


class _Draw(MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}"
        'drawWhenAdded({{ this._parent.get_name() }}, JSON.parse(atob("{{ this.data }}")));'
        "{% endmacro %}"
    )

    def __init__(self, content: dict[str, Any]) -> None:
        super().__init__()
        self.data = base64.b64encode(json.dumps(content, separators=(",", ":")).encode()).decode()

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        """Branca would parse the finished script as a template once more, which is slow for a large drawing."""
        script = Element("{{ this.text }}")
        script.text = self._template.module.__dict__["script"](self, kwargs)  # type: ignore[attr-defined]
        self.get_root().script.add_child(script, name=self.get_name())  # type: ignore[attr-defined]


@cache
def _inline(package: str, names: tuple[str, ...], kind: str) -> str:
    content = b"\n".join(files(package).joinpath(name).read_bytes() for name in names)
    return f"data:text/{kind};charset=utf-8;base64,{base64.b64encode(content).decode()}"
