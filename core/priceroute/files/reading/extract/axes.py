"""Whether places lie on the globe or on a plane, and in what unit a plane is measured."""

from collections.abc import Collection, Mapping
from statistics import median
from typing import Any

from priceroute.files.own_workbook import Role
from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.recognise.regions import density_at
from priceroute.files.reading.tables.samples import numbers_in, sample
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.units import LENGTH_NAMES, length_factor, length_of, words_of
from priceroute.model.errors import InputError
from priceroute.model.places import AXES

KINDS = {"latlon": "latitude and longitude", "planar": "x and y"}
_WHERE = "Coordinates"
_PROJECTED = 10_000  # a national grid's metres are larger than this


def settle_axes(
    tables: Mapping[Role, Table], present: str | None, draft: Draft, by_address: Collection[Role]
) -> str | None:
    """Leaves every table with one pair of coordinates, and returns their kind. `present` is that of the scenario.

    The tables `by_address` have none yet, and will be on the globe.
    """
    kinds: dict[Role, str] = dict.fromkeys(by_address, "latlon")
    tables = {role: table for role, table in tables.items() if role not in by_address}
    # A table with one pair of coordinates goes first, and decides for a table that has both.
    for role, table in sorted(tables.items(), key=lambda item: item[1].columns.keys() >= {"lat", "x"}):
        if kind := _kind_of(table, present if table.is_own else next(iter(kinds.values()), None)):
            kinds[role] = kind
            for axis in () if table.is_own else AXES["planar" if kind == "latlon" else "latlon"]:
                table.columns.pop(axis, None)
    flat = [tables[role] for role, kind in kinds.items() if kind == "planar" and not tables[role].is_own]
    if flat and _are_degrees(flat, len(flat) < len(kinds), draft):
        return "latlon"
    if by_address and "planar" in kinds.values():
        plane = next(tables[role].where for role, kind in kinds.items() if kind == "planar")
        raise InputError(f"{plane} has x and y, but addresses give latitude and longitude; give it those too.")
    if len(set(kinds.values())) > 1:
        both = ", but ".join(f"{tables[role].where} has {KINDS[kind]}" for role, kind in kinds.items())
        raise InputError(f"{both}; give customers and depots the same kind of coordinates.")
    if "latlon" in kinds.values() and not by_address and _are_no_degrees([tables[role] for role in kinds], draft):
        return "planar"
    return next(iter(kinds.values()), None)


def convert_plane(tables: Mapping[Role, Table], data: dict[str, Any], draft: Draft) -> bool:
    """Brings x and y to the scenario's unit of distance. Returns whether their unit is known."""
    flat = {role: t for role, t in tables.items() if t.columns.keys() >= {"x", "y"} and not t.is_own and role in data}
    named = {(role, axis): length_of(table.stated(axis)) for role, table in flat.items() for axis in "xy"}
    usual = next(filter(None, named.values()), None) or (flat and _unit_by_size(list(flat.values()), draft))
    if not usual:
        return False
    if usual == "mi" and not data.get("distance_unit"):
        data["distance_unit"] = "mi"
    target = data.get("distance_unit") or "km"
    for role, table in flat.items():
        units = {axis: named[role, axis] or named[role, other] or usual for axis, other in (("x", "y"), ("y", "x"))}
        for axis, unit in units.items():
            for place in data[role] if unit != target else ():
                place |= {axis: float(f"{place[axis] * length_factor(unit, target):.15g}")} if axis in place else {}
        if others := [LENGTH_NAMES[unit] for unit in dict.fromkeys(units.values()) if unit != target]:
            table.note(f"x and y were converted from {' and '.join(others)} to {LENGTH_NAMES[target]}.")
    return True


def _kind_of(table: Table, preferred: str | None) -> str | None:
    complete = [kind for kind, axes in AXES.items() if all(axis in table.columns for axis in axes)]
    if len(complete) == 2 and table.is_own and preferred:
        return preferred
    if len(complete) == 2:
        options = {"latlon": "Use latitude and longitude", "planar": "Use x and y"}
        text = "It has both latitude and longitude, and x and y."
        return table.draft.ask(table.where, "coordinates", text, options, preferred or "latlon")
    if not complete and not table.columns.keys() & {"lat", "lon", "x", "y"}:
        table.require("lat", "lon", mend="A column of addresses, postcodes or towns will do as well.")
    elif not complete:
        table.require(*AXES["planar" if table.columns.keys() & {"x", "y"} else "latlon"])
    return complete[0] if complete else None


