"""Solve a Pyomo model in HiGHS, with live solutions and a prompt stop, which Pyomo's own interface does not offer.

HiGHS is given a slight relaxation of the model, so its tolerances can admit a solution that breaks a limit, which the
caller must check, but cannot cut off one that keeps it.
"""

import math
import queue
import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, NamedTuple

import highspy
import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn

from priceroute.model.rules import TOLERANCE
from priceroute.solvers.run import Run

_FEASIBILITY = 1e-6  # HiGHS's own tolerance
_SLACK = 20 * _FEASIBILITY  # given to each measured row, as a share of its largest number
_TYPICAL_COSTS = (1e3, 1e6)  # the objective is scaled into this range, whatever the unit of money
_LARGEST_COST = 1e11
_POLL_SECONDS = 0.02
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    # Restarts and strong branching nearly double the time that this model takes.
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}


class Solution(NamedTuple):
    chosen: list[Any]  # the binary variables that are 1


class Bound(NamedTuple):
    value: float  # minus infinity when the model has no solution


class Failure(NamedTuple):
    status: str  # in HiGHS's words


class Program:
    """A maximising Pyomo model as the arrays that HiGHS takes."""

    def __init__(self, model: Any, measured_rows: Collection[str], checkpoint: Callable[[], None]) -> None:
        self.variables = [variable for variable in model.component_data_objects(pyo.Var) if not variable.fixed]
        self.column = {id(variable): column for column, variable in enumerate(self.variables)}
        checkpoint()
        self.binary = np.array([variable.domain is pyo.Binary for variable in self.variables], dtype=bool)
        self.lower, self.upper = np.zeros(len(self.variables)), np.ones(len(self.variables))
        for column in np.flatnonzero(~self.binary):
            self.lower[column], self.upper[column] = self.variables[column].bounds
        checkpoint()
        self._set_objective(next(model.component_data_objects(pyo.Objective)))
        self.row_limits: list[tuple[float, float]] = []
        self.row_starts: list[int] = []
        self.row_columns: list[int] = []
        self.row_values: list[float] = []
        for rows in model.component_objects(pyo.Constraint):
            measured = rows.local_name in measured_rows
            for row in rows.values():
                checkpoint()
                self._add_constraint(row, measured)

    def _set_objective(self, objective: Any) -> None:
        terms = generate_standard_repn(objective.expr, quadratic=False)
        gains = np.zeros(len(self.variables))
        gains[self._columns(terms.linear_vars)] = terms.linear_coefs
        typical = float(np.quantile(np.abs(gains[gains != 0]), 0.25)) if gains.any() else 1.0
        largest = float(gains.max(initial=0))
        # At a quarter, HiGHS's tolerance is well inside what "optimal" allows, even for a profit of 0.
        unit = min(max(0.25, typical / _TYPICAL_COSTS[1]), typical / _TYPICAL_COSTS[0])
        self.unit = 2.0 ** math.ceil(math.log2(max(unit, largest / _LARGEST_COST)))
        self.costs = np.minimum(-gains / self.unit, _LARGEST_COST)  # cutting a huge loss only relaxes the model
        # What HiGHS's tolerance and rounding could hide is added to every bound.
        self.offset = float(terms.constant) + _FEASIBILITY * self.unit + 1e-14 * largest

    def _add_constraint(self, row: Any, measured: bool) -> None:
        lower, body, upper = row.to_bounded_expression(evaluate_bounds=True)
        terms = generate_standard_repn(body, quadratic=False)
        lower = -math.inf if lower is None else lower - terms.constant
        upper = math.inf if upper is None else upper - terms.constant
        values = terms.linear_coefs
        if measured:
            size = max([abs(upper), TOLERANCE, *map(abs, values)])
            values, upper = [value / size for value in values], (upper + TOLERANCE) / size + _SLACK
        self._add_row(terms.linear_vars, values, lower, upper)

    def forbid(self, variables: Collection[Any]) -> None:
        """Rule out that these binary variables are all 1."""
        self._add_row(variables, [1.0] * len(variables), -math.inf, len(variables) - 1)

    def _add_row(self, variables: Iterable[Any], values: Iterable[float], lower: float, upper: float) -> None:
        self.row_limits.append((lower, upper))
        self.row_starts.append(len(self.row_columns))
        self.row_columns += self._columns(variables)
        self.row_values += values

    def _columns(self, variables: Iterable[Any]) -> list[int]:
        return [self.column[id(variable)] for variable in variables]

    def solve(
        self, run: Run, start: Iterable[tuple[Any, float]] | None, *, presolve: bool = True
    ) -> Iterator[Solution | Bound | Failure]:
        """Better solutions and bounds as they are found, until HiGHS is done or the run should stop.

        HiGHS may take seconds to notice an interrupt, so it works on a thread of its own that is left to wind down.
        That also frees it from the number of threads with which the calling program may have run HiGHS.
        """
        highs = self._load(start)
        highs.setOptionValue("presolve", "on" if presolve else "off")
        highs.setOptionValue("time_limit", run.remaining)
        news: queue.SimpleQueue[NDArray[np.float64] | float | Failure | None] = queue.SimpleQueue()
        abandoned = threading.Event()
        threading.Thread(target=_work, args=(highs, news, abandoned), name="HiGHS").start()
        try:
            while not run.should_stop() or not news.empty():
                try:
                    item = news.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    continue
                if item is None:
                    return
                if isinstance(item, Failure):
                    yield item
                elif isinstance(item, float):
                    yield Bound(self.offset - item * self.unit)
                else:
                    yield Solution([self.variables[column] for column in np.flatnonzero(self.binary & (item > 0.5))])
        finally:
            abandoned.set()

    def _load(self, start: Iterable[tuple[Any, float]] | None) -> Any:
        highs, count = highspy.Highs(), len(self.variables)
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        columns = np.arange(count, dtype=np.int32)
        highs.addVars(count, self.lower, self.upper)
        highs.changeColsCost(count, columns, self.costs)
        highs.changeColsIntegrality(count, columns, self.binary.astype(np.uint8))
        lower, upper = np.array(self.row_limits, dtype=float).T.copy()
        starts, indices = np.array(self.row_starts, dtype=np.int32), np.array(self.row_columns, dtype=np.int32)
        highs.addRows(len(starts), lower, upper, len(indices), starts, indices, np.array(self.row_values, dtype=float))
        if start is not None:
            values = self.lower.copy()
            for variable, level in start:
                if not variable.fixed:
                    values[self.column[id(variable)]] = level
            highs.setSolution(count, columns, values)
        return highs


