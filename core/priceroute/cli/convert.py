"""`priceroute convert`."""

from collections import defaultdict
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from priceroute.cli.shared import Classic, accept, require_writable, say, show_bytes, write_file
from priceroute.files.cautions import find_cautions, swap_lat_lon
from priceroute.files.columns import FIELDS, LABELS
from priceroute.files.draft import Draft
from priceroute.files.exports import EXPORTS
from priceroute.files.importing import EVERY_TABLE, draft_import
from priceroute.files.loading import open_sources
from priceroute.files.numerals import from_percent
from priceroute.files.settings import SETTINGS
from priceroute.model.errors import InputError
from priceroute.model.numbers import count
from priceroute.model.scenario import MAX_LEVELS

_FORMATS = {".json": "scenario", ".xlsx": "workbook"}


def _setting(name: str, *aliases: str) -> Any:
    return typer.Option(
        f"--{name.replace('_', '-')}", *aliases, metavar="N", help=f"{SETTINGS[name][2].split(';')[0]}."
    )


def convert(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE", help="Customers, depots, then a matrix; or a whole scenario.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="A .json or .xlsx. Default: standard output.")
    ] = None,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="The scenario's name.")] = None,
    a: Annotated[float | None, _setting("a", "-a")] = None,
    b: Annotated[float | None, _setting("b", "-b")] = None,
    v: Annotated[float | None, _setting("v", "-v")] = None,
    w: Annotated[float | None, _setting("w", "-w")] = None,
    markups: Annotated[
        str | None, typer.Option(metavar="LIST", help="Levels, as 10%,15%,20% or 0.1,0.15,0.2 or FROM:TO:COUNT.")
    ] = None,
    segment: Annotated[
        list[str] | None, typer.Option(metavar="NAME=A,B,V", help="A segment's demand curve. Repeatable.")
    ] = None,
    capacity: Annotated[float | None, _setting("capacity")] = None,
    cost_per_distance: Annotated[float | None, _setting("cost_per_distance")] = None,
    vehicles: Annotated[int | None, _setting("vehicles")] = None,
    vehicle_cost: Annotated[float | None, _setting("vehicle_cost")] = None,
    max_route_distance: Annotated[float | None, _setting("max_route_distance")] = None,
    detour_factor: Annotated[float | None, _setting("detour_factor")] = None,
    classic: Classic = False,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD=HEADING", help="As demand=Boxes, depots.id=B, or status= for none. Repeatable."),
    ] = None,
    sheet: Annotated[
        list[str] | None, typer.Option(metavar="ROLE=NAME", help="Which of several sheets, as customers=2026.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The code page of text that is not Unicode, as cp1250.")
    ] = None,
    decimal: Annotated[Literal["point", "comma"] | None, typer.Option(help="The decimal mark, for 1.234.")] = None,
    markup_unit: Annotated[
        Literal["percent", "fraction"] | None, typer.Option(help="How to read markups that have no % sign.")
    ] = None,
    coordinates: Annotated[Literal["latlon", "planar"] | None, typer.Option(help="For tables with both.")] = None,
    swap: Annotated[
        Literal["yes", "no"] | None, typer.Option(help="Swap latitude and longitude where they look swapped.")
    ] = None,
    mirror: Annotated[Literal["yes", "no"] | None, typer.Option(help="Use one-way distances both ways.")] = None,
    unknown_segments: Annotated[
        Literal["add", "ignore"] | None, typer.Option(help="What to do with segments that have no curve.")
    ] = None,
) -> None:
    """Make a scenario from tables, a workbook or benchmark files. Defaults that it uses are reported."""
    if output:
        require_writable(output, _FORMATS, files)
    settings: dict[str, Any] = {"name": name, "a": a, "b": b, "v": v, "w": w}
    settings["markups"] = None if markups is None else _levels(markups, markup_unit)
    settings |= {"capacity": capacity, "cost_per_distance": cost_per_distance, "vehicles": vehicles}
    settings |= {"vehicle_cost": vehicle_cost, "max_route_distance": max_route_distance, "detour_factor": detour_factor}
    answers = {"encoding": encoding, "decimal": decimal, "markup-unit": markup_unit, "coordinates": coordinates}
    answers |= {"swap": swap, "mirror": mirror, "unknown-segments": unknown_segments}
    answers |= {f"{role}-sheet": tab for role, tab in _pairs("--sheet", sheet)}
    columns = _columns(column)
    draft = draft_import(
        *open_sources(files),
        answers={topic: answer for topic, answer in answers.items() if answer},
        columns=columns,
        settings={key: value for key, value in settings.items() if value is not None},
        segments={segment_name: _curve(text) for segment_name, text in _pairs("--segment", segment)},
        classic=classic,
    )
    _check_columns(draft, columns)
    if swap == "yes" and draft.scenario and any(warning.kind == "swapped" for warning in draft.warnings):
        draft.scenario = swap_lat_lon(draft.scenario)
        draft.warnings = find_cautions(draft.scenario)
    scenario = accept(draft)
    say(f"Read {count(len(scenario.customers), 'customer')} and {count(len(scenario.depots), 'depot')}.")
    if output:
        write_file(output, EXPORTS[_FORMATS[output.suffix.lower()]].write(scenario, None))
    else:
        show_bytes(EXPORTS["scenario"].write(scenario, None))


