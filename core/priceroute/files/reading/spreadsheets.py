"""The sheets of an xlsx, xls or ods file."""

import io
import re
import zipfile

from priceroute.files.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, MEGABYTE
from priceroute.files.reading.draft import Draft
from priceroute.files.reading.sheets import Sheet
from priceroute.model.errors import InputError
from priceroute.model.text import name_some

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>/]*><(?!/)')
# An error such as #N/A, or a formula that was saved without its result. Both are read as empty.
_VALUELESS_CELL = re.compile(rb'<c r="(\w+)"(?:[^>]* t="e"|[^>/]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)')


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_spreadsheet(name: str, content: bytes, draft: Draft) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if content.startswith(_ZIP):
            _inspect_archive(name, content, draft)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        if hidden := [tab.name for tab in tabs if tab.visible != SheetVisibleEnum.Visible]:
            draft.notes.append(f"{name}: hidden sheets were not read: {name_some(hidden)}.")
        sheets = []
        for tab in tabs:
            if tab.name not in hidden and (grid := book.get_sheet_by_name(tab.name)).end:
                _require_few_cells(name, grid.end[0] + 1, grid.end[1] + 1)
                sheets.append(Sheet(name, grid.to_python(skip_empty_area=False), tab.name))
        return sheets
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # on a damaged file calamine may panic, which is not an Exception
        raise InputError(
            f"{name} cannot be opened as a spreadsheet: it is damaged, has a password, or is another kind of file. "
            "Save it again as xlsx or CSV."
        ) from None


def _inspect_archive(name: str, content: bytes, draft: Draft) -> None:
    """Refuse what would exhaust memory before it is parsed, and tell of cells that will wrongly look empty."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to {unpacked / MEGABYTE:,.0f} MB; the limit is {MAX_UNPACKED_BYTES // MEGABYTE} MB. "
                "Keep only the sheets that are needed, or save them as CSV."
            )
        valueless: list[bytes] = []
        for member in archive.infolist():
            with archive.open(member) as stream:
                part = stream.read(member.file_size + 1)  # fails if the stated size is untrue
            if "worksheets/" in member.filename:
                _require_few_cells(name, *_extent(part))
                if b't="e"' in part or b"<f>" in part:
                    valueless += _VALUELESS_CELL.findall(part)
    if valueless:
        cells = name_some(cell.decode() for cell in valueless)
        draft.notes.append(f"{name}: cells with an error, or a formula without a result, count as empty: {cells}.")


def _extent(sheet_xml: bytes) -> tuple[int, int]:
    """Rows and columns up to the last filled cell, all of which calamine would hold in memory."""
    columns, last_row = set(), b"0"
    for cell in _FILLED_CELL.finditer(sheet_xml):
        columns.add(cell[1])
        last_row = cell[2]
    widths = (sum((letter - 64) * 26**power for power, letter in enumerate(column[::-1])) for column in columns)
    return int(last_row), max(widths, default=0)


def _require_few_cells(name: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f"{name} has a sheet of {rows:,} rows and {columns:,} columns; the limit is {MAX_SHEET_CELLS:,} cells. "
            "Delete stray cells far from the table."
        )
