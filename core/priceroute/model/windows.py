"""Delivery windows: when a route leaves, arrives and waits. Times are minutes after midnight."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

Window = tuple[float, float]
ALWAYS: Window = (0.0, math.inf)


class Timetable(NamedTuple):
    departure: float
    arrivals: list[float]  # at each stop, and last back at the depot; in minutes after leaving
    waits: list[float]  # at each of those, until its window opens


def timetable(opens: float, steps: Sequence[float], windows: Sequence[Window]) -> Timetable:
    """The earliest of the departures that take least time, and make no stop later than it need be.

    Each step is the stay at one place and the drive to the next, whose window has the same position.
    """
    clock, waited, slack = opens, 0.0, math.inf
    for step, (earliest, latest) in zip(steps, windows, strict=True):
        clock += step
        slack = min(slack, waited + max(latest - clock, 0))
        waited, clock = waited + max(earliest - clock, 0), max(clock, earliest)
    clock = departure = opens + min(waited, slack)
    arrivals, waits = [], []
    for step, (earliest, _) in zip(steps, windows, strict=True):
        clock += step
        arrivals.append(clock - departure)
        waits.append(round(max(earliest - clock, 0), 9))
        clock = max(clock, earliest)
    return Timetable(departure, arrivals, waits)


class Segment(NamedTuple):
    """A run of stops, in the terms of Vidal et al. (2013): it is quickest and least late if begun in this interval."""

    duration: Any
    lateness: Any  # their time warp
    earliest: Any
    latest: Any


def join(first: Segment, drive: Any, second: Segment) -> Segment:
    """For numbers or arrays."""
    reach = first.duration - first.lateness + drive
    wait = np.maximum(second.earliest - reach - first.latest, 0.0)
    late = np.maximum(first.earliest + reach - second.latest, 0.0)
    return Segment(
        first.duration + drive + wait + second.duration,
        first.lateness + late + second.lateness,
        np.maximum(second.earliest - reach, first.earliest) - wait,
        np.minimum(second.latest - reach, first.latest) + late,
    )


def clock_time(minutes: float) -> str:
    """For example 06:30. Past midnight the hours count on: 26:00 is two o'clock the next morning."""
    return "{:02d}:{:02d}".format(*divmod(round(minutes), 60))


def window_text(window: Window) -> str:
    return "–".join(map(clock_time, window))