def _values(tables: list[Table], axis: str) -> list[float]:
    return [number for table in tables for number in numbers_in(sample(table, table.columns[axis]))] or [0]


def _are_degrees(tables: list[Table], others_are: bool, draft: Draft) -> bool:
    """If so, x and y become longitude and latitude."""
    xs, ys = _values(tables, "x"), _values(tables, "y")
    orders = [
        (density_at(median(east), median(north)) > 0, axes[0] == "x", axes)
        for axes, east, north in ((("x", "y"), xs, ys), (("y", "x"), ys, xs))
        if max(map(abs, east)) <= 180 and max(map(abs, north)) <= 90
    ]
    is_wanted = draft.answer(_WHERE, "coordinates") == "latlon"
    if not orders and is_wanted:
        raise InputError(f"{tables[0].where}: x and y are too large to be degrees, so they can only be a plane.")
    if not orders or (not is_wanted and any(length_of(table.stated("x")) for table in tables)):
        return False
    on_land, _, (east, north) = max(orders)
    is_fine = sum(round(value, 1) != value for value in xs + ys) > len(xs)
    # A made-up plane has its origin among the places, or at their edge.
    span, gap = max(max(v) - min(v) for v in (xs, ys)), max(max(min(v), -max(v)) for v in (xs, ys))
    has_fractions = any(value != int(value) for value in xs + ys)
    if not is_wanted and not (has_fractions if others_are else is_fine and gap > (span / 2 if on_land else 10 * span)):
        return False
    options = {"latlon": f"Degrees: {east} is the longitude, {north} the latitude", "planar": "A plane"}
    text = "The values under x and y look like degrees."
    if draft.ask(_WHERE, "coordinates", text, options, "latlon" if others_are else "planar") == "planar":
        if not draft.answer(_WHERE, "coordinates"):
            text = "x and y look like degrees, but were taken as a plane, on which a degree is 1 and not about 100 km."
            draft.warn(Caution("degrees", text))
        return False
    for table in tables:
        table.rename({east: "lon", north: "lat"})
    return True


def _are_no_degrees(tables: list[Table], draft: Draft) -> bool:
    """A plane under the headings of the globe. If the user agrees, longitude and latitude become x and y."""
    if (
        any(table.is_own for table in tables)
        or median(map(abs, _values(tables, "lat") + _values(tables, "lon"))) <= 360
    ):
        return False
    text = "The latitudes and longitudes are far too large to be degrees."
    options = {"planar": "They are y and x on a plane", "latlon": "They should be degrees: list the faults"}
    if draft.ask(_WHERE, "coordinates", text, options) == "latlon":
        return False
    for table in tables:
        table.rename({"lon": "x", "lat": "y"})
    return True


def _unit_by_size(tables: list[Table], draft: Draft) -> str | None:
    """Eastings are in metres unless they say otherwise. Of a bare x and y, only the user knows."""
    xs, ys = _values(tables, "x"), _values(tables, "y")
    is_large = min(map(abs, xs + ys)) > _PROJECTED
    is_grid = any({"easting", "rechtswert", "utm"} & set(words_of(table.stated("x"))) for table in tables)
    is_far_out = is_large and max(ys) - min(ys) < min(map(abs, ys))
    if not (is_large and is_grid) and not is_far_out and not draft.answer(_WHERE, "xy-unit"):
        return None
    options = {unit: LENGTH_NAMES[unit].capitalize() for unit in ("m", "km", "mi", "ft")} | {"keep": "Leave them"}
    unit = draft.ask(
        _WHERE, "xy-unit", "x and y name no unit, and look like metres.", options, "m" if is_grid else "keep"
    )
    if unit == "keep" and not draft.answer(_WHERE, "xy-unit"):
        draft.warn(Caution("units", "x and y look like metres, and were not converted: driving is costed per metre."))
    return None if unit == "keep" else unit
