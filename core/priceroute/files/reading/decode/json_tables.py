"""Tables as JSON: the points of a GeoJSON file, and lists of objects."""

import json
from typing import Any

from priceroute.files.limits import MAX_COLUMNS
from priceroute.files.reading.decode.foreign import refusal
from priceroute.files.reading.draft import Draft
from priceroute.files.reading.tables.sheets import Sheet
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.columns import known_fields
from priceroute.files.reading.words.rules import Rank
from priceroute.files.reading.words.setting_labels import read_label
from priceroute.model.errors import InputError
from priceroute.model.numbers import count

_SCENARIO_KEYS = {"format", "pricing", "coordinates"}
_IN_A_REQUEST = {
    "delivery": "demand",
    "amount": "demand",
    "pickup": "pickup quantity",
    "service": "service time (s)",
    "description": "name",
    "max_travel_time": "max time (s)",
    "max_distance": "max distance (m)",
}


def read_json_tables(name: str, data: Any, draft: Draft) -> list[Sheet] | None:
    """None for what can only be meant as a scenario."""
    if isinstance(data, list) and data and all(isinstance(entry, dict) and "geometry" in entry for entry in data):
        data = {"type": "FeatureCollection", "features": data}
    if isinstance(data, list) and data and all(isinstance(entry, list) for entry in data):
        return [Sheet(name, [[_cell(value) for value in row] for row in data])]
    if not isinstance(data, dict):
        return [_sheet(name, data)] if _is_records(data) else None
    if data.get("type") in ("FeatureCollection", "Feature"):
        return [_points(name, data, draft)]
    if data.get("type") == "Topology":
        raise refusal(name, "a TopoJSON file", "export its points as GeoJSON or CSV")
    if data.get("type") in ("Point", "MultiPoint", "LineString", "Polygon", "MultiPolygon", "GeometryCollection"):
        raise InputError(f"{name} is a bare GeoJSON shape; give a FeatureCollection of points, with their properties.")
    if "vehicles" in data and data.keys() & {"jobs", "shipments"}:
        return _routing_request(name, data, draft)
    if data.keys() & _SCENARIO_KEYS:
        return None
    lists = {key: [value] if key == "depot" and isinstance(value, dict) else value for key, value in data.items()}
    sheets = [_sheet(name, value, key) for key, value in lists.items() if _is_records(value)]
    rest = {key: value for key, value in lists.items() if not _is_records(value)}
    return [*sheets, *_settings(name, rest)] if sheets else None


def _settings(name: str, entries: dict[str, Any]) -> list[Sheet]:
    """What stands beside the lists, as a sheet of costs. An inner key is named with the outer one if that helps."""
    rows = []
    for key, value in entries.items():
        for own, figure in _flat(value).items() if isinstance(value, dict) else [("", value)]:
            label = next((text for text in (f"{key} {own}", own) if read_label(text)), f"{key} {own}")
            rows.append([label.strip(), cell_text(_cell(figure))[:100]])
    return [Sheet(name, [["setting", "value"], *rows], "settings", ",", first_row=0)] if rows else []


