"""A table of kinds of vehicle, with a row or a column for each, as the settings of the first and the other kinds."""

import re
from collections import Counter
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from priceroute.files.reading.columns import has_positions, known_fields
from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.headings.ideas import ideas_of
from priceroute.files.reading.numerals import numeral_of
from priceroute.files.reading.rows.strays import TOTAL
from priceroute.files.reading.setting_labels import Label, read_label
from priceroute.files.reading.settings import read_value, with_units
from priceroute.files.reading.sheets import Sheet, cell_text, is_blank
from priceroute.files.reading.table import Table
from priceroute.files.reading.values.amounts import NO_VALUE
from priceroute.files.reading.values.measured import measured
from priceroute.files.reading.values.units import period_of, words_of
from priceroute.model.bounds import MAX_FLEETS
from priceroute.model.errors import InputError
from priceroute.model.settings import FLEET_SETTINGS
from priceroute.model.text import name_some

Kind = dict[str, Any]  # by the names of settings
_VEHICLE = re.compile(r"(?i)(?<![a-z])(vans?|hgvs?|lorries|bikes?|rigid|artic|vehicles?|trucks?|lorry)(?![a-z])")
_ONE_VEHICLE = re.compile(r"(?i)(?<![a-z])(id|reg|registration|plate|licen[cs]e|kennzeichen|matr[ií]cula)(?![a-z])")
_COUNT = re.compile(r"(?i)(how many|count|number|qty|quantity|available|in fleet|anzahl)( available| owned)?\??")
_TOP_ROWS, _MOST_ROWS = 10, 2000


class FleetTable:
    def __init__(self, table: Table, labels: dict[int, Label], *, is_on_its_side: bool = False) -> None:
        self.table, self.labels, self.is_on_its_side = table, labels, is_on_its_side

    @classmethod
    def find(cls, sheet: Sheet, draft: Draft, *, is_own: bool = False) -> "FleetTable | None":
        """It gives capacities, has no positions, and its name or its kinds speak of vehicles."""
        if sheet.bulk or len(sheet.rows) > _MOST_ROWS:
            return None
        is_named = is_own or _speaks_of_vehicles(sheet.tab or sheet.file)
        narrow = [row[: 2 * MAX_FLEETS] for row in sheet.rows[:60]]
        top = next((at for at, row in enumerate(narrow) if sum(bool(cell_text(cell)) for cell in row) > 1), 0)
        turned = replace(sheet, rows=[list(column) for column in zip_longest(*narrow[top:], fillvalue="")], first_row=1)
        for grid in (sheet, turned):
            rows = [row for row in grid.rows if not is_blank(row)]
            for header, row in enumerate(rows[: _TOP_ROWS if grid is sheet else 1]):
                titles = [cell_text(cell) for cell in row[:60]]
                labels = _labels(titles, rows[header + 1] if header + 1 < len(rows) else [])
                kinds = _kinds_below(rows[header + 1 :], labels)
                first = [cell_text(cell) for own in kinds for cell in own[:1]]
                # A sheet of costs with a column for last year is no table of vehicles, whatever its name.
                is_told = any(map(_speaks_of_vehicles, first)) or (
                    grid is sheet and (is_named or _speaks_of_vehicles(titles[0]))
                )
                is_several = len(kinds) > 1 or (len(kinds) == 1 and grid is sheet and 0 not in labels)
                if is_own or (is_several and is_told and not _is_of_places(titles)):
                    table = Table(grid, draft, is_own=is_own)
                    table.start_at(header)
                    return cls(table, labels, is_on_its_side=grid is not sheet)
        return None

    @property
    def period(self) -> str | None:
        """That of the cost per vehicle."""
        titles = (self.table.titles[index] for index, label in self.labels.items() if label.name == "vehicle_cost")
        return period_of(next(titles, ""))

    def other_rows(self, sheet: Sheet) -> Sheet:
        """A sheet with a column for each kind, less the rows that are about the kinds."""
        own = {self.table.titles[index] for index in (0, *self.labels)}
        return replace(sheet, rows=[[] if row and cell_text(row[0]) in own else row for row in sheet.rows])

    def read(self) -> dict[str, Any]:
        """The first kind's settings, what the headings say of units, and `other_fleets`."""
        table, labels = self.table, {label.name: label for label in self.labels.values()}
        table.columns = {label.name: index for index, label in reversed(self.labels.items())}
        if self.is_on_its_side:  # columns of remarks
            table.body = [row for row in table.body if _kinds_below([row[1]], self.labels)]
        elif not table.is_own:
            strays = [number for number, row in table.body if not _has_digits(row) or _is_total(row)]
            table.leave_out(strays, "as units, remarks or totals" if strays else "")
        if (named := self._name_column()) is not None:
            table.columns["vehicle_name"] = named
        kinds = self._grouped([self._read_row(position) for position in range(len(table.body))])
        if not table.is_own and not set(table.titles) <= FLEET_SETTINGS.keys():
            table.note(f"it lists the kinds of vehicle: {name_some((kind['vehicle_name'] for kind in kinds), 10)}.")
            self._warn_of_unread()
        table.finish()
        if len(kinds) > MAX_FLEETS:
            raise InputError(f"{table.where} has {len(kinds)} kinds of vehicle; merge them into {MAX_FLEETS} or fewer.")
        if not kinds:
            raise InputError(f"{table.where} has headings, but no vehicles below them.")
        first, *others = (with_units(kind, labels) for kind in kinds)
        entries = [
            {own.key.name: kind[name] for name, own in FLEET_SETTINGS.items() if name in kind} for kind in others
        ]
        return first | {"other_fleets": entries}

    def _name_column(self) -> int | None:
        """Of the columns of words, the one that says least about a single vehicle."""
        table = self.table
        free = [index for index in range(len(table.titles)) if index not in self.labels]
        worded = [index for index in free if all(cell_text(c) and not numeral_of(c) for c in table.cells(index))]
        best = min(worded, key=lambda index: bool(_ONE_VEHICLE.search(table.titles[index])), default=None)
        return table.columns.get("vehicle_name", best)

    def _read_row(self, position: int) -> Kind:
        table, row, kind = self.table, self.table.body[position][1], {}
        for name, index in table.columns.items():
            is_empty = index >= len(row) or (name != "vehicle_name" and NO_VALUE.fullmatch(cell_text(row[index])))
            kind[name] = (
                None if is_empty else read_value(table, position, index, self.labels.get(index, Label(name, {})))
            )
            if is_empty and FLEET_SETTINGS[name].key.required:
                table.fault(position, index, f"{FLEET_SETTINGS[name].key.label.lower()} is missing; fill it in.")
        return kind

    def _grouped(self, rows: list[Kind]) -> list[Kind]:
        """A list of single vehicles becomes kinds, each with its count. Every kind gets a name of its own."""
        table = self.table
        is_listed = any(_ONE_VEHICLE.search(title) for title in table.titles)
        names = [row.get("vehicle_name") for row in rows]
        if "vehicles" not in table.columns and (is_listed or (None not in names and len(set(names)) < len(names))):
            by_type = "vehicle_name" in table.columns and not _ONE_VEHICLE.search(table.heading("vehicle_name") or "")
            alike = Counter(tuple((row | ({} if by_type else {"vehicle_name": None})).items()) for row in rows)
            rows = [dict(figures) | {"vehicles": how_many} for figures, how_many in alike.items()]
            table.note("each row is taken to be one vehicle, and those that are alike are one kind.")
        used: Counter[str] = Counter()
        for row in rows:
            name = row.get("vehicle_name") or f"Holds {row.get('capacity') or 0:g}"
            used[name] += 1
            row["vehicle_name"] = name if used[name] == 1 else f"{name} ({used[name]})"
        return rows

    def _warn_of_unread(self) -> None:
        table = self.table
        free = (index for index in range(len(table.titles)) if index not in table.columns.values())
        figures = [index for index in free if any(map(numeral_of, table.cells(index)))]
        if self.is_on_its_side:  # `other_rows` has the rest
            table.spent |= set(range(len(table.titles)))
        elif unread := [table.headings[index] for index in figures if not _ONE_VEHICLE.search(table.titles[index])]:
            text = f"no plan will use these figures about the vehicles: {name_some(unread, 12)}."
            table.draft.warn(Caution("unread", f"{table.where}: {text}"))


