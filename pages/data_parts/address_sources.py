"""Where an import looks for addresses: the map, once its addresses are read, and the lists of postcodes."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from pages.shared.extracts import current_extract
from pages.shared.jobs import drop_job, find_job, follow, start_job, waiting_for
from pages.shared.session import on_own_machine, workspace
from pages.shared.text import plain
from priceroute.addresses.countries import country_names
from priceroute.addresses.gazetteer import address_index, index_addresses
from priceroute.addresses.postal_files import (
    MOST_MB,
    SOURCE,
    fetch_postal_file,
    keep_postal_file,
    kept_files,
    postal_folder,
)
from priceroute.model.errors import InputError
from priceroute.roads.extracts import Extract
from priceroute.workers import Job

LARGEST_AT_ONCE = 4 * 2**20  # bytes of a map whose addresses are read within a few seconds
_JOB, _PROBLEM = "addresses.job", "addresses.problem"
_GROWTH = 10  # of a packed postal file, unpacked and indexed


def ready_extract() -> Extract | None:
    """The workspace's map, unless its addresses have yet to be read by a job."""
    extract = current_extract()
    is_ready = extract and (extract.path.stat().st_size <= LARGEST_AT_ONCE or address_index(extract).is_built)
    return extract if is_ready else None


def follow_indexing(in_use: Extract | None) -> bool:
    """Reads the addresses of the workspace's map, if that is not the one in use. Says whether that is under way."""
    if (extract := current_extract()) in (None, in_use):
        drop_job(_JOB)
        return False
    job = find_job(_JOB)
    if job is None or job.call.args != (extract,):
        job = start_job(_JOB, index_addresses, extract, needs=(), latest_only=True)
    if job.done and (job.error or job.stopped_at is not None):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(job.error or "Stopped, so the map is not looked in."))
            st.button("Read the map's addresses", on_click=drop_job, args=(_JOB,))
        return False
    follow(job, partial(_show_progress, job))
    return True


def postal_files() -> tuple[Path, ...]:
    """A visitor has the host's too."""
    return (*kept_files(postal_folder()), *kept_files(postal_folder(workspace().folder)))


def ask_for_postcodes(country: str | None, choose_country: Callable[[str], None]) -> None:
    """A file that is given tells the country too."""

    def take(keep: Callable[[], Path | None]) -> None:
        try:
            if file := keep():
                choose_country(country or file.parent.name)
        except InputError as error:
            st.session_state[_PROBLEM] = str(error)

    have = ["US", *(file.parent.name for file in postal_files())]
    names = ", ".join(dict.fromkeys(country_names().get(code, code) for code in have))
    label, key = f"Postcodes are known for: {names}. Add a country's file from [GeoNames]({SOURCE})", "addresses.postal"
    upload = partial(take, partial(_keep_upload, key))
    st.file_uploader(label, type=["zip", "txt"], key=key, max_upload_size=MOST_MB, on_change=upload)
    if country and country not in have and on_own_machine():
        label, fetch = f"Fetch the postcodes of {country_names()[country]}", partial(fetch_postal_file, country)
        st.button(
            label, icon=":material/download:", help="GeoNames learns only the country.", on_click=take, args=(fetch,)
        )
    if problem := st.session_state.pop(_PROBLEM, None):
        st.error(plain(problem))


def _keep_upload(key: str) -> Path | None:
    if not (upload := st.session_state[key]):
        return None
    if on_own_machine():
        return keep_postal_file(upload.name, upload, postal_folder())
    workspace().require_room(_GROWTH * upload.size)
    return keep_postal_file(upload.name, upload, postal_folder(workspace().folder))


def _show_progress(job: Job) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        doing = f"{plain(job.latest.doing)}. This is done once, and may take minutes." if job.latest else "Starting…"
        st.markdown(waiting_for(job) if job.state == "queued" else doing)
        st.button("Stop", icon=":material/stop:", on_click=job.stop, key="addresses.stop")
