import io

import openpyxl

from priceroute import Plan, Result, Route, Stop, evaluate
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from tests.support.tiny import line_scenario

DEPOTS = "id,lat,lon,fixed_cost,capacity\nD1,48.1,11.5,100,\nD2,48.15,11.55,90.5,5000\n"
CUSTOMERS = (
    "id,name,lat,lon,demand,markup\n007,Café Müller,48.137,11.575,1250.5,0.15\nB2,Zoë,48.2,11.6,2000,\n"
    "B3,Smith,48.25,11.61,12,0.073\n"
)
HOSTILE = ["=1+1", "<b>x</b>", "${1+1}", "{{7*7}}", "*x*", "[red]x[/red]", "</script><img src=x>", "@x", "{% x %}"]


def bring_in(customers=CUSTOMERS, depots=DEPOTS, matrix=None, **options):
    contents = {"customers.csv": customers, "depots.csv": depots, "matrix.csv": matrix}
    return draft_import([Source(name, content) for name, content in contents.items() if content is not None], **options)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def hostile_scenario():
    """Every text in it would mean something else to a spreadsheet, a browser, a template or a terminal."""
    curve = {"a": 3, "b": 0.1, "v": 1}
    customers = [{"id": text, "name": text, "segment": text, "status": "serve", "demand": 1} for text in HOSTILE]
    scenario = line_scenario(
        customers, [{"id": "=D", "name": "<i>depot</i>"}], pricing={"segments": dict.fromkeys(HOSTILE, curve)}
    )
    return scenario.replace(name=" ".join(HOSTILE))


def visit_everyone(scenario):
    """A result without a solver: one route through all customers, at the first markup."""
    stops = tuple(Stop(customer.id, scenario.pricing.markups[0]) for customer in scenario.customers)
    plan = Plan((Route(scenario.depots[0].id, stops),))
    return Result("feasible", "search", plan, evaluate(scenario, plan), None, 0.1)


def read_files(*, answers=None, columns=None, settings=None, **files):
    sources = [Source(f"{name}.csv", content) for name, content in files.items()]
    return draft_import(sources, answers=answers, columns=columns, settings=settings)
