"""Everything that can be saved, as bytes: for download buttons and for `-o` alike."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from priceroute.files.json_files import json_bytes
from priceroute.files.writing.csv_writer import csv_bytes
from priceroute.files.writing.geojson import plan_features
from priceroute.files.writing.plan_tables import price_list
from priceroute.files.writing.workbook import workbook_bytes
from priceroute.model.costing import Costing
from priceroute.model.errors import InputError
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_NO_PLAN = "There is no plan to save."


@dataclass(frozen=True)
class Export:
    """`write` takes a scenario, and the result that was solved for it, if any."""

    label: str
    ending: str
    mime: str
    needs_plan: bool
    write: Callable[[Scenario, Result | None], bytes]

    def file_name(self, scenario: Scenario) -> str:
        return (re.sub(r"\W+", "-", scenario.name.lower())[:60].strip("-") or "priceroute") + self.ending


def _scenario(scenario: Scenario, result: Result | None) -> bytes:
    return json_bytes(scenario.to_dict())


def _plan(scenario: Scenario, result: Result | None) -> bytes:
    if result is None:
        raise InputError(_NO_PLAN)
    return json_bytes(result.to_dict())


def _prices(scenario: Scenario, result: Result | None) -> bytes:
    table = price_list(scenario, _solved(result)[1])
    # Twelve digits keep every cent, and hide the noise in 12 * 1.35.
    rows = ([float(f"{cell:.12g}") if isinstance(cell, float) else cell for cell in row] for row in table.rows)
    return csv_bytes([[heading.lower() for heading in table.columns], *rows])


def _routes(scenario: Scenario, result: Result | None) -> bytes:
    return json_bytes(plan_features(scenario, _solved(result)[1]))


def _report(scenario: Scenario, result: Result | None) -> bytes:
    from priceroute.files.writing.report import report_html  # loads Plotly and folium

    return report_html(scenario, *_solved(result)).encode()


def _solved(result: Result | None) -> tuple[Result, Costing]:
    if result is None or result.costing is None:
        raise InputError(_NO_PLAN)
    return result, result.costing


EXPORTS = {
    "report": Export("Report (HTML)", "-report.html", "text/html", True, _report),
    "workbook": Export("Workbook (Excel)", ".xlsx", XLSX, False, workbook_bytes),
    "prices": Export("Price list (CSV)", "-prices.csv", "text/csv", True, _prices),
    "routes": Export("Routes (GeoJSON)", "-routes.geojson", "application/geo+json", True, _routes),
    "scenario": Export("Scenario (JSON)", ".json", "application/json", False, _scenario),
    "plan": Export("Plan (JSON)", "-plan.json", "application/json", True, _plan),
}
