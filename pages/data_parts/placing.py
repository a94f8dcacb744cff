"""The part of an import that turns addresses into positions: where to look, and the doubts to settle on the map."""

import os
from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from pages.data_parts.address_sources import ask_for_postcodes, follow_indexing, postal_files, ready_extract
from pages.data_parts.widgets import bound, show_title
from pages.shared.extracts import ask_for_extract
from pages.shared.maps import clickable_map
from pages.shared.session import on_own_machine
from pages.shared.text import plain
from priceroute.addresses.countries import country_names
from priceroute.addresses.drawing import draw_lookups
from priceroute.addresses.finder import Finder
from priceroute.addresses.matches import Candidate
from priceroute.addresses.placing import (
    Lookup,
    Placing,
    credits_for,
    describe_exactness,
    in_state,
    row_count,
    worth_asking,
)
from priceroute.addresses.server import AddressServer
from priceroute.model.errors import InputError
from priceroute.model.numbers import count

_STATES = {"doubtful": "To confirm", "unmatched": "Not found", "left out": "Left out", "placed": "Placed"}
_WIDTHS = {"Row": 100, "Name": 105, "Address": 205, "Match": 145, "Found": 220, "Within km": 80}
_MOST_CHOICES = 2000  # in the box of rows, those that wait coming first


def follow_settings(placing: Placing, key: str) -> bool:
    """Looks in the workspace's map and postal files, and the chosen country. Returns whether any is new."""
    finder, extract, files = placing.finder, ready_extract(), postal_files()
    country = st.session_state.get(f"{key}.country", finder.country)
    if is_new := (extract, country, files) != (finder.extract, finder.country, finder.postal_files):
        placing.look_with(Finder(extract, country, files))
    return is_new


def show_placing(placing: Placing, lookups: list[Lookup], key: str, changed: Callable[[], None]) -> None:
    """`changed` has the files read again."""
    review = _Review(placing, lookups, key, changed)
    with st.container(border=True, key="placing"):
        with st.container():
            if follow_indexing(placing.finder.extract):
                return
        with st.container(horizontal=True, vertical_alignment="center"):
            review.show_summary()
            is_open = bool(review.waiting) or st.toggle("Check them", key=f"{key}.check")
        if is_open:
            review.show_sources()
            review.show_map()
            review.show_list()
        if credits := credits_for(lookups):
            st.caption(f"Positions: {credits}.")


