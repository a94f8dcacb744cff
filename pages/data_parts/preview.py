"""A sound import, as it will be if the user accepts it."""

from collections.abc import Callable, Sequence
from pathlib import PurePath

import pandas as pd
import streamlit as st

from pages.data_parts.widgets import bound, describe, show_cautions, show_title
from pages.shared.maps import show_map
from pages.shared.text import plain
from priceroute.editing.starter import Adjustment, fit_settings, without_unused_segments
from priceroute.editing.work import Work
from priceroute.figures.places_drawing import draw_places
from priceroute.files.reading.cautions import find_cautions, swap_lat_lon
from priceroute.files.reading.draft import Draft, Source
from priceroute.model.scenario import Scenario


class Preview:
    def __init__(self, draft: Draft, work: Work, sources: Sequence[Source]) -> None:
        assert draft.scenario
        base, read, roles = work.scenario, draft.scenario, {table.role for table in draft.tables}
        self._base, self._fit = base, True
        self._keeps_settings = bool(roles) and (read.fleet, read.pricing.w) == (base.fleet, base.pricing.w)
        self._may_fit = self._keeps_settings and "customers" in roles
        self._made_up = tuple(table for table in work.made_up if self._keeps_settings and table not in roles)
        onto_sample = "customers" in work.made_up
        if self._may_fit and onto_sample and read.name == base.name:
            read = read.replace(name=PurePath(sources[0].name).stem)
        if self._may_fit and "segments" in self._made_up:
            read = without_unused_segments(read)
        self._take(read)

    def show(self, key: str, accept: Callable[[Work], None]) -> None:
        scenario = self._fitted if self._fit else self._read
        with st.container(horizontal=True, vertical_alignment="center"):
            show_title(f"**Ready: {describe(scenario)}**", self._origin(scenario))
            work = Work(scenario, made_up=self._made_up)
            st.button("Use this data", type="primary", icon=":material/check:", on_click=accept, args=(work,))
        # Sites chosen among swapped customers would hide the swap.
        cautions = self._swapped + [caution for caution in find_cautions(scenario) if caution.kind != "swapped"]
        with st.container():
            show_cautions(cautions, key, swap=lambda: self._take(swap_lat_lon(self._read)))
            if self._adjustments:
                self._show_adjustments(key)
        show_map(draw_places(scenario), "data.preview", height=300)

    def _origin(self, scenario: Scenario) -> str:
        if not self._keeps_settings:
            return f"{plain(scenario.name)} takes the place of the current scenario, which is not lost."
        kept = [kind for kind in ("customers", "depots") if getattr(scenario, kind) == getattr(self._base, kind)]
        return f"With the {', '.join([*kept, 'prices'])} and fleet of {plain(self._base.name)}."

    def _take(self, read: Scenario) -> None:
        self._read = self._fitted = read
        self._adjustments: list[Adjustment] = []
        self._swapped = [caution for caution in find_cautions(read) if caution.kind == "swapped"]
        if self._may_fit:
            self._fitted, self._adjustments = fit_settings(read, own_depots="depots" not in self._made_up)

    def _show_adjustments(self, key: str) -> None:
        with st.container(border=True):
            choice = bound(f"{key}.fit", self._fit, lambda wanted: setattr(self, "_fit", wanted))
            st.checkbox(
                "**Fit the settings to this data**, or the first plan may serve few customers or none", **choice
            )
            rows = [(each.setting, each.old, each.new, each.reason) for each in self._adjustments]
            st.dataframe(pd.DataFrame(rows, columns=["Setting", "Now", "Becomes", "Why"]), hide_index=True)
            st.caption("These are only starting values. Enter your real prices and fleet on the Plan page.")
