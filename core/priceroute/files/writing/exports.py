"""Everything that can be saved, as bytes: for download buttons and for `-o` alike."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from priceroute.analysis.reasons import unserved_reasons
from priceroute.analysis.today.case import Case, make_case
from priceroute.analysis.zones import detail_columns
from priceroute.figures.tables import Kind
from priceroute.files.json_files import json_bytes, scenario_bytes
from priceroute.files.writing.csv_writer import csv_bytes
from priceroute.files.writing.geojson import plan_features
from priceroute.files.writing.plan_tables import price_list
from priceroute.files.writing.workbook import workbook_bytes
from priceroute.model.errors import InputError
from priceroute.model.lines import Costing
from priceroute.model.numbers import price_digits
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_NO_PLAN = "There is no plan to save."


@dataclass(frozen=True)
class Export:
    label: str
    ending: str
    mime: str
    needs_plan: bool
    writer: Callable[[Scenario, Result | None, Case | None], bytes]
    compares: bool = False  # whether it sets the plan against today, given today's plan

    def write(self, scenario: Scenario, result: Result | None, today: Result | Case | None = None) -> bytes:
        """Both results must have been solved for this scenario. In place of today, the whole case may be given."""
        return self.writer(scenario, result, today if isinstance(today, Case) else make_case(scenario, result, today))

    def file_name(self, scenario: Scenario) -> str:
        return (_as_file_name(scenario.name) or "priceroute") + self.ending


def _scenario(scenario: Scenario, *_: object) -> bytes:
    return scenario_bytes(scenario)


def _plan(scenario: Scenario, result: Result | None, _: object) -> bytes:
    if result is None:
        raise InputError(_NO_PLAN)
    return json_bytes(result.to_dict() | (explain_unserved(scenario, result.costing) if result.costing else {}))


def explain_unserved(scenario: Scenario, costing: Costing) -> dict[str, Any]:
    """The key of a plan file that says why each customer is not served."""
    reasons = unserved_reasons(scenario, costing).items()
    return {"unserved_reasons": [{"customer": id, "kind": why.kind, "reason": why.text} for id, why in reasons]}


def _prices(scenario: Scenario, result: Result | None, _: object) -> bytes:
    return csv_bytes(_price_rows(scenario, result))


def _price_rows(scenario: Scenario, result: Result | None) -> list[list[Any]]:
    table = price_list(scenario, _solved(result)[1])
    headings = [re.sub(r"^[^(]+", lambda words: words[0].lower(), heading) for heading in table.columns]
    if scenario.has_today:
        headings[headings.index("change")] = "change (%)"
        rows = [list(map(_as_quoted, row, table.columns.values())) for row in table.rows]
    else:  # twelve digits keep every cent, and hide the noise in 12 * 1.35
        rows = [[float(f"{cell:.12g}") if isinstance(cell, float) else cell for cell in row] for row in table.rows]
    return [headings, *rows]


def split_price_list(scenario: Scenario, result: Result, column: str) -> bytes:
    """A zip file with a price list for each value of one of the customers' columns."""
    columns = detail_columns(scenario)
    if (heading := next((own for own in columns if own.casefold() == column.casefold()), None)) is None:
        others = f"; choose one of {name_some(columns)}" * bool(columns)
        raise InputError(f'The customers have no column "{column}" to split by{others}.')
    value_of = {customer.id: dict(customer.details).get(heading, "") for customer in scenario.customers}
    headings, *rows = _price_rows(scenario, result)
    lists: dict[str, list[list[Any]]] = {}
    for row in rows:
        lists.setdefault(_as_file_name(value_of[row[0]]) or "blank", [headings]).append(row)
    with ZipFile(content := BytesIO(), "w") as archive:
        for name, own in lists.items():
            archive.writestr(f"prices-{name}.csv", csv_bytes(own))
    return content.getvalue()


def _as_file_name(text: str) -> str:
    return re.sub(r"\W+", "-", text.lower())[:60].strip("-")


def _as_quoted(cell: Any, kind: Kind) -> Any:
    """With the digits of a price list that goes to customers."""
    if not isinstance(cell, float):
        return cell
    if kind == "change":
        return round(100 * cell, 1) + 0.0
    return Decimal(f"{cell:z.{price_digits(cell)}f}")


def _routes(scenario: Scenario, result: Result | None, _: object) -> bytes:
    return json_bytes(plan_features(scenario, _solved(result)[1]))


def _report(scenario: Scenario, result: Result | None, case: Case | None) -> bytes:
    from priceroute.files.writing.report import report_html  # loads Plotly and folium

    return report_html(scenario, *_solved(result), case).encode()


def _solved(result: Result | None) -> tuple[Result, Costing]:
    if result is None or result.costing is None:
        raise InputError(_NO_PLAN)
    return result, result.costing


EXPORTS = {
    "report": Export("Report (HTML)", "-report.html", "text/html", True, _report, compares=True),
    "workbook": Export("Workbook (Excel)", "-workbook.xlsx", XLSX, False, workbook_bytes, compares=True),
    "prices": Export("Price list (CSV)", "-prices.csv", "text/csv", True, _prices),
    "routes": Export("Routes (GeoJSON)", "-routes.geojson", "application/geo+json", True, _routes),
    "scenario": Export("Scenario (JSON)", "-scenario.json", "application/json", False, _scenario),
    "plan": Export("Plan (JSON)", "-plan.json", "application/json", True, _plan),
}
BY_SUFFIX = {".json": "plan", ".xlsx": "workbook", ".csv": "prices", ".geojson": "routes", ".html": "report"}
