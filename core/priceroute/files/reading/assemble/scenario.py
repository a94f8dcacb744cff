"""From one table for each role, and the settings, to a scenario."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from priceroute.addresses.placing import Placing
from priceroute.figures.drawing import Point
from priceroute.files.own_workbook import Role
from priceroute.files.reading.assemble.carrying import carry_columns, kept_of
from priceroute.files.reading.assemble.cautions import find_cautions
from priceroute.files.reading.assemble.converting import (
    align_periods,
    align_quantities,
    labels_of,
    multiply_drops,
    rates_in,
    settle_rates,
)
from priceroute.files.reading.assemble.defaults import fill_defaults, fill_speed
from priceroute.files.reading.assemble.matrices.importing import carry_matrices, measure_new_places, read_legs
from priceroute.files.reading.assemble.matrices.scale import convert_kept
from priceroute.files.reading.assemble.settings import apply_settings
from priceroute.files.reading.decode.prodhon import CLASSIC_PRICING
from priceroute.files.reading.draft import Columns, Draft, choices_for
from priceroute.files.reading.extract.axes import KINDS, convert_plane, settle_axes
from priceroute.files.reading.extract.looking_up import AddressedTable, look_up
from priceroute.files.reading.extract.places import keep_places, read_places, read_segments
from priceroute.files.reading.extract.settings import Rate
from priceroute.files.reading.recognise.matching import find_demand_by_pack, map_columns
from priceroute.files.reading.recognise.week_columns import find_week_columns
from priceroute.files.reading.relate.choosing import Related
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.units import pack_of
from priceroute.model.assumptions import assume
from priceroute.model.errors import InputError
from priceroute.model.placing import position_mark
from priceroute.model.scenario import FORMAT, Scenario

NO_DEPOT_COST = "it has no column for the fixed cost, so the depots cost 0."


_PLACES: tuple[Role, Role] = ("customers", "depots")


@dataclass(frozen=True)
class Wishes:
    """What the user says beside the files. See `draft_import`."""

    name: str
    base: Scenario | None
    columns: Columns
    settings: Mapping[str, Any]
    segments: Mapping[str, Mapping[str, float]]
    classic: bool
    made_up: Collection[str]
    depot_cost: float | None
    placing: Placing


def assemble(
    whole: dict[str, Any] | None, found: Related, settings: dict[str, Any], wishes: Wishes, draft: Draft
) -> None:
    """`whole` is a scenario among the files, and `settings` are theirs. The result goes in the draft."""
    base, given = wishes.base, {**settings, **wishes.settings}
    start = whole if whole is not None else kept_of(base, wishes.made_up, found.tables, draft) if base else {}
    data = {"format": FORMAT, "pricing": {}, "fleet": {}, **start}
    is_new = not data["pricing"] and not wishes.classic and not any(table.is_own for table in found.tables.values())
    if wishes.classic and data["pricing"]:
        raise InputError("Only a benchmark file can be read as the classical problem; this one has its own prices.")
    data["pricing"] |= CLASSIC_PRICING if wishes.classic else {}
    old_unit, old_pack = data.get("distance_unit"), data.get("unit")
    apply_settings(data, settings, wishes.settings)
    data["pricing"]["segments"] = {**data["pricing"].get("segments", {}), **wishes.segments}
    convert_kept(data, old_unit, draft)
    before = {role: data.get(role, []) for role in _PLACES}
    rates, customers = rates_in(data, given), found.tables.get("customers")
    if customers:
        find_demand_by_pack(customers, [part.pack for home, key in rates for part in home[key].parts if part.pack])
    _read_tables(found, data, before, wishes, draft)

    # A pack that only the label of a rate names gives way to that of the demands, and the rate is converted.
    pack = pack_of(customers.stated("demand")) if customers else old_pack
    if pack and data.get("unit") in {part.pack for home, key in rates for part in home[key].parts}:
        data["unit"] = pack
    labels = _align(found, data, [home[key] for home, key in rates], draft)
    settle_rates(rates, pack or data.get("unit") or "", labels.get("period"), data, draft)
    for role in _PLACES:
        if role in found.tables and role not in wishes.made_up and not draft.errors:
            carry_columns(role, before[role], data[role], found.tables[role].columns, draft)
    _fill_depot_costs(data, found.tables.get("depots"), wishes.depot_cost, draft)
    if draft.errors or draft.open_questions:
        return
    has_prices = any("price_today" in customer for customer in data.get("customers", ()))
    if has_prices and "price_today" not in wishes.settings and given.pop("price_today", None):
        draft.notes.append("The customers have prices of their own, so the one among the costs was not used.")
    if not {"max_route_minutes", "cost_per_hour"} & wishes.settings.keys():  # a flag is refused without one
        fill_speed(data, draft)
    _complete(data, given, labels, wishes, draft, is_new=is_new)


def _align(found: Related, data: dict[str, Any], rates: list[Rate], draft: Draft) -> dict[str, str]:
    """Returns the labels that the tables give."""
    places = {role: table for role, table in found.tables.items() if role in _PLACES}
    align_quantities(places, data)
    period = align_periods(found.tables, data, rates, draft)
    if "customers" in places:
        multiply_drops(places["customers"], data)
    return draft.labels | labels_of(places, data, draft) | ({"period": period} if period else {})


def _read_tables(
    found: Related, data: dict[str, Any], before: dict[Role, list[dict[str, Any]]], wishes: Wishes, draft: Draft
) -> None:
    columns, made_up, placing = wishes.columns, wishes.made_up, wishes.placing
    tables = found.tables
    places = {role: tables[role] for role in _PLACES if role in tables}
    for role, table in places.items():
        find_week_columns(table, role)
    addressed = [AddressedTable(table, role, choices_for(columns, role, table.where)) for role, table in places.items()]
    for role, table in tables.items():
        if role != "matrix":
            map_columns(table, role, *choices_for(columns, role, table.where))
    if "segments" in tables:
        data["pricing"]["segments"] |= read_segments(tables["segments"])
    kept = [place for role in _PLACES if role not in (*places, *made_up) for place in before[role]]
    _read_places(addressed, data, [(p["lat"], p["lon"]) for p in kept if "lat" in p and "lon" in p], placing, draft)
    has_unit = convert_plane(places, data, draft)
    if rough := [position_mark(own.role) for own in draft.lookups if own.spot and own.spot.is_rough]:
        data["assumed"] = list(dict.fromkeys([*data.get("assumed", ()), *rough]))
    carry_matrices(found, data, before, draft)
    if all(role in data for role in _PLACES) and not draft.errors:
        has_unit |= read_legs(
            found,
            data,
            lambda table: choices_for(columns, "matrix", table.where),
            draft,
            to_scale=has_unit or data["coordinates"] == "latlon",
        )
    draft.labels = {"distance_unit": "km"} if has_unit else {}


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
    given: Mapping[str, Any],
    labels: Mapping[str, str],
    wishes: Wishes,
    draft: Draft,
    *,
    is_new: bool,
) -> None:
    if missing := [role for role in _PLACES if role not in data]:
        raise InputError(f"There are no {' and no '.join(missing)}; give a table of them too.")
    if wishes.classic:
        data["customers"] = [{**customer, "status": "serve"} for customer in data["customers"]]
    data.setdefault("name", wishes.name)
    fill_defaults(data, {**labels, **given}, draft, is_new=is_new)
    if not draft.open_questions:
        scenario = measure_new_places(Scenario.from_dict(data), draft)
        if unused := _unused(scenario, draft):
            scenario = scenario.replace(unused=unused)
        draft.labels = {name: label for name, label in labels.items() if not getattr(scenario, name)}
        if scenario.format > 1:  # marks and labels alone are no reason to write a format that earlier releases refuse
            scenario = assume(scenario.replace(**draft.labels) if draft.labels else scenario, draft.assumed)
        draft.scenario = scenario
        draft.warnings = [*draft.warnings, *find_cautions(draft.scenario)]


def _unused(scenario: Scenario, draft: Draft) -> tuple[str, ...]:
    """Like marks and labels, remarks that were left out are no reason for a newer format. A cost or a limit is."""
    is_listed = scenario.format > 2 or any(draft.unused.values())
    return tuple(dict.fromkeys([*scenario.unused, *draft.unused])) if is_listed else ()
