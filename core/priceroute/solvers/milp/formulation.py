"""Equations 1-13 of Ibarra-Delgado et al. (2019) in Pyomo, under the paper's letters.

Depots h and customers i, j go by node number: depots first, then customers. Vehicle k belongs to the depot `home[k]`.
L[i] holds the offers of customer i that `Problem` keeps.
"""

# ruff: noqa: E741, N806

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from priceroute.model.costing import within
from priceroute.model.problem import Problem, Tour
from priceroute.solvers.milp.size import vehicles_by_depot

# The rows that add up real numbers, and so depend on a solver's tolerance.
MEASURED_ROWS = ("eq6_vehicle_capacity", "eq7_depot_capacity", "longest_route", "load_after_leaving")


class Formulation:
    """The model of one problem, and the translation between its variables and tours.

    `checkpoint` is called often while building, and may raise to give up.
    """

    def __init__(self, problem: Problem, checkpoint: Callable[[], None] = lambda: None) -> None:
        self.problem, self.checkpoint = problem, checkpoint
        self.first = problem.depot_count  # the node of customer 0
        self.home = np.repeat(np.arange(problem.depot_count), vehicles_by_depot(problem)).tolist()
        self.H = range(problem.depot_count)
        self.I = (self.first + np.flatnonzero(problem.offer_count)).tolist()
        self.K = range(len(self.home))
        self.K_h = {h: [k for k in self.K if self.home[k] == h] for h in self.H}
        self.L = {i: range(problem.offer_count[i - self.first]) for i in self.I}
        self.d = {i: problem.quantity[i - self.first].tolist() for i in self.I}
        nodes = [*sorted(set(self.home)), *self.I]
        self.c = {i: dict(zip(nodes, problem.distances.between(i, nodes).tolist(), strict=True)) for i in nodes}

        self.model = pyo.ConcreteModel("PriceRoute")
        self._add_variables()
        self._add_objective()
        self._add_paper_constraints()
        self._add_optional_rules()
        self._add_valid_inequalities()

    def _add_variables(self) -> None:
        m, I, K = self.model, self.I, self.K
        m.x = pyo.Var([(i, j, k) for k in K for i, j in self._arcs(k)], domain=pyo.Binary)  # (11)
        m.y = pyo.Var([(i, k, l) for k in K for i in I for l in self.L[i]], domain=pyo.Binary)  # (12)
        m.t = pyo.Var(self.H, domain=pyo.Binary)  # (13)
        m.u = pyo.Var(I, K, bounds=(1, len(I)))  # (9)

    def _add_objective(self) -> None:
        m, p, I, K = self.model, self.problem, self.I, self.K
        margin = {i: p.margin[i - self.first].tolist() for i in I}  # w p_l d_il
        margins = sum(margin[i][l] * m.y[i, k, l] for i, k, l in m.y)
        depots = sum(float(p.depot_cost[h]) * m.t[h] for h in self.H)
        driving = sum(p.cost_per_distance * self.c[i][j] * m.x[i, j, k] for k in K for i, j in self._arcs(k))
        # Two optional rules, both zero in the paper.
        vehicles = sum(p.vehicle_cost * self._leaves(k) for k in K if p.vehicle_cost)
        spared = sum(float(p.penalty[i - self.first]) * self._served(i) for i in I if p.penalty[i - self.first])
        penalties = float(p.penalty.sum()) - spared
        m.eq1_profit = pyo.Objective(expr=margins - depots - driving - vehicles - penalties, sense=pyo.maximize)

    def _add_paper_constraints(self) -> None:
        m, p, I, K, home, rows = self.model, self.problem, self.I, self.K, self.home, self._rows
        x, t, u = m.x, m.t, m.u
        served, visits, leaves, load = self._served, self._visits, self._leaves, self._load
        usable = [h for h in self.H if self.K_h[h]]
        room = {h: min(float(p.depot_capacity[h]), len(self.K_h[h]) * p.capacity) for h in usable}
        pairs = [(i, j, k) for k in K for i, j in itertools.permutations(I, 2)]

        def others(i: int, k: int) -> list[int]:
            return [home[k], *(j for j in I if j != i)]

        m.eq2_one_visit = rows(lambda i: served(i) <= 1, I)
        m.eq3_return = rows(lambda k: leaves(k) - sum(x[i, home[k], k] for i in I) == 0, K)
        m.eq4_one_route = rows(lambda k: leaves(k) <= 1, K)
        m.eq5_depart = rows(lambda i, k: sum(x[i, j, k] for j in others(i, k)) == visits(i, k), I, K)
        m.eq5_arrive = rows(lambda i, k: sum(x[j, i, k] for j in others(i, k)) == visits(i, k), I, K)
        m.eq6_vehicle_capacity = rows(lambda k: load(k) <= p.capacity, K)
        m.eq7_depot_capacity = rows(lambda h: sum(load(k) for k in self.K_h[h]) <= room[h] * t[h], usable)
        m.eq8_fleet = rows(lambda: sum(leaves(k) for k in K) <= p.vehicles)
        m.eq10_no_subtour = rows(lambda i, j, k: u[i, k] - u[j, k] + len(I) * x[i, j, k] <= len(I) - 1, pairs)

    def _add_optional_rules(self) -> None:
        """Skipped customers, locked markups and segments are already in I, L and d; closed depots have no vehicles."""
        m, p, limit = self.model, self.problem, self.problem.max_route_distance
        m.must_serve = self._rows(lambda i: self._served(i) >= 1, [i for i in self.I if p.must_serve[i - self.first]])
        for h in self.H:
            if p.forced_open[h] or p.forced_closed[h]:
                m.t[h].fix(int(p.forced_open[h]))
        if limit < np.inf:
            m.longest_route = self._rows(
                lambda k: sum(self.c[i][j] * m.x[i, j, k] for i, j in self._arcs(k)) <= limit, self.K
            )
            for i, j, k in m.x:
                if not within(self.c[i][j], limit):  # a huge "no road" distance would swamp the row above
                    m.x[i, j, k].fix(0)

    def _add_valid_inequalities(self) -> None:
        """Not in the paper. The first mends (7), which lets a closed depot serve zero demands; the rest save time."""
        m, I, K, K_h, home, rows = self.model, self.I, self.K, self.K_h, self.home, self._rows
        visits, leaves = self._visits, self._leaves
        followers = [k for k in K[1:] if home[k - 1] == home[k]]
        close = [(i, j) for i in I for j in sorted((j for j in I if j != i), key=self.c[i].__getitem__)[:5]]

        m.serve_from_open_depot = rows(lambda i, h: sum(visits(i, k) for k in K_h[h]) <= m.t[h], I, sorted(set(home)))
        m.visit_after_leaving = rows(lambda i, k: visits(i, k) <= leaves(k), I, K)
        m.load_after_leaving = rows(lambda k: self._load(k) <= self.problem.capacity * leaves(k), K)
        m.no_shuttle = rows(lambda i, j: sum(m.x[i, j, k] + m.x[j, i, k] for k in K) <= self._served(i), close)
        # A depot's vehicles are alike, so number them by their lowest customer.
        m.vehicles_in_order = rows(lambda i, k: visits(i, k) <= sum(visits(j, k - 1) for j in I if j < i), I, followers)

    def _rows(self, rule: Callable[..., Any], *sets: Iterable[Any]) -> Any:
        def checked(_: Any, *index: int) -> Any:
            self.checkpoint()
            return rule(*index) if sets else rule()

        return pyo.Constraint(*sets, rule=checked)

    def _arcs(self, k: int) -> Iterator[tuple[int, int]]:
        self.checkpoint()
        return itertools.permutations([self.home[k], *self.I], 2)

    def _visits(self, i: int, k: int) -> Any:
        return sum(self.model.y[i, k, l] for l in self.L[i])

    def _served(self, i: int) -> Any:
        return sum(self.model.y[i, k, l] for k in self.K for l in self.L[i])

    def _leaves(self, k: int) -> Any:
        return sum(self.model.x[self.home[k], i, k] for i in self.I)

    def _load(self, k: int) -> Any:
        return sum(self.d[i][l] * self.model.y[i, k, l] for i in self.I for l in self.L[i])

    def to_tours(self, chosen: Iterable[Any]) -> list[Tour]:
        """The tours of a solution, given its binary variables that are 1."""
        following, offer = {}, {}
        for variable in chosen:
            if variable.parent_component() is self.model.x:
                i, j, k = variable.index()
                following[i, k] = j
            elif variable.parent_component() is self.model.y:
                i, _, l = variable.index()
                offer[i] = l
        tours = []
        for k, h in enumerate(self.home):
            stops, node = [], following.pop((h, k), h)
            while node in offer:
                stops.append((node - self.first, offer.pop(node)))
                node = following.pop((node, k), h)
            if stops:
                tours.append(Tour(h, tuple(stops)))
        return tours

    def to_values(self, tours: Iterable[Tour]) -> list[tuple[Any, float]] | None:
        """The variables that these tours lift off their lower bounds; None if a depot has too few vehicles for them."""
        m, values = self.model, []
        idle = {h: iter(vehicles) for h, vehicles in self.K_h.items()}
        for h, stops in sorted(tours, key=lambda tour: min(tour.stops)):
            k = next(idle[h], None)
            if k is None:
                return None
            nodes = [self.first + customer for customer, _ in stops]
            values.append((m.t[h], 1.0))
            values += [(m.x[i, j, k], 1.0) for i, j in itertools.pairwise([h, *nodes, h])]
            values += [(m.y[self.first + customer, k, l], 1.0) for customer, l in stops]
            values += [(m.u[i, k], float(position)) for position, i in enumerate(nodes, 1)]
        return values