class _Review:
    def __init__(self, placing: Placing, lookups: list[Lookup], key: str, changed: Callable[[], None]) -> None:
        self._placing, self._key, self._changed = placing, key, changed
        self._lookups = [lookup for state in _STATES for lookup in lookups if lookup.state == state]
        self.waiting = in_state(self._lookups, "doubtful", "unmatched")

    def show_summary(self) -> None:
        rows = {state: row_count(own for own in self._lookups if own.state == state) for state in _STATES}
        title = f"**Addresses: {rows.pop('placed'):,} of {row_count(self._lookups):,} placed**"
        for state, number in rows.items():
            colour = "gray" if state == "left out" else "orange"
            title += f" · :{colour}[{number:,} {_STATES[state].lower()}]" if number else ""
        show_title(title, describe_exactness(self._lookups) or "Nothing is imported until each is placed or left out.")
        if self._placing.steps:
            st.button("Take back my last choice", icon=":material/undo:", type="tertiary", on_click=self._undo)

    def show_sources(self) -> None:
        extract = self._placing.finder.extract
        has_postcodes = any(own.address.postcode and not own.address.street for own in self.waiting)
        needs_map = not extract and any(own.address.street for own in self.waiting)
        title = f"Where to look: {plain(extract.name)}, and the world's towns" if extract else "Where to look"
        with st.expander(title, expanded=needs_map or has_postcodes):
            names = country_names()
            st.selectbox(
                "Country of rows that name none",
                codes := sorted(names, key=names.__getitem__),
                codes.index(country) if (country := self._placing.finder.country) else None,
                names.__getitem__,
                key=f"{self._key}.country",
                placeholder="Judge by the other rows",
            )
            if has_postcodes:
                ask_for_postcodes(country, partial(st.session_state.__setitem__, f"{self._key}.country"))
            if not extract:
                st.markdown("**Streets are found in a map of your region.** It gives road distances too.")
            ask_for_extract("data.addresses.map")
            self._offer_server()

    def show_map(self) -> None:
        chosen = st.session_state.get(f"{self._key}.selected")
        selected = next((lookup for lookup in self._lookups if lookup.key == chosen), self._lookups[0])
        left, right = st.columns([3, 2], gap="small")
        with right:
            self._show_candidates(selected)
        with left, st.container(key="placing_map"):
            gesture = clickable_map(draw_lookups(self._lookups, selected, self._placing.roads), "data.placing", 380)
        if gesture:
            pins = {str(index): spot for index, spot in enumerate(selected.match.candidates)}
            if spot := pins.get(gesture.key) if gesture.key else Candidate(gesture.point, "hand"):
                self._choose([(selected, spot)])
                st.rerun()
        with st.container(horizontal=True):
            if doubtful := in_state(self._lookups, "doubtful"):
                label = f"Take each first candidate ({row_count(doubtful):,})"
                st.button(label, on_click=self._choose, args=([(own, own.match.candidates[0]) for own in doubtful],))
            for state in ("doubtful", "unmatched"):
                if rest := in_state(self._lookups, state):
                    label = f"Leave out those {_STATES[state].lower()} ({row_count(rest):,})"
                    st.button(label, on_click=self._choose, args=([(own, None) for own in rest],))

    def show_list(self) -> None:
        def cells(lookup: Lookup) -> dict[str, object]:
            spot = lookup.spot
            return {
                "Row": f"{lookup.role.capitalize()} {', '.join(map(str, lookup.rows[:5]))}",
                "Name": lookup.name,
                "Address": lookup.address.text,
                "Match": spot.grade if spot else _STATES[lookup.state],
                "Found": spot.label if spot else lookup.match.doubt,
                "Within km": round(spot.reach, 1) if spot else None,
            }

        columns = {name: st.column_config.Column(width=width) for name, width in _WIDTHS.items()}
        rows = pd.DataFrame(map(cells, self._lookups))
        st.dataframe(rows, hide_index=True, height=min(35 * len(rows) + 38, 283), column_config=columns, placeholder="")

    def _show_candidates(self, selected: Lookup) -> None:
        titles = {own.key: f"{_STATES[own.state]} · {own.title}" for own in [*self._lookups[:_MOST_CHOICES], selected]}
        choice = bound(f"{self._key}.row", selected.key, self._select)
        st.selectbox("Row", list(titles), format_func=titles.__getitem__, label_visibility="collapsed", **choice)
        st.markdown(f"**{plain(selected.title)}**  \n{plain(selected.match.doubt)}")
        with st.container(gap="xsmall"):
            for number, spot in enumerate(selected.match.candidates, 1):
                st.button(
                    f"**{number}** · {plain(spot.label)} :gray[· {spot.grade.lower()}]",
                    key=f"{self._key}.{selected.key}.{number}",
                    icon=":material/check:" if spot == selected.spot else None,
                    width="stretch",
                    on_click=self._choose,
                    args=([(selected, spot)],),
                )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"{'Or click' if selected.match.candidates else 'Click'} the right spot on the map.")
            leaving = ([(selected, None)],)
            st.button(
                "Leave it out", type="tertiary", on_click=self._choose, args=leaving, disabled=selected.is_left_out
            )

    def _offer_server(self) -> None:
        hosts = os.environ.get("PRICEROUTE_GEOCODER", "")
        if not (hosts or on_own_machine()) or not (addresses := worth_asking(self._lookups)):
            return
        if not st.toggle("Ask an address server", key=f"{self._key}.asks"):
            return
        url = (
            st.text_input("Address of a Nominatim server", hosts, key=f"{self._key}.url") if on_own_machine() else hosts
        )
        st.caption(
            f"The addresses that are not placed exactly ({len(addresses):,}) leave this computer, one a second, "
            "without names or figures. Keep to the server's usage policy: OpenStreetMap's own forbids personal data "
            "and bulk use."
        )
        try:
            server = AddressServer(url, self._placing.finder.country) if url else None
            if server and st.button(f"Send them to {plain(server.host)}", icon=":material/send:"):
                st.button("Stop", key=f"{self._key}.stop")  # any click ends this run of the page
                progress = st.progress(0.0)
                for done, (address, match) in enumerate(server.search(addresses), 1):
                    self._placing.from_server[address] = match
                    self._changed()
                    progress.progress(done / len(addresses), f"{count(done, 'answer')} of {len(addresses):,}")
                st.rerun()
        except InputError as error:
            st.error(plain(str(error)))

    def _undo(self) -> None:
        self._select(self._placing.undo())
        self._changed()

    def _select(self, key: str | None) -> None:
        st.session_state[f"{self._key}.selected"] = key

    def _choose(self, choices: list[tuple[Lookup, Candidate | None]]) -> None:
        """The next row that waits comes up by itself."""
        self._placing.choose(choices)
        self._select(None if self.waiting else choices[0][0].key)
        self._changed()
