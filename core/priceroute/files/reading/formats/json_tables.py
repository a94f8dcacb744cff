"""Tables as JSON: the points of a GeoJSON file, and lists of objects."""

import json
from typing import Any

from priceroute.files.reading.columns import known_fields
from priceroute.files.reading.draft import Draft
from priceroute.files.reading.formats.foreign import refusal
from priceroute.files.reading.headings.rules import Rank
from priceroute.files.reading.sheets import Sheet
from priceroute.model.errors import InputError
from priceroute.model.numbers import count

_SCENARIO_KEYS = {"format", "pricing", "fleet"}
_MOST_COLUMNS = 500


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
        raise refusal(name, "a VROOM problem", "copy its jobs and depots to a table")
    if data.keys() & _SCENARIO_KEYS:
        return None
    lists = {key: [value] if key == "depot" and isinstance(value, dict) else value for key, value in data.items()}
    sheets = [_sheet(name, value, key) for key, value in lists.items() if _is_records(value)]
    if sheets and (rest := [key for key, value in lists.items() if not _is_records(value)]):
        draft.notes.append(f"{name} is not a scenario, so only its lists were read, and not {', '.join(rest[:12])}.")
    return sheets or None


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
    if len(titles) > _MOST_COLUMNS:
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
