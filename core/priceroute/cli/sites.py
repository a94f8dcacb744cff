"""`priceroute sites`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from priceroute.analysis.effort import Effort
from priceroute.analysis.sites.places import Terms, usual_unit_cost
from priceroute.analysis.sites.proposals import MOST_SITES, SiteStudy, propose_sites, usual_seconds
from priceroute.cli.shared import (
    AsJson,
    ScenarioFile,
    load_scenario,
    plain_table,
    prepare_aloud,
    require_time_limit,
    require_writable,
    say,
    show,
    show_bytes,
    stop_on_interrupt,
    write_file,
)
from priceroute.figures.site_figures import sites_table, sites_verdict
from priceroute.files.json_files import json_bytes
from priceroute.files.writing.exports import EXPORTS
from priceroute.model.numbers import exact
from priceroute.solvers import default_threads

_FORMATS = {".json": "scenario", ".xlsx": "workbook"}


def sites(
    file: ScenarioFile,
    cost: Annotated[float, typer.Option(metavar="C", min=0, help="The fixed cost of each new depot.")],
    capacity: Annotated[
        float | None, typer.Option(metavar="Q", min=0, help="What each can ship. Default: any.")
    ] = None,
    unit_cost: Annotated[
        float | None,
        typer.Option(metavar="U", min=0, help="Its handling cost for each unit. Default: the middle depot's."),
    ] = None,
    count: Annotated[int, typer.Option(metavar="N", min=1, max=MOST_SITES, help="The most new depots.")] = 1,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds of searching in all. Default: 24 for 200 customers.")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Steps in all. Without a time limit, it repeats exactly.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Seed of the random choices.")] = 0,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="Save the scenario with the sites that pay: .json, .xlsx."),
    ] = None,
) -> None:
    """Propose where new depots should go. Ctrl-C stops early, with the sites so far."""
    require_time_limit(time_limit)
    if output:
        require_writable(output, _FORMATS, [file])
    scenario = load_scenario(file)
    if unit_cost is None and (unit_cost := usual_unit_cost(scenario)):
        say(f"Note: a new depot handles a unit for {exact(unit_cost)}, as the middle depot does; see --unit-cost.")
    terms = Terms(cost, capacity, unit_cost or None)
    seconds = time_limit or (None if iterations else usual_seconds(scenario))
    effort = Effort(seconds and seconds * min(default_threads(), 2), iterations, seed)
    prepare_aloud("search")
    with stop_on_interrupt() as stop:
        study = propose_sites(scenario, terms, count, effort, report=_tell, stop=stop)
    if as_json:
        show_bytes(json_bytes({"proposals": [_describe(study, number) for number in range(len(study.proposals))]}))
    else:
        table = sites_table(study)
        show(sites_verdict(study))
        show(plain_table(list(table.columns), table.written_rows()))
    if output:
        write_file(output, EXPORTS[_FORMATS[output.suffix.lower()]].write(study.best.scenario, study.best.result))
    if study.best.result.costing is None:
        raise typer.Exit(1)


def _tell(study: SiteStudy) -> None:
    say(f"Looking for site {len(study.proposals)}.")


def _describe(study: SiteStudy, count: int) -> dict[str, Any]:
    proposal = study.proposals[count]
    depots = [depot.to_dict() for depot in proposal.depots]
    return {"depots": depots, "gain": study.gain(count) if count else None, "plan": proposal.result.to_dict()}
