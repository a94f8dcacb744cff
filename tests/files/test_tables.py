"""Tables as people save them give the same scenario as clean ones, or a message that says why not."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from priceroute import read
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.writing.templates import TEMPLATES
from tests.files.helpers import CUSTOMERS, DEPOTS, bring_in

SEMICOLONS = CUSTOMERS.replace(",", ";").replace(".", ",")
MESSY = {
    "byte-order mark": CUSTOMERS.encode("utf-8-sig"),
    "UTF-16 with tabs": CUSTOMERS.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CUSTOMERS.encode("utf-16-le"),
    "Windows code page": CUSTOMERS.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": CUSTOMERS.replace("\n", "\r").encode("mac_roman"),
    "one stray byte": CUSTOMERS.encode().replace("ë".encode(), b"\xeb"),
    "separate accents": CUSTOMERS.replace("é", "e\u0301"),
    "decimal commas": SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1250,5", "1.250,5").replace("2000", "2.000"),
    "thousands commas": CUSTOMERS.replace("1250.5", '"1,250.5"').replace("2000", '"2,000"'),
    "no-break spaces": SEMICOLONS.replace("1250", "1\u202f250").replace("Café ", " Café\xa0"),
    "percent signs": CUSTOMERS.replace("0.15", "15%").replace("0.073", "7.3 %"),
    "percent heading": CUSTOMERS.replace("markup", "Markup (%)").replace("0.15", "15").replace("0.073", "7.3"),
    "synonyms": CUSTOMERS.replace("id,name,lat,lon,demand", "Customer No.,SHOP,Latitude,lng,Qty (kg)"),
    "a period before the unit": CUSTOMERS.replace("demand", "Avg. weekly crates"),
    "title": "Shops, by region\nExported: 2026\n\n" + CUSTOMERS,
    "declared separator": "sep=;\n" + SEMICOLONS,
    "empty rows": CUSTOMERS.replace("\n", "\n,,,,,\n  \n"),
    "extra column": CUSTOMERS.replace("\n", ",phone\n"),
    "units": CUSTOMERS.replace("markup\n", "markup\n,,deg,deg,kg,\n"),
    "total": CUSTOMERS + "Total,,,,3262.5,\n",
    "code fence": f"```csv\n{CUSTOMERS}```\n",
}


@pytest.mark.parametrize("form", MESSY)
def test_a_messy_file_gives_the_clean_scenario(form):
    draft = bring_in(MESSY[form])
    assert (draft.errors, draft.open_questions) == ([], [])
    assert [(c.id, c.name, c.lat, c.demand, c.markup) for c in draft.scenario.customers] == [
        ("007", "Café Müller", 48.137, 1250.5, 0.15),
        ("B2", "Zoë", 48.2, 2000, None),
        ("B3", "Smith", 48.25, 12, 0.073),
    ]


@pytest.mark.parametrize(
    ("form", "note"),
    [("title", "row 4"), ("extra column", '"phone"'), ("units", "row 2"), ("total", "row 5"), ("old Mac", "Müller")],
)
def test_what_is_left_out_or_assumed_is_said(form, note):
    assert any(note in line for line in bring_in(MESSY[form]).notes)
    assert not any(note in line for line in bring_in().notes)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Łódź Śródmieście", "cp1250"),
        ("Dvořák Třebíč", "cp1250"),
        ("Şişli Bağcılar", "cp1254"),
        ("Peñón São João", "cp1252"),
        ("Магазин на Тверской улице", "cp1251"),
        ("東京の駅前ストア", "cp932"),
    ],
)
def test_legacy_code_pages_are_told_apart(name, encoding):
    content = f"id,name,lat,lon,demand\n1,{name},48.1,11.5,3\n".encode(encoding)
    assert bring_in(content).scenario.customers[0].name == name


def test_a_guessed_code_page_can_be_changed():
    content = "id,name,lat,lon,demand\n1,Plzeň,48.1,11.5,3\n".encode("cp1250")
    (question,) = bring_in(content).questions
    assert "Plzeň" in question.options["cp1250"]
    assert bring_in(content, answers={question.key: "cp1250"}).scenario.customers[0].name == "Plzeň"


@pytest.mark.parametrize(
    ("table", "field", "readings"),
    [
        ("id;lat;lon;demand\nA;48;11;1.250\n", "demand", {"point": 1.25, "comma": 1250}),
        ("id,lat,lon,demand,markup\nA,48,11,1,15\n", "markup", {"percent": 0.15, "fraction": 15}),
        ("id,lat,lon,qty,quantity\nA,48,11,1,2\n", "demand", {"qty": 1, "quantity": 2}),
        ("id,lat,lon,demand\nA,139.7,35.7,1\n", "lat", {"yes": 35.7}),
    ],
)
def test_a_true_ambiguity_is_asked_and_each_answer_settles_it(table, field, readings):
    draft = bring_in(table)
    (question,) = draft.open_questions
    assert draft.scenario is None
    for answer, value in readings.items():
        settled = bring_in(table, answers={question.key: answer})
        assert getattr(settled.scenario.customers[0], field) == value
        assert settled.questions[0].chosen == answer


def test_all_errors_come_at_once_by_row_and_column():
    draft = bring_in(
        "Shops\nid,lat,lon,demand,status,segment\nA,48,11,,,\n\nB,48,11,-1,,\nA,nan,11,1e999,,\n,91,11,x,maybe,rich\n",
        DEPOTS.replace("100", "ten"),
    )
    expected = [
        ('row 3, column D ("demand")', "missing"),
        ("row 5, column D", "negative"),
        ("row 6, column A", "also in row 3"),
        ("row 6, column B", "not a finite"),
        ("row 6, column D", "not a finite"),
        ("row 7, column A", "missing"),
        ("row 7, column B", "-90 to 90"),
        ("row 7, column D", "not a number"),
        ("row 7, column E", "not a status"),
        ("depots.csv, row 2, column D", "not a number"),
    ]
    assert draft.scenario is None
    for error, (place, cause) in zip(draft.errors, expected, strict=True):
        assert place in error
        assert cause in error


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,lat,lon,demand\nA,48,11,12,5\n", "more cells than there are headings"),
        ('id,name,lat,lon,demand\nA,"Joe,48,11,1\nB,Ann",48,11,2\n', "quotation mark"),
        ("id,lat,lon,demand\n", "no customers"),
        ("id,lat,demand\nA,48,1\n", "no column for longitude"),
        ("id,x,y,demand\nA,48,11,1\n", "same kind of coordinates"),
        (b"", "is empty"),
        (bytes(range(1, 9)), "neither text nor a spreadsheet"),
        (b"PK\x03\x04 and no more", "damaged"),
        ("id,lat,lon,demand\n" + "".join(f"{n},48,11,1\n" for n in range(20_001)), "the limit is 20,000"),
        ("id,lat,lon,demand\n" + "A,48,11,1\n" * 500_000, "the limit is 20,000"),
    ],
    ids=range(10),
)
def test_an_unusable_file_is_refused_with_its_cause(content, cause):
    draft = bring_in(content)
    assert draft.scenario is None
    assert cause in draft.errors[0]


def test_a_row_that_lost_a_cell_is_pointed_out():
    assert (
        'rows end early, and their last cells count as empty: "3"'
        in bring_in(CUSTOMERS.replace("2000,", "2000")).notes[0]
    )


def test_a_filling_station_named_total_is_kept():
    assert (
        bring_in("name,lat,lon,demand\nShell,48,11,1\nEsso,48,11,1\nTotal,48,11,2\n").scenario.customers[2].id
        == "Total"
    )


def test_pasted_cells_without_headings_can_be_mapped_by_hand():
    source, base = Source("Pasted", "1\t48.1\t11.5\t3\n2\t48.2\t11.6\t4", "customers"), bring_in().scenario
    (table,) = draft_import([source], base).tables
    assert table.row_count == 2
    columns = {table.key: dict(zip(["id", "lat", "lon", "demand"], table.headings, strict=True))}
    scenario = draft_import([source], base, columns=columns).scenario
    assert [(c.id, c.demand) for c in scenario.customers] == [("1", 3), ("2", 4)]


def test_a_table_replaces_only_its_own_part():
    base = read("city")
    scenario = bring_in(depots=None, base=base).scenario
    assert scenario == base.replace(customers=bring_in().scenario.customers)


def test_files_are_known_by_their_headings_in_any_order():
    swapped = draft_import([Source("1", DEPOTS), Source("2", CUSTOMERS)]).scenario
    assert swapped.fingerprint() == bring_in().scenario.fingerprint()


def test_the_templates_load_without_doubts():
    workbook, *tables = (Source(name, template.write()) for name, template in TEMPLATES.items())
    whole = draft_import([workbook])
    parts = draft_import(tables, whole.scenario)
    for draft in (whole, parts):
        assert (draft.errors, draft.questions, draft.notes, draft.warnings) == ([], [], [], [])
    assert parts.scenario.places == whole.scenario.places


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(st.data())
def test_no_damage_to_a_file_raises(data):
    originals = [CUSTOMERS, DEPOTS, "id,D1,D2,007,B2,B3\n" + "D1,1,2,3,4,5\n", "1\n1\n0 0\n1 1\n5\n5\n1\n1\n0\n0\n"]
    contents = [text.encode() for text in originals[: data.draw(st.sampled_from([2, 3, 4]))]]
    which = data.draw(st.integers(0, len(contents) - 1))
    start, end = sorted(data.draw(st.tuples(*[st.integers(0, len(contents[which]))] * 2)))
    patch = data.draw(st.binary(max_size=4) | st.text('",;\t\n{}-.e9%', max_size=6).map(str.encode))
    contents[which] = contents[which][:start] + patch + contents[which][end:]
    draft = draft_import([Source(f"file {number}", content) for number, content in enumerate(contents)])
    assert (draft.scenario is None) == bool(draft.errors or draft.open_questions)