def _labels(titles: list[str], below: list[Any]) -> dict[int, Label]:
    """By column. A row without digits under the headings has their units."""
    units = [] if _has_digits(below) else [cell_text(cell) for cell in below]
    pairs = zip_longest(titles, units[: len(titles)], fillvalue="")
    found = ((_label(f"{title} ({unit})") if unit else None) or _label(title) for title, unit in pairs)
    return {index: label for index, label in enumerate(found) if label}


def _has_digits(row: list[Any]) -> bool:
    return any(character.isdigit() for cell in row for character in cell_text(cell))


def _is_total(row: list[Any]) -> bool:
    return any(TOTAL.fullmatch(word) for cell in row[:2] for word in words_of(cell_text(cell)))


def _label(title: str) -> Label | None:
    """In a table of vehicles, a heading need not say that it is about them."""
    if not title or len(title) > 60 or numeral_of(title):
        return None
    if _COUNT.fullmatch(title):
        return Label("vehicles", {})
    if title.casefold() in ("vehicle", "van", "truck"):  # which, not how many
        return None
    found = (read_label(text) for text in (title, f"vehicle {title}"))
    return next((label for label in found if label and label.name in FLEET_SETTINGS), None)


def _kinds_below(rows: list[list[Any]], labels: dict[int, Label]) -> list[list[Any]]:
    column = next((index for index, label in labels.items() if label.name == "capacity"), None)
    return [row for row in rows if column is not None and column < len(row) and measured(row[column])[0]]


def _speaks_of_vehicles(text: str) -> bool:
    return bool(_VEHICLE.search(text)) or "vehicle" in ideas_of(text)


def _is_of_places(titles: list[str]) -> bool:
    return has_positions(known_fields(titles)) or bool(ideas_of(titles[0]) & {"depot", "customer"})
