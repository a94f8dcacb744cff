"""The search against PyVRP, on what both can model: one depot without a limit, and markups as client groups."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import priceroute
from benchmarks.options import OPTIONS
from benchmarks.tables import percent, print_table, shortfall
from priceroute.generator import generate
from priceroute.model.problem import Problem, Tour

_MONEY, _LOAD = 10_000, 1_000  # PyVRP works in whole numbers


def run(data: Path | None) -> None:
    def rows() -> Iterator[list[object]]:
        for customers in (50, 100, 200, 500):
            scenario = generate(customers, 1, seed=customers, steep=True)
            scenario = scenario.replace(depots=[scenario.depots[0].replace(capacity=None, status="open")])
            ours = mean(
                priceroute.solve(scenario, "search", 1.0, seed, threads=1).profit or 0.0 for seed in OPTIONS.seeds
            )
            theirs = mean(_solve_with_pyvrp(scenario, 10.0, seed) for seed in OPTIONS.seeds)
            yield [customers, f"{ours:,.2f}", f"{theirs:,.2f}", percent(-shortfall(ours, theirs))]

    header = ("Customers", "Search, 1 s", "PyVRP, 10 s", "Search ahead by")
    print_table("Against PyVRP, one thread each: mean profit", header, rows())


def _solve_with_pyvrp(scenario: priceroute.Scenario, seconds: float, seed: int) -> float:
    """PyVRP gets the same pruned offers as the search, and its plan is costed by the same function."""
    problem = Problem(scenario)
    offers = [(c, offer) for c in range(problem.customer_count) for offer in range(problem.offer_count[c])]
    members: dict[int, list[int]] = {}
    for client, (customer, _) in enumerate(offers):
        members.setdefault(customer, []).append(client)
    group = {customer: index for index, customer in enumerate(members)}
    clients = [
        pyvrp.Client(
            location=1 + customer,
            delivery=[int(np.ceil(_LOAD * problem.quantity[customer, offer]))],
            prize=round(_MONEY * problem.margin[customer, offer]),
            required=False,
            group=group[customer],
        )
        for customer, offer in offers
    ]
    costs = np.round(_MONEY * problem.cost_per_distance * problem.distances.matrix()).astype(np.int64)
    model = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in problem.distances.points],
        clients=clients,
        depots=[pyvrp.Depot(0)],
        vehicle_types=[
            pyvrp.VehicleType(
                problem.vehicles, [int(_LOAD * problem.capacity)], fixed_cost=round(_MONEY * problem.vehicle_cost)
            )
        ],
        distance_matrices=[costs],
        duration_matrices=[np.zeros_like(costs)],
        groups=[pyvrp.ClientGroup(group_clients, required=False) for group_clients in members.values()],
    )
    best = pyvrp.solve(model, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    tours = [Tour(0, tuple(offers[stop.idx] for stop in route if stop.is_client())) for route in best.routes()]
    costing = priceroute.evaluate(scenario, problem.to_plan(tours))
    if costing.violations:
        raise RuntimeError(f"PyVRP's plan breaks a rule: {costing.violations[0].message}")
    return costing.profit
