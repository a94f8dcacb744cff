"""What the parts of the Data page have in common."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import streamlit as st

from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.editing.matrix import road_news
from priceroute.files.reading.assemble.cautions import swap_lat_lon
from priceroute.files.reading.draft import Caution
from priceroute.model.errors import InputError
from priceroute.model.numbers import count
from priceroute.model.scenario import Scenario
from priceroute.roads.networks import is_on_roads

TAB_KEY = "data.tab"


def bound(key: str, value: Any, change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that always shows `value`, and calls `change` with what the user makes of it."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def on_change() -> None:
        with told():
            change(st.session_state[key])

    return {"key": key, "on_change": on_change}


@contextmanager
def told() -> Iterator[None]:
    """Bad input becomes a notice. For callbacks, which cannot draw in place."""
    try:
        yield
    except InputError as error:
        workspace().notices.append(f"Nothing was changed. {error}")


def edit(label: str, change: Callable[..., Scenario], *args: Any, **kwargs: Any) -> None:
    """Make `change(scenario, ...)` one undoable step."""
    current = workspace()
    with told():
        before = current.scenario
        current.update(change(before, *args, **kwargs), label)
        current.notices += road_news(before, current.scenario)


def go_to(tab: str) -> None:
    """For callbacks."""
    st.session_state[TAB_KEY] = tab


def describe(scenario: Scenario) -> str:
    parts = [count(len(scenario.customers), "customer"), count(len(scenario.depots), "depot")]
    parts += [count(len(scenario.pricing.segments), "segment")] if scenario.pricing.segments else []
    parts += ["real roads" if is_on_roads(scenario) else "a distance matrix"] if scenario.distance_matrix else []
    return " · ".join(parts)


def choose_mode(label: str, modes: Mapping[str, tuple[str, str]]) -> str:
    """A row of buttons, of which one is down. Each mode has a button's text, and a hint that shows beside the row."""
    with st.container(horizontal=True, vertical_alignment="center"):
        mode = st.segmented_control(
            label,
            list(modes),
            default=next(iter(modes)),
            required=True,
            format_func=lambda mode: modes[mode][0],
            key=f"data.{label}",
            label_visibility="collapsed",
        )
        st.caption(modes[mode][1])
    return mode


def show_title(title: str, detail: str) -> None:
    """Two lines of Markdown that take up the free width of a row of buttons."""
    with st.container(gap=None):
        st.markdown(title)
        st.caption(detail)


def bullets(lines: Sequence[str]) -> str:
    return "\n".join(f"- {plain(line)}" for line in lines)


def show_cautions(cautions: Sequence[Caution], key: str, swap: Callable[[], None] | None = None) -> None:
    """Without `swap`, the button swaps the places of the current scenario."""
    for caution in cautions:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(plain(caution.message), icon=":material/warning:")
            if caution.kind == "swapped":
                on_click = swap or (lambda: edit("Swap latitude and longitude", swap_lat_lon))
                st.button("Swap them", key=f"{key}.swap", icon=":material/swap_horiz:", on_click=on_click)
