import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

from priceroute.files.reading import spreadsheets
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


@pytest.mark.parametrize("cell", ["#REF!", "=1+1"])
def test_a_cell_without_a_value_does_not_silently_mean_no_limit(cell):
    draft = bring_in(depots=xlsx(Depots=[[*DEPOTS[0], "capacity"], [*DEPOTS[1], cell]]))
    assert any('"E2"' in note for note in draft.notes)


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
