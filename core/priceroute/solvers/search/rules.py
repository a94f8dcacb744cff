"""Hours, kinds of vehicle and depots' costs for a unit, as the kernels read them."""

import numpy as np

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.search.kernels.instance import UNITS, Instance, Ints, Records, Rules
from priceroute.solvers.search.kernels.state import record
from priceroute.solvers.search.legs import Times
from priceroute.solvers.search.zoning import Zoning

# `key` is random bits, like a customer's.
_FLEET = record("vehicles key", "capacity fixed_cost cost_per_distance cost_per_minute max_length max_minutes")
_DEPOT = record("first_step key", "unit_cost")
_STOP = record("zone key", "service")
_DETOUR = 0.6  # of a typical leg: many stops of a long trip lie on its way


def list_fleets(problem: Problem) -> Records:
    fleets = np.zeros(len(problem.fleets), _FLEET)
    for own, fleet, key in zip(fleets, problem.fleets, _keys(1, len(fleets)), strict=True):
        own["vehicles"], own["key"], own["fixed_cost"] = fleet.vehicles, key, fleet.fixed_cost
        own["cost_per_distance"], own["cost_per_minute"] = fleet.cost_per_distance, fleet.cost_per_minute
        limits = np.array([fleet.capacity, fleet.max_distance, fleet.max_minutes])
        own["capacity"], own["max_length"], own["max_minutes"] = tolerant(limits)
    return fleets


def add_rules(plain: Instance, problem: Problem, times: Times, zoning: Zoning) -> Instance:
    depots, stops = np.zeros(problem.depot_count, _DEPOT), np.zeros(len(plain.customers), _STOP)
    depots["unit_cost"], depots["key"] = problem.unit_cost, _keys(2, len(depots))
    depots["first_step"] = np.searchsorted(plain.step_price, problem.unit_cost, side="right") - 1
    stops["zone"], stops["key"], stops["service"] = zoning.zone, plain.customers["key"], times.service
    stop_minutes = times.at_a_stop(_DETOUR * UNITS * plain.length_unit) or 1.0
    rules = Rules(
        fleets=list_fleets(problem),
        depots=depots,
        stops=stops,
        minutes=times.matrix,
        minutes_per_distance=0.0 if len(times.matrix) else times.pace,
        minute_unit=stop_minutes / UNITS,
        stop_minutes=stop_minutes,
        zones=zoning.zones,
        members=zoning.members,
        allowed=zoning.allowed,
        level_load=zoning.load,
        level_margin=zoning.margin,
    )
    return Instance._make((*plain._replace(vehicle_cost=0.0), rules))


def _keys(seed: int, count: int) -> Ints:
    return np.random.default_rng(seed).integers(1, 2**62, count)
