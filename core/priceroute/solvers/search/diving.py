"""A good whole solution of a packing model, quickly.

The relaxation's duals pick a few hundred routes out of thousands, and a short depth-first search runs among those.
HiGHS's own branch-and-bound takes longer than all this to get ready.
"""

from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from priceroute.solvers.search.attempt import Mask
from priceroute.solvers.search.kernels.instance import Floats, Ints

_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_scale_strategy": 0}
_DUAL, _PRIMAL = 1, 4  # HiGHS's simplex strategies
_FIRST_BATCH, _BATCH, _BATCHES = 600, 200, 10
_SEARCHED = 450  # routes
_NODES = 20
_TINY = 1e-6


class Model(NamedTuple):
    """A cost to minimise. The first `routes` columns are whole, and the first `len(fixed)` of those are a solution."""

    matrix: sparse.csc_array
    costs: Floats
    lower: Floats
    upper: Floats
    routes: int
    fixed: Mask  # which routes of that solution must stay


class Diver:
    def __init__(self, model: Model, stopped: Callable[[], bool]) -> None:
        self.model, self.stopped = model, stopped
        self.steps = 0  # of the simplex method
        self._lp = highspy.Highs()
        for name, setting in _OPTIONS.items():
            self._lp.setOptionValue(name, setting)
        nothing = np.zeros(0, np.int32)
        self._lp.addRows(len(model.lower), model.lower, model.upper, 0, nothing, nothing, np.zeros(0))
        self._columns = np.zeros(0, np.int64)  # the model's, as the relaxation holds them
        self._permanent = np.append(np.arange(len(model.fixed)), np.arange(model.routes, len(model.costs)))
        self._add(self._permanent)
        for column in np.flatnonzero(model.fixed).tolist():
            self._lp.changeColBounds(column, 1, 1)

    def shortlist(self) -> Ints:
        """Solve the relaxation, taking routes in batches, and keep those that would cost it least to use."""
        model = self.model
        entering = np.arange(max(len(model.fixed), model.routes - _FIRST_BATCH), model.routes)
        for batch in range(_BATCHES):
            self._add(entering)
            if not self._solve(_PRIMAL if batch else _DUAL):
                return np.arange(len(model.fixed))
            losses = (model.costs - np.array(self._lp.getSolution().row_dual) @ model.matrix)[: model.routes]
            ranked = np.argsort(losses, kind="stable")
            entering = ranked[(losses[ranked] < -1e-3) & ~np.isin(ranked, self._columns)][:_BATCH]
            if len(entering) == 0:
                break
        best = ranked[:_SEARCHED]
        staying = np.isin(self._columns, np.append(best, self._permanent))
        self._lp.deleteCols(int((~staying).sum()), np.flatnonzero(~staying).astype(np.int32))
        self._columns = self._columns[staying]
        self._add(np.setdiff1d(best, self._columns))
        return best

    def dive(self) -> Ints:
        """The routes of the best whole solution met. It may cost more than the first one: a new plan is worth more."""
        best, cost = np.arange(len(self.model.fixed)), np.inf
        settled: dict[int, int] = {}
        waiting = [settled]
        for _ in range(_NODES):
            if not waiting:
                break
            before, settled = settled, waiting.pop()
            for column in before.keys() - settled.keys():
                self._lp.changeColBounds(column, 0, np.inf)
            for column, share in settled.items() - before.items():
                self._lp.changeColBounds(column, share, share)
            if not self._solve(_DUAL) or self._lp.getObjectiveValue() > cost - _TINY:
                continue
            shares = np.where(self._columns < self.model.routes, self._lp.getSolution().col_value, 0)
            split = np.where(shares < 1 - _TINY, shares, 0)
            if split.max() < _TINY:
                best, cost = self._columns[shares > 0.5], self._lp.getObjectiveValue()
                self._lp.setOptionValue("objective_bound", cost)
            else:
                waiting += [{**settled, int(split.argmax()): share} for share in (0, 1)]
        return best

    def _add(self, columns: Ints) -> None:
        block, count = self.model.matrix[:, columns], len(columns)
        entries = block.nnz, block.indptr[:-1], block.indices, block.data
        self._lp.addCols(count, self.model.costs[columns], np.zeros(count), np.full(count, np.inf), *entries)
        self._columns = np.append(self._columns, columns)

    def _solve(self, strategy: int) -> bool:
        if self.stopped():
            return False
        self._lp.setOptionValue("simplex_strategy", strategy)
        self._lp.setOptionValue("simplex_iteration_limit", 10 * len(self.model.lower) + 100)
        self._lp.run()
        self.steps += 10 + max(self._lp.getInfo().simplex_iteration_count, 0)
        return self._lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
