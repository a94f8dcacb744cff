"""The Import tab: files or pasted cells in, and the questions on how to read them."""

import secrets
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.data_parts.placing import follow_settings, show_placing
from pages.data_parts.preview import Answers, Preview
from pages.data_parts.widgets import bound, bullets, show_cautions
from pages.shared.session import NEXT_TAB_KEY, workspace
from pages.shared.text import plain
from priceroute.addresses.placing import Placing
from priceroute.editing.work import Work
from priceroute.files import limits
from priceroute.files.reading.assemble.defaults import DEFAULTS_USED
from priceroute.files.reading.draft import OF_READING, Draft, Question, Source, TableView
from priceroute.files.reading.extract.details import KEEP
from priceroute.files.reading.extract.looking_up import DOUBTFUL, UNMATCHED
from priceroute.files.reading.importing import draft_import
from priceroute.files.reading.recognise.address_columns import ADDRESS_LABELS
from priceroute.files.reading.words.columns import LABELS
from priceroute.files.writing.templates import TEMPLATES
from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS, MAX_LEVELS
from priceroute.model.numbers import count
from priceroute.model.scenario import Scenario

_STATE = "data.import"
_MOST_LISTED_ERRORS = 6
_FIELDS_IN_A_ROW = 6
_LABELS = LABELS | ADDRESS_LABELS
_RARE = {"zone", "service_minutes", "unit_cost", "region"}  # fields that are out of sight until a column fills them
_AXES = {"lat", "lon", "x", "y"}
_GUIDE = f"""
| Table | Needs | May also have |
| --- | --- | --- |
| Customers | a position, demand | id, name, price today, type, price zone, minutes at the stop, status, markup |
| Depots | a position | id, name, fixed cost, handling cost, capacity, in use today, status |
| Vehicles | capacity | name, how many, costs, longest shift |
| Segments | segment, and an elasticity or a, b, v | |
| Distances | a square of ids, or from, to, distance | driving time |

A position is an address, a postcode or a town; or latitude and longitude; or x and y.
Use your own headings. Customers and depots may share a table, and orders may have one of their own.
A table replaces that part of the current scenario; a scenario file or a PriceRoute workbook replaces all of it.
You see a preview first.

:gray[Up to {MAX_CUSTOMERS:,} customers, {MAX_DEPOTS} depots, {MAX_LEVELS} markup levels and a matrix of
{limits.MAX_MATRIX_PLACES:,} places. A file may be {limits.MAX_FILE_BYTES // limits.MEGABYTE} MB, and a matrix
{limits.MAX_MATRIX_FILE_BYTES // limits.MEGABYTE} MB.]
"""


@dataclass
class _Import:
    """The user's choices for one set of sources, and the draft that they last gave."""

    sources: list[Source]
    key: str = field(default_factory=lambda: f"{_STATE}.{secrets.token_hex(4)}")
    answers: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[str, str | None]] = field(default_factory=dict)
    placing: Placing = field(default_factory=Placing)
    setup: Answers = field(default_factory=dict)
    base: Scenario | None = None  # what the draft was read over; None when it must be read again
    draft: Draft = field(default_factory=Draft)
    preview: Preview | None = None
    afresh: bool = False  # whether new customers leave the scenario's settings behind

    def read(self, work: Work) -> None:
        if (base := work.scenario) is not self.base:
            self.draft = draft_import(
                self.sources,
                base,
                answers=KEEP | self.answers,
                columns=self.columns,
                made_up=(*work.made_up, *["customers"] * self.afresh),
                placing=self.placing,
            )
            if self.draft.scenario and self.draft.assumed:  # the set-up form makes it format 2
                self.draft.scenario = self.draft.scenario.replace(**self.draft.labels)
            roads = self.placing.roads if self.draft.lookups else None
            self.preview = Preview(self.draft, work, self.setup, roads) if self.draft.scenario else None
            self.base = base

    def start_afresh(self, afresh: bool) -> None:
        self.afresh, self.base = afresh, None

    def read_again(self) -> None:
        self.base = None

    def shorten(self, message: str) -> str:
        """Without the file's name, if there is only one file."""
        rest = message.removeprefix(f"{self.sources[0].name}: ")
        return rest[:1].upper() + rest[1:] if len(self.sources) == 1 and rest != message else message

    def answer(self, question: str, choice: str | None) -> None:
        if choice:
            self.answers[question], self.base = choice, None

    def fill(self, table: str, name: str, heading: str | None) -> None:
        self.columns.setdefault(table, {})[name], self.base = heading, None


