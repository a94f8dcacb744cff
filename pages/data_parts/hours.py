"""The boxes that time the routes, for the set-up form and the table of vehicles."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.data_parts.widgets import bound
from pages.shared.text import plain
from priceroute.editing import hours, setup
from priceroute.model.numbers import distance_unit
from priceroute.model.scenario import Scenario
from priceroute.model.settings import SETTINGS

# Takes what is changed, a function that changes a scenario, and that function's further arguments.
Answer = Callable[..., None]


def show_hours(scenario: Scenario, key: str, answer: Answer, *, of_vehicles: bool) -> None:
    """`of_vehicles` adds the shift and its cost, where all kinds of vehicle have the same."""

    def box(room: Any, name: str, label: str, value: float | None, *edit: Any, **options: Any) -> None:
        setting = SETTINGS[name].key
        options.setdefault(
            "placeholder", f"Assumed: {value:g}" if value and name in scenario.assumed else setting.empty
        )
        shown = None if value is None or name in scenario.assumed else float(value)
        tie = bound(f"{key}.{name}", shown, lambda new: answer(setting.label.lower(), *edit, new))
        room.number_input(label, value=None, step=1.0, format="%g", help=setting.help, **options, **tie)

    speed, stop, *rooms = st.columns(4)
    label = f"Average speed ({plain(distance_unit(scenario))} an hour)"
    if scenario.duration_matrix:
        speed.text_input(label, "From the driving times", disabled=True, key=f"{key}.timed")
    else:
        box(speed, "speed", label, scenario.speed, hours.give_speed)
    waits = {"disabled": True, "placeholder": "Needs the speed"} if not scenario.has_times else {}
    own = "service_minutes"
    box(stop, own, "Minutes at each stop", scenario.service_minutes, setup.give_setting, own, **waits)
    labels = {"max_route_minutes": "Longest shift (minutes)", "cost_per_hour": "What an hour costs"}
    for room, (name, label) in zip(rooms, labels.items(), strict=True) if of_vehicles else ():
        if len(values := {getattr(fleet, name) for fleet in scenario.fleets}) == 1:
            box(room, name, label, values.pop(), hours.give_every_kind, name, **waits)
        else:
            room.text_input(label, "Each kind has its own", disabled=True, key=f"{key}.{name}.own")
