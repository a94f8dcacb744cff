"""PriceRoute: depots, customers, prices and routes decided together, for the highest profit.

The names in `__all__` are the public interface. Every submodule is internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from priceroute.files.reading.loading import read, read_plan
from priceroute.model.costing import evaluate
from priceroute.model.errors import InputError
from priceroute.model.lines import Costing
from priceroute.model.plan import Plan, Route, Stop
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers import solve

if TYPE_CHECKING:
    from priceroute.analysis.today.advice import advise
    from priceroute.analysis.today.baseline import solve_today
    from priceroute.notebook import from_frames, plan_frames, plan_map, save, sweep
    from priceroute.solvers.bound import upper_bound

__version__ = "1.2.0"
__all__ = [
    "Costing",
    "InputError",
    "Plan",
    "Result",
    "Route",
    "Scenario",
    "Stop",
    "advise",
    "evaluate",
    "from_frames",
    "plan_frames",
    "plan_map",
    "read",
    "read_plan",
    "save",
    "solve",
    "solve_today",
    "sweep",
    "upper_bound",
]
_HOMES = {"advise": "analysis.today.advice", "solve_today": "analysis.today.baseline", "upper_bound": "solvers.bound"}


def __getattr__(name: str) -> Any:
    """The rest load on first use, because they bring pandas and more."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'notebook')}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