def show_importer(*, with_preview: bool) -> None:
    left, right = st.columns([1, 2.4], gap="medium")
    with left:
        sources = _ask_for_sources()
    with right:
        if not sources:
            st.session_state.pop(_STATE, None)
            _show_guide()
        elif with_preview:
            _show_import(sources, aside=left)


def _ask_for_sources() -> list[Source]:
    round_ = st.session_state.get("data.imports", 0)  # new keys are the only way to empty an uploader
    files = st.file_uploader(
        "Files: CSV, Excel, GeoJSON, a scenario or a benchmark",
        accept_multiple_files=True,
        key=f"data.files.{round_}",
    )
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
    return [*sources, Source("Pasted cells", pasted)] if pasted.strip() else sources


def _show_guide() -> None:
    st.markdown(_GUIDE)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Templates:")
        for name, template in TEMPLATES.items():
            icon = ":material/download:"
            st.download_button(template.label, template.write, name, template.mime, on_click="ignore", icon=icon)


def _show_import(sources: list[Source], aside: DeltaGenerator) -> None:
    state: _Import | None = st.session_state.get(_STATE)
    if state is None or state.sources != sources:
        state = st.session_state[_STATE] = _Import(sources)
    if follow_settings(state.placing, state.key):
        state.read_again()
    with st.spinner("Reading… Addresses take longer the first time."):
        state.read(workspace().work)
    draft = state.draft
    questions = [question for question in draft.questions if question.topic not in (DOUBTFUL, UNMATCHED)]
    with st.container():
        _show_errors(draft.errors)
        if any(question.chosen is None for question in questions):
            st.warning("This can be read in more than one way. Please choose below.", icon=":material/help:")
        if state.preview:
            show_cautions([caution for caution in draft.warnings if caution.kind in OF_READING], f"{state.key}.read")
    with st.container():
        for question in questions:
            _show_question(state, question)
    with st.container():
        if draft.lookups:
            show_placing(state.placing, draft.lookups, state.key, state.read_again)
    with st.container():
        if state.afresh or (
            state.preview and draft.keeps_settings and any(t.role == "customers" for t in draft.tables)
        ):
            tie = bound(f"{state.key}.afresh", state.afresh, state.start_afresh)
            st.toggle("Start afresh: this is another business", **tie)
    with st.container():
        if state.preview:
            state.preview.show(state.key, _accept)
    for view in draft.tables:
        _show_mapping(state, view)
    has_form = state.preview and state.preview.asks  # which shows the defaults, as they now stand
    if notes := [state.shorten(note) for note in draft.notes if not (has_form and note.startswith(DEFAULTS_USED))]:
        aside.info(f"**How this was read**\n{bullets(notes)}")


def _show_question(state: _Import, question: Question) -> None:
    choice = bound(f"{state.key}.{question.key}", question.chosen, partial(state.answer, question.key))
    options = question.options
    st.selectbox(plain(state.shorten(question.text)), list(options), None, options.__getitem__, **choice)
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


def _show_mapping(state: _Import, view: TableView) -> None:
    title = f"Columns of {plain(view.key)}: {view.role}, {count(view.row_count, 'row')}"
    with st.expander(title, expanded=True):
        cells: list[Any] = []
        fields = {**view.address_columns, **view.columns}
        rare = _RARE | (_AXES if any(view.address_columns.values()) else set())
        hidden = {name for name, heading in fields.items() if name in rare and not heading}
        shows_all = st.session_state.get(more := f"{state.key}.{view.key}.more")
        for name, heading in fields.items():
            if name in hidden and not shows_all:
                continue
            cells = cells or list(st.columns(_FIELDS_IN_A_ROW))
            choice = bound(f"{state.key}.{view.key}.{name}", heading, partial(state.fill, view.key, name))
            cells.pop(0).selectbox(_LABELS[name], view.headings, None, placeholder="Not given", **choice)
        if hidden:
            st.toggle("More fields", key=more)
        st.dataframe(pd.DataFrame(list(view.rows[:5]), columns=list(view.headings)), hide_index=True)


def _accept(work: Work) -> None:
    workspace().start(work, "Import")
    st.session_state["data.imports"] = st.session_state.get("data.imports", 0) + 1
    st.session_state[NEXT_TAB_KEY] = "Tables"
