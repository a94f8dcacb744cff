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
from branca.element import Element, MacroElement
from jinja2 import Template

from priceroute.figures.drawing import Drawing

_LEAFLET = ("js_lib_leaflet", "static/js_lib_leaflet/leaflet")
_OWN = ("priceroute.figures", "map")


def whole_map(drawing: Drawing) -> folium.Map:
    """A map that stands alone; `.get_root().render()` gives its HTML."""
    whole = base_map(drawing.on_globe)
    whole.add_child(layer(drawing))
    return whole


def base_map(on_globe: bool) -> folium.Map:
    """The same for every drawing, so that a page can swap the layer and keep the view."""
    options = {"location": (0, 0), "zoom_start": 2, "tiles": None, "zoomSnap": 0, "zoomDelta": 0.75}
    if on_globe:
        base = folium.Map(maxZoom=19, **options)  # type: ignore[arg-type]
        folium.TileLayer("OpenStreetMap").add_to(base)
    else:
        base = folium.Map(crs="Simple", minZoom=-50, maxZoom=50, attributionControl=False, **options)  # type: ignore[arg-type]
    base.default_js = [(source[0], _inline(source, "js", "javascript")) for source in (_LEAFLET, _OWN)]
    base.default_css = [(f"{source[0]}.css", _inline(source, "css", "css")) for source in (_LEAFLET, _OWN)]
    return base


def layer(drawing: Drawing) -> folium.FeatureGroup:
    group = folium.FeatureGroup()
    group.add_child(_Draw(drawing))
    return group


class _Draw(MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}"
        'drawWhenAdded({{ this._parent.get_name() }}, JSON.parse(atob("{{ this.data }}")));'
        "{% endmacro %}"
    )

    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self.data = base64.b64encode(json.dumps(vars(drawing), separators=(",", ":")).encode()).decode()

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        """Branca would parse the finished script as a template once more, which is slow for a large drawing."""
        script = Element("{{ this.text }}")
        script.text = self._template.module.__dict__["script"](self, kwargs)  # type: ignore[attr-defined]
        self.get_root().script.add_child(script, name=self.get_name())  # type: ignore[attr-defined]


@cache
def _inline(source: tuple[str, str], suffix: str, kind: str) -> str:
    package, stem = source
    content = files(package).joinpath(f"{stem}.{suffix}").read_bytes()
    return f"data:text/{kind};base64,{base64.b64encode(content).decode()}"
