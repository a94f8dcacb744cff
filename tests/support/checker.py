"""The reference plan checker and the public benchmark files, which live beside the checkout in `../shared`.

A test that needs them is skipped when they are absent.
"""

import json
import runpy
from functools import cache
from pathlib import Path

import pytest

from priceroute import Scenario

SHARED = Path(__file__).resolve().parents[3] / "shared"
PAPER_BEST_KNOWN = {
    "Pe-12x2x6": 71.6196,
    "Pe-12x2x11": 96.0389,
    "G-21x5x6": 17859.3585,
    "G-21x5x11": 18391.8464,
    "G-22x5x6": 8848.2411,
    "G-22x5x11": 9098.6785,
    "M-27x5x6": 2926.6995,
    "M-27x5x11": 3542.5951,
}


def shared_path(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"../shared/{'/'.join(parts)} is not present")
    return path


def paper_scenario(name):
    """One of the paper's eight instances, by a key of `PAPER_BEST_KNOWN`."""
    return Scenario.from_dict(json.loads(shared_path("benchmarks", "pmlrp", f"{name}.json").read_text("utf-8")))


def check(scenario, result):
    """The result's true profit; raises if its plan breaks a rule, or it misstates its profit, bound or status."""
    return _reference()["check"](scenario.to_dict(), result.to_dict())


def refusal():
    """The exception that `check` raises."""
    return _reference()["BadPlan"]


@cache
def _reference():
    return runpy.run_path(str(shared_path("check_plan.py")))
