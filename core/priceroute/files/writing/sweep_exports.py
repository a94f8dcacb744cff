"""A sweep's points as bytes: with their plans as JSON, or as a table of figures."""

import io
import json
from collections.abc import Sequence

from priceroute.analysis.exchange import Point
from priceroute.analysis.ties import describe_ties
from priceroute.files.writing.csv_writer import csv_bytes
from priceroute.model.scenario import Scenario

_FIGURES = ("status", "profit", "customers_served", "vehicles_used", "average_markup", "open_depots")


def sweep_json(scenario: Scenario, points: Sequence[Point]) -> bytes:
    """A list of {values, plan}, one to a line."""
    entries = ({"values": point.values, "plan": point.unfold(scenario)[1].to_dict()} for point in points)
    return ("[" + ",".join(f"\n  {json.dumps(entry, ensure_ascii=False)}" for entry in entries) + "\n]\n").encode()


def sweep_csv(points: Sequence[Point]) -> bytes:
    return csv_bytes(sweep_rows(points))


def sweep_workbook(points: Sequence[Point]) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(stream, options) as book:
        sheet = book.add_worksheet("Sweep")
        for number, row in enumerate(sweep_rows(points)):
            sheet.write_row(number, 0, row)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return stream.getvalue()


def sweep_rows(points: Sequence[Point]) -> list[list[str | float | None]]:
    rows: list[list[str | float | None]] = [[*(points[0].values if points else ()), *_FIGURES]]
    for point in points:
        figures = (point.profit, point.served, point.plan.vehicles, point.average_markup)
        rows.append([*point.values.values(), point.outline.status, *figures, ", ".join(point.open_depots)])
    optional: dict[str, Sequence[str | float | None]] = {
        "average_price_change": [point.average_change for point in points],
        "tied_depots": describe_ties(points),
    }
    for name, cells in optional.items():
        if any(cell not in (None, "") for cell in cells):
            rows = [[*row, cell] for row, cell in zip(rows, [name, *cells], strict=True)]
    return rows
