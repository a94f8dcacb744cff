"""The Import tab: files or pasted cells in, and the questions on how to read them."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pages.data_parts.pending import PendingImport, pending_of, set_pending
from pages.data_parts.placing import follow_settings, show_placing
from pages.data_parts.understood import show_lapsed, show_sales, show_understood
from pages.data_parts.widgets import bound, bullets, show_cautions
from pages.shared.session import NEXT_TAB_KEY, workspace
from pages.shared.text import plain
from priceroute.editing.work import Work
from priceroute.files import limits
from priceroute.files.reading.assemble.defaults import DEFAULTS_USED
from priceroute.files.reading.draft import OF_READING, Question, Source, TableView
from priceroute.files.reading.extract.looking_up import DOUBTFUL, UNMATCHED
from priceroute.files.reading.recognise.address_columns import ADDRESS_LABELS
from priceroute.files.reading.words.columns import LABELS, LEDGER_LABELS
from priceroute.files.writing.templates import TEMPLATES
from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS, MAX_LEVELS
from priceroute.model.numbers import count

_STATE, _SEEN, _EARLIER = "data.import", "data.import_seen", "data.import_earlier"
_MOST_LISTED_ERRORS = 6
_FIELDS_IN_A_ROW = 6
_LABELS = LABELS | ADDRESS_LABELS
# The fields that are in sight even when no column fills them.
_USUAL = {"id", "name", "demand", "price_today", "segment", "fixed_cost", "capacity", "from", "to", "distance"}
_USUAL |= {"date", "revenue", "elasticity", "a", "b", "v", *ADDRESS_LABELS.keys() - {"region"}}
_AXES = {"lat", "lon", "x", "y"}
_GUIDE = f"""
| Table | Needs | May also have |
| --- | --- | --- |
| Sales ledger | date, account, quantity | price or value, cost, discount, product, a position |
| Customers | a position, demand | id, name, price today, type, deliveries, days, window, today's depot |
| Depots | a position | id, name, fixed cost, capacity, in use today, costs to open and close |
| Vehicles | capacity | name, how many, costs, lease, longest shift |
| Costs | a label and a figure in each row | |
| Segments | segment, and an elasticity or a, b, v | |
| Distances | a square of ids, or from, to, distance | driving time |

A position is an address, a postcode or a town; or latitude and longitude; or x and y.
Use your own headings. Customers and depots may share a table, and orders may have one of their own.
A table replaces that part of the current scenario; a scenario file or a PriceRoute workbook replaces all of it.
You see a preview first.

