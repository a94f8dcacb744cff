"""Sales ledgers. In `LINES`, over four weeks, A1 takes 40 on 8 days for 220, and B2 takes 6 on 2 days for 60."""

import datetime
import gzip
import io
import json
import zipfile

import pandas as pd
import pytest

from priceroute.files import limits
from priceroute.files.reading.decode import delimited, opening
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.reading.loading import open_sources
from priceroute.files.reading.memory import remember
from tests.files.helpers import DEPOTS, read_files, xlsx
from tests.support.checker import shared_path

MONDAY = datetime.date(2025, 3, 3)
PLACES = {"A1": (48.1, 11.5), "B2": (48.2, 11.6), "C3": (48.3, 11.7)}
LINES = [(7 * week + day, "A1", item, qty, price, cost) for week in range(4) for day in (0, 3)
         for item, qty, price, cost in (("Tea", 3, 4.5, 3), ("Jam", 2, 7, 4))]  # fmt: skip
LINES += [(1, "B2", "Oil", 4, 10, 6), (15, "B2", "Oil", 2, 10, 6)]
EXPECTED = [("A1", 10, 5.5, 3.4, 2), ("B2", 1.5, 10, 6, 0.5)]


def frame(lines=LINES):
    rows = [(f"{a}-{day}", MONDAY + datetime.timedelta(day), a, *PLACES[a], *rest) for day, a, *rest in lines]
    headings = ["Invoice", "Date", "Account", "Lat", "Lon", "Item", "Qty", "Unit price", "Unit cost"]
    return pd.DataFrame(rows, columns=headings)


def text(table, **options):
    return table.to_csv(index=False, **options)


def read(table, **options):
    return read_files(sales=text(table) if isinstance(table, pd.DataFrame) else table, depots=DEPOTS, **options)


def figures(draft):
    assert draft.scenario, (draft.errors, draft.open_questions)
    rows = [(c.id, c.demand, c.price_today, c.unit_cost, c.visits) for c in draft.scenario.customers]
    return [tuple(round(own, 9) if isinstance(own, float) else own for own in row) for row in rows]


@pytest.fixture(params=["small", "large"])
def either_reader(request, monkeypatch):
    if request.param == "large":
        monkeypatch.setattr(opening, "SMALLEST_BULK", 0)
        monkeypatch.setattr(delimited, "_HEAD_ROWS", 12)


@pytest.mark.usefixtures("either_reader")
def test_each_account_is_a_customer_with_its_mean_week():
    draft = read("Sales by line\n\n" + text(frame()) + "\nTotal,46\n")
    assert figures(draft) == EXPECTED
    assert (draft.scenario.days, draft.scenario.period) == (3, "week")
    assert draft.scenario.pricing.w == pytest.approx(172 / 46)
    sales = draft.sales
    assert (sales.first, sales.weeks, sales.lines, sales.deliveries, sales.margin) == (MONDAY, 4, 18, 10, 108)
    assert sales.revenues == (95, 55, 75, 55)


@pytest.mark.parametrize(
    "headings",
    [
        "Rechnung;Rechnungsdatum;Kundennummer;Breite;Länge;Artikel;Menge;Einzelpreis;Einkaufspreis",
        "N° facture;Date de livraison;Code client;Latitude;Longitude;Libellé;Quantité;Prix unitaire HT;Prix d'achat",
        "Factura;Fecha;Cliente;Latitud;Longitud;Producto;Cantidad;Precio;Coste",
        "InvoiceNo;InvoiceDate;CustomerID;lat;lng;Description;Quantity;UnitPrice;UnitCost",
    ],
)
def test_in_other_languages(headings):
    table = frame().assign(Date=lambda own: [f"{day:%d.%m.%Y} 09:15" for day in own.Date])
    assert figures(read(text(table, sep=";", decimal=",", header=headings.split(";")))) == EXPECTED


@pytest.mark.parametrize(
    ("sale", "cost"), [("Line total", "Total cost"), ("Net amount", "COGS"), ("Price", "Cost"), ("Sales", "Profit")]
)
def test_totals_of_lines(sale, cost):
    table = frame()
    table[sale], table[cost] = (table.pop(each) * table.Qty for each in ("Unit price", "Unit cost"))
    table[cost] = table[sale] - table[cost] if cost == "Profit" else table[cost]
    assert figures(read(table)) == EXPECTED


