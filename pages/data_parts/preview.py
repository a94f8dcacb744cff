"""A sound import, as it will be if the user accepts it, with the set-up form for what the files left open."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import streamlit as st

from pages.data_parts.setup_form import SetupForm
from pages.data_parts.widgets import describe, show_cautions, show_title
from pages.shared.maps import show_map
from pages.shared.text import plain
from priceroute.editing import setup
from priceroute.editing.starter import with_made_up_depots
from priceroute.editing.work import Work, zoned_as_before
from priceroute.figures.places_drawing import draw_places
from priceroute.files.reading.assemble.cautions import find_cautions, swap_lat_lon
from priceroute.files.reading.draft import Draft
from priceroute.model.assumptions import assume, assumptions
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario

# The form's answers, each a function and its further arguments. They outlast a new reading of the same files.
Answers = dict[str, tuple[Any, ...]]

_USUAL_DETOUR = 1.3
_BASICS = {"w", "capacity", "cost_per_distance", "depots.fixed_cost", "depots.open_today"}


class Preview:
    def __init__(self, draft: Draft, work: Work, answers: Answers, looked_up_in: str | None) -> None:
        """`looked_up_in` is the key of the extract in which addresses were found."""
        assert draft.scenario
        roles, self._base, self._answers = {table.role for table in draft.tables}, work.scenario, answers
        self._keeps_settings, self._looked_up_in = draft.keeps_settings, looked_up_in
        self._made_up = tuple(table for table in work.made_up if draft.keeps_settings and table not in roles)
        self._needs_depots = bool(draft.scenario.customers) and ("depots" in draft.assumed or not draft.scenario.depots)
        # What was assumed for other customers is worked out again.
        self._settles = "customers" in roles if draft.keeps_settings else bool(draft.assumed)
        read = zoned_as_before(work.scenario, draft.scenario) if draft.keeps_settings else draft.scenario
        read = assume(read, draft.assumed)
        if "detour_factor" in draft.assumed and read.detour_factor == 1 and not draft.keeps_settings:
            read = read.replace(detour_factor=_USUAL_DETOUR)
        self._lacks_basics = not read.has_today or bool(_BASICS & {*read.assumed} or setup.still_needed(read))
        self._take(read)
        self.asks = bool(assumed := assumptions(self.scenario))
        # It stays as it is while the form is filled in, or the form would be drawn anew.
        named = (
            "how demand follows price"
            if own.mark.startswith("curve")
            else own.label.lower() + f" ({own.value})" * (own.mark == "detour_factor")
            for own in assumed
        )
        self._assumed = f"**Assumed**&ensp;{plain(', '.join(dict.fromkeys(named)))}"

    def show_title(self, key: str, accept: Callable[[Work], None]) -> None:
        scenario = self.scenario
        with st.container(horizontal=True, vertical_alignment="center"):
            show_title(f"**Ready: {describe(scenario)}**", self._origin())
            is_blocked = bool(setup.still_needed(scenario))
            if st.button("Use this data", type="primary", icon=":material/check:", disabled=is_blocked):
                accept(Work(scenario, made_up=self._made_up))
                st.switch_page("pages/plan.py" if self.asks else "pages/data.py")
        # Sites chosen among swapped customers would hide the swap.
        cautions = self._swapped + [caution for caution in find_cautions(scenario) if caution.kind != "swapped"]
        with st.container():
            show_cautions(cautions, key, swap=lambda: self._take(swap_lat_lon(self._read)))

    def show_rest(self, key: str) -> None:
        """What is assumed, and the map."""
        scenario = self.scenario
        if self.asks:
            with st.expander(self._assumed, expanded=self._lacks_basics):
                SetupForm(scenario, f"{key}.setup", self._answer).show()
        drawing = draw_places(scenario)
        drawing.roads = drawing.roads or self._looked_up_in
        show_map(drawing, "data.preview", height=300)

    def _origin(self) -> str:
        if self._keeps_settings:
            return f"It keeps the demand curves, rules for prices, hours and vehicles of {plain(self._base.name)}."
        sites = " It has no depots, so these sites are made up: import yours too." if self._needs_depots else ""
        return f"{plain(self.scenario.name)} takes the place of the current scenario, which is not lost.{sites}"

    def _take(self, read: Scenario) -> None:
        self._read = read
        self._swapped = [caution for caution in find_cautions(read) if caution.kind == "swapped"]
        scenario = with_made_up_depots(read) if self._needs_depots else read
        self.scenario = setup.settle(scenario) if self._settles else scenario
        for change, *arguments in self._answers.values():
            with suppress(InputError, KeyError):  # it was about a column or a type that is now read otherwise
                self.scenario = change(self.scenario, *arguments)

    def _answer(self, what: str, change: Callable[..., Scenario], *arguments: Any) -> None:
        self.scenario = change(self.scenario, *arguments)
        self._answers.pop(what, None)
        self._answers[what] = (change, *arguments)
