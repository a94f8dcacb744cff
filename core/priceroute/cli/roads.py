"""`priceroute roads`."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from priceroute.cli.shared import load_scenario, require_writable, say, show_bytes, write_file
from priceroute.files.writing.exports import EXPORTS
from priceroute.model.errors import InputError
from priceroute.model.numbers import percent
from priceroute.roads.engine import install_engine
from priceroute.roads.extracts import keep_extract_at
from priceroute.roads.measuring import measure_roads, why_not_measurable
from priceroute.roads.servers import name_server
from priceroute.roads.troubles import describe_troubles
from priceroute.roads.watch import Step

_FORMATS = {".json": "scenario", ".xlsx": "workbook"}
_QUIET_SECONDS = 5
_MOST_NAMED = 200


def roads(
    file: Annotated[
        str | None, typer.Argument(metavar="FILE", help="A scenario with latitudes and longitudes.")
    ] = None,
    extract: Annotated[
        Path | None, typer.Option("--map", metavar="EXTRACT", help="An OpenStreetMap extract, .osm.pbf.")
    ] = None,
    server: Annotated[str | None, typer.Option(metavar="URL", help="An OSRM server of your own.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="A .json or .xlsx file. Default: standard output."),
    ] = None,
    install: Annotated[bool, typer.Option("--install", help="Fetch the road engine, if it is not there.")] = False,
) -> None:
    """Give a scenario distances and driving times from real roads."""
    if install:
        say(f"The road engine is installed: OSRM {install_engine(_teller()).version}.")
        if not (file or extract or server):
            return
    if file is None or (extract is None) == (server is None):
        raise InputError("Name a scenario, and either --map EXTRACT.osm.pbf or --server URL.")
    if output:
        require_writable(output, _FORMATS, [file])
    scenario = load_scenario(file)
    if reason := why_not_measurable(scenario):
        raise InputError(reason)
    source = keep_extract_at(extract) if extract else name_server(server or "")
    measured = measure_roads(scenario, source, report=_teller())
    for note in measured.notes:
        say(f"Note: {note}")
    for line in describe_troubles(measured.scenario, measured.troubles, _MOST_NAMED):
        say(f"Warning: {line}")
    content = EXPORTS[_FORMATS[output.suffix.lower() if output else ".json"]].write(measured.scenario, None)
    if output:
        write_file(output, content)
    else:
        show_bytes(content)


def _teller() -> Callable[[Step], None]:
    """Tells of each stage as it begins, and of a long one now and then."""
    doing, told_at = "", 0.0

    def tell(step: Step) -> None:
        nonlocal doing, told_at
        if step.doing != doing or time.monotonic() > told_at + _QUIET_SECONDS:
            say(f"{percent(step.share, digits=0)}: {step.doing}.")
            doing, told_at = step.doing, time.monotonic()

    return tell
