"""The paper's mixed-integer linear program, written in Pyomo and solved by HiGHS."""

import importlib
import math
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from priceroute.model.costing import evaluate
from priceroute.model.errors import InputError
from priceroute.model.problem import Problem
from priceroute.model.scenario import Scenario
from priceroute.solvers.diagnosis import why_no_plan_exists, why_nobody_can_be_served
from priceroute.solvers.milp.size import MAX_EXPORTED_VARIABLES, size_fault
from priceroute.solvers.run import Run

if TYPE_CHECKING:
    from priceroute.solvers.milp.formulation import Formulation
    from priceroute.solvers.milp.highs import Program

_OF_ARCS = ("route_length", "route_minutes", "window", "depot_window")


class _StoppedError(Exception):
    """The run should stop, and the model is not built yet."""


def prepare() -> None:
    for module in ("formulation", "highs"):
        importlib.import_module(f"{__name__}.{module}")


def solve(run: Run) -> None:
    from priceroute.solvers.milp.formulation import MEASURED_ROWS, Formulation
    from priceroute.solvers.milp.highs import Program

    def checkpoint() -> None:
        if run.should_stop():
            raise _StoppedError

    if fault := size_fault(run.problem):
        raise InputError(fault)
    run.offer([])
    if run.start:
        run.offer(run.problem.to_tours(run.start))
    with suppress(_StoppedError):
        formulation = Formulation(run.problem, checkpoint)
        program = Program(formulation.model, MEASURED_ROWS, checkpoint)
        # Presolve is where rounding can lose a solution, so "infeasible" must be found again without it.
        if _optimise(run, formulation, program, presolve=True) and _optimise(run, formulation, program, presolve=False):
            run.tighten(-math.inf if run.costing is None else math.inf)


def _optimise(run: Run, formulation: "Formulation", program: "Program", *, presolve: bool) -> bool:
    """Solve until the best solution is a valid plan; says whether HiGHS called the model infeasible."""
    from priceroute.solvers.milp.highs import Bound, Failure

    problem, model = run.problem, formulation.model
    while not run.should_stop():
        start = formulation.to_values(problem.to_tours(run.plan)) if run.costing else None
        best = None
        for found in program.solve(run, start, presolve=presolve):
            if isinstance(found, Failure):
                run.message = f'The MILP solver, HiGHS, failed ("{found.status}"). Try the method "search" or "exact".'
            elif not isinstance(found, Bound):
                best = found.chosen
                run.offer(formulation.to_tours(best))
            elif found.value == -math.inf:
                return True
            else:
                run.tighten(found.value + problem.sunk_cost)
        broken = best and evaluate(problem.scenario, problem.to_plan(formulation.to_tours(best))).violations
        if not best or not broken:
            break
        # The solution passes a limit by a hair: forbid these arcs or these markups, and solve again.
        culprit = model.x if broken[0].rule in _OF_ARCS else model.y
        program.forbid([variable for variable in best if variable.parent_component() is culprit])
    return False


def export_model(scenario: Scenario, file_format: Literal["lp", "mps"]) -> str:
    """The model as the text of an LP or MPS file, for any other solver."""
    from priceroute.solvers.milp.formulation import Formulation

    problem = Problem(scenario)
    if fault := size_fault(problem, MAX_EXPORTED_VARIABLES):
        raise InputError(fault)
    if reason := why_no_plan_exists(problem) or why_nobody_can_be_served(problem):
        raise InputError(f"There is no model to write. {reason}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{file_format}"
        Formulation(problem).model.write(str(path), io_options={"symbolic_solver_labels": True})
        return path.read_text(encoding="utf-8")
