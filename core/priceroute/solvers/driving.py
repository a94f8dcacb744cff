"""What legs take and cost, in the one form that the proofs, the MILP and the two-phase heuristic share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from priceroute.model.problem import Problem, Vehicles


def leg_minutes(problem: Problem, origins: ArrayLike, destinations: ArrayLike) -> NDArray[np.float64]:
    """Driving, and half the stay at either end, so that a route's legs add up to its duration in both directions.

    All are 0 if no rule depends on time, and a barred leg has no driving: only its length says that it is barred.
    """
    origins, destinations = np.asarray(origins, dtype=np.intp), np.asarray(destinations, dtype=np.intp)
    if not problem.has_hours:
        return np.zeros(np.broadcast_shapes(origins.shape, destinations.shape))
    stay = np.append(np.zeros(problem.depot_count), problem.service_minutes)
    return drivable(problem.distances.minutes(origins, destinations)) + (stay[origins] + stay[destinations]) / 2


def driving_cost(fleet: Vehicles, length: ArrayLike, minutes: ArrayLike) -> NDArray[np.float64]:
    """Without the vehicle's fixed cost."""
    return fleet.cost_per_distance * drivable(length) + fleet.cost_per_minute * np.asarray(minutes)


def drivable(legs: ArrayLike) -> NDArray[np.float64]:
    """With 0 for those that are barred, for sums in which they are ruled out in some other way."""
    return np.where(np.isinf(legs), 0.0, legs)
