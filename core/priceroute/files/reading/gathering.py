"""Opens each source, and sorts what is in them: a whole scenario, settings, and a table for each role."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from priceroute.files.json_files import parse_json
from priceroute.files.limits import require_small_file
from priceroute.files.own_workbook import INPUT_TABS, SETTINGS_TAB, Role
from priceroute.files.reading.columns import FIELDS, known_fields, role_of_fields, role_of_name
from priceroute.files.reading.draft import Draft, Source
from priceroute.files.reading.matrix import find_square
from priceroute.files.reading.prodhon import barreto_rows, is_prodhon, read_prodhon
from priceroute.files.reading.setting_labels import read_label
from priceroute.files.reading.settings import is_settings, read_settings
from priceroute.files.reading.sheets import Sheet, read_delimited
from priceroute.files.reading.spreadsheets import is_spreadsheet, read_spreadsheet
from priceroute.files.reading.table import Table
from priceroute.files.reading.text import decode
from priceroute.files.reading.values.units import period_of
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some


@dataclass
class Gathered:
    whole: dict[str, Any] | None = None  # takes the place of the scenario that is being added to
    settings: dict[str, Any] = field(default_factory=dict)
    tables: dict[Role, Table] = field(default_factory=dict)
    vehicle_period: str | None = None  # that of the cost per vehicle in `settings`


def gather(sources: Sequence[Source], draft: Draft) -> Gathered:
    gatherer = _Gatherer(draft)
    for source in sources:
        try:
            gatherer.open(source)
        except InputError as error:
            draft.errors += error.problems
    gatherer.assign_roles()
    return gatherer.found


class _Gatherer:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.found = draft, Gathered()
        self.candidates: dict[Role, list[Table]] = {role: [] for role in FIELDS}
        self.unclear: list[Table] = []

    def open(self, source: Source) -> None:
        name, content = source.name, source.content
        require_small_file(name, len(content))
        if isinstance(content, bytes) and is_spreadsheet(content):
            self._sort_sheets(source, read_spreadsheet(name, content, self.draft))
            return
        text = decode(name, content, self.draft)
        if not text.strip():
            raise InputError(f"{name} is empty.")
        if text.lstrip().startswith("{") or name.lower().endswith(".json"):
            self._take_whole(name, _content_of(_read_scenario(name, text)))
        elif is_prodhon(text):
            self._take_whole(name, {"name": PurePath(name).stem, **read_prodhon(name, text)})
        elif rows := barreto_rows(name, text):
            self.draft.notes.append(f"{name} has no headings, and was read as Barreto's: {', '.join(rows[0])}.")
            self._sort_sheets(source, [Sheet(name, rows, delimiter=" ", first_row=0)])
        elif re.match(r"\s*<(!doctype|html|\?xml|table)", text, re.IGNORECASE):
            raise InputError(f"{name} is a web page or XML, not a table; open it in a spreadsheet and save it as xlsx.")
        else:
            self._sort_sheets(source, [read_delimited(name, text)])

    def assign_roles(self) -> None:
        for table in self.unclear:
            order: tuple[Role, ...] = ("customers", "depots", "matrix")
            vacant = next((role for role in order if not self.candidates[role]), None)
            options: dict[str, str] = {role: role.capitalize() for role in FIELDS}
            role = self.draft.ask(table.where, "role", "Its headings do not say what it holds.", options, vacant)
            if role in self.candidates:
                self.candidates[role].append(table)
        for role, tables in self.candidates.items():
            options = {table.sheet.tab or table.where: table.where for table in tables}
            if len(tables) > max(len(options), 1):
                self.draft.errors.append(f"{tables[0].where} and another of that name both hold {role}; give one.")
            elif len(tables) > 1:
                text = f"More than one table holds {role}: {name_some(options)}."
                chosen = self.draft.ask(tables[0].sheet.file, f"{role}-sheet", text, options)
                tables = [table for table, option in zip(tables, options, strict=True) if option == chosen]
            if tables:
                self.found.tables[role] = tables[0]

    def _take_whole(self, name: str, data: dict[str, Any]) -> None:
        if self.found.whole is not None:
            raise InputError(f"{name} is a second whole scenario; give one at a time.")
        self.found.whole = data

    def _sort_sheets(self, source: Source, sheets: list[Sheet]) -> None:
        tabs = {sheet.tab: sheet for sheet in sheets}
        if SETTINGS_TAB in tabs:
            self._take_own_workbook(source, tabs)
            return
        for sheet in filter(is_settings, sheets):
            self.found.settings |= read_settings(sheet, self.draft, is_own=False)
            self.found.vehicle_period = self.found.vehicle_period or _vehicle_period(sheet)
        tables = [table for sheet in sheets if not is_settings(sheet) and (table := Table(sheet, self.draft)).filled]
        if not tables and not self.found.settings:
            raise InputError(f"{source.name} is empty.")
        roles = [source.role if source.role and len(tables) == 1 else _role_of(table) for table in tables]
        if source.role and source.role not in roles:
            roles = [source.role] * len(tables)
        for table, role in zip(tables, roles, strict=True):
            if role and source.role in (None, role):
                self.candidates[role].append(table)
            elif not any(roles) and table is max(tables, key=lambda table: len(table.filled)):
                self.unclear.append(table)
            else:
                table.note(f"it was not read, because it holds no {source.role or 'customers, depots or distances'}.")

    def _take_own_workbook(self, source: Source, tabs: dict[str, Sheet]) -> None:
        settings = read_settings(tabs[SETTINGS_TAB], self.draft, is_own=True)
        if source.role is None:
            self._take_whole(source.name, {})
            self.found.settings |= settings
        for role, tab in INPUT_TABS.items():
            if tab in tabs and source.role in (None, role):
                self.candidates[role].append(Table(tabs[tab], self.draft, is_own=True))


def _vehicle_period(sheet: Sheet) -> str | None:
    texts = (cell for row in sheet.rows[:200] for cell in row[:30] if isinstance(cell, str) and period_of(cell))
    return next(
        (period_of(text) for text in texts if (label := read_label(text)) and label.name == "vehicle_cost"), None
    )


def _role_of(table: Table) -> Role | None:
    if role := role_of_fields(known_fields(table.titles)):
        return role
    if find_square(table):
        return "matrix"
    return role_of_name(table.sheet.tab) or role_of_name(table.sheet.file)


def _content_of(scenario: Scenario) -> dict[str, Any]:
    data = scenario.model_dump(mode="json", exclude_defaults=True, exclude={"distance_matrix"})
    return data | {"distance_matrix": scenario.distance_matrix}


def _read_scenario(name: str, text: str) -> Scenario:
    data = parse_json(name, text)
    if isinstance(data, dict) and "routes" in data and "customers" not in data:
        raise InputError(f"{name} is a plan, not a scenario; give the scenario that it was made for.")
    try:
        return Scenario.from_dict(data)
    except InputError as error:
        raise InputError(*(f"{name}: {problem}" for problem in error.problems)) from None