def _routing_request(name: str, data: dict[str, Any], draft: Draft) -> list[Sheet]:
    """As VROOM takes it: longitude first, times in seconds, and amounts as lists."""
    if data.get("shipments") or not _is_records(data.get("jobs")) or not _is_records(data["vehicles"]):
        raise refusal(name, "a VROOM problem with shipments, or without jobs", "copy its deliveries to a table")

    def row_of(entry: dict[str, Any]) -> dict[str, Any]:
        row: dict[str, Any] = {}
        for key, value in entry.items():
            first, *more = value if isinstance(value, list) and value else [value]
            if key in ("location", "start"):
                row |= {"lon": first, "lat": more[0] if more else None}
            elif key in ("time_window", "time_windows"):
                ends = first if isinstance(first, list) else value
                row |= dict(
                    zip(("window from (s)", "window to (s)"), ends if isinstance(ends, list) else (), strict=False)
                )
                row |= {"further windows": more} if more and ends is first else {}
            elif key in ("delivery", "amount", "capacity"):
                row |= {_IN_A_REQUEST.get(key, key): first} | ({f"further limits of {key}": more} if more else {})
            elif key != "end" or value != entry.get("start"):
                row |= {_IN_A_REQUEST.get(key, key): value}
        return row

    jobs = [row_of({"delivery": 0} | job) for job in data["jobs"]]
    for key in data.keys() - {"jobs", "vehicles", "shipments"}:
        draft.notes.append(f'{name}: "{key[:40]}" was not read.')
        draft.leave_unused(name, f'"{key[:40]}"', matters=key.startswith("matri"))
    return [_sheet(name, jobs, "customers"), _sheet(name, [_flat(row_of(own)) for own in data["vehicles"]], "vehicles")]


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(entry, dict) for entry in value)


def _points(name: str, data: dict[str, Any], draft: Draft) -> Sheet:
    features = [data] if data["type"] == "Feature" else data.get("features")
    if not _is_records(features):
        raise InputError(f"{name} is GeoJSON without features; give a point for each place.")
    assert features
    rows, others = [], 0
    for feature in features:
        shape: Any = feature.get("geometry") if isinstance(feature.get("geometry"), dict) else {"type": "Point"}
        point: Any = shape.get("coordinates") if isinstance(shape.get("coordinates"), list) else []
        if shape.get("type") == "MultiPoint" and len(point) == 1 and isinstance(point[0], list):
            point = point[0]
        elif shape.get("type") != "Point":
            others += 1
            continue
        own = _flat(feature["properties"]) if isinstance(feature.get("properties"), dict) else {}
        rows.append((feature.get("id"), [*point, None, None][:2], own))
    if not rows:
        raise InputError(f"{name} is GeoJSON with lines or areas, and no points; give a point for each place.")
    if others:
        draft.notes.append(f"{name}: {count(others, 'feature')} with a line or an area was left out.")
    titles = list({title: None for _, _, own in rows for title in own})
    copies = {title for title in titles if known_fields([title], Rank.CLEAR) & {"lat", "lon", "x", "y"}}
    has_id = "id" in known_fields(titles, Rank.CLEAR)
    is_flat = any(isinstance(value, int | float) and abs(value) > 360 for _, point, _ in rows for value in point)
    if is_flat and any(code in json.dumps(data.get("crs")) for code in ("3857", "900913")):
        raise InputError(f"{name} is in Web Mercator, which stretches distances; export it as WGS 84 (EPSG:4326).")
    axes = ("Easting", "Northing") if is_flat else ("lon", "lat")
    records = [
        {**({} if has_id or id is None else {"id": id}), **{k: v for k, v in own.items() if k not in copies}}
        | dict(zip(axes, point, strict=True))
        for id, point, own in rows
    ]
    return _sheet(name, records)


def _sheet(name: str, records: list[dict[str, Any]], tab: str = "") -> Sheet:
    """Its rows are numbered as the entries are."""
    flat = [_flat(record) for record in records]
    titles = list({title: None for record in flat for title in record})
    if len(titles) > MAX_COLUMNS:
        raise InputError(f"{name} has entries with {len(titles):,} different keys; give all entries the same few.")
    return Sheet(name, [titles, *([_cell(record.get(title)) for title in titles] for record in flat)], tab, first_row=0)


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """One level of nesting is undone: "lat" in "location" becomes "location lat"."""
    nested = {key: value for key, value in record.items() if isinstance(value, dict) and "coordinates" not in value}
    inner = {f"{key} {own}": value for key, entries in nested.items() for own, value in entries.items()}
    return {key: value for key, value in record.items() if key not in nested} | inner


def _cell(value: Any) -> Any:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return "" if value is None else str(value) if isinstance(value, int) and abs(value) > 1e15 else value
