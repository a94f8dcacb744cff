"""`priceroute sweep`."""

import math
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated

import typer
from rich.console import RenderableType

from priceroute.analysis import parameters
from priceroute.analysis import sweep as sweeping
from priceroute.analysis.effort import Effort, prepare_search
from priceroute.analysis.exchange import Point
from priceroute.analysis.executors import LocalProcesses, dask_cluster
from priceroute.analysis.parameters import PARAMETERS, Axis, setting
from priceroute.analysis.ties import describe_ties
from priceroute.cli.shared import (
    AsJson,
    Classic,
    ScenarioFile,
    load_scenario,
    plain_table,
    require_time_limit,
    require_writable,
    say,
    show,
    show_bytes,
    stop_on_interrupt,
    telling_of_compilation,
    write_file,
)
from priceroute.files.writing.sweep_exports import sweep_csv, sweep_json, sweep_workbook
from priceroute.model.errors import InputError
from priceroute.model.numbers import count, money, percent
from priceroute.model.scenario import Scenario
from priceroute.solvers import default_threads

_TABLES = {".csv": sweep_csv, ".xlsx": sweep_workbook}
_SECONDS_BETWEEN_LINES = 2.0


def sweep(
    file: ScenarioFile,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="NAME=FROM:TO:COUNT",
            help=f"May be repeated. NAME is one of {', '.join(PARAMETERS)}, if the scenario has it. With several "
            "kinds of vehicle, add the kind, as in capacity:Van.",
        ),
    ],
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds for each point. Default: 0.8, more above 100 customers.")
    ] = None,
    iterations: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Steps for each point. Without a time limit, the sweep repeats exactly."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Seed of the random choices.")] = 0,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=61, help="Local processes. Default: one a core, up to 4.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers instead.")
    ] = None,
    classic: Classic = False,
    as_json: AsJson = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Save as .json (with plans), .csv or .xlsx.")
    ] = None,
) -> None:
    """Solve at many values of one or more parameters. Ctrl-C stops early, with the points so far."""
    require_time_limit(time_limit)
    if workers and scheduler:
        raise InputError(
            "--workers counts local processes, and a scheduler has its own workers; give only one of them."
        )
    if output:
        require_writable(output, [".json", *_TABLES], [file])
    axes, scenario = [_parse_axis(text) for text in vary], load_scenario(file, classic)
    grid = sweeping.make_grid(scenario, axes)

    if scheduler is None:
        with telling_of_compilation():  # or else every worker would compile it
            prepare_search(parameters.vary(scenario, {axis.name: max(axis.values) for axis in axes}))
    with (
        LocalProcesses(workers or default_threads()) if scheduler is None else dask_cluster(scheduler, say) as executor,
        stop_on_interrupt() as stop,
    ):
        effort = Effort(time_limit, iterations, seed)
        try:
            points = sweeping.solve_grid(scenario, grid, effort, executor=executor, report=_progress(), stop=stop)
        except sweeping.ExecutorLostError as lost:
            if lost.points:
                _deliver(scenario, lost.points, as_json, output)
            raise
    if stop.is_set():
        say(f"Stopped early, with {len(points):,} of {count(len(grid), 'point')}.")
    _deliver(scenario, points, as_json, output)
    if all(point.profit is None for point in points):
        raise typer.Exit(1)


def _parse_axis(text: str) -> Axis:
    name, _, span = text.rpartition("=")
    try:
        first, last, values = span.split(":")
        numbers = _number(first), _number(last), int(values)
    except ValueError:
        raise InputError(f'--vary "{text}" must be NAME=FROM:TO:COUNT, such as cost_per_distance=1:2.5:7.') from None
    return Axis.between(name.strip(), *numbers)


def _number(text: str) -> float:
    return float(text.strip().removesuffix("%")) / 100 if text.strip().endswith("%") else float(text)


def _progress() -> Callable[[sweeping.Update], None]:
    """In place on a terminal, else a line now and then."""
    told = -math.inf

    def report(update: sweeping.Update) -> None:
        nonlocal told
        line = f"{update.done:,} of {update.total:,} searches done"
        if sys.stderr.isatty():
            print(line if update.done < update.total else " " * len(line), end="\r", file=sys.stderr, flush=True)
        elif time.monotonic() - told > _SECONDS_BETWEEN_LINES:
            told = time.monotonic()
            say(line)

    return report


def _deliver(scenario: Scenario, points: Sequence[Point], as_json: bool, output: Path | None) -> None:
    try:
        if output:
            table = _TABLES.get(output.suffix.lower())
            write_file(output, table(points) if table else sweep_json(scenario, points))
    finally:  # a full disk must not lose the sweep
        if as_json:
            show_bytes(sweep_json(scenario, points))
        elif points:
            show(_table(scenario, points))


def _table(scenario: Scenario, points: Sequence[Point]) -> RenderableType:
    level, ties = "Price change" if scenario.has_today else "Markup", describe_ties(points)
    header = [*points[0].values, "Profit", "Served", "Vehicles", level, "Open depots", *["Ties with"] * any(ties)]
    rows = ([*_row(scenario, point), tie][: len(header)] for point, tie in zip(points, ties, strict=True))
    return plain_table(header, rows)


def _row(scenario: Scenario, point: Point) -> list[str]:
    values = [setting(name, value) for name, value in point.values.items()]
    if point.profit is None:
        return [*values, "", "", "", "", f"({point.outline.status})"]
    level = percent(point.average_change, signed=True) if scenario.has_today else percent(point.average_markup)
    profit = money(point.profit, currency=scenario.currency)
    return [*values, profit, f"{point.served:,}", f"{point.plan.vehicles:,}", level, ", ".join(point.open_depots)]
