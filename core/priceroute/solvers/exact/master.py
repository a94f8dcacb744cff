"""The master LP over the routes known so far. It only suggests duals: no bound rests on what HiGHS reports."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import compress

import highspy
import numpy as np
from scipy import sparse

from priceroute.model.problem import Tour
from priceroute.solvers.exact.kernels.graph import Floats
from priceroute.solvers.exact.network import TYPICAL, Network
from priceroute.solvers.exact.rows import Row, pairs_in, weights_of

_LARGEST_COST = 1e13
_SLICE_SECONDS = 0.1
_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_strategy": 1, "simplex_scale_strategy": 0}


class Master:
    """Its columns are the plain features, then one shortfall for each row that demands something, then the routes."""

    def __init__(
        self, network: Network, rows: Sequence[Row], tours: Iterable[Tour], should_stop: Callable[[], bool]
    ) -> None:
        self.network, self.should_stop = network, should_stop
        self.banned, self.required = _fixed_features(network, rows)
        self.rows: list[Row] = []
        self.tours: list[Tour] = []
        self._known: set[Tour] = set()
        self._features = sparse.csr_array((0, network.size))
        self._weights = sparse.csr_array((0, network.size))
        self._lp = highspy.Highs()
        for option, setting in _OPTIONS.items():
            self._lp.setOptionValue(option, setting)

        plain = network.plain_size
        demanding = np.flatnonzero([row.lower > 0 for row in rows])
        self._shortfalls = np.arange(plain, plain + len(demanding), dtype=np.int32)
        self._first_tour = plain + len(demanding)
        self._shortfall_cost = 20 * TYPICAL
        self._add_columns(network.profit[:plain], sparse.csr_array((plain, 0)), ~self.banned[:plain])
        self.add_rows(rows)
        identity = sparse.eye_array(len(rows), format="csr")
        self._add_columns(np.full(len(demanding), -self._shortfall_cost), identity[demanding])
        self.add_tours(tours)

        self.value = self.shortfall = 0.0
        self.failed = False
        self.duals, self.shares, self._plain, self._losses = np.zeros((4, 0))

    def solve(self) -> bool:
        """False if stopped, or if HiGHS fails."""
        if not self._optimise():
            # Once the calling program has run HiGHS on this thread, it refuses any other number of threads but 0.
            self._lp.setOptionValue("threads", 0)
            self._lp.clearSolver()
            if not self._optimise():
                self.failed = not self.should_stop()
                return False
        solution = self._lp.getSolution()
        values = np.array(solution.col_value)
        self.value = -self._lp.getObjectiveValue()
        self._plain, self.shares = values[: self.network.plain_size], values[self._first_tour :]
        self.shortfall = float(values[self._shortfalls].sum())
        self._losses = np.array(solution.col_dual)[self._first_tour :]
        # A dual of the wrong sign, however small, would make the bound infinite.
        self.duals = np.clip(
            -np.array(solution.row_dual),
            np.where(self._lower > -np.inf, -np.inf, 0),
            np.where(self._upper < np.inf, np.inf, 0),
        )
        return True

    def amounts(self) -> Floats:
        """How much of each feature the solution has."""
        amounts = self.shares @ self._features
        amounts[: len(self._plain)] = self._plain
        return amounts

    def used(self) -> list[tuple[float, Tour]]:
        """The routes of the solution with their shares, largest first."""
        return sorted(((self.shares[k], self.tours[k]) for k in np.flatnonzero(self.shares > 1e-7)), reverse=True)

    def relax(self, duals: Floats) -> tuple[Floats, float]:
        """Move every row into the profit: each feature's price, and the most that a plan earns apart from routes."""
        prices = np.where(self.banned, -np.inf, self.network.profit - duals @ self._weights)
        plain = prices[: self.network.plain_size]
        sides = np.where(duals > 0, self._upper, np.where(duals < 0, self._lower, 0.0))
        terms = np.concatenate([duals * sides, np.where(self.required, plain, np.maximum(plain, 0))])
        rounding = 1e-14 * (np.abs(terms).sum() + np.abs(duals).sum())
        return prices, float(terms.sum() + rounding)

    def best_tours(self, duals: Floats, count: int) -> dict[tuple[int, int], list[Tour]]:
        """By depot and kind of vehicle: the known routes that are worth most at these duals, cuts on triples apart."""
        best: dict[tuple[int, int], list[Tour]] = defaultdict(list)
        if not count:
            return best
        values = self._features @ (self.network.profit - duals @ self._weights)
        for number in np.argsort(-values).tolist():
            tour = self.tours[number]
            if len(own := best[tour.depot, tour.fleet]) < count:
                own.append(tour)
        return best

    def add_tours(self, tours: Iterable[Tour], least_gain: float | None = None) -> int:
        """Add the new and allowed ones, unless none gains `least_gain` at the LP's duals; says how many."""
        fresh = [tour for tour in dict.fromkeys(map(self.network.standard, tours)) if tour not in self._known]
        if not fresh:
            return 0
        features = self.network.features_of(fresh)
        columns = self._coefficients(self.rows, self._weights, fresh, features).T.tocsr()
        profits = features @ self.network.profit
        keep = features @ self.banned == 0
        if least_gain is not None and not (profits - columns @ self.duals > least_gain)[keep].any():
            return 0
        if not keep.all():
            fresh, features, columns, profits = (
                list(compress(fresh, keep)),
                features[keep],
                columns[keep],
                profits[keep],
            )
        # No share reaches 2, but with both limits finite the dual simplex method can go on from the last basis.
        self._add_columns(profits, columns, upper=2)
        self.tours = self.tours + fresh
        self._known.update(fresh)
        self._features = sparse.vstack([self._features, features], format="csr")
        return len(fresh)

    def drop_tours(self, unwanted: np.ndarray) -> None:
        columns = self._first_tour + np.flatnonzero(unwanted).astype(np.int32)
        self._lp.deleteCols(len(columns), columns)
        keep = ~unwanted
        self.tours = list(compress(self.tours, keep))
        self._known = set(self.tours)
        self._features, self.shares, self._losses = self._features[keep], self.shares[keep], self._losses[keep]

    def keep_best_tours(self, count: int) -> None:
        """Drop the routes that are furthest from being used."""
        if len(self.tours) > count:
            self.drop_tours(self._losses > max(np.partition(self._losses, count)[count], 1e-6))

    def add_rows(self, rows: Sequence[Row]) -> None:
        weights = weights_of(rows, self.network)
        self._send_rows(rows, weights)
        self._set_rows([*self.rows, *rows], sparse.vstack([self._weights, weights], format="csr"))

    def drop_idle_rows(self) -> None:
        status = self._lp.getBasis().row_status
        idle = np.array(
            [not r.lasting and s == highspy.HighsBasisStatus.kBasic for r, s in zip(self.rows, status, strict=True)]
        )
        self._lp.deleteRows(int(idle.sum()), np.flatnonzero(idle).astype(np.int32))
        self._set_rows(list(compress(self.rows, ~idle)), self._weights[~idle])
        self.duals = self.duals[~idle]

    def punish_shortfall(self) -> bool:
        """Make falling short of a row dearer; False if it is as dear as it can be."""
        self._shortfall_cost *= 10
        count = len(self._shortfalls)
        self._lp.changeColsCost(count, self._shortfalls, np.full(count, min(self._shortfall_cost, _LARGEST_COST)))
        return self._shortfall_cost <= _LARGEST_COST

    def value_with(self, row: Row) -> float:
        """What the LP would earn with one more row and no new routes: a guide to branching, not a bound."""
        basis = self._lp.getBasis()
        self._send_rows([row], weights_of([row], self.network))
        value = -self._lp.getObjectiveValue() if self._optimise() else -np.inf
        self._lp.deleteRows(1, np.array([len(self.rows)], dtype=np.int32))
        self._lp.setBasis(basis)
        return value

    def _optimise(self) -> bool:
        seconds = _SLICE_SECONDS
        while not self.should_stop():
            self._lp.setOptionValue("time_limit", self._lp.getRunTime() + seconds)
            self._lp.run()
            if self._lp.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                return self._lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
            seconds *= 1.1
        return False

    def _set_rows(self, rows: list[Row], weights: sparse.csr_array) -> None:
        self.rows, self._weights = rows, weights
        self._lower, self._upper = _sides(rows)

    def _send_rows(self, rows: Sequence[Row], weights: sparse.csr_array) -> None:
        parts = [weights[:, : self.network.plain_size], sparse.csr_array((len(rows), len(self._shortfalls)))]
        parts.append(self._coefficients(rows, weights, self.tours, self._features))
        matrix = sparse.hstack(parts, format="csr")
        self._lp.addRows(len(rows), *_sides(rows), matrix.nnz, matrix.indptr, matrix.indices, matrix.data)

    def _coefficients(
        self, rows: Sequence[Row], weights: sparse.csr_array, tours: Sequence[Tour], features: sparse.csr_array
    ) -> sparse.csr_array:
        return weights @ features.T + pairs_in(rows, tours, self.network)

    def _add_columns(self, profits: Floats, matrix: sparse.csr_array, upper: np.ndarray | float = np.inf) -> None:
        """Any column may be zero, so that the LP has a solution even where the rows contradict each other."""
        count, costs = len(profits), np.clip(-profits, -_LARGEST_COST, _LARGEST_COST)
        sides = np.zeros(count), np.full(count, upper, dtype=float)
        self._lp.addCols(count, costs, *sides, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)


def _sides(rows: Sequence[Row]) -> tuple[Floats, Floats]:
    return np.array([row.lower for row in rows], dtype=float), np.array([row.upper for row in rows], dtype=float)


def _fixed_features(network: Network, rows: Sequence[Row]) -> tuple[np.ndarray, np.ndarray]:
    """The features that the rows rule out, and the plain ones that they require."""
    banned, required = network.banned.copy(), np.zeros(network.size, dtype=bool)
    for row in rows:
        if row.upper == 0 and (row.weights > 0).all():
            banned[row.features] = True
        elif row.lower > 0 and len(row.features) == 1:
            required[row.features] = True
    banned[network.route] |= banned[network.open, None]
    banned[network.visit] |= required[network.unserved]
    return banned, required[: network.plain_size]
