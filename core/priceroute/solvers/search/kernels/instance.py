"""The fixed data that compiled code reads. Here customers are nodes 0 to n - 1, and depot d is node n + d."""

import math
from collections import namedtuple
from typing import Any, NamedTuple, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from priceroute.solvers.compiled import inlined

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Records = NDArray[Any]

# Not plain numbers, for each of which numba would compile a function anew.
NOBODY, ZERO = cast(int, np.int64(-1)), cast(int, np.int64(0))

CUSTOMER = np.dtype(
    [
        ("offer_count", "i8"),
        ("must_serve", "i8"),
        ("prize", "f8"),  # the penalty that serving avoids, and any part of its margin that the offers leave out
        ("key", "i8"),  # random bits; a set of customers is known by the XOR of its keys
    ]
)


FLEET_STRIDE = 1 << 20  # in a plan, a route starts from the node of its depot plus this times its kind of vehicle
UNITS = 32  # of excess in a typical load, leg or stop
BARRED_EXCESS = 64  # the units that a barred leg counts for


class Rules(NamedTuple):
    """Hours, kinds of vehicle, costs for a unit and price zones. `rules.py` and `zoning.py` lay the records out."""

    fleets: Records
    depots: Records
    stops: Records  # [customer]
    minutes: Floats  # of driving; empty when they come from `minutes_per_distance`
    minutes_per_distance: float
    minute_unit: float
    stop_minutes: float  # what a typical stop adds to a route
    zones: Records
    members: Ints  # customers, zone after zone
    allowed: NDArray[np.bool_]  # [zone, level]
    level_load: Floats  # [customer, level]; far more than a vehicle holds where there is no offer
    level_margin: Floats


class Instance(NamedTuple):
    """A *step* is a price for room in a vehicle or depot. At each, a customer takes its best offer net of that price.

    Step 0 is free room and the largest loads; the last step has the smallest. Sums of `step_load` and `step_margin`
    over a route give its best margin with fractional markups, whatever the mix of segments.
    """

    customers: Records
    neighbours: Ints  # [customer, rank], nearest first; a lone customer is its own
    offer_load: Floats  # [customer, offer]
    offer_margin: Floats
    step_price: Floats  # [step], rising from 0
    step_load: Floats  # [customer, step]
    step_margin: Floats
    depot_capacity: Floats
    matrix: Floats  # empty when distances come from `points`
    transposed: Floats  # the same by destination, so that one customer's distances lie together; may be empty
    points: Floats  # [node, 3]
    diameter: float  # of the globe that the points lie on; 0 on a plane
    barred: float  # added to a leg that cannot be driven, and far above `max_length`; so a length also counts them
    capacity: float
    vehicles: int
    cost_per_distance: float
    vehicle_cost: float
    max_length: float
    load_unit: float  # excess is counted in whole units, so that its sums are exact
    length_unit: float
    stop_cost: float  # what a typical stop costs; temperatures and penalties are multiples of it
    # With these, `capacity` and `max_length` are the greatest of any kind of vehicle, `cost_per_distance` is a typical
    # one with time included, and `vehicle_cost` is 0.
    rules: Rules


# A scenario without rules has an instance without that field. Kernels ask `len(instance) == RULED`, which numba settles
# before it compiles them, so such a scenario neither waits for the rules' code nor runs it.
RULED = len(Instance._fields)
PlainInstance = namedtuple("PlainInstance", Instance._fields[:-1])  # type: ignore[misc]


class Measured(Protocol):
    """What the functions for distances read. The search for a week has it too."""

    @property
    def matrix(self) -> Floats: ...
    @property
    def transposed(self) -> Floats: ...
    @property
    def points(self) -> Floats: ...
    @property
    def diameter(self) -> float: ...
    @property
    def barred(self) -> float: ...


@inlined
def capacity_of(instance: Instance, fleet: int) -> float:
    return instance.rules.fleets[fleet].capacity if len(instance) == RULED else instance.capacity


@inlined
def handling(instance: Instance, depot: int) -> tuple[float, int]:
    """A depot's cost for a unit, and the step of that price: room there is never cheaper."""
    if len(instance) == RULED:
        return instance.rules.depots[depot].unit_cost, instance.rules.depots[depot].first_step
    return 0.0, ZERO


@inlined
def distance(instance: Measured, origin: int, destination: int) -> float:
    if len(instance.matrix):
        return instance.matrix[np.uint64(origin), np.uint64(destination)]
    return _distance_apart(instance, origin, destination)


@inlined
def distance_to(instance: Measured, destination: int, origin: int) -> float:
    if len(instance.transposed):
        return instance.transposed[np.uint64(destination), np.uint64(origin)]
    return distance(instance, origin, destination)


@inlined
def _distance_apart(instance: Measured, origin: int, destination: int) -> float:
    points = instance.points
    east = points[origin, 0] - points[destination, 0]
    north = points[origin, 1] - points[destination, 1]
    up = points[origin, 2] - points[destination, 2]
    chord = math.sqrt(east * east + north * north + up * up)
    if instance.diameter == 0:
        return chord
    return instance.diameter * math.asin(min(chord / instance.diameter, 1.0))


@inlined
def depot_node(instance: Instance, depot: int) -> int:
    return len(instance.customers) + depot


@inlined
def round_trip(instance: Instance, depot: int, customer: int) -> float:
    home = depot_node(instance, depot)
    return distance(instance, home, customer) + distance(instance, customer, home)


@inlined
def barred_legs(instance: Measured, length: float) -> float:
    return np.floor(length / instance.barred + 0.25)


@inlined
def driven(instance: Instance, length: float) -> float:
    """A length without its marks for barred legs."""
    return length - instance.barred * barred_legs(instance, length)


@inlined
def excess(amount: float, limit: float, unit: float) -> float:
    """By how many units, rounded up, a limit is passed."""
    return np.ceil(min((amount - limit) / unit, 1e9)) if amount > limit else 0.0
