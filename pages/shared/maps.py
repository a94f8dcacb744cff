"""Maps on a page. A map keeps its zoom for as long as its key stays the same."""

from typing import Any, Literal, NamedTuple

import streamlit as st
from streamlit_folium import st_folium

from priceroute.figures.drawing import Drawing, Point
from priceroute.figures.map import base_map, layer

_GROUND = "../../ground"  # ground.py's route, seen from the frame of a component


class Gesture(NamedTuple):
    """A click on empty ground, a click on a dot or pin that has a key, or the end of a pin's drag."""

    kind: Literal["click", "select", "drag"]
    key: str | None
    point: Point


def show_map(drawing: Drawing, key: str, height: int = 420) -> None:
    _show(drawing, key, height, returned=[])


def clickable_map(drawing: Drawing, key: str, height: int = 420) -> Gesture | None:
    """Show a map and return what the user did on it, once."""
    click = _show(drawing, key, height, returned=["last_clicked"]).get("last_clicked")
    seen = f"{key}.seen"
    if not click or click == st.session_state.get(seen):
        return None
    st.session_state[seen] = click
    east = click["lng"] if not drawing.on_globe or abs(click["lng"]) <= 180 else (click["lng"] + 180) % 360 - 180
    return Gesture(click.get("kind", "click"), click.get("key"), (click["lat"], east))


def _show(drawing: Drawing, key: str, height: int, returned: list[str]) -> dict[str, Any]:
    state = st_folium(
        base_map(drawing.on_globe),
        key=key,
        height=height,
        width=None,
        feature_group_to_add=layer(drawing, _GROUND),
        returned_objects=returned,
    )
    if drawing.roads:
        from priceroute.ground.sources import street_shapes

        street_shapes(drawing.roads)  # a large extract takes minutes, and a report will want it even where tiles work
    return state or {}
