"""The workbook: the plan for people to read, and the inputs, which load back as exactly the same scenario."""

import io
from collections.abc import Iterable, Sequence
from itertools import chain, islice, repeat
from typing import Any

from priceroute.analysis.today.case import Case
from priceroute.figures.tables import Kind
from priceroute.files.limits import MAX_WORKBOOK_MATRIX_PLACES
from priceroute.files.own_workbook import BARRED, DETAIL, INPUT_TABS, SETTINGS_TAB, TIMES_TAB, VEHICLES_TAB, Role, quote
from priceroute.files.writing.plan_sheets import result_figures, result_tables
from priceroute.model.errors import InputError
from priceroute.model.numbers import cell_value
from priceroute.model.places import Place
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.model.settings import FLEET_SETTINGS, columns_in_use, settings_in_use

_FORMATS = {
    "text": "General",
    "whole": "#,##0",
    "number": "#,##0.00",
    "money": "#,##0.00",
    "percent": "0.0#%",
    "price": "#,##0.00",
    "change": "+0.0%;-0.0%;0%",
}
_MOST_CHARACTERS = 32_767  # in one cell


def workbook_bytes(scenario: Scenario, result: Result | None, case: Case | None = None) -> bytes:
    require_room_for_matrix(scenario)
    book = _Book()
    if result:
        _write_plan(book, scenario, result, case)
    _write_settings(book, scenario)
    _write_places(book, scenario, "customers", scenario.customers)
    _write_places(book, scenario, "depots", scenario.depots)
    keys, curves = columns_in_use(scenario, "segments"), scenario.pricing.segments
    segments = [(quote(name), *(getattr(curve, key) for key in keys)) for name, curve in curves.items()]
    book.add(INPUT_TABS["segments"], ["segment", *keys], segments)
    if scenario.other_fleets:
        figures = {name: own.key.name for name, own in FLEET_SETTINGS.items() if own.key.format <= scenario.format}
        kinds = [[_exact(getattr(fleet, key)) for key in figures.values()] for fleet in scenario.fleets]
        book.add(VEHICLES_TAB, list(figures), kinds)
    ids = [quote(place.id) for place in scenario.places] if scenario.matrices else []
    for key, matrix in scenario.matrices.items():
        rows = [(id, *(BARRED if leg is None else leg for leg in row)) for id, row in zip(ids, matrix, strict=True)]
        book.add(INPUT_TABS["matrix"] if key == "distance_matrix" else TIMES_TAB, ["from \\ to", *ids], rows)
    return book.close()


def require_room_for_matrix(scenario: Scenario) -> None:
    if scenario.matrices and len(scenario.places) > (most := MAX_WORKBOOK_MATRIX_PLACES[len(scenario.matrices)]):
        raise InputError(
            f"A workbook holds {'distances and times' if scenario.duration_matrix else 'a distance matrix'} of up to "
            f"{most:,} places, and this one has {len(scenario.places):,}; save the scenario as JSON instead."
        )


def _write_plan(book: "_Book", scenario: Scenario, result: Result, case: Case | None) -> None:
    known = result_figures(scenario, result, case)
    book.add("Summary", ["Figure", "Value"], [f[:2] for f in known], [("text", f.kind) for f in known], is_list=False)
    for table in result_tables(scenario, result, case):
        title, columns, rows = table.trimmed() if scenario.has_today else table
        book.add(title, list(columns), rows, repeat(list(columns.values())))


def _write_settings(book: "_Book", scenario: Scenario) -> None:
    rows, kinds = [], []
    for name, setting in settings_in_use(scenario).items():
        if scenario.other_fleets and name in FLEET_SETTINGS:
            continue
        is_list = isinstance(value := setting.of(scenario), tuple)
        values = [_exact(each) for each in (value if is_list else [value])]
        rows.append((name, setting.key.hint + " One a cell, from here to the right." * is_list, *values))
        kinds.append(("text", "text", *["percent" if is_list else "text"] * len(values)))
    book.add(SETTINGS_TAB, ["setting", "meaning", "value"], rows, kinds, is_list=False)


def _write_places(book: "_Book", scenario: Scenario, role: Role, places: Sequence[Place]) -> None:
    keys = columns_in_use(scenario, role)
    details = [dict(place.details) for place in places]
    further = sorted(set().union(*details))
    rows = [
        [
            *(_exact(cell_value(key, getattr(place, field))) for field, key in keys.items()),
            *(_exact(own.get(heading)) for heading in further),
        ]
        for place, own in zip(places, details, strict=True)
    ]
    kinds = ["percent" if key.unit == "share" else "text" for key in keys.values()]
    book.add(INPUT_TABS[role], [*keys, *(quote(DETAIL + heading) for heading in further)], rows, repeat(kinds))


def _exact(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return quote(value) if isinstance(value, str) else value


class _AllDigits(float):
    """XlsxWriter formats numbers to 16 digits, and a float needs up to 17."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0")


class _Book:
    def __init__(self) -> None:
        import xlsxwriter

        self.stream = io.BytesIO()
        self.book = xlsxwriter.Workbook(self.stream, {"in_memory": True})
        self.heading = self.book.add_format({"bold": True, "bg_color": "#e8eef6", "bottom": 1})
        self.formats = {kind: self.book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        self.left = {kind: self.book.add_format({"num_format": c, "align": "left"}) for kind, c in _FORMATS.items()}
        # What is typed later under these headings keeps its meaning: 007 stays 007, and 15 is 15%.
        as_text = self.book.add_format({"num_format": "@"})
        self.for_typing = dict.fromkeys(
            ["id", "name", "segment", "zone", "depot_today", "window", "visit_days"], as_text
        ) | {"markup": self.formats["percent"]}

    def add(
        self,
        title: str,
        headings: Sequence[str],
        rows: Sequence[Sequence[Any]],
        kinds: Iterable[Sequence[Kind | str]] = (),
        *,
        is_list: bool = True,
    ) -> None:
        """`kinds` has, for each row, the kind of each cell. Text is always written as text, never as a formula."""
        sheet, formats = self.book.add_worksheet(title), self.formats if is_list else self.left
        for column, heading in enumerate(headings):
            sheet.write_string(0, column, heading, self.heading)
            texts = (row[column] for row in islice(rows, 200) if isinstance(row[column], str))
            width = min(max(10, *map(len, (heading, *texts))) + 3, 62)
            sheet.set_column(column, column, width, self.for_typing.get(heading))
        for number, (row, row_kinds) in enumerate(zip(rows, chain(kinds, repeat(())), strict=False), 1):
            for column, (cell, kind) in enumerate(zip(row, chain(row_kinds, repeat("text")), strict=False)):
                if isinstance(cell, str):
                    if len(cell) > _MOST_CHARACTERS:
                        raise InputError(f'The text "{cell[:30]}…" is too long for a spreadsheet\'s cell; shorten it.')
                    sheet.write_string(number, column, cell)
                elif cell is not None:
                    sheet.write_number(number, column, _AllDigits(cell), formats[kind])
        sheet.freeze_panes(1, 0)
        if is_list and rows:
            sheet.autofilter(0, 0, len(rows), len(headings) - 1)

    def close(self) -> bytes:
        self.book.close()
        return self.stream.getvalue()
