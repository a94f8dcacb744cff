"""One editable table, bound to the workspace.

Streamlit's editor reports all edits since it was given its rows, and drops edits that are under way whenever it is
given new ones. So the rows stay fixed while the user types, and are laid out anew only after a change from elsewhere.
"""

import copy
import secrets
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from pages.data_parts.widgets import told
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.editing.cells import TEXT_FIELDS, write_cell
from priceroute.editing.matrix import road_news
from priceroute.editing.tables import Edits, Fault, apply_edits, table_fields, table_keys, table_rows
from priceroute.editing.work import Table, Work
from priceroute.files.reading.words.statuses import STATUSES
from priceroute.model.scenario import MATRICES, Scenario
from priceroute.model.text import name_some


def show_grid(table: Table, height: int, *, lists: bool, spare: bool) -> tuple[Fault, ...]:
    """Returns why some of its rows are not in the scenario yet.

    Without `lists`, status and segment take any text. `spare` adds the columns that are not in use.
    """
    grid: _Grid | None = st.session_state.get("data.grid")
    looks = (lists, spare, workspace().scenario.has_times)
    if grid and grid.looks == looks and grid.shows(workspace().work, table):
        grid.commit()  # its callback may have been cut short by the next edit
    else:
        grid = st.session_state["data.grid"] = _Grid(workspace().work, table, lists=lists, spare=spare)
    st.data_editor(
        grid.frame,
        key=grid.key,
        on_change=grid.commit,
        column_config=grid.columns,
        num_rows="dynamic",
        hide_index=True,
        height=height,
        placeholder="",
    )
    return grid.faults


class _Grid:
    def __init__(self, work: Work, table: Table, *, lists: bool, spare: bool) -> None:
        self.key, self.looks = f"grid_{secrets.token_hex(4)}", (lists, spare, work.scenario.has_times)
        self.table, self._base, self._latest, self._edits = table, work, work, Edits()
        fields = table_fields(work.scenario, table, spare=spare)
        rows = table_rows(work, table)
        self.columns = {field: _column(work.scenario, table, field, rows, lists=lists) for field in fields}
        cells = {field: [write_cell(field, row.get(field)) for row in rows] for field in fields}
        if "status" in cells and not lists:
            cells["status"] = [STATUSES[table].get(status or "", status) for status in cells["status"]]
        self.frame = pd.DataFrame(cells, dtype="str")
        self.faults = apply_edits(work, table, self._edits).faults if work.drafts else ()

    def shows(self, work: Work, table: Table) -> bool:
        # Streamlit forgets the edits of a table that was off the screen.
        return (
            table == self.table
            and self.key in st.session_state
            and _content(work, table) == _content(self._latest, table)
        )

    def commit(self) -> None:
        current, state = workspace(), copy.deepcopy(dict(st.session_state[self.key]))
        changed = {int(row): cells for row, cells in state["edited_rows"].items()}
        edits = Edits(changed, state["added_rows"], state["deleted_rows"])
        if edits == self._edits:
            return
        with told():
            outcome = apply_edits(_with_settings_of(current.scenario, self._base, self.table), self.table, edits)
            before = current.scenario
            current.update(outcome.work.scenario, f"Edit {self.table}", outcome.work.drafts)
            current.notices += road_news(before, current.scenario)
            self._latest, self._edits, self.faults = outcome.work, edits, outcome.faults


def _content(work: Work, table: Table) -> tuple[Any, ...]:
    scenario = work.scenario
    tables = (scenario.depots, scenario.customers, scenario.pricing.segments, scenario.matrices)
    return (work.origin, work.drafts, *tables, table == "fleets" and scenario.fleets)


def _with_settings_of(scenario: Scenario, work: Work, table: Table) -> Work:
    """The tables of `work`, under settings that may have changed since."""
    pricing = scenario.pricing.model_copy(update={"segments": work.scenario.pricing.segments})
    fields = ("depots", "customers", "roads", *MATRICES, *(("fleet", "other_fleets") if table == "fleets" else ()))
    tables = {field: getattr(work.scenario, field) for field in fields}
    return replace(work, scenario=scenario.model_copy(update={"pricing": pricing, **tables}))


def _column(scenario: Scenario, table: Table, field: str, rows: list[dict[str, Any]], *, lists: bool) -> Any:
    key = table_keys(table)[field]
    label, hint = key.full_label, key.hint or None
    if field in ("status", "segment"):
        known = STATUSES[table] if field == "status" else {name: name for name in scenario.pricing.segments}
        if lists:
            # A list shows only its own values, so it also holds those of unfinished rows.
            names: dict[Any, str] = known | {
                text: text for row in rows if (text := row.get(field)) and text not in known
            }
            width = 130 if field == "status" else None  # the editor would measure the values, not their longer labels
            return st.column_config.SelectboxColumn(
                label, width=width, help=hint, options=list(names), format_func=names.__getitem__
            )
        hint = f"One of {plain(name_some(known.values(), 12))}. {hint or ''}".strip() if known else hint
    is_words = field in TEXT_FIELDS or key.unit == "yes_no"
    # Numbers too are text: the editor's own number columns would read a pasted 1,5 as 15, and drop €5.
    return st.column_config.TextColumn(label, help=hint, alignment="left" if is_words else "right")
