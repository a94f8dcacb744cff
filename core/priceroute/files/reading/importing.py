"""From any mix of files to a draft of a scenario."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

from priceroute.addresses.placing import Placing
from priceroute.figures.drawing import Point
from priceroute.files.own_workbook import Role
from priceroute.files.reading.carrying import carry_columns, kept_of
from priceroute.files.reading.cautions import find_cautions
from priceroute.files.reading.defaults import fill_defaults, fill_speed
from priceroute.files.reading.draft import Draft, Source
from priceroute.files.reading.formats.prodhon import CLASSIC_PRICING
from priceroute.files.reading.gathering import Gathered, gather
from priceroute.files.reading.headings.matching import Choices, map_columns
from priceroute.files.reading.matrices.importing import carry_matrices, measure_new_places, read_legs
from priceroute.files.reading.matrices.scale import convert_kept
from priceroute.files.reading.places import keep_places, read_places, read_segments
from priceroute.files.reading.positions.axes import KINDS, convert_plane, settle_axes
from priceroute.files.reading.positions.looking_up import AddressedTable, look_up
from priceroute.files.reading.settings import apply_settings
from priceroute.files.reading.table import Table
from priceroute.files.reading.values.measures import align_periods, align_quantities, labels_of
from priceroute.model.assumptions import assume
from priceroute.model.errors import InputError
from priceroute.model.placing import position_mark
from priceroute.model.scenario import FORMAT, Scenario

EVERY_TABLE = "*"
NO_DEPOT_COST = "it has no column for the fixed cost, so the depots cost 0."
_PLACES: tuple[Role, Role] = ("customers", "depots")

Columns = Mapping[str, Mapping[str, str | None]]


def draft_import(
    sources: Sequence[Source],
    base: Scenario | None = None,
    *,
    answers: Mapping[str, str] | None = None,
    columns: Columns | None = None,
    settings: Mapping[str, Any] | None = None,
    segments: Mapping[str, Mapping[str, float]] | None = None,
    classic: bool = False,
    made_up: Collection[str] = (),
    depot_cost: float | None = None,
    placing: Placing | None = None,
) -> Draft:
    """Read the sources over `base`, keeping the parts of it that they do not give. Faults go in the draft.

    `answers` settles the questions of an earlier draft. `columns` gives fields their headings, for the table with a
    key, for the table in a role, or for `EVERY_TABLE`. `settings` (named as in `SETTINGS`, or `price_today`)
    and `segments` overrule the files. `classic` makes a benchmark file the classical problem. `made_up` names the
    tables of `base` that are a sample's. `depot_cost` is the fixed cost of every depot. `placing` looks up the rows
    that have an address instead of coordinates.
    """
    draft = Draft(answers=answers or {})
    try:
        found = gather(sources, draft, has_depots=bool(base and base.depots) and "depots" not in made_up)
        data = _starting_point(found, base, made_up, draft)
        is_new = not data["pricing"] and not classic and not any(table.is_own for table in found.tables.values())
        if classic and data["pricing"]:
            raise InputError("Only a benchmark file can be read as the classical problem; this one has its own prices.")
        data["pricing"] |= CLASSIC_PRICING if classic else {}
        old_unit = data.get("distance_unit")
        apply_settings(data, found.settings, settings or {})
        data["pricing"]["segments"] = {**data["pricing"].get("segments", {}), **(segments or {})}
        convert_kept(data, old_unit, draft)
        labels = _read_tables(found, data, columns or {}, made_up, placing or Placing(), draft)
        vehicle_period = found.vehicle_period if "vehicle_cost" in found.settings.keys() - set(settings or ()) else None
        period = align_periods(found.tables, data, vehicle_period, draft)
        labels |= {"period": period} if period else {}
        _fill_depot_costs(data, found.tables.get("depots"), depot_cost, draft)
        if not draft.errors and not draft.open_questions:
            given = {**found.settings, **(settings or {})}
            has_prices = any("price_today" in customer for customer in data.get("customers", ()))
            if has_prices and "price_today" not in (settings or ()) and given.pop("price_today", None):
                draft.notes.append("The customers have prices of their own, so the one among the costs was not used.")
            if not {"max_route_minutes", "cost_per_hour"} & set(settings or ()):  # a flag is refused without one
                fill_speed(data, draft)
            _complete(data, sources, given, labels, draft, classic=classic, is_new=is_new)
    except InputError as error:
        draft.errors += error.problems
    return draft


def _starting_point(found: Gathered, base: Scenario | None, made_up: Collection[str], draft: Draft) -> dict[str, Any]:
    data = found.whole if found.whole is not None else kept_of(base, made_up, found.tables, draft) if base else {}
    return {"format": FORMAT, "pricing": {}, "fleet": {}, **data}


def _read_tables(
    found: Gathered, data: dict[str, Any], columns: Columns, made_up: Collection[str], placing: Placing, draft: Draft
) -> dict[str, str]:
    """Returns the labels that they give."""
    tables, before = found.tables, {role: data.get(role, []) for role in _PLACES}
    places = {role: tables[role] for role in _PLACES if role in tables}
    addressed = [AddressedTable(table, role, _chosen(columns, role, table)) for role, table in places.items()]
    for role, table in tables.items():
        if role != "matrix":
            map_columns(table, role, *_chosen(columns, role, table))
    if "segments" in tables:
        data["pricing"]["segments"] |= read_segments(tables["segments"])
    kept = [place for role in _PLACES if role not in (*places, *made_up) for place in before[role]]
    _read_places(addressed, data, [(p["lat"], p["lon"]) for p in kept if "lat" in p and "lon" in p], placing, draft)
    has_unit = convert_plane(places, data, draft)
    align_quantities(places, data)
    for role, table in places.items():
        if role not in made_up and not draft.errors:
            carry_columns(role, before[role], data[role], table.columns, draft)
    if rough := [position_mark(own.role) for own in draft.lookups if own.spot and own.spot.is_rough]:
        data["assumed"] = list(dict.fromkeys([*data.get("assumed", ()), *rough]))
    carry_matrices(found, data, before, draft)
    if all(role in data for role in _PLACES) and not draft.errors:
        has_unit |= read_legs(
            found,
            data,
            partial(_chosen, columns, "matrix"),
            draft,
            to_scale=has_unit or data["coordinates"] == "latlon",
        )
    return labels_of(places, data, draft) | ({"distance_unit": "km"} if has_unit else {})


def _chosen(columns: Columns, role: Role, table: Table) -> Choices:
    return {**columns.get(role, {}), **columns.get(table.where, {})}, columns.get(EVERY_TABLE, {})


def _read_places(
    addressed: list[AddressedTable], data: dict[str, Any], kept: list[Point], placing: Placing, draft: Draft
) -> None:
    """`kept` has the positions of the user's places that stay."""
    tables = {own.role: own.table for own in addressed}
    kind = settle_axes(tables, data.get("coordinates"), draft, [o.role for o in addressed if o.has_only_addresses])
    for own in addressed:
        own.settle_columns(kind)
        keep_places(own.table, own.role, own.indexes)
    look_up(addressed, kept, placing)
    for own in addressed:
        try:
            data[own.role] = read_places(own.table, own.role, kind, data["pricing"]["segments"], own.details)
        except InputError as error:
            draft.errors += error.problems
    for role in _PLACES if kind else ():
        if role not in tables and data.get(role) and data["coordinates"] != kind:
            draft.notes.append(
                f"The {len(data[role]):,} present {role} have no {KINDS[kind or '']}, so they are removed. "
                f"Bring in {role} with {KINDS[kind or '']} too."
            )
            data[role] = []
    data |= {"coordinates": kind} if kind else {}


