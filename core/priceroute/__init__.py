"""PriceRoute: depots, customers, prices and routes decided together, for the highest profit.

The names in `__all__` are the public interface. Every submodule is internal and may change.
"""

from priceroute.files.reading.loading import read, read_plan
from priceroute.model.costing import evaluate
from priceroute.model.errors import InputError
from priceroute.model.lines import Costing
from priceroute.model.plan import Plan, Route, Stop
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers import solve

__version__ = "1.0.0"
__all__ = [
    "Costing",
    "InputError",
    "Plan",
    "Result",
    "Route",
    "Scenario",
    "Stop",
    "evaluate",
    "read",
    "read_plan",
    "solve",
]
