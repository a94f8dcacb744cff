"""`priceroute evaluate`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from priceroute.cli.shared import AsJson, Classic, ScenarioFile, load_scenario, show, show_bytes
from priceroute.cli.summary import show_costing
from priceroute.files.json_files import json_bytes
from priceroute.files.reading.loading import read_plan
from priceroute.files.writing.exports import explain_unserved
from priceroute.model import costing as costs
from priceroute.model.numbers import count
from priceroute.model.result import describe_costing


def evaluate(
    file: ScenarioFile,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan file; only its routes are read.")],
    classic: Classic = False,
    as_json: AsJson = False,
) -> None:
    """Cost a plan, and list the rules it breaks."""
    scenario = load_scenario(file, classic)
    routes = read_plan(plan)
    costing = costs.evaluate(scenario, routes)
    broken = costing.violations
    if as_json:
        judgement = {"valid": not broken, "profit": costing.profit, "violations": [asdict(rule) for rule in broken]}
        reasons = {} if broken else explain_unserved(scenario, costing)
        show_bytes(json_bytes({"format": routes.format, **judgement, **describe_costing(costing, routes), **reasons}))
    else:
        show(f"The plan breaks {count(len(broken), 'rule')}:" if broken else "The plan breaks no rule.")
        for rule in broken:
            show(f"- {rule.message}")
        show_costing(scenario, costing)
    if broken:
        raise typer.Exit(1)