@pytest.mark.parametrize(
    ("heading", "value"), [("Discount %", 20), ("Disc.", "20%"), ("Discount", 0.2), ("Rebate (£)", 0)]
)
def test_the_price_is_what_was_paid(heading, value):
    table = frame()
    table["Unit price"] *= 1.25
    table[heading] = value or 0.2 * table.Qty * table["Unit price"]
    assert figures(read(table)) == EXPECTED
    assert figures(read(table.assign(Value=0.8 * table.Qty * table["Unit price"]))) == EXPECTED
    assert figures(read(table.assign(Value=table.Qty * table["Unit price"]))) == EXPECTED


def test_a_total_with_tax_or_of_the_whole_invoice_is_not_the_lines_value():
    table = frame()
    net = table.Qty * table["Unit price"]
    assert figures(read(table.assign(VAT=net / 5, Total=1.2 * net))) == EXPECTED
    assert figures(read(table.assign(Total=net.groupby(table.Invoice).transform("sum")))) == EXPECTED


def test_a_list_of_customers_with_a_date_and_two_of_one_name_is_no_ledger():
    rows = "".join(f"Shop {min(n, 8)},2025-03-0{n},48.{n},11.5,7\n" for n in range(1, 10))
    assert [figure[1] for figure in figures(read(f"Name,Date,Lat,Lon,Demand\n{rows}"))] == [7] * 9


def test_answers_are_remembered_for_the_next_export_of_the_same_layout():
    def export(name, lines, **options):
        table = frame(lines).assign(Litres=1, Discount=0)
        return draft_import([Source(name, text(table)), Source("depots", DEPOTS)], **options)

    columns = {"march.csv": {"unit_cost": None}}
    first = export("march.csv", LINES, memory={}, answers={"march.csv/demand": "Qty"}, columns=columns)
    memory = json.loads(json.dumps(remember({}, first, columns)))
    assert figures(export("april.csv", LINES[:8], memory=memory)) == [("A1", 10, 5.5, None, 2)]
    assert export("april.csv", LINES[:8], memory={}).open_questions


def test_without_accounts_each_position_is_one():
    assert [own[1:] for own in figures(read(frame().drop(columns="Account")))] == [own[1:] for own in EXPECTED]


def test_charges_and_cancelled_lines_do_not_count():
    table = frame(
        [*LINES, (0, "A1", "Fuel surcharge", 1, 9, 0), (1, "B2", "Freight", 1, 9, 0), (2, "B2", "Oil", 9, 1, 1)]
    )
    assert figures(read(table.assign(Status=[*["Paid"] * 20, "Void"]))) == EXPECTED


@pytest.mark.parametrize(
    ("quantity", "price", "kind"), [(-2, 10, "Invoice"), (2, -10, "Invoice"), (2, 10, "Credit note")]
)
def test_a_credit_counts_against_the_demand_and_is_no_delivery(quantity, price, kind):
    table = frame([*LINES, (9, "B2", "Oil", quantity, price, 6)]).assign(Type=[*["Invoice"] * 18, kind])
    assert figures(read(table))[1] == ("B2", 1, 10, 6, 0.5)


@pytest.mark.usefixtures("either_reader")
def test_lines_orders_products_and_accounts_are_joined():
    table = frame()
    parts = {
        "lines": table[["Invoice", "Item", "Qty", "Unit price"]],
        "invoices": table[["Invoice", "Date", "Account"]].drop_duplicates().rename(columns={"Invoice": "id"}),
        "products": table[["Item", "Unit cost"]].drop_duplicates(),
        "accounts": table[["Account", "Lat", "Lon"]].drop_duplicates().assign(Window="06:00-08:00"),
    }
    draft = read_files(depots=DEPOTS, **{name: text(part) for name, part in parts.items()})
    assert (figures(draft), draft.scenario.customers[0].window) == (EXPECTED, (360, 480))


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(f"export/{name}.csv", content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "pack",
    [
        lambda table: gzip.compress(text(table).encode()),
        lambda table: zipped(march=text(table[:9]), april=text(table[9:])),
        lambda table: table.assign(Date=pd.to_datetime(table.Date)).to_parquet(),
        lambda table: xlsx(Sales=[list(table), *table.values.tolist()]),
    ],
    ids=["gzip", "zip", "parquet", "xlsx"],
)
def test_from_other_kinds_of_file(pack):
    assert figures(read(pack(frame()))) == EXPECTED