def _work(highs: Any, news: "queue.SimpleQueue[Any]", abandoned: threading.Event) -> None:
    """Run HiGHS, posting solutions (arrays), lower bounds on its cost (floats), any failure and, last, None."""
    posted, next_post = -math.inf, 0.0

    def on_interrupt(event: Any) -> None:
        nonlocal posted, next_post
        state = event.data_out
        if abandoned.is_set():
            event.interrupt()
        elif posted < state.mip_dual_bound < math.inf and state.running_time >= next_post:
            posted, next_post = float(state.mip_dual_bound), state.running_time + 0.1
            news.put(posted)

    try:
        highs.cbMipInterrupt.subscribe(on_interrupt)
        highs.cbMipImprovingSolution.subscribe(lambda event: news.put(np.array(event.data_out.mip_solution)))
        highs.run()
        status, statuses, info = highs.getModelStatus(), highspy.HighsModelStatus, highs.getInfo()
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            news.put(np.array(highs.getSolution().col_value))
        if status == statuses.kInfeasible:
            news.put(math.inf)
        elif status == statuses.kOptimal:
            news.put(float(info.mip_dual_bound))
        elif status not in (statuses.kTimeLimit, statuses.kInterrupt):
            news.put(Failure(highs.modelStatusToString(status)))
    finally:
        news.put(None)
        highs.clearCallbacks()
        highspy.Highs.resetGlobalScheduler(False)  # on Windows, a thread that still has one cannot end
