"""The sheets of an xlsx, xls or ods file."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from priceroute.files.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, MEGABYTE
from priceroute.files.reading.decode.marks import column_index, ods_marks, xls_marks, xlsx_marks
from priceroute.files.reading.draft import Draft
from priceroute.files.reading.tables.sheets import Marks, Sheet
from priceroute.files.reading.words.cells import is_blank
from priceroute.model.errors import InputError
from priceroute.model.text import name_some

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c (?:[^>]*? )??r=["']([A-Z]+)(\d+)["'][^>/]*>\s*<(?!/)""")
_ODS_TAG = re.compile(rb"<(?:\w+:)?(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEATS = re.compile(rb"""-repeated\s*=\s*["'](\d+)""")


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_spreadsheet(name: str, content: bytes, draft: Draft) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        marks = _inspect_archive(name, content) if content.startswith(_ZIP) else xls_marks(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        if hidden := [tab.name for tab in tabs if tab.visible != SheetVisibleEnum.Visible]:
            draft.notes.append(f"{name}: hidden sheets were not read: {name_some(hidden)}.")
        for title in hidden:
            draft.leave_unused(name, f'hidden sheet "{title}"', matters=False)
        sheets = []
        for tab in tabs:
            if tab.name not in hidden and (grid := book.get_sheet_by_name(tab.name)).end:
                own = marks.get(tab.name) or Marks()
                own.merged += [(a[0] + 1, z[0] + 1, a[1]) for a, z in grid.merged_cell_ranges or () if z[0] > a[0]]
                height = max([grid.end[0] + 1, *(row for row, _ in own.cells)])
                width = max([grid.end[1], *(column for _, column in own.cells)]) + 1
                _require_few_cells(name, height, width)
                rows = _with_marks(grid.to_python(skip_empty_area=False), own, height, width)
                sheets.append(Sheet(name, rows, tab.name, marks=own))
        return sheets
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # on a damaged file calamine may panic, which is not an Exception
        raise InputError(
            f"{name} cannot be opened as a spreadsheet: it is damaged, has a password, or is another kind of file. "
            "Save it again as xlsx or CSV."
        ) from None


def _with_marks(rows: list[list[Any]], marks: Marks, height: int, width: int) -> list[list[Any]]:
    """A cell that is merged down a column gives its value to each row that has anything else in it."""
    if marks.cells:
        rows = [row + [""] * (width - len(row)) for row in rows + [[]] * (height - len(rows))]
    for (number, column), cell in marks.cells.items():
        rows[number - 1][column] = cell
    for first, last, column in marks.merged:
        for row in rows[first:last] if column < width else ():
            if not is_blank(row):
                row[column] = rows[first - 1][column]
    return rows


def _inspect_archive(name: str, content: bytes) -> dict[str, Marks]:
    """Refuses what would exhaust memory before it is parsed."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to {unpacked / MEGABYTE:,.0f} MB; the limit is {MAX_UNPACKED_BYTES // MEGABYTE} MB. "
                "Keep only the sheets that are needed, or save them as CSV."
            )
        for member in archive.infolist():
            with archive.open(member) as stream:
                part = stream.read(member.file_size + 1)  # fails if the stated size is untrue
            if "worksheets/" in member.filename:
                _require_few_cells(name, *_extent(part))
            elif member.filename == "content.xml":
                cells = 0  # calamine holds all sheets of an ods file at once
                for height, width in _ods_extents(part):
                    _require_few_cells(name, height, width)
                    if (cells := cells + height * width) > 3 * MAX_SHEET_CELLS:
                        raise InputError(f"{name} has too many cells in all. Delete stray cells far from the tables.")
        if "xl/workbook.xml" in archive.namelist():
            return xlsx_marks(archive)
        return ods_marks(archive) if "content.xml" in archive.namelist() else {}


def _extent(sheet_xml: bytes) -> tuple[int, int]:
    """Rows and columns up to the last filled cell, all of which calamine would hold in memory."""
    columns, rows = set(), {b"0"}
    for cell in _FILLED_CELL.finditer(sheet_xml):
        columns.add(cell[1])
        rows.add(cell[2])
    return max(map(int, rows)), max(map(column_index, columns), default=-1) + 1


def _ods_extents(xml: bytes) -> Iterator[tuple[int, int]]:
    """Likewise for each sheet. Empty rows and cells are only counted in the file, so a few bytes can reach far."""
    height = width = row = column = 0
    for tag in _ODS_TAG.finditer(xml):
        kind, attributes = tag.groups()
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
        if kind == b"table":
            yield height, width
            height = width = row = 0
        elif kind == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in attributes or b"formula" in attributes:
                height, width = row, max(width, column)
    yield height, width


def _require_few_cells(name: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f"{name} has a sheet of {rows:,} rows and {columns:,} columns; the limit is {MAX_SHEET_CELLS:,} cells. "
            "Delete stray cells far from the table."
        )
