"""The fixed data. Customers are nodes 0 to n - 1, and depot d is node n + d. Money is for a whole cycle."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from priceroute.solvers.compiled import inlined
from priceroute.solvers.search.kernels.instance import Floats, Ints, Records
from priceroute.solvers.search.kernels.state import record

# A set of days is a bit mask. `days` has all on which the customer may be visited, and `visits` counts those of one
# cycle. `home` is the only depot that may serve it, or NOBODY; `prize` is the penalty that serving it avoids,
# and `worth` the most that it can add.
CUSTOMER = record(
    "must_serve offer_count zone home first_pattern end_pattern days visits", "prize worth service opens closes"
)
DEPOT = record("", "capacity unit_cost cost opens closes")
FLEET = record("vehicles", "capacity fixed_cost cost_per_distance cost_per_minute max_length max_minutes lease")

signed = cast(Callable[[Any], int], np.int64)  # for an unsigned field, with which numba would compile a function anew
_LEAST_EXCESS = 0.03  # so that passing a limit by a hair is not nearly free


class Instance(NamedTuple):
    """The fields from `neighbours` to `barred` mean what they do in the one-day search."""

    customers: Records
    depots: Records
    fleets: Records
    horizon: int  # the days of a cycle
    patterns: Ints
    offer_drop: Floats  # [customer, offer], rising
    offer_margin: Floats
    offer_at: Ints  # [customer, level]; NOBODY where it has none
    members: Ints  # customers, zone after zone
    zone_starts: Ints
    neighbours: Ints
    matrix: Floats
    transposed: Floats
    points: Floats
    diameter: float
    barred: float
    minutes: Floats  # of driving; empty when they follow from `pace`
    pace: float
    has_windows: bool
    has_offers: bool  # whether some customer outside the zones has several
    linear_share: float  # of the margin that is lost by cutting loads; the rest grows with the square of the cut
    per_load: float  # excess is counted in typical drops, legs and minutes for a stop: these are their inverses
    per_length: float
    per_minute: float
    stop_cost: float  # what a typical stop costs; temperatures and penalties are multiples of it
    absence_cost: float  # for leaving out a customer who must be served


class Segment(NamedTuple):
    """A run of stops, in the terms of Vidal et al. (2013): it is quickest and least late if begun in this interval."""

    duration: float
    lateness: float  # their time warp
    earliest: float
    latest: float


# The built-in `max` and `min` also test for NaN, which takes several times as long.


@inlined
def larger(first: float, second: float) -> float:
    return first if first > second else second


@inlined
def smaller(first: float, second: float) -> float:
    return first if first < second else second


@inlined
def join(first: Segment, drive: float, second: Segment) -> Segment:
    reach = first.duration - first.lateness + drive
    wait = larger(second.earliest - reach - first.latest, 0.0)
    late = larger(first.earliest + reach - second.latest, 0.0)
    return Segment(
        first.duration + drive + wait + second.duration,
        first.lateness + late + second.lateness,
        larger(second.earliest - reach, first.earliest) - wait,
        smaller(second.latest - reach, first.latest) + late,
    )


@inlined
def stop_segment(instance: Instance, customer: int) -> Segment:
    own = instance.customers[customer]
    return Segment(own.service, 0.0, own.opens, own.closes)


@inlined
def drive_time(instance: Instance, origin: int, destination: int, leg: float) -> float:
    if len(instance.minutes):
        return instance.minutes[origin, destination]
    return instance.pace * (leg if leg < instance.barred else leg - instance.barred)


@inlined
def excess(over: float, per_unit: float) -> float:
    return over * per_unit + _LEAST_EXCESS if over > 0 else 0.0
