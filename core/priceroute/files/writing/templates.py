"""Files to fill in. Together they are one small made-up scenario, so each shows its format by example."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from priceroute.files.writing.csv_writer import csv_bytes
from priceroute.files.writing.exports import XLSX
from priceroute.files.writing.workbook import workbook_bytes
from priceroute.model.scenario import Scenario

_CUSTOMERS: list[list[Any]] = [
    ["id", "name", "lat", "lon", "demand", "status", "segment", "markup", "unserved_penalty"],
    ["C1", "Corner shop", 45.771, 4.832, 40, None, None, None, None],
    ["C2", "Station kiosk", 45.7605, 4.8595, 25, "serve", None, None, None],
    ["C3", "Market hall", 45.7432, 4.8771, 60, None, None, 0.25, 20],
]
_DEPOTS: list[list[Any]] = [
    ["id", "name", "lat", "lon", "fixed_cost", "capacity", "status"],
    ["D1", "North yard", 45.7884, 4.8512, 80, 400, None],
    ["D2", "South yard", 45.7221, 4.8406, 60, None, None],
]
_SEGMENTS: list[list[Any]] = [["segment", "a", "b", "v"], ["loyal", 2.5, 0.12, 1]]
_VEHICLES: list[list[Any]] = [
    ["vehicle_name", "capacity", "cost_per_distance", "vehicles", "vehicle_cost", "max_route_minutes", "cost_per_hour"],
    ["Van", 120, 1.5, None, 10, None, None],
    ["Cargo bike", 45, 0.4, 2, 4, None, None],
]
_DISTANCES: list[list[Any]] = [
    ["from / to", "D1", "D2", "C1", "C2", "C3"],
    ["D1", 0, 9.6, 3.2, 4.1, 7.0],
    ["D2", 9.4, 0, 7.1, 5.9, 4.8],
    ["C1", 3.4, 7.1, 0, 3.2, 6.1],
    ["C2", 4.1, 6.0, 3.1, 0, 3.1],
    ["C3", 7.2, 4.8, 6.1, 3.0, 0],
]


@dataclass(frozen=True)
class Template:
    label: str
    mime: str
    write: Callable[[], bytes]


def _workbook() -> bytes:
    def entries(table: list[list[Any]]) -> list[dict[str, Any]]:
        return [dict(zip(table[0], row, strict=True)) for row in table[1:]]

    segments = {entry.pop("segment"): entry for entry in entries(_SEGMENTS)}
    scenario = {
        "format": 1,
        "name": "My scenario",
        "coordinates": "latlon",
        "pricing": {"a": 3.5, "b": 0.2, "v": 1, "w": 10, "markups": [0.2, 0.3, 0.4, 0.5], "segments": segments},
        "fleet": {"capacity": 120, "cost_per_distance": 1.5},
        "customers": entries(_CUSTOMERS),
        "depots": entries(_DEPOTS),
        "detour_factor": 1.3,
    }
    return workbook_bytes(Scenario.from_dict(scenario), None)


TEMPLATES = {
    "scenario.xlsx": Template("Whole scenario (Excel)", XLSX, _workbook),
    "customers.csv": Template("Customers (CSV)", "text/csv", lambda: csv_bytes(_CUSTOMERS)),
    "depots.csv": Template("Depots (CSV)", "text/csv", lambda: csv_bytes(_DEPOTS)),
    "segments.csv": Template("Segments (CSV)", "text/csv", lambda: csv_bytes(_SEGMENTS)),
    "vehicles.csv": Template("Vehicles (CSV)", "text/csv", lambda: csv_bytes(_VEHICLES)),
    "distances.csv": Template("Distance matrix (CSV)", "text/csv", lambda: csv_bytes(_DISTANCES)),
}
