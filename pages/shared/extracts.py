"""The workspace's OpenStreetMap extract, and the boxes for giving one."""

import logging
import os
import secrets
from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.shared.session import on_own_machine, workspace
from pages.shared.text import plain
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario
from priceroute.roads.extracts import (
    MAX_EXTRACT_BYTES,
    Extract,
    all_extracts,
    extract_for,
    find_extract,
    keep_extract,
    keep_extract_at,
)
from priceroute.roads.networks import remove_extract

_TOPIC = "extracts"  # the keys of those that this workspace has used, the chosen one first
_MOST_UPLOADED_MB = 500
_GROWTH = 5  # on disk, with the prepared roads, the streets to draw and the addresses
_WHERE = (
    "Download your region as an **.osm.pbf** file from [Geofabrik](https://download.geofabrik.de), or draw your own "
    "area at [BBBike](https://extract.bbbike.org). Both are free. The smallest that covers all your places is best."
)


def current_extract() -> Extract | None:
    """The one last chosen in this workspace, or else the scenario's, or else the host's."""
    return next(iter(_known()), None)


def streets_for(scenario: Scenario) -> str | None:
    """For `Drawing.roads`, where the streets help even before they are measured."""
    extract = (extract_for(scenario) or current_extract()) if scenario.coordinates == "latlon" else None
    return extract.key if extract else None


def ask_for_extract(key: str) -> Extract | None:
    """Boxes to choose or give an extract. Returns `current_extract()`."""
    turn, problem = st.session_state.get(f"{key}.turn", ("first", None))  # a new turn empties the boxes
    known = _known(owners=on_own_machine())
    chosen = current_extract()
    if known:
        names = {extract.key: extract.name for extract in known}
        box = f"{key}.chosen.{chosen and chosen.digest}"
        st.selectbox(
            "Map",
            list(names),
            index=0 if chosen else None,
            format_func=names.__getitem__,
            placeholder="Choose one that you gave before",
            key=box,
            on_change=lambda: _choose(st.session_state[box]),
        )
    with st.expander("Another map") if chosen else st.container():
        st.markdown(_WHERE)
        label, box = "OpenStreetMap extract", f"{key}.file.{turn}"
        if upload := st.file_uploader(label, type=["pbf", "osm"], key=box, max_upload_size=_MOST_UPLOADED_MB):
            _take(key, lambda: _keep_upload(upload))
        hint = f"For a file too large to upload, up to {MAX_EXTRACT_BYTES // 2**30} GB."
        if on_own_machine() and (
            path := st.text_input("Or its path on this computer", placeholder=hint, key=f"{key}.path.{turn}")
        ):
            _take(key, lambda: keep_extract_at(path.strip().strip('"')))
        if problem:
            st.error(plain(problem))
        if chosen and (on_own_machine() or chosen.path.is_relative_to(workspace().folder)):
            hint = "Frees its disk space. Scenarios keep their distances, and your own file is not touched."
            st.button(
                f"Remove {plain(chosen.name)}", help=hint, key=f"{key}.remove", on_click=remove_extract, args=(chosen,)
            )
    return chosen


def _keep_upload(upload: Any) -> Extract:
    if on_own_machine():
        return keep_extract(upload.name, upload)
    workspace().require_room(_GROWTH * upload.size)
    return keep_extract(upload.name, upload, workspace().folder)


def _take(key: str, keep: Callable[[], Extract]) -> None:
    """The boxes are emptied either way, or a large file would be read again at every click."""
    problem = None
    try:
        with st.spinner("Checking the map…"):
            _choose(keep().key)
    except InputError as error:
        problem = str(error)
    st.session_state[f"{key}.turn"] = secrets.token_hex(4), problem
    st.rerun()


def _choose(key: str | None) -> None:
    if key:
        workspace().jot(_TOPIC, list(dict.fromkeys([key, *_used()])))


def _used() -> list[str]:
    return workspace().jotted(_TOPIC, list[str]) or []


def _known(*, owners: bool = False) -> list[Extract]:
    hosts = _hosts_extract(path) if (path := os.environ.get("PRICEROUTE_MAP")) else None
    keys = _used()
    found = [*map(find_extract, keys), extract_for(workspace().scenario), find_extract(hosts)]
    distinct: dict[str, Extract] = {}
    for extract in filter(None, [*found, *(all_extracts() if owners else ())]):
        distinct.setdefault(extract.digest, extract)
    return list(distinct.values())


@st.cache_resource(show_spinner="Checking this server's map…")
def _hosts_extract(path: str) -> str | None:
    try:
        return keep_extract_at(path).key
    except InputError as error:  # for the host's eyes, as it names a path
        logging.getLogger(__name__).error("PRICEROUTE_MAP: %s", error)
        return None
