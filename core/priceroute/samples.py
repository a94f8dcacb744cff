"""The made-up scenarios that come with PriceRoute. `sample_instances/make.py` writes them."""

import json
from functools import cache
from pathlib import Path

from priceroute.locations import bundle_folder
from priceroute.model.errors import InputError
from priceroute.model.plan import Plan
from priceroute.model.pricing import Pricing
from priceroute.model.scenario import Scenario

PAPER_PRICING = Pricing(a=10.1, b=1.5, v=0.25, w=5, markups=(0.1, 0.12, 0.14, 0.16, 0.18, 0.2))
DEFAULT_SAMPLE = "city"
_NAMES = (DEFAULT_SAMPLE, "teaching", "paper-25", "region", "wholesale", "operation", "week")


def sample_names() -> tuple[str, ...]:
    """The default first."""
    return _NAMES


def sample_path(name: str) -> Path:
    if name not in _NAMES:
        raise InputError(f'There is no sample called "{name}"; choose one of {", ".join(_NAMES)}.')
    return bundle_folder() / "sample_instances" / f"{name}.json"


@cache
def load_sample(name: str) -> Scenario:
    return Scenario.from_dict(json.loads(sample_path(name).read_text(encoding="utf-8")))


def stored_plan_path(name: str, kind: str) -> Path:
    return sample_path(name).parent / "plans" / f"{name}.{kind}.json"


def stored_plan(scenario: Scenario, kind: str = "plan") -> Plan | None:
    """The routes that come with a sample, or those of its "today", so that it shows before the solver is ready."""
    for name in _NAMES:
        if "(made up)" in scenario.name and load_sample(name) == scenario:
            path = stored_plan_path(name, kind)
            return Plan.from_dict(json.loads(path.read_text(encoding="utf-8"))) if path.exists() else None
    return None