:gray[Up to {MAX_CUSTOMERS:,} customers, {MAX_DEPOTS} depots, {MAX_LEVELS} markup levels and a matrix of
{limits.MAX_MATRIX_PLACES:,} places. A file may be {limits.MAX_FILE_BYTES // limits.MEGABYTE} MB; a matrix, or a
ledger of up to {limits.MAX_LEDGER_LINES:,} lines, {limits.MAX_MATRIX_FILE_BYTES // limits.MEGABYTE} MB.]
"""


def show_importer(*, with_preview: bool) -> None:
    current = workspace()
    state = pending_of(current)
    if _SEEN not in st.session_state:  # after a reload, go back to where the user was
        st.session_state[_SEEN] = True
        if state and not with_preview:
            st.session_state[NEXT_TAB_KEY] = "Import"
            st.rerun()
    left, right = st.columns([1, 2.4], gap="medium")
    with left:
        sources = _ask_for_sources(state.sources if state else [])
    own: PendingImport | None = st.session_state.get(_STATE)
    if sources:
        known = (other for other in (own, state) if other and other.sources == sources)
        state = st.session_state[_STATE] = next(known, None) or PendingImport(sources)
        set_pending(current, state)
    elif st.session_state.pop(_STATE, None):
        set_pending(current, None)
    with right:
        if not sources:
            _show_guide()
        elif with_preview and state:
            _show_import(state)


def _ask_for_sources(waiting: list[Source]) -> list[Source]:
    """An uploader that is drawn anew is empty, so the files that were `waiting` are listed below it."""
    round_ = st.session_state.get("data.imports", 0)  # new keys are the only way to empty an uploader
    if f"data.files.{round_}" not in st.session_state:
        st.session_state[_EARLIER] = {source.name: source for source in waiting}
    earlier: dict[str, Source] = st.session_state.setdefault(_EARLIER, {})
    files = st.file_uploader(
        "Files: CSV, Excel, zip, Parquet, GeoJSON or a scenario",
        accept_multiple_files=True,
        key=f"data.files.{round_}",
    )
    for file in files:
        earlier.pop(file.name, None)
    for name in earlier:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(name, width="stretch")
            st.button("Remove", key=f"{_EARLIER}.{name}", type="tertiary", on_click=_forget, args=(name,))
    pasted = st.text_area(
        "Or paste cells, with their headings",
        placeholder="Name\tLatitude\tLongitude\tDemand\nCorner shop\t45.76\t4.84\t120",
        height=100,
        key=f"data.pasted.{round_}",
    )
    st.button("Read pasted cells")  # leaving the box sends its text; this gives people somewhere to click
    latest = {file.name: file for file in files}  # a mended file comes back under the same name
    if len(latest) < len(files):
        st.caption("Of files with the same name, only the last one added is read.")
    sources = [Source(name, file.getvalue()) for name, file in latest.items()]
    sources += [Source("Pasted cells", pasted)] if pasted.strip() else []
    return list((earlier | {source.name: source for source in sources}).values())


def _forget(name: str) -> None:
    st.session_state[_EARLIER].pop(name, None)


def _show_guide() -> None:
    st.markdown(_GUIDE)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Templates:")
        for name, template in TEMPLATES.items():
            icon = ":material/download:"
            st.download_button(template.label, template.write, name, template.mime, on_click="ignore", icon=icon)


def _show_import(state: PendingImport) -> None:
    if follow_settings(state.placing, state.key):
        state.read_again()
    bar = st.empty()
    with st.spinner("Reading… Addresses take longer the first time."):
        state.read(workspace(), lambda share, doing: bar.progress(min(share, 1.0), plain(doing)))
    bar.empty()
    draft, preview = state.draft, state.preview
    questions = [question for question in draft.questions if question.topic not in (DOUBTFUL, UNMATCHED)]
    settled = [question for question in questions if question.key in draft.recalled]
    with st.container():
        _show_errors(draft.errors)
        if any(question.chosen is None for question in questions):
            st.warning("This can be read in more than one way. Please choose below.", icon=":material/help:")
        if preview:
            preview.show_title(state.key, partial(_accept, state))
            show_cautions([caution for caution in draft.warnings if caution.kind in OF_READING], f"{state.key}.read")
    with st.container():
        if draft.sales:
            show_sales(draft.sales, state.key, partial(state.narrow, draft.sales.where))
        elif any(key.endswith("-date") for key in state.answers):
            st.button("Read all dates", on_click=state.widen)
    with st.container():
        for question in (question for question in questions if question not in settled):
            _show_question(state, question)
    with st.container():
        if draft.lookups:
            show_placing(state.placing, draft.lookups, state.key, state.read_again)
    with st.container():
        if preview:
            show_understood(draft, preview.scenario)
        if state.afresh or (preview and draft.keeps_settings and any(t.role == "customers" for t in draft.tables)):
            tie = bound(f"{state.key}.afresh", state.afresh, state.start_afresh)
            st.toggle("Start afresh: this is another business", **tie)
    with st.container():
        if preview:
            preview.show_rest(state.key)
    _show_details(state, settled)


def _show_details(state: PendingImport, settled: list[Question]) -> None:
    """Folded away, unless the columns may be what stands in the way."""
    draft = state.draft
    if views := [view for view in draft.tables if view.role not in ("costs", "vehicles")]:
        in_doubt = not draft.sales and any(question.topic in LABELS for question in draft.open_questions)
        with st.expander("Columns", expanded=bool(draft.errors or state.columns or in_doubt)):
            for view in views:
                _show_mapping(state, view)
    has_form = state.preview and state.preview.asks  # which shows the defaults, as they now stand
    if notes := [state.shorten(note) for note in draft.notes if not (has_form and note.startswith(DEFAULTS_USED))]:
        with st.expander("How this was read" + ", with your earlier answers" * bool(settled)):
            for question in settled:
                _show_question(state, question)
            st.markdown(bullets(notes))


def _show_question(state: PendingImport, question: Question) -> None:
    choice = bound(f"{state.key}.{question.key}", question.chosen, partial(state.answer, question.key))
    options = question.options
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(plain(state.shorten(question.text)), list(options), None, options.__getitem__, **choice)
        if question.topic == "lapsed" and state.draft.sales:
            show_lapsed(state.draft.sales)
    if len(question.examples) < 2:
        return
    for column, (answer, cells) in zip(st.columns(len(question.examples)), question.examples.items(), strict=True):
        with column.container(border=True, height="stretch"):
            st.button(
                plain(options[answer].partition(" (")[0]),
                key=f"{state.key}.{question.key}.{answer}",
                icon=":material/check:" if answer == question.chosen else None,
                on_click=state.answer,
                args=(question.key, answer),
            )
            st.text("\n".join(cells))


def _show_errors(errors: list[str]) -> None:
    if not errors:
        return
    heading = f"**{count(len(errors), 'problem')}; nothing is imported yet.** Mend the file, or the choices below."
    if len(errors) <= _MOST_LISTED_ERRORS:
        st.error(f"{heading}\n{bullets(errors)}", icon=":material/error:")
    else:
        st.error(heading, icon=":material/error:")
        st.dataframe(pd.DataFrame({"Problem": errors}), hide_index=True, height=250)


def _show_mapping(state: PendingImport, view: TableView) -> None:
    st.markdown(f"**{plain(view.key)}**: {view.role}, {count(view.row_count, 'row')}")
    cells: list[Any] = []
    fields, labels = {**view.address_columns, **view.columns}, LEDGER_LABELS if view.role == "ledger" else _LABELS
    fields = {name: heading for name, heading in fields.items() if name not in view.derived}
    usual = _USUAL | (set() if any(view.address_columns.values()) else _AXES)
    hidden = {name for name, heading in fields.items() if name not in usual and not heading}
    shows_all = st.session_state.get(more := f"{state.key}.{view.key}.more")
    for name, heading in fields.items():
        if name in hidden and not shows_all:
            continue
        cells = cells or list(st.columns(_FIELDS_IN_A_ROW))
        choice = bound(f"{state.key}.{view.key}.{name}", heading, partial(state.fill, view.key, name))
        cells.pop(0).selectbox(labels[name], view.headings, None, placeholder="Not given", **choice)
    if hidden:
        st.toggle("More fields", key=more)
    st.dataframe(pd.DataFrame(list(view.rows[:5]), columns=list(view.headings)), hide_index=True)


def _accept(state: PendingImport, work: Work) -> None:
    state.remember_in(workspace())
    set_pending(workspace(), None)
    workspace().start(work, "Import")
    st.session_state["data.imports"] = st.session_state.get("data.imports", 0) + 1
    st.session_state[NEXT_TAB_KEY] = "Tables"
