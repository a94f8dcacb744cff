"""Kinds of vehicle and shifts, on public instances: the search and PyVRP, side by side."""

from pathlib import Path
from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import priceroute
from benchmarks.uchoa import side_by_side
from priceroute.model.problem import Problem, Tour
from priceroute.solvers import prepare, search

_SECONDS = 10
_SETS = {"mixed-fleet": "Kinds of vehicle (Golden, Taillard)", "shifts": "Shifts (Cordeau, Gendreau and Laporte)"}
_FINE, _RATE = 10_000, 10  # PyVRP works in whole numbers: of distance and minutes, and of cost for a distance
_NO_LIMIT = np.iinfo(np.int64).max


def run(data: Path) -> None:
    prepare("search")
    search.prepare_rules()
    for folder, title in _SETS.items():
        side_by_side(f"{title}, {_SECONDS} s", data, folder, _search, _pyvrp)


def _search(path: Path, seed: int) -> float | None:
    return priceroute.solve(priceroute.read(path), "search", _SECONDS, seed, threads=1).profit


def _pyvrp(path: Path, seed: int) -> float | None:
    """Its plan is costed by the same function as the search's."""
    problem = Problem(priceroute.read(path))
    nodes, depots = np.arange(len(problem.distances.points)), problem.depot_count
    bases = [(depot, fleet) for depot in range(depots) for fleet in range(len(problem.fleets))]
    distances: Any = np.round(_FINE * problem.distances.matrix()).astype(np.int64)
    minutes: Any = np.ceil(_FINE * problem.distances.minutes(nodes[:, None], nodes)).astype(np.int64)
    model = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in problem.distances.points],
        clients=[
            pyvrp.Client(depots + customer, delivery=[round(_FINE * load)], service_duration=round(_FINE * stay))
            for customer, (load, stay) in enumerate(zip(problem.demand, problem.service_minutes, strict=True))
        ],
        depots=[pyvrp.Depot(depot) for depot in range(depots)],
        vehicle_types=[_vehicle_type(problem, *base) for base in bases],
        distance_matrices=[distances],
        duration_matrices=[minutes],
    )
    best = pyvrp.solve(model, MaxRuntime(_SECONDS), seed=seed, collect_stats=False).best
    tours = []
    for route in best.routes():
        depot, fleet = bases[route.vehicle_type()]
        tours.append(Tour(depot, tuple((stop.idx, 0) for stop in route if stop.is_client()), fleet))
    costing = priceroute.evaluate(problem.scenario, problem.to_plan(tours))
    return None if costing.violations else costing.profit


def _vehicle_type(problem: Problem, depot: int, fleet: int) -> pyvrp.VehicleType:
    kind = problem.fleets[fleet]
    return pyvrp.VehicleType(
        kind.vehicles,
        [round(_FINE * kind.capacity)],
        start_depot=depot,
        end_depot=depot,
        fixed_cost=round(_FINE * _RATE * kind.fixed_cost),
        unit_distance_cost=round(_RATE * kind.cost_per_distance),
        shift_duration=round(min(_FINE * kind.max_minutes, _NO_LIMIT)),
    )
