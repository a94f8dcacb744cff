"""What calamine does not tell of a sheet: hidden rows, errors, formulas without a result, and long numbers."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from typing import Any
from xml.etree import ElementTree

from priceroute.files.reading.tables.sheets import Marks, Uncalculated

_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]*)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_LONG_NUMBER = re.compile(rb"v>-?\d{16,}<")
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) ([^>]*\bhidden="(?:1|true)"[^>]*)>')
_WORTH_A_LOOK_IN_ODS = re.compile(rb'visibility="[cf]|rows-spanned|:formula=|value-type="error"|value="-?\d{16}')
_UNCALCULATED = Uncalculated("=…")
_MOST_REPEATS = 20_000


def column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def xlsx_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    book = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    found: dict[str, Marks] = {}
    results: list[tuple[Marks, tuple[int, int], bytes]] = []
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        path = paths.get(next((value for key, value in sheet.items() if key.endswith("}id")), None))
        if path in archive.namelist():
            marks = found[sheet.get("name", "")] = Marks()
            results += [(marks, *result) for result in _scan_sheet(archive.read(path), marks)]
    # Programs that write formulas without working them out leave 0, and ask the spreadsheet to calculate on opening.
    if re.search(rb'fullCalcOnLoad="(1|true)"', book) and all(result == b"0" for _, _, result in results):
        for marks, place, _ in results:
            marks.cells[place] = _UNCALCULATED
    return found


def _scan_sheet(xml: bytes, marks: Marks) -> list[tuple[tuple[int, int], bytes]]:
    """Returns the results of its formulas."""
    for kind, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
        numbers = {key: int(value) for key, value in re.findall(rb'\b(r|min|max)="(\d+)"', attributes)}
        if kind == b"row" and b"r" in numbers:
            marks.hidden_rows.add(numbers[b"r"])
        elif kind == b"col":
            marks.hidden_columns.update(range(numbers.get(b"min", 1) - 1, min(numbers.get(b"max", 0), _MOST_REPEATS)))
    results = []
    is_plain = b't="e"' not in xml and not _FORMULA.search(xml) and not _LONG_NUMBER.search(xml)
    for cell in () if is_plain else _CELL.finditer(xml):
        letters, row, attributes, inside = cell.groups()
        place, value = (int(row), column_index(letters)), (_VALUE.findall(inside) or [b""])[0]
        if b't="e"' in attributes:
            marks.cells[place] = value.decode(errors="replace") or "#VALUE!"
        elif len(value) > 15 and value.lstrip(b"-").isdigit() and not re.search(rb' t="[^n]', attributes):
            marks.cells[place] = int(value) if len(value) < 40 else float(value)
        elif _FORMULA.search(inside) and value:
            results.append((place, value))
        elif _FORMULA.search(inside) and b't="str"' not in attributes and b"is>" not in inside:  # or its result is ""
            marks.cells[place] = _UNCALCULATED
    return results


def ods_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    xml = archive.read("content.xml")
    found: dict[str, Marks] = defaultdict(Marks)
    if not _WORTH_A_LOOK_IN_ODS.search(xml):
        return found
    marks, row, column = Marks(), 1, 0
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        tag = element.tag.rpartition("}")[2]
        if event == "start" and tag == "table":
            marks, row, column = found[_attributes(element).get("name", "")], 1, 0
        elif event == "end" and tag == "table-column":
            span = range(column, column := column + _repeats(element, "columns"))
            marks.hidden_columns.update(span if _is_hidden(element) else ())
        elif event == "end" and tag == "table-row":
            rows = range(row, row := row + _repeats(element, "rows"))
            marks.hidden_rows.update(rows[:_MOST_REPEATS] if _is_hidden(element) else ())
            _scan_ods_row(element, rows[:_MOST_REPEATS], marks)
            element.clear()
    return found


def _scan_ods_row(row: ElementTree.Element, numbers: range, marks: Marks) -> None:
    column = 0
    for cell in row:
        own, columns = _attributes(cell), range(column, column := column + _repeats(cell, "columns"))
        text, value = "".join(cell.itertext()).strip(), own.get("value", "")
        true: Any = None
        if "error" in cell.attrib.values() or ("formula" in own and re.match("#[A-Z]|Err:", text)):
            true = text or "#VALUE!"
        elif "formula" in own and not text and not own.keys() & {"value", "string-value"} and not len(cell):
            true = _UNCALCULATED
        elif 15 < len(value) < 40 and value.lstrip("-").isdigit():
            true = int(value)
        if true is not None:
            marks.cells |= {(number, index): true for number in numbers for index in columns[:200]}
        if (height := int(own.get("number-rows-spanned", 1))) > 1:
            marks.merged.append((numbers[0], numbers[0] + height - 1, columns[0]))


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _repeats(element: ElementTree.Element, what: str) -> int:
    return int(_attributes(element).get(f"number-{what}-repeated", 1))


def _is_hidden(element: ElementTree.Element) -> bool:
    return _attributes(element).get("visibility", "visible") != "visible"


def xls_marks(content: bytes) -> dict[str, Marks]:
    import xlrd

    found = {}
    for sheet in xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO()).sheets():
        errors = {
            (row + 1, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#VALUE!")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
        columns = {column for column, info in sheet.colinfo_map.items() if info.hidden}
        found[sheet.name] = Marks(rows, columns, cells=errors)
    return found