def _pairs(flag: str, texts: list[str] | None) -> list[tuple[str, str]]:
    if wrong := [text for text in texts or () if "=" not in text]:
        raise InputError(*(f'{flag} needs the form NAME=VALUE, not "{text}".' for text in wrong))
    return [(key.strip(), value.strip()) for key, _, value in (text.partition("=") for text in texts or ())]


def _columns(texts: list[str] | None) -> dict[str, dict[str, str | None]]:
    columns: dict[str, dict[str, str | None]] = defaultdict(dict)
    for key, heading in _pairs("--column", texts):
        role, _, field = key.rpartition(".")
        if field not in LABELS or (role and role not in FIELDS):
            raise InputError(f'--column: "{key}" is not a field; use one of {", ".join(LABELS)}.')
        columns[role or EVERY_TABLE][field] = heading or None
    return columns


def _check_columns(draft: Draft, columns: dict[str, dict[str, str | None]]) -> None:
    """A heading that no table has is a slip, and the column that was meant would go unread."""
    for role, chosen in columns.items():
        tables = [table for table in draft.tables if role in (EVERY_TABLE, table.role)]
        for field, heading in chosen.items():
            if heading and not any(table.columns.get(field) for table in tables):
                draft.errors.append(f'--column: no table with the field {field} has the heading "{heading}".')
                draft.scenario = None
    if any("has no column for" in error for error in draft.errors):
        draft.notes.append("To choose a column, use --column FIELD=HEADING.")


def _curve(text: str) -> dict[str, float]:
    try:
        return dict(zip("abv", map(float, text.split(",")), strict=True))
    except ValueError:
        raise InputError(f'--segment needs three numbers, a, b and v, as loyal=2.5,0.12,1; not "{text}".') from None


def _levels(text: str, unit: str | None) -> list[float]:
    def markup(word: str) -> float:
        value, has_sign = float(word.strip().removesuffix("%")), "%" in word
        if value > 1 and not has_sign and unit is None:
            raise InputError(f"--markups: {value:g} may mean {value:g}% or {value * 100:g}%; write it with a % sign.")
        return from_percent(value) if has_sign or unit == "percent" else value

    try:
        if ":" not in text:
            return [markup(word) for word in text.split(",")]
        first, last, steps = text.split(":")
        low, high, number = markup(first), markup(last), int(steps)
    except InputError:
        raise
    except ValueError:
        raise InputError(f'--markups needs levels such as 10%,15%,20% or 0.1:0.2:6, not "{text}".') from None
    if not 2 <= number <= MAX_LEVELS:
        raise InputError(f"--markups: a range needs 2 to {MAX_LEVELS} levels, not {number}.")
    return [round(low + (high - low) * step / (number - 1), 12) for step in range(number)]