def test_a_damaged_archive_is_refused():
    assert "cannot be unpacked" in read(gzip.compress(text(frame()).encode())[:-20]).errors[0]


@pytest.mark.parametrize("form", ["%m/%d/%Y", "%d/%m/%y", "%d-%b-%Y", "%B %d, %Y", "%Y%m%d", "%A %d %B %Y"])
def test_dates_in_any_form(form):
    assert figures(read(frame().assign(Date=lambda own: [day.strftime(form) for day in own.Date]))) == EXPECTED


def test_dates_that_can_be_read_both_ways_are_asked_about():
    table = frame(LINES[:8]).assign(Date=["03/03/2025"] * 4 + ["10/03/2025"] * 4)
    assert [question.topic for question in read(table).open_questions] == ["date-order"]
    assert [read(table, answers={"date-order": order}).sales.weeks for order in ("dmy", "mdy")] == [2, 31]


def test_of_several_measures_the_one_that_fills_the_vehicles_is_the_quantity():
    table = frame().rename(columns={"Qty": "Bottles", "Unit price": "Price per bottle"})
    table["Litres"] = table.Bottles / 2
    assert [question.topic for question in read(table).open_questions] == ["demand"]
    assert figures(read(table, costs="Van capacity (litres),900\n"))[0] == ("A1", 5, 11, 6.8, 2)
    assert figures(read(table, columns={"*": {"demand": "Bottles"}})) == EXPECTED


def test_the_dates_can_be_narrowed_and_a_lapsed_account_left_out():
    table = frame([*LINES, *((7 * week, "C3", "Tea", 1, 5, 3) for week in range(12))])
    assert list(read(table).sales.lapsed) == ["A1", "B2"]
    assert figures(read(table, answers={"lapsed": "skip"})) == [("C3", 1, 5, 3, 1)]
    assert figures(read(table, answers={"to-date": "2025-03-30"}))[:2] == EXPECTED


@pytest.mark.usefixtures("either_reader")
def test_a_fault_names_its_line():
    table = frame().astype(object)
    table.loc[15, "Qty"], table.loc[16, "Date"] = "two", "31/31/2025"
    first, second = read(table).errors
    assert 'sales.csv, row 17, column G ("Qty"): "two" is not a number' in first
    assert 'row 18, column B ("Date"): "31/31/2025" is not a date' in second


@pytest.mark.usefixtures("either_reader")
@pytest.mark.parametrize("closed_by", ["Oil", 'Oil"'])
def test_an_unclosed_quotation_mark_swallows_no_lines_in_silence(closed_by):
    rows = text(frame()).splitlines()
    rows[14], rows[17] = rows[14].replace("Jam", '"Jam'), rows[17].replace("Oil", closed_by)
    assert "quotation mark" in read("\n".join(rows).encode() + b"\n").errors[0]


@pytest.mark.usefixtures("either_reader")
def test_too_many_lines_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LEDGER_LINES", 15)
    assert "has 18 lines; the limit is 15" in read(frame()).errors[0]


@pytest.mark.parametrize(("name", "files"), [("bakery", "bakery.xlsx"), ("iowa", "iowa-*")])
def test_the_shared_businesses_are_read_as_they_should_be(name, files):
    found = draft_import(*open_sources(sorted(shared_path("businesses").glob(files)))).scenario.to_dict()
    right = json.loads(shared_path("businesses", f"{name}.json").read_text(encoding="utf-8"))
    pairs = [zip(found[part], right[part], strict=True) for part in ("customers", "depots")]
    for own, wanted in [(found["fleet"], right["fleet"]), *pairs[0], *pairs[1]]:
        assert all(own[key] == pytest.approx(value) for key, value in wanted.items())
    assert found["days"] == right["days"]