def _fill_depot_costs(data: dict[str, Any], table: Table | None, cost: float | None, draft: Draft) -> None:
    depots = data.get("depots", ())
    if cost is not None:
        for depot in depots:
            depot["fixed_cost"] = cost
        data["assumed"] = [mark for mark in data.get("assumed", ()) if mark != "depots.fixed_cost"]
        if table and "fixed_cost" in table.columns:
            table.note(f'every depot was given a fixed cost of {cost:g}, in place of "{table.heading("fixed_cost")}".')
    elif table and "fixed_cost" not in table.columns and any("fixed_cost" not in depot for depot in depots):
        data["depots"] = [{"fixed_cost": 0, **depot} for depot in depots]
        draft.assumed.append("depots.fixed_cost")
        table.note(NO_DEPOT_COST)


def _complete(
    data: dict[str, Any],
    sources: Sequence[Source],
    given: Mapping[str, Any],
    labels: Mapping[str, str],
    draft: Draft,
    *,
    classic: bool,
    is_new: bool,
) -> None:
    if missing := [role for role in _PLACES if role not in data]:
        raise InputError(f"There are no {' and no '.join(missing)}; give a table of them too.")
    if classic:
        data["customers"] = [{**customer, "status": "serve"} for customer in data["customers"]]
    data.setdefault("name", PurePath(sources[0].name).stem if sources else "")
    fill_defaults(data, {**labels, **given}, draft, is_new=is_new)
    if not draft.open_questions:
        scenario = measure_new_places(Scenario.from_dict(data), draft)
        draft.labels = {name: label for name, label in labels.items() if not getattr(scenario, name)}
        if scenario.format > 1:  # marks and labels alone are no reason to write a format that earlier releases refuse
            scenario = assume(scenario.replace(**draft.labels) if draft.labels else scenario, draft.assumed)
        draft.scenario = scenario
        draft.warnings = [*draft.warnings, *find_cautions(draft.scenario)]
