"""The rows that the paper's model lacks for days and for windows. The letters are those of `formulation.py`."""

# ruff: noqa: E741

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pyomo.environ as pyo

from priceroute.model.problem import Tour
from priceroute.model.week import busiest_days
from priceroute.model.windows import timetable
from priceroute.solvers.driving import drivable

if TYPE_CHECKING:
    from priceroute.solvers.milp.formulation import Formulation


def add_days(f: "Formulation") -> None:
    """Customer i takes the pattern q if p[i, q], and the offer l from depot h if s[i, h, l]. Depot h has n[h, kind]."""
    m, problem, add = f.model, f.problem, f.add_rows
    depots, days, kinds = sorted(set(f.home)), range(problem.week.horizon), sorted(set(f.kind))
    patterns = {i: problem.patterns[i - f.first] for i in f.I}
    m.p = pyo.Var([(i, q) for i in f.I for q in range(len(patterns[i]))], domain=pyo.Binary)
    m.s = pyo.Var([(i, h, l) for i in f.I for h in depots for l in f.L[i]], domain=pyo.Binary)
    m.n = pyo.Var(depots, kinds, bounds=(0, len(f.I)))

    def one_pattern(i: int) -> Any:
        return sum(m.p[i, q] for q in range(len(patterns[i]))) == sum(m.s[i, h, l] for h in depots for l in f.L[i])

    def on_its_days(i: int, day: int) -> Any:
        due = sum(m.p[i, q] for q, own in enumerate(patterns[i]) if day + 1 in own)
        return sum(f.visits(i, k) for k in f.K if f.day[k] == day) == due

    def one_depot_and_price(i: int, h: int, l: int) -> Any:
        return sum(m.y[i, k, l] for k in f.K_h[h]) == f.calls(i) * m.s[i, h, l] if l in f.L[i] else None

    def busiest_day(h: int, kind: int, day: int) -> Any:
        routes = [k for k in f.K_h[h] if (f.kind[k], f.day[k]) == (kind, day)]
        return sum(map(f.leaves, routes)) <= m.n[h, kind] if routes else None

    add("one_pattern", one_pattern, f.I)
    add("on_its_days", on_its_days, f.I, days)
    add("one_depot_and_price", one_depot_and_price, f.I, depots, range(problem.margin.shape[1]))
    add("busiest_day", busiest_day, depots, kinds, days)
    add("eq8_fleet", lambda kind: sum(m.n[h, kind] for h in depots) <= problem.fleets[kind].vehicles, kinds)


def day_values(f: "Formulation", tours: Sequence[Tour]) -> list[tuple[Any, float]]:
    m, days, values = f.model, defaultdict(list), {}
    for tour in tours:
        for customer, l in tour.stops:
            days[customer].append(tour.day + 1)
            values[customer] = m.s[f.first + customer, tour.depot, l]
    chosen = [m.p[f.first + c, f.problem.patterns[c].index(tuple(sorted(own)))] for c, own in days.items()]
    needed = busiest_days((tour.depot, tour.fleet, tour.day) for tour in tours)
    return [*((own, 1.0) for own in (*values.values(), *chosen)), *((m.n[key], float(n)) for key, n in needed.items())]


def add_windows(f: "Formulation") -> None:
    """Vehicle k leaves at leave[k], begins to deliver to i at a[i, k], and is home at back[k]."""
    m, add, nodes = f.model, f.add_rows, list(f.c)
    step = {i: dict(zip(nodes, _steps(f, i, nodes), strict=True)) for i in nodes}
    opens, closes = f.problem.windows.T
    # Some best plan has ended by then, and a finite time keeps the rows below from being empty.
    horizon = opens[nodes].max() + sum(max(step[i].values()) for i in nodes)
    span = {i: (float(opens[i]), float(min(closes[i], horizon))) for i in nodes}
    m.a = pyo.Var(f.I, f.K, bounds=lambda _, i, k: span[i])
    m.leave, m.back = (pyo.Var(f.K, bounds=lambda _, k: span[f.home[k]]) for _ in range(2))

    def arrival(i: int, j: int, k: int) -> Any:
        if i == j or any(node < f.first and node != f.home[k] for node in (i, j)):
            return None
        start, end = m.leave[k] if i < f.first else m.a[i, k], m.back[k] if j < f.first else m.a[j, k]
        return start + step[i][j] - end <= max(span[i][1] + step[i][j] - span[j][0], 0) * (1 - m.x[i, j, k])

    def waiting_shift(k: int) -> Any:
        return m.back[k] - m.leave[k] <= f.fleet[k].max_minutes if f.fleet[k].max_minutes < np.inf else None

    add("arrival", arrival, nodes, nodes, f.K)
    add("at_least_the_driving", lambda k: m.back[k] - m.leave[k] >= f.driven(f.minutes, k), f.K)
    add("waiting_shift", waiting_shift, f.K)


def time_values(f: "Formulation", k: int, nodes: list[int]) -> list[tuple[Any, float]]:
    m, path, windows = f.model, [f.home[k], *nodes, f.home[k]], f.problem.windows
    steps = [_steps(f, i, [j])[0] for i, j in pairwise(path)]
    leaves, arrivals, waits = timetable(windows[path[0], 0], steps, windows[path[1:]].tolist())
    variables = [*(m.a[i, k] for i in nodes), m.back[k]]
    return [(m.leave[k], leaves), *zip(variables, (leaves + np.add(arrivals, waits)).tolist(), strict=True)]


def _steps(f: "Formulation", origin: int, destinations: list[int]) -> list[float]:
    """The stay at one node, and the drive to each of the others."""
    stay = f.problem.service_minutes[origin - f.first] if origin >= f.first else 0.0
    return (stay + drivable(f.problem.distances.minutes(origin, destinations))).tolist()
