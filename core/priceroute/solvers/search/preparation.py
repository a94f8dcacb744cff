"""From a problem to the search's own arrays."""

from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.search.kernels.instance import CUSTOMER, Floats, Instance, Ints

_NEIGHBOURS = 40
_MOST_STEPS = 48
_DENSE_NODES = 1_200  # up to here a matrix of our own is small, and quicker than working distances out
_UNITS = 32  # of excess in a typical load or leg


def build_instance(problem: Problem, customers: Ints) -> Instance:
    """The instance of the given customers, each of whom has at least one offer."""
    nodes = np.concatenate([problem.depot_count + customers, np.arange(problem.depot_count)])
    points, diameter = _points(problem, nodes)
    matrix = _matrix(problem, nodes)
    neighbours = _neighbours(matrix, points, len(customers))

    records = np.zeros(len(customers), CUSTOMER)
    records["offer_count"], records["must_serve"] = problem.offer_count[customers], problem.must_serve[customers]
    records["prize"] = problem.penalty[customers]
    records["key"] = np.random.default_rng(0).integers(1, 2**62, len(customers))
    step_price = _step_prices(problem)
    step_load, step_margin = _step_tables(problem, customers, step_price)

    typical_load = float(step_load[:, -1].mean()) or problem.capacity
    leg = _trimmed_mean(problem.distances.between(nodes[: len(customers), None], nodes[neighbours[:, :4]]))
    sample = nodes[: len(customers) : 1 + len(customers) // 500, None]
    trip = 2 * _trimmed_mean(problem.distances.between(np.arange(problem.depot_count), sample).min(axis=1))
    vehicle_share = max(min(typical_load / problem.capacity, 1.0), 1 / len(customers))
    stop_cost = problem.cost_per_distance * leg
    stop_cost += 0.25 * vehicle_share * (problem.cost_per_distance * trip + problem.vehicle_cost)
    stop_cost += 0.03 * _trimmed_mean(step_margin[:, 0])
    all_load = 2 * step_load[:, 0].sum() + problem.capacity
    return Instance(
        customers=records,
        neighbours=neighbours,
        offer_load=problem.quantity[customers],
        offer_margin=problem.margin[customers],
        step_price=step_price,
        step_load=step_load,
        step_margin=step_margin,
        depot_capacity=np.minimum(tolerant(problem.depot_capacity), all_load),
        matrix=matrix,
        transposed=matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T),
        points=points,
        diameter=diameter,
        capacity=float(tolerant(problem.capacity)),
        vehicles=problem.vehicles,
        cost_per_distance=float(problem.cost_per_distance),
        vehicle_cost=problem.vehicle_cost,
        max_length=float(tolerant(problem.max_route_distance)),
        load_unit=typical_load / _UNITS,
        length_unit=(leg or trip or 1.0) / _UNITS,
        stop_cost=stop_cost or float(records["prize"].mean()) or 1.0,
    )


def _trimmed_mean(values: Floats) -> float:
    """A mean that a few outliers cannot move far."""
    return float(np.minimum(values, np.quantile(values, 0.9)).mean())


def _points(problem: Problem, nodes: Ints) -> tuple[Floats, float]:
    """Points in space, with the detour factor built in, and the diameter of their globe."""
    distances = problem.distances
    flat = distances.points[nodes]
    if not distances.on_globe:
        return distances.detour_factor * np.column_stack([flat, np.zeros(len(nodes))]), 0.0
    lon, lat = np.radians(flat).T
    radius = distances.detour_factor * distances.radius
    return radius * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]), 2 * radius


def _matrix(problem: Problem, nodes: Ints) -> Floats:
    given = problem.distances.given
    if given is None:
        dense = len(nodes) <= _DENSE_NODES
        return problem.distances.between(nodes[:, None], nodes[None, :]) if dense else np.zeros((0, 0))
    matrix = given[np.ix_(nodes, nodes)]
    # People write a huge number for "no road". Running sums lose their digits to it, so it is cut to merely vast.
    sample = matrix.ravel()[:: 1 + matrix.size // 10_000]
    if sample.any() and problem.cost_per_distance:
        vast = 1e7 * np.quantile(sample[sample > 0], 0.05)
        limit = problem.max_route_distance
        np.minimum(matrix, max(vast, 2 * limit) if np.isfinite(limit) else vast, out=matrix)
    return matrix


def _neighbours(matrix: Floats, points: Floats, count: int) -> Ints:
    wanted = min(_NEIGHBOURS, count - 1)
    if wanted == 0:
        return np.zeros((1, 1), np.int64)
    # A little noise breaks ties, so that customers at one address do not all list the same few others.
    random = np.random.default_rng(0)
    if len(matrix):
        apart = (matrix[:count, :count] + matrix[:count, :count].T).astype(np.float32)
        apart += random.random(apart.shape, np.float32) * np.float32(1e-5 * np.median(apart[0]) + 1e-30)
        np.fill_diagonal(apart, np.inf)
        nearest = np.argpartition(apart, wanted - 1, axis=1)[:, :wanted]
        return np.take_along_axis(nearest, np.take_along_axis(apart, nearest, axis=1).argsort(axis=1), axis=1)
    centred = points[:count] - points[0]
    shaken = centred + random.random((count, 3)) * (1e-9 * np.ptp(centred) or 1.0)
    return np.ascontiguousarray(KDTree(shaken).query(shaken, wanted + 1, workers=2)[1][:, 1:], dtype=np.int64)


def _step_prices(problem: Problem) -> Floats:
    """The prices for room at which some customer changes offer: the slopes of each kind's concave envelope."""
    slopes = []
    for offers in problem.kind_offers:
        hull: list[tuple[float, float]] = []
        for markup, multiplier in offers.tolist():
            point = (multiplier, problem.scenario.pricing.w * markup * multiplier)
            while len(hull) > 1 and _slope(hull[-2], hull[-1]) <= _slope(hull[-1], point):
                hull.pop()
            hull.append(point)
        slopes += [_slope(*edge) for edge in pairwise(hull)]
    prices = np.unique(slopes) * (1 + 1e-9)  # just above each, so that ties go to the smaller offer
    if len(prices) >= _MOST_STEPS:
        prices = prices[np.linspace(0, len(prices) - 1, _MOST_STEPS - 1).round().astype(int)]
    return np.concatenate([[0.0], prices])


def _slope(start: tuple[float, float], end: tuple[float, float]) -> float:
    return (end[1] - start[1]) / (end[0] - start[0])


def _step_tables(problem: Problem, customers: Ints, step_price: Floats) -> tuple[Floats, Floats]:
    """Each customer's load and margin at each step. Those of one kind and number of offers choose alike."""
    group = problem.kind[customers] * (problem.quantity.shape[1] + 1) + problem.offer_count[customers]
    by_size = np.argsort(-problem.demand[customers], kind="stable")
    _, largest, members = np.unique(group[by_size], return_index=True, return_inverse=True)
    models = customers[by_size[largest]]
    offered = np.arange(problem.quantity.shape[1]) < problem.offer_count[models, None]
    margin = np.where(offered, problem.margin[models], -np.inf)
    choice = np.zeros((len(customers), len(step_price)), np.int64)
    for step, price in enumerate(step_price[:-1] if len(step_price) > 1 else step_price):
        choice[by_size, step] = (margin - price * problem.quantity[models]).argmax(axis=1)[members]
    return problem.quantity[customers[:, None], choice], problem.margin[customers[:, None], choice]
