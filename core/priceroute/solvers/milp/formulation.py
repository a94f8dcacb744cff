"""Equations 1-13 of Ibarra-Delgado et al. (2019) in Pyomo, under the paper's letters.

Depots h and customers i, j go by node number: depots first, then customers. Vehicle k belongs to the depot `home[k]`,
and is of the kind `kind[k]`. L[i] holds the offers of customer i that `Problem` keeps. In a week, k is a route on the
day `day[k]`; `week.py` adds the rows for days and windows.
"""

# ruff: noqa: E741, N806

import itertools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from priceroute.model.problem import Problem, Tour
from priceroute.model.rules import within
from priceroute.solvers.driving import leg_minutes
from priceroute.solvers.milp.size import vehicles_by_depot
from priceroute.solvers.milp.week import add_days, add_windows, day_values, time_values

# The rows that add up real numbers, and so depend on a solver's tolerance.
MEASURED_ROWS = (
    "eq6_vehicle_capacity",
    "eq7_depot_capacity",
    "longest_route",
    "longest_shift",
    "load_after_leaving",
    "arrival",
    "waiting_shift",
)

Legs = dict[int, dict[int, float]]  # [from][to]


class Formulation:
    """The model of one problem, and the translation between its variables and tours.

    `checkpoint` is called often while building, and may raise to give up.
    """

    def __init__(self, problem: Problem, checkpoint: Callable[[], None] = lambda: None) -> None:
        self.problem, self.checkpoint = problem, checkpoint
        self.first = problem.depot_count  # the node of customer 0
        counts = np.repeat(vehicles_by_depot(problem)[:, :, None], problem.week.horizon, axis=2)
        self.home, self.kind, self.day = np.repeat(
            np.indices(counts.shape).reshape(3, -1), counts.ravel(), axis=1
        ).tolist()
        self.is_week, self.cycle = problem.week.horizon > 1, problem.week.cycle
        self.fleet = [problem.fleets[kind] for kind in self.kind]
        self.H = range(problem.depot_count)
        self.I = (self.first + np.flatnonzero(problem.offer_count)).tolist()
        self.K = range(len(self.home))
        self.K_h = {h: [k for k in self.K if self.home[k] == h] for h in self.H}
        self.L = {i: range(problem.offer_count[i - self.first]) for i in self.I}
        self.d = {i: problem.drop[i - self.first].tolist() for i in self.I}
        nodes = [*sorted(set(self.home)), *self.I]
        self.c = {i: dict(zip(nodes, problem.distances.between(i, nodes).tolist(), strict=True)) for i in nodes}
        self.minutes = {i: dict(zip(nodes, leg_minutes(problem, i, nodes).tolist(), strict=True)) for i in nodes}
        self.zoned = [i for i in self.I if problem.zone[i - self.first] >= 0]
        self.levels = range(len(problem.scenario.pricing.levels))

        self.model = pyo.ConcreteModel("PriceRoute")
        self._add_variables()
        if self.is_week:
            add_days(self)
        if problem.has_windows:
            add_windows(self)
        self._add_objective()
        self._add_paper_constraints()
        self._add_optional_rules()
        self._add_valid_inequalities()

    def _add_variables(self) -> None:
        """Each is made when an equation first names it, so that building can be given up at any time."""
        m = self.model
        m.x = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)  # (11) x[i, j, k]
        m.y = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)  # (12) y[i, k, l]
        m.t = pyo.Var(self.H, domain=pyo.Binary)  # (13) t[h]
        m.u = pyo.Var(self.I, self.K, bounds=(1, len(self.I)))  # (9) u[i, k]
        m.z = pyo.Var(range(self.problem.zone_count), self.levels, domain=pyo.Binary)  # a price zone has this level

    def _add_objective(self) -> None:
        m, p, I, K = self.model, self.problem, self.I, self.K
        margin = {i: (p.margin[i - self.first] / p.visits[i - self.first]).tolist() for i in I}  # w p_l d_il
        margins = sum(margin[i][l] * m.y[i, k, l] for k in K for i in I for l in self.L[i])
        depots = sum(float(p.depot_cost[h]) * m.t[h] for h in self.H)
        driving = sum(self.fleet[k].cost_per_distance * self.driven(self.c, k) for k in K)
        # Optional rules, all zero in the paper.
        vehicles = sum(cost * self.leaves(k) for k in K if (cost := self.fleet[k].fixed_cost))
        hours = sum(cost * self._duration(k) for k in K if (cost := self.fleet[k].cost_per_minute))
        handling = sum(cost * self._load(k) for k in K if (cost := float(p.unit_cost[self.home[k]])))
        spared = sum(float(p.penalty[i - self.first]) * self._served(i) for i in I if p.penalty[i - self.first])
        penalties = float(p.penalty.sum()) - spared
        leases = sum(p.fleets[kind].lease * needed for (_, kind), needed in m.n.items()) if self.is_week else 0
        routes = margins - driving - vehicles - hours - handling
        routes = routes / self.cycle if self.cycle > 1 else routes
        m.eq1_profit = pyo.Objective(expr=routes - depots - penalties - leases - p.sunk_cost, sense=pyo.maximize)

    def _add_paper_constraints(self) -> None:
        m, p, I, K, home, add = self.model, self.problem, self.I, self.K, self.home, self.add_rows
        x, t, u, n = m.x, m.t, m.u, len(I)
        served, visits, leaves, load = self._served, self.visits, self.leaves, self._load
        usable = [h for h in self.H if self.K_h[h]]
        room = {
            h: min(self.cycle * float(p.depot_capacity[h]), sum(self.fleet[k].capacity for k in self.K_h[h]))
            for h in usable
        }
        of_kind = {kind: [k for k in K if self.kind[k] == kind] for kind in sorted(set(self.kind))}

        def others(i: int, k: int) -> list[int]:
            return [home[k], *(j for j in I if j != i)]

        add("eq2_one_visit", lambda i: served(i) <= 1, I)
        add("eq3_return", lambda k: leaves(k) - sum(x[i, home[k], k] for i in I) == 0, K)
        add("eq4_one_route", lambda k: leaves(k) <= 1, K)
        add("eq5_depart", lambda i, k: sum(x[i, j, k] for j in others(i, k)) == visits(i, k), I, K)
        add("eq5_arrive", lambda i, k: sum(x[j, i, k] for j in others(i, k)) == visits(i, k), I, K)
        add("eq6_vehicle_capacity", lambda k: load(k) <= self.fleet[k].capacity, K)
        add("eq7_depot_capacity", lambda h: sum(load(k) for k in self.K_h[h]) <= room[h] * t[h], usable)
        if not self.is_week:
            add("eq8_fleet", lambda kind: sum(map(leaves, of_kind[kind])) <= p.fleets[kind].vehicles, of_kind)
        add("eq10_no_subtour", lambda i, j, k: None if i == j else u[i, k] - u[j, k] + n * x[i, j, k] <= n - 1, I, I, K)

    def _add_optional_rules(self) -> None:
        """Skipped customers, locked markups and segments are already in I, L and d; closed depots have no vehicles."""
        m, p, add = self.model, self.problem, self.add_rows
        add("must_serve", lambda i: self._served(i) >= 1, [i for i in self.I if p.must_serve[i - self.first]])
        for h in self.H:
            if p.forced_open[h] or p.forced_closed[h]:
                m.t[h].fix(int(p.forced_open[h]))
        self._limit_routes("longest_route", self.c, [fleet.max_distance for fleet in self.fleet])
        self._limit_routes("longest_shift", self.minutes, [fleet.max_minutes for fleet in self.fleet])

        def zone_offers(i: int, l: int) -> Any:
            zone, levels = int(p.zone[i - self.first]), np.flatnonzero(p.offer_at[i - self.first] == l).tolist()
            return (
                sum(m.y[i, k, l] for k in self.K) <= self.calls(i) * sum(m.z[zone, level] for level in levels)
                if levels
                else None
            )

        add("zone_one_level", lambda zone: sum(m.z[zone, level] for level in self.levels) <= 1, range(p.zone_count))
        add("zone_offers", zone_offers, self.zoned, self.levels)

    def _limit_routes(self, name: str, legs: Legs, limits: list[float]) -> None:
        self.add_rows(name, lambda k: self.driven(legs, k) <= limits[k] if limits[k] < np.inf else None, self.K)
        for i, j, k in self.model.x:
            # A huge number that means "no road" would swamp the row above.
            if legs[i][j] == np.inf or not within(legs[i][j], limits[k]):
                self.model.x[i, j, k].fix(0)

    def _add_valid_inequalities(self) -> None:
        """Not in the paper. The first mends (7), which lets a closed depot serve zero demands; the rest save time."""
        m, I, K, K_h, home, add = self.model, self.I, self.K, self.K_h, self.home, self.add_rows
        visits, leaves = self.visits, self.leaves
        followers = [k for k in K[1:] if self._base(k - 1) == self._base(k)]
        close = {i: sorted((j for j in I if j != i), key=self.c[i].__getitem__)[:5] for i in I}

        def no_shuttle(i: int, j: int) -> Any:
            return (
                sum(m.x[i, j, k] + m.x[j, i, k] for k in K) <= self.calls(i) * self._served(i)
                if j in close[i]
                else None
            )

        add(
            "serve_from_open_depot",
            lambda i, h: sum(visits(i, k) for k in K_h[h]) <= self.calls(i) * m.t[h],
            I,
            sorted(set(home)),
        )
        add("visit_after_leaving", lambda i, k: visits(i, k) <= leaves(k), I, K)
        add("load_after_leaving", lambda k: self._load(k) <= self.fleet[k].capacity * leaves(k), K)
        add("no_shuttle", no_shuttle, I, I)
        # A depot's vehicles of one kind are alike, so number them by their lowest customer.
        add("vehicles_in_order", lambda i, k: visits(i, k) <= sum(visits(j, k - 1) for j in I if j < i), I, followers)

    def add_rows(self, name: str, rule: Callable[..., Any], *sets: Iterable[int]) -> None:
        """A constraint for each combination of the sets' members, unless the rule gives None."""
        rows = pyo.Constraint(pyo.Any)
        self.model.add_component(name, rows)
        for index in itertools.product(*sets):
            self.checkpoint()
            if (row := rule(*index)) is not None:
                rows[index] = row

    def driven(self, legs: Legs, k: int) -> Any:
        """A barred leg counts for nothing here, as its variable is fixed at 0."""
        self.checkpoint()
        arcs = itertools.permutations([self.home[k], *self.I], 2)
        return sum((legs[i][j] if legs[i][j] < np.inf else 0.0) * self.model.x[i, j, k] for i, j in arcs)

    def visits(self, i: int, k: int) -> Any:
        return sum(self.model.y[i, k, l] for l in self.L[i])

    def _served(self, i: int) -> Any:
        visits = sum(self.model.y[i, k, l] for k in self.K for l in self.L[i])
        return visits / self.calls(i) if self.is_week else visits

    def calls(self, i: int) -> int:
        """The visits of a served customer in a cycle."""
        return round(self.problem.visits[i - self.first] * self.cycle)

    def _base(self, k: int) -> tuple[int, int, int]:
        return self.home[k], self.kind[k], self.day[k]

    def _duration(self, k: int) -> Any:
        return self.model.back[k] - self.model.leave[k] if self.problem.has_windows else self.driven(self.minutes, k)

    def leaves(self, k: int) -> Any:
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
                i, k, l = variable.index()
                offer[i, k] = l
        tours = []
        for k, h in enumerate(self.home):
            stops, node = [], following.pop((h, k), h)
            while (node, k) in offer:
                stops.append((node - self.first, offer.pop((node, k))))
                node = following.pop((node, k), h)
            if stops:
                tours.append(Tour(h, tuple(stops), self.kind[k], self.day[k]))
        return tours

    def to_values(self, tours: Iterable[Tour]) -> list[tuple[Any, float]] | None:
        """The variables that these tours lift off their lower bounds; None if a depot has too few vehicles for them."""
        m, p, values = self.model, self.problem, []
        idle, suits = list(self.K), np.ones((p.zone_count, len(self.levels)), dtype=bool)
        tours = sorted(tours, key=lambda tour: min(tour.stops))
        for h, stops, kind, day in tours:
            k = next((k for k in idle if self._base(k) == (h, kind, day)), None)
            if k is None:
                return None
            idle.remove(k)
            for customer, l in stops:
                if p.zone[customer] >= 0:
                    suits[p.zone[customer]] &= p.offer_at[customer] == l
            nodes = [self.first + customer for customer, _ in stops]
            values.append((m.t[h], 1.0))
            values += [(m.x[i, j, k], 1.0) for i, j in itertools.pairwise([h, *nodes, h])]
            values += [(m.y[self.first + customer, k, l], 1.0) for customer, l in stops]
            values += [(m.u[i, k], float(position)) for position, i in enumerate(nodes, 1)]
            values += time_values(self, k, nodes) if p.has_windows else []
        values += day_values(self, tours) if self.is_week else []
        return values + [(m.z[zone, level], 1.0) for zone, level in enumerate(suits.argmax(axis=1).tolist())]
