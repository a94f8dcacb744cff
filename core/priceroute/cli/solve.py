"""`priceroute solve`."""

import threading
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from priceroute import solvers
from priceroute.analysis.effort import Effort
from priceroute.analysis.today.baseline import solve_today
from priceroute.analysis.today.case import even_out, make_case
from priceroute.analysis.zone_cost import ZoneCost, weigh_zones
from priceroute.analysis.zones import (
    BY_DISTANCE,
    EACH_CUSTOMER,
    current_choice,
    has_zones,
    read_choice,
    says_which_depots,
    zoned,
)
from priceroute.cli.progress import Progress
from priceroute.cli.shared import (
    AsJson,
    Classic,
    ScenarioFile,
    load_scenario,
    prepare_aloud,
    require_writable,
    say,
    show,
    show_bytes,
    stop_on_interrupt,
    telling_of_compilation,
    write_file,
)
from priceroute.cli.summary import show_assumptions, show_case, show_costing
from priceroute.figures.operation import describe_zone_cost
from priceroute.files.reading.loading import read_plan
from priceroute.files.writing.exports import BY_SUFFIX, EXPORTS
from priceroute.files.writing.plan_tables import verdict
from priceroute.files.writing.workbook import require_room_for_matrix
from priceroute.model import numbers
from priceroute.model.errors import InputError
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some

_MODELS = (".lp", ".mps")
_BOUND_SECONDS = 10.0


def solve(
    file: ScenarioFile,
    method: Annotated[str, typer.Option(metavar="|".join(solvers.METHODS), help="How to solve.")] = "search",
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Seconds. Default: 5 for search (12 with days or windows), 60 for the others."),
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Steps of search. Without a time limit, the run repeats exactly.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the random choices.")] = 0,
    threads: Annotated[int | None, typer.Option(metavar="N", help="Default: one for each core, up to 4.")] = None,
    start: Annotated[Path | None, typer.Option(metavar="PLAN", help="A plan file to start from.")] = None,
    bound: Annotated[
        bool, typer.Option("--bound", help="Then prove an upper bound, in up to the time limit again (default 10 s).")
    ] = False,
    today: Annotated[
        bool, typer.Option("--today", help="Today's plan: today's prices, customers and depots, on searched routes.")
    ] = False,
    zones: Annotated[
        str | None,
        typer.Option(
            metavar="RULE",
            help="Who shares one price: each customer, type or band of distance, everyone, or a column such as town.",
        ),
    ] = None,
    classic: Classic = False,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help=f"Save as {', '.join(BY_SUFFIX)}; or the MILP, unsolved, as .lp, .mps.",
        ),
    ] = None,
) -> None:
    """Find the most profitable plan. Ctrl-C stops early, with the best plan so far."""
    suffix = output.suffix.lower() if output else ""
    if today and (method != "search" or bound or suffix in _MODELS):
        raise InputError("Today's routes come from the search; leave out --method, --bound and a model as -o.")
    if output:
        require_writable(output, [*BY_SUFFIX, *_MODELS], [file])
    scenario, start_plan = load_scenario(file, classic), read_plan(start) if start else None
    if zones is not None:
        scenario = _with_zones(
            scenario, zones, Effort(time_limit if method == "search" else None, iterations, seed), start_plan
        )
    if suffix == ".xlsx":
        require_room_for_matrix(scenario)
    if output and suffix in _MODELS:
        from priceroute.solvers.milp import export_model

        write_file(output, export_model(scenario, "lp" if suffix == ".lp" else "mps").encode())
        if not as_json:
            return
    prepare_aloud(method)
    if bound:
        _prepare_bound()
    compares = EXPORTS[BY_SUFFIX[suffix]].compares if suffix in BY_SUFFIX else not as_json
    present = zone_cost = None
    with telling_of_compilation(), stop_on_interrupt() as stop, Progress(stop) as progress:
        shared: Any = {"seed": seed, "iterations": iterations, "threads": threads, "stop": stop}
        try:
            find = solve_today if today else partial(solvers.solve, method=method)
            found = find(scenario, time_limit=time_limit, start=start_plan, on_progress=progress.update, **shared)
            progress.latest = found
            if has_zones(scenario) and not (today or as_json or stop.is_set()):
                effort = Effort(found.seconds if method == "search" and not iterations else None, iterations, seed)
                zone_cost = weigh_zones(scenario, found, None, effort, stop=stop)
            if compares and scenario.has_today and found.costing and not today and not stop.is_set():
                # As long as the plan's own search, or a part of the gain would be no more than better routing.
                present = solve_today(scenario, time_limit if method == "search" else None, start=found.plan, **shared)
                evened, present = even_out(scenario, found, present)
                progress.latest = evened if method == "search" else found
            if bound:
                _add_bound(scenario, progress, time_limit or _BOUND_SECONDS, stop)
        except KeyboardInterrupt:  # the second Ctrl-C does not wait for the solver
            if progress.latest is None:
                raise
    result = progress.latest
    assert result
    if stop.is_set():
        say("Stopped early, with the best result so far.")
    if today and result.costing:
        result = replace(result, message=f"This is today's plan. {result.message}".strip())
    if present and not present.costing:
        say(f"Warning: {present.message}")
    _deliver(scenario, result, present, as_json, output if suffix in BY_SUFFIX else None, zone_cost)


