import datetime
import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt

from priceroute.files.reading.decode import spreadsheets
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from tests.files.helpers import bring_in, saved, xlsx

CUSTOMERS = [["ID", "Latitude", "Longitude", "Qty"], ["007", 48.137, 11.575, 1250.5], [12, 48.2, 11.6, "2,000.5"]]
DEPOTS = [["id", "lat", "lon", "Fixed cost"], ["D1", 48.1, 11.5, "€ 100"]]


def xls(**sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
    return saved(book)


def ods(**sheets):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream, engine="odf") as writer:
        for title, rows in sheets.items():
            pd.DataFrame([dict(enumerate(row)) for row in rows]).to_excel(
                writer, sheet_name=title, header=False, index=False
            )
    return stream.getvalue()


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_planners_own_workbook_is_a_whole_scenario(save):
    settings = [["w", 8], ["Markups", "10%", 0.2], ["Vehicle capacity", 900]]
    content = save(Notes=[["Ask Ann"]], Sheet2=DEPOTS, Sheet3=[["Our shops"], [], *CUSTOMERS], Settings=settings)
    draft = draft_import([Source("book", content)])
    scenario = draft.scenario
    assert [(c.id, c.demand) for c in scenario.customers] == [("007", 1250.5), ("12", 2000.5)]
    assert (scenario.depots[0].fixed_cost, scenario.pricing.markups, scenario.fleet.capacity) == (100, (0.1, 0.2), 900)
    assert any('"Notes"' in note for note in draft.notes)


def test_two_sheets_of_customers_are_a_question():
    content = xlsx(Old=CUSTOMERS, New=CUSTOMERS[:2])
    (question,) = bring_in(content).open_questions
    assert len(bring_in(content, answers={question.key: "New"}).scenario.customers) == 1


def test_a_number_that_became_a_date_is_found_by_its_cell():
    (error,) = bring_in(xlsx(Shops=[[], [None, *CUSTOMERS[0]], [None, "A", 48, 11, datetime.date(2026, 5, 1)]])).errors
    assert 'sheet "Shops", row 3, column E' in error
    assert "date" in error


def rewritten(content, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(old, new, source.read(name)))
    return stream.getvalue()


def written(change):
    """The customers by XlsxWriter, after `change` has had the sheet."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([[*CUSTOMERS[0], "Status"], *CUSTOMERS[1:]]):
            sheet.write_row(number, 0, row)
        change(sheet)
    return stream.getvalue()


def xls_with(change):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Shops", cell_overwrite_ok=True)
    for number, row in enumerate([[*CUSTOMERS[0], "Penalty"], *CUSTOMERS[1:]]):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    change(sheet)
    return saved(book)


ODS_CELL = rb"<table:table-cell [^>]*1250.5.*?</table:table-cell>"
ODS_ERROR = rb'<table:table-cell table:formula="of:=1/0" office:value-type="float" office:value="0">'
ODS_ERROR += rb"<text:p>#DIV/0!</text:p></table:table-cell>"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: xlsx(Shops=[[*CUSTOMERS[0], "Penalty"], [*CUSTOMERS[1], "#REF!"]]), "the error #REF!"),
        (lambda: xlsx(Shops=[[*CUSTOMERS[0], "Penalty"], [*CUSTOMERS[1], "=1+1"]]), "never calculated"),
        (lambda: written(lambda sheet: sheet.write_formula("D2", "=2*10")), "never calculated"),
        (lambda: rewritten(ods(Shops=CUSTOMERS), ODS_CELL, ODS_ERROR), "the error #DIV/0!"),
        (lambda: xls_with(lambda sheet: sheet.row(1).set_cell_error(4, "#N/A!")), "the error #N/A"),
    ],
)
def test_a_cell_without_a_value_is_never_read_as_0_or_empty(content, cause):
    (error,) = bring_in(content()).errors
    assert ("row 2" in error, cause in error) == (True, True)


def test_a_formula_with_its_result_is_read():
    content = written(lambda sheet: sheet.write_formula("D2", "=2*10", value=20))
    assert bring_in(content).scenario.customers[0].demand == 20


@pytest.mark.parametrize(
    "content",
    [
        lambda: written(lambda sheet: sheet.set_row(1, options={"hidden": True})),
        lambda: xls_with(lambda sheet: setattr(sheet.row(1), "hidden", True)),
        lambda: rewritten(
            ods(Shops=CUSTOMERS), rb"<table:table-row(?=><[^>]*007)", rb'\g<0> table:visibility="filter"'
        ),
    ],
)
def test_a_hidden_row_is_read_with_a_note_and_can_be_left_out(content):
    draft = bring_in(content())
    assert (len(draft.scenario.customers), "Hidden or filtered out in the spreadsheet: row 2" in draft.notes[0]) == (
        2,
        True,
    )
    assert [c.id for c in bring_in(content(), answers={"hidden-rows": "skip"}).scenario.customers] == ["12"]


def test_a_merged_cell_holds_for_each_of_its_rows():
    scenario = bring_in(written(lambda sheet: sheet.merge_range("E2:E3", "skip"))).scenario
    assert [customer.status for customer in scenario.customers] == ["skip", "skip"]
    draft = bring_in(
        rewritten(ods(Shops=CUSTOMERS), rb'office:value="1250.5"', rb'\g<0> table:number-rows-spanned="2"')
    )
    assert (draft.scenario.customers[1].demand, "merged over rows 2 and 3" in draft.warnings[0].message) == (
        1250.5,
        True,
    )


def test_a_long_id_keeps_its_digits_or_gets_a_warning():
    exact = bring_in(rewritten(xlsx(Shops=CUSTOMERS), b"<v>12</v>", b"<v>12345678901234567891</v>"))
    assert (exact.scenario.customers[1].id, exact.warnings[0].kind) == ("12345678901234567891", "default_curve")
    rounded = bring_in(rewritten(xlsx(Shops=CUSTOMERS), b"<v>12</v>", b"<v>1.23456789012346E+19</v>"))
    assert (rounded.scenario.customers[1].id, rounded.warnings[0].kind) == ("12345678901234600000", "rounded")


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Shops=CUSTOMERS)))
    book.active["ZZ20000"] = "x"
    assert "stray cells" in bring_in(saved(book)).errors[0]


def test_the_unpacked_size_is_limited(monkeypatch):
    stream = io.BytesIO(xlsx(Shops=CUSTOMERS))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", b" " * 2**21)
    monkeypatch.setattr(spreadsheets, "MAX_UNPACKED_BYTES", 2**20)
    assert "unpacks to 2 MB; the limit is 1 MB" in bring_in(stream.getvalue()).errors[0]
