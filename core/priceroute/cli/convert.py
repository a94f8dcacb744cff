"""`priceroute convert`."""

import sys
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from priceroute.cli.placing import (
    Country,
    Doubtful,
    Geocoder,
    MapFile,
    Postcodes,
    Unmatched,
    placing_for,
    read_and_place,
)
from priceroute.cli.setting_flags import settings_from, with_setting_flags
from priceroute.cli.shared import Classic, accept, require_writable, say, show_bytes, write_file
from priceroute.files.json_files import scenario_bytes
from priceroute.files.reading.assemble.cautions import find_cautions, swap_lat_lon
from priceroute.files.reading.draft import EVERY_TABLE, Draft
from priceroute.files.reading.importing import draft_import
from priceroute.files.reading.loading import open_sources
from priceroute.files.reading.recognise.address_columns import ADDRESS_LABELS
from priceroute.files.reading.tables.sheets import index_among
from priceroute.files.reading.words.columns import FIELDS, LABELS, LEDGER_LABELS
from priceroute.files.writing.exports import EXPORTS
from priceroute.model.errors import InputError
from priceroute.model.numbers import count

_FORMATS = (".json", ".xlsx")
_FIELDS = tuple({**LABELS, **ADDRESS_LABELS, **LEDGER_LABELS})


@with_setting_flags
def convert(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE", help="Customers, depots, then a matrix; or a whole scenario.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="A .json or .xlsx. Default: standard output.")
    ] = None,
    price_today: Annotated[
        float | None, typer.Option(metavar="P", help="What customers pay now for a unit, where the files do not say.")
    ] = None,
    depot_cost: Annotated[
        float | None, typer.Option(metavar="N", min=0, help="One fixed cost for every depot, for the demands' period.")
    ] = None,
    visits: Annotated[
        float | None, typer.Option(metavar="V", help="Deliveries in a period, for customers without their own.")
    ] = None,
    segment: Annotated[
        list[str] | None, typer.Option(metavar="NAME=A,B,V", help="A segment's demand curve. Repeatable.")
    ] = None,
    classic: Classic = False,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD=HEADING", help="As demand=Boxes, depots.id=B, or status= for none. Repeatable."),
    ] = None,
    sheet: Annotated[
        list[str] | None, typer.Option(metavar="ROLE=NAME", help="Which of several sheets, as customers=2026.")
    ] = None,
    role: Annotated[
        list[str] | None, typer.Option(metavar="TABLE=ROLE", help="What a file or sheet holds, as sites.csv=depots.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The code page of text that is not Unicode, as cp1250.")
    ] = None,
    decimal: Annotated[Literal["point", "comma"] | None, typer.Option(help="The decimal mark, for 1.234.")] = None,
    markup_unit: Annotated[
        Literal["percent", "fraction"] | None, typer.Option(help="How to read markups that have no % sign.")
    ] = None,
    coordinates: Annotated[
        Literal["latlon", "planar"] | None, typer.Option(help="For tables with both, or with degrees under x and y.")
    ] = None,
    xy_unit: Annotated[Literal["m", "km", "mi", "ft", "keep"] | None, typer.Option(help="The unit of x and y.")] = None,
    matrix_unit: Annotated[Literal["km", "mi", "m", "ft"] | None, typer.Option(help="The unit of the matrix.")] = None,
    swap: Annotated[
        Literal["yes", "no", "customers", "depots"] | None,
        typer.Option(help="Swap latitude and longitude where they look swapped, or then in the table named."),
    ] = None,
    mirror: Annotated[
        Literal["yes", "bar", "no"] | None, typer.Option(help="Use one-way distances both ways, or bar the other way.")
    ] = None,
    missing_legs: Annotated[Literal["estimate", "bar"] | None, typer.Option(help="For holes in a matrix.")] = None,
    zeros: Annotated[
        Literal["estimate", "bar", "keep"] | None,
        typer.Option(help="For distances of 0 between places that lie apart."),
    ] = None,
    times: Annotated[
        Literal["times", "skip", "use"] | None, typer.Option(help="For a matrix of times alone; use: as distances.")
    ] = None,
    time_unit: Annotated[
        Literal["s", "min", "h", "skip"] | None, typer.Option(help="The unit of driving times that name none.")
    ] = None,
    stop_unit: Annotated[
        Literal["s", "min"] | None, typer.Option(help="The unit of a column of times at stops.")
    ] = None,
    unplaced: Annotated[Literal["skip"] | None, typer.Option(help="Leave out rows that have no coordinates.")] = None,
    map_file: MapFile = None,
    country: Country = None,
    postcodes: Postcodes = None,
    geocoder: Geocoder = None,
    doubtful: Doubtful = None,
    unmatched: Unmatched = None,
    hidden_rows: Annotated[
        Literal["read", "skip"] | None, typer.Option(help="For a spreadsheet's hidden rows.")
    ] = None,
    first_row: Annotated[
        Literal["depot", "customer"] | None, typer.Option(help="What a first row without demand is.")
    ] = None,
    unknown_segments: Annotated[
        Literal["add", "ignore"] | None, typer.Option(help="What to do with segments that have no curve.")
    ] = None,
    days_a_week: Annotated[
        Literal["5", "6", "7"] | None, typer.Option(help="The days that count, between daily figures and others.")
    ] = None,
    from_date: Annotated[str | None, typer.Option(metavar="DATE", help="A ledger's first date to read.")] = None,
    to_date: Annotated[str | None, typer.Option(metavar="DATE", help="Its last, as 2025-03-31.")] = None,
    date_order: Annotated[Literal["dmy", "mdy"] | None, typer.Option(help="For dates such as 03/04/2025.")] = None,
    lapsed: Annotated[Literal["keep", "skip"] | None, typer.Option(help="For accounts that stopped buying.")] = None,
    undated: Annotated[Literal["skip"] | None, typer.Option(help="Leave out a ledger's lines without a date.")] = None,
    discount: Annotated[
        Literal["percent", "fraction", "amount"] | None, typer.Option(help="What a ledger's discounts are.")
    ] = None,
    **flags: Any,
) -> None:
    """Make a scenario from tables, a workbook or benchmark files. Defaults that it uses are reported."""
    if output:
        require_writable(output, _FORMATS, files)
    answers = {"encoding": encoding, "decimal": decimal, "markup-unit": markup_unit, "coordinates": coordinates}
    answers |= {"xy-unit": xy_unit, "matrix-unit": matrix_unit, "missing-legs": missing_legs, "zeros": zeros}
    answers |= {"times": times, "unplaced": unplaced, "hidden-rows": hidden_rows, "first-row": first_row}
    answers |= {
        "swap": "yes" if swap in FIELDS else swap,
        "mirror": mirror,
        "doubtful": doubtful,
        "unmatched": unmatched,
        "time-unit": time_unit,
        "stop-unit": stop_unit,
        "unknown-segments": unknown_segments,
        "days-a-week": days_a_week,
    }
    answers |= {"from-date": from_date, "to-date": to_date, "date-order": date_order, "lapsed": lapsed}
    answers |= {"undated": undated, "discount": discount}
    answers |= {f"{kind}-sheet": tab for kind, tab in _pairs("--sheet", sheet)}
    answers |= {f"{table}/role": kind for table, kind in _pairs("--role", role)}
    columns = _columns(column)
    for_all = {"price_today": price_today, "visits": visits}
    placing = placing_for(map_file, country, postcodes)
    read = partial(
        draft_import,
        *open_sources(files),
        answers={topic: answer for topic, answer in answers.items() if answer},
        settings=settings_from(flags, markup_unit)
        | {name: value for name, value in for_all.items() if value is not None},
        segments={segment_name: _curve(text) for segment_name, text in _pairs("--segment", segment)},
        classic=classic,
        depot_cost=depot_cost,
        placing=placing,
        progress=_show_progress if sys.stderr.isatty() else None,
    )
    draft = read_and_place(partial(read, columns=columns), placing, geocoder)
    if draft.errors and flags["markups"] and not any("price_today" in chosen for chosen in columns.values()):
        # Markups need no prices today, and such tables converted before that column was read.
        unpriced = read(columns={**columns, EVERY_TABLE: {**columns.get(EVERY_TABLE, {}), "price_today": None}})
        if unpriced.scenario:
            unpriced.notes.append(f"Today's prices were left out. {draft.errors[0]}")
            draft = unpriced
    _check_columns(draft, columns)
    if swap not in (None, "no") and draft.scenario and any(warning.kind == "swapped" for warning in draft.warnings):
        stale = find_cautions(draft.scenario)
        draft.scenario = swap_lat_lon(draft.scenario, swap if swap in FIELDS else None)
        others = [warning for warning in draft.warnings if warning not in stale]
        draft.warnings = [*others, *find_cautions(draft.scenario)]
    scenario = accept(draft)
    say(f"Read {count(len(scenario.customers), 'customer')} and {count(len(scenario.depots), 'depot')}.")
    if not output:
        show_bytes(scenario_bytes(scenario))
    elif output.suffix.lower() == ".json":
        write_file(output, scenario_bytes(scenario))
    else:
        write_file(output, EXPORTS["workbook"].write(scenario, None))