def _with_zones(scenario: Scenario, word: str, effort: Effort, start: Plan | None) -> Scenario:
    choice, plan = read_choice(scenario, word), None
    if choice == BY_DISTANCE and not says_which_depots(scenario):
        with telling_of_compilation():
            plan = effort.search(zoned(scenario, EACH_CUSTOMER), start).costing
        if plan and plan.open_depots:
            depots = name_some(depot.label for depot in plan.open_depots)
            say(f"Note: Distances are measured from {depots}, which the plan without zones opens.")
    return zoned(scenario, choice, plan)


def _prepare_bound() -> None:
    from priceroute.solvers import bound

    with telling_of_compilation():
        bound.prepare()


def _add_bound(scenario: Scenario, progress: Progress, seconds: float, stop: threading.Event) -> None:
    from priceroute.solvers.bound import upper_bound

    result = progress.latest
    if result is None or result.status in ("optimal", "infeasible") or stop.is_set():
        return

    def keep(bound: float) -> None:
        progress.update(result.with_bound(bound))

    keep(upper_bound(scenario, seconds, plan=result.plan if result.costing else None, stop=stop, on_bound=keep))


def _deliver(
    scenario: Scenario,
    result: Result,
    today: Result | None,
    as_json: bool,
    output: Path | None,
    zone_cost: ZoneCost | None,
) -> None:
    try:
        if output and (result.costing or output.suffix.lower() in (".json", ".xlsx")):
            write_file(output, EXPORTS[BY_SUFFIX[output.suffix.lower()]].write(scenario, result, today))
        elif output:
            say(f"There is no plan, so {output} was not written.")
    finally:  # neither a full disk nor a closed pipe may lose the plan
        if as_json:
            show_bytes(EXPORTS["plan"].write(scenario, result))
        else:
            _show_result(scenario, result, today, zone_cost)
    if result.costing is None:
        raise typer.Exit(1)


def _show_result(scenario: Scenario, result: Result, today: Result | None, zone_cost: ZoneCost | None) -> None:
    show(scenario.name)
    bound = "" if result.bound is None else f", upper bound {result.bound:,.2f}"
    show(f"{verdict(result)} ({result.status}; {result.method}, {numbers.seconds(result.seconds)}{bound}).")
    if result.message:
        show(result.message)
    if result.costing:
        show_costing(scenario, result.costing)
    if zone_cost:
        cost = describe_zone_cost(scenario, zone_cost.against(result))
        show("")
        show(f"One price for {current_choice(scenario).label}. {cost}")
    if case := make_case(scenario, result, today):
        show_case(case)
    show_assumptions(scenario)
