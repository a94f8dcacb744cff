"""`priceroute advise`."""

from pathlib import Path
from typing import Annotated

import typer

from priceroute.analysis.today import advice as advising
from priceroute.analysis.today.doubts import CODES
from priceroute.analysis.today.scope import ASPECTS
from priceroute.cli.shared import (
    AsJson,
    ScenarioFile,
    load_scenario,
    require_writable,
    show,
    show_bytes,
    stop_on_interrupt,
    telling_of_compilation,
    write_file,
)
from priceroute.cli.summary import show_assumptions, show_case
from priceroute.editing.keeping import keep_accounts
from priceroute.files.json_files import json_bytes
from priceroute.files.writing.exports import BY_SUFFIX, EXPORTS, split_price_list
from priceroute.model.errors import InputError

_ACCOUNTS = "ID|COLUMN[=VALUE]"


def advise(
    file: ScenarioFile,
    may_change: Annotated[str, typer.Option(metavar="LIST", help="What the plan may alter.")] = ",".join(ASPECTS),
    max_changes: Annotated[
        int | None, typer.Option(metavar="N", help="The most customers to reprice, drop or take on.")
    ] = None,
    keep_price: Annotated[
        list[str] | None, typer.Option(metavar=_ACCOUNTS, help="Accounts whose price stays. Repeatable.")
    ] = None,
    keep_service: Annotated[
        list[str] | None, typer.Option(metavar=_ACCOUNTS, help="Accounts that stay served. Repeatable.")
    ] = None,
    accept: Annotated[str, typer.Option(metavar="LIST", help=f"Doubts to accept: {', '.join(CODES)}.")] = "",
    close_calls: Annotated[bool, typer.Option("--close-calls", help="Take steps within the search's noise.")] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds for all of it. Default: 10, or 24 with days or windows.")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Steps of each search. Without a time limit, the run repeats.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the random choices.")] = 0,
    split_by: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="With -o FILE.zip: a price list for each of its values.")
    ] = None,
    as_json: AsJson = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help=f"Save as {', '.join(BY_SUFFIX)}.")
    ] = None,
) -> None:
    """Say what to change from today, what each step is worth, and what is in doubt."""
    if split_by and not output:
        raise InputError("--split-by writes several price lists; add -o prices.zip.")
    if output:
        require_writable(output, [".zip"] if split_by else list(BY_SUFFIX), [file])
    scenario = keep_accounts(load_scenario(file, False), keep_price or (), keep_service or ())
    with telling_of_compilation(), stop_on_interrupt() as stop:
        advice = advising.advise(
            scenario,
            may_change,
            max_changes,
            time_limit,
            seed,
            accept=accept,
            close_calls=close_calls,
            iterations=iterations,
            stop=stop,
        )
    try:
        if output and split_by:
            write_file(output, split_price_list(scenario, advice.plan, split_by))
        elif output and output.suffix.lower() == ".json":
            write_file(output, json_bytes(advice.to_dict()))
        elif output:
            write_file(output, EXPORTS[BY_SUFFIX[output.suffix.lower()]].write(scenario, advice.plan, advice.case))
    finally:  # a full disk may not lose the advice
        if as_json:
            show_bytes(json_bytes(advice.to_dict()))
        else:
            show(scenario.name)
            show_case(advice.case)
            show_assumptions(scenario)