def _show_progress(share: float, doing: str) -> None:
    """On one line of a terminal, which the notes then write over."""
    sys.stderr.write(f"{doing[-70:]:70}\r" if share < 0.8 else " " * 70 + "\r")


def _pairs(flag: str, texts: list[str] | None) -> list[tuple[str, str]]:
    if wrong := [text for text in texts or () if "=" not in text]:
        raise InputError(*(f'{flag} needs the form NAME=VALUE, not "{text}".' for text in wrong))
    return [(key.strip(), value.strip()) for key, _, value in (text.partition("=") for text in texts or ())]


def _columns(texts: list[str] | None) -> dict[str, dict[str, str | None]]:
    columns: dict[str, dict[str, str | None]] = defaultdict(dict)
    for key, heading in _pairs("--column", texts):
        role, _, field = key.rpartition(".")
        if field not in _FIELDS or (role and role not in (*FIELDS, "ledger")):
            raise InputError(f'--column: "{key}" is not a field; use one of {", ".join(_FIELDS)}.')
        columns[role or EVERY_TABLE][field] = heading or None
    return columns


def _check_columns(draft: Draft, columns: dict[str, dict[str, str | None]]) -> None:
    """A heading that no table has is a slip, and the column that was meant would go unread."""
    for role, chosen in columns.items():
        tables = [table for table in draft.tables if role in (EVERY_TABLE, table.role) or table.role == "ledger"]
        for field, heading in chosen.items():
            if heading and not any(
                field in (*table.columns, *ADDRESS_LABELS) and index_among(table.headings, heading) is not None
                for table in tables
            ):
                draft.errors.append(f'--column: no table with the field {field} has the heading "{heading}".')
                draft.scenario = None
    if any("has no column for" in error for error in draft.errors):
        draft.notes.append("To choose a column, use --column FIELD=HEADING.")


def _curve(text: str) -> dict[str, float]:
    try:
        return dict(zip("abv", map(float, text.split(",")), strict=True))
    except ValueError:
        raise InputError(f'--segment needs three numbers, a, b and v, as loyal=2.5,0.12,1; not "{text}".') from None
