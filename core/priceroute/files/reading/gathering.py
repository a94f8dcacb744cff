"""Opens each source, and sorts what is in them: a whole scenario, settings, and a table for each role."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from priceroute.files.json_files import parse_json, parse_json_with_matrices
from priceroute.files.limits import MAX_MATRIX_FILE_BYTES, require_small_file
from priceroute.files.own_workbook import INPUT_TABS, SETTINGS_TAB, TIMES_TAB, VEHICLES_TAB, Role
from priceroute.files.reading.draft import Caution, Draft, Source
from priceroute.files.reading.fleets import FleetTable
from priceroute.files.reading.formats.foreign import refuse_foreign_bytes, refuse_foreign_text
from priceroute.files.reading.formats.json_tables import read_json_tables
from priceroute.files.reading.formats.prodhon import barreto_rows, is_prodhon, read_prodhon
from priceroute.files.reading.formats.spreadsheets import is_spreadsheet, read_spreadsheet
from priceroute.files.reading.formats.text import decode
from priceroute.files.reading.formats.vrp import is_vrp, read_vrp
from priceroute.files.reading.matrices.bulk import SMALLEST_BULK, open_bulk
from priceroute.files.reading.matrices.layout import holds_only_times
from priceroute.files.reading.matrices.replies import MATRIX_KEYS, Reply, read_reply
from priceroute.files.reading.rows.roles import Found, Sorter
from priceroute.files.reading.setting_labels import read_label
from priceroute.files.reading.settings import is_settings, read_settings
from priceroute.files.reading.sheets import Sheet, cell_text, read_delimited
from priceroute.files.reading.table import Table
from priceroute.files.reading.values.units import period_of
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some

_JSON = re.compile(r"\s*(\{|\[\s*[\[{])")
_TIMES_ALONE = {
    "times": "Read them as driving times; distances stay as they are",
    "skip": "Leave it out",
    "use": "Take its figures as distances",
}


@dataclass
class Gathered:
    whole: dict[str, Any] | None = None  # takes the place of the scenario that is being added to
    settings: dict[str, Any] = field(default_factory=dict)
    tables: dict[Role, Table] = field(default_factory=dict)
    matrices: list[Table] = field(default_factory=list)  # each has a part of the distances; the first is in `tables`
    times: list[Table] = field(default_factory=list)
    reply: Reply | None = None
    vehicle_period: str | None = None  # that of the cost per vehicle in `settings`


def gather(sources: Sequence[Source], draft: Draft, *, has_depots: bool) -> Gathered:
    """`has_depots` says that there are depots of the user's own even if the sources bring none."""
    gatherer = _Gatherer(draft)
    for source in sources:
        try:
            gatherer.open(source)
        except InputError as error:
            draft.errors += error.problems
    sorter = Sorter(draft, has_depots=has_depots or gatherer.found.whole is not None)
    for role, table in gatherer.own:
        sorter.tables[role].append(table)
    sorter.sort(gatherer.tables)
    gatherer.choose(sorter.tables)
    gatherer.found.settings |= gatherer.vehicles  # a kind's own figure overrules a general one
    return gatherer.found


class _Gatherer:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.found = draft, Gathered()
        self.tables: list[Found] = []
        self.own: list[tuple[Role, Table]] = []
        self.vehicles: dict[str, Any] = {}

    def open(self, source: Source) -> None:
        name, content = source.name, source.content
        require_small_file(name, len(content), MAX_MATRIX_FILE_BYTES)
        if isinstance(content, bytes):
            refuse_foreign_bytes(name, content)
            if len(content) >= SMALLEST_BULK and self._open_large_matrix(source, content):
                return
        require_small_file(name, len(content))
        if isinstance(content, bytes) and is_spreadsheet(content):
            self._take_sheets(source, read_spreadsheet(name, content, self.draft))
            return
        text = decode(name, content, self.draft)
        if not text.strip():
            raise InputError(f"{name} is empty.")
        if _JSON.match(text) or name.lower().endswith("json"):
            self._take_json(source, parse_json(name, text))
            return
        refuse_foreign_text(name, text)
        if is_vrp(text):
            self._take_whole(name, read_vrp(name, text, self.draft))
        elif is_prodhon(text):
            self._take_whole(name, {"name": PurePath(name).stem, **read_prodhon(name, text)})
        elif rows := barreto_rows(name, text):
            self.draft.notes.append(f"{name} has no headings, and was read as Barreto's: {', '.join(rows[0])}.")
            self._take_sheets(source, [Sheet(name, rows, delimiter=" ", first_row=0)])
        else:
            self._take_sheets(source, [read_delimited(name, text)])

    def choose(self, candidates: dict[Role, list[Table]]) -> None:
        """One table for each role."""
        candidates["matrix"] = self._without_times(candidates["matrix"])
        for role, tables in candidates.items():
            options = {table.sheet.tab or table.where: table.where for table in tables}
            if len(options) < len(tables):
                options = {table.where: table.where for table in tables}
            where, topic = tables[0].sheet.file if tables else "", f"{role}-sheet"
            if len(tables) > len(options):
                self.draft.errors.append(f"{tables[0].where} and another of that name both hold {role}; give one.")
            elif len(tables) > 1 and (role != "matrix" or self.draft.answer(where, topic) or not _are_parts(tables)):
                chosen = self.draft.ask(
                    where, topic, f"More than one table holds {role}: {name_some(options)}.", options
                )
                tables = [table for table, option in zip(tables, options, strict=True) if option == chosen]
            if tables:
                self.found.tables[role] = tables[0]
                self.found.matrices = tables if role == "matrix" else self.found.matrices
        if self.found.matrices and self.found.reply and self.found.reply.distances is not None:
            self.draft.errors.append(
                f"{self.found.matrices[0].where} and {self.found.reply.where} both hold distances; give one."
            )

    def _without_times(self, tables: list[Table]) -> list[Table]:
        times = [table for table in tables if not table.is_own and holds_only_times(table)]
        rest = [table for table in tables if table not in times]
        if times and not rest and not self.found.reply:
            answer = self.draft.ask(times[0].where, "times", "It holds only driving times.", _TIMES_ALONE, "times")
            if answer == "use":
                return tables
            self.draft.warn(
                Caution("matrix", f"{times[0].where} has only driving times, so no distance comes from it.")
            )
            times = times if answer == "times" else []
        self.found.times += times
        return rest

    def _open_large_matrix(self, source: Source, content: bytes) -> bool:
        role = self.draft.answer(source.name, "role") or source.role
        if role in (None, "matrix") and (sheet := open_bulk(source.name, content)):
            self.tables.append(Found(Table(sheet, self.draft), True, "matrix"))
        elif data := parse_json_with_matrices(source.name, content, MATRIX_KEYS):
            self._take_json(source, data)
        else:
            return False
        return True

    def _take_json(self, source: Source, data: Any) -> None:
        name = source.name
        if isinstance(data, dict) and "routes" in data and "customers" not in data:
            raise InputError(f"{name} is a plan, not a scenario; give the scenario that it was made for.")
        if reply := read_reply(name, data):
            if self.found.reply:
                raise InputError(f"{self.found.reply.where} and {name} both hold a matrix; give one.")
            self.found.reply = reply
        elif sheets := read_json_tables(name, data, self.draft):
            self._take_sheets(source, sheets)
        else:
            self._take_whole(name, _read_scenario(name, data))

    def _take_whole(self, name: str, data: dict[str, Any]) -> None:
        if self.found.whole is not None:
            raise InputError(f"{name} is a second whole scenario; give one at a time.")
        self.found.whole = data

    def _take_sheets(self, source: Source, sheets: list[Sheet]) -> None:
        tabs = {sheet.tab: sheet for sheet in sheets}
        if SETTINGS_TAB in tabs:
            self._take_own_workbook(source, tabs)
            return
        given, sheets = sheets, [sheet for sheet in sheets if source.role or not self._take_vehicles(sheet)]
        costs = [sheet for sheet in sheets if is_settings(sheet)]
        for sheet in costs:
            self.found.settings |= read_settings(sheet, self.draft, is_own=False)
            self.found.vehicle_period = self.found.vehicle_period or _vehicle_period(sheet)
        tables = [
            t for sheet in sheets if not any(sheet is own for own in costs) and (t := Table(sheet, self.draft)).filled
        ]
        if not tables and not costs and len(sheets) == len(given):
            raise InputError(f"{source.name} is empty.")
        self.tables += [Found(table, len(tables) == 1, source.role if len(tables) == 1 else None) for table in tables]

    def _take_vehicles(self, sheet: Sheet, *, is_own: bool = False) -> bool:
        if not (table := FleetTable.find(sheet, self.draft, is_own=is_own)):
            return False
        if self.vehicles:
            raise InputError(f"{sheet.where} is a second table of vehicles; put all kinds in one.")
        self.vehicles, self.found.vehicle_period = table.read(), table.period or self.found.vehicle_period
        if table.is_on_its_side:
            self.found.settings |= read_settings(table.other_rows(sheet), self.draft, is_own=False)
        return True

    def _take_own_workbook(self, source: Source, tabs: dict[str, Sheet]) -> None:
        settings = read_settings(tabs[SETTINGS_TAB], self.draft, is_own=True)
        if source.role is None:
            self._take_whole(source.name, {})
            self.found.settings |= settings
            if VEHICLES_TAB in tabs:
                self._take_vehicles(tabs[VEHICLES_TAB], is_own=True)
        if TIMES_TAB in tabs and source.role in (None, "matrix"):
            self.found.times.append(Table(tabs[TIMES_TAB], self.draft, is_own=True))
        for role, tab in INPUT_TABS.items():
            if tab in tabs and source.role in (None, role):
                self.own.append((role, Table(tabs[tab], self.draft, is_own=True)))


def _are_parts(tables: list[Table]) -> bool:
    """Matrices of different places, such as one from the depots and one between customers, and not rivals."""
    corners = {frozenset(cell_text(cell) for _, row in table.filled[:3] for cell in row[:2]) for table in tables}
    sizes = {(len(table.filled), len(table.titles)) for table in tables}
    return len(corners) == len(sizes) == len(tables) and not any(table.is_own for table in tables)


def _vehicle_period(sheet: Sheet) -> str | None:
    for text in (cell for row in sheet.rows[:200] for cell in row[:30] if isinstance(cell, str) and period_of(cell)):
        if (label := read_label(text)) and label.name == "vehicle_cost":
            return period_of(text)
    return None


def _read_scenario(name: str, data: Any) -> dict[str, Any]:
    try:
        scenario = Scenario.from_dict(data)
    except InputError as error:
        raise InputError(*(f"{name}: {problem}" for problem in error.problems)) from None
    return scenario.content()
