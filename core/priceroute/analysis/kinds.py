"""The kinds of vehicle: changing one, and what a leg costs each."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from priceroute.model.distances import Distances
from priceroute.model.errors import InputError
from priceroute.model.fleet import Fleet
from priceroute.model.keys import Key
from priceroute.model.scenario import Scenario
from priceroute.solvers.driving import drivable


def available_kinds(scenario: Scenario) -> tuple[Fleet, ...]:
    """Those that have a vehicle; failing that, all."""
    return tuple(fleet for fleet in scenario.fleets if fleet.vehicles != 0) or scenario.fleets


def kind_named(scenario: Scenario, name: str | None) -> Fleet:
    """Without a name, the first."""
    for fleet in scenario.fleets:
        if not name or fleet.name == name:
            return fleet
    raise InputError(f'There is no kind of vehicle "{name}" any more; choose another.')


def kind_names(scenario: Scenario) -> list[str]:
    """What tells each kind from the others: nothing, if there is only one."""
    return [fleet.name or "" for fleet in scenario.fleets] if scenario.other_fleets else [""]


def figure_label(key: Key, kind: str | None) -> str:
    """For example "Van: cost per distance"."""
    return f"{kind}: {key.full_label.lower()}" if kind else key.full_label


def with_fleets(scenario: Scenario, fleets: Iterable[Fleet]) -> Scenario:
    first, *others = fleets
    return scenario.replace(fleet=first, other_fleets=others)


def with_kind(scenario: Scenario, kind: str | None, **changes: Any) -> Scenario:
    chosen = kind_named(scenario, kind)
    return with_fleets(scenario, (fleet.replace(**changes) if fleet is chosen else fleet for fleet in scenario.fleets))


def travel_cost(fleet: Fleet, lengths: ArrayLike, minutes: ArrayLike) -> NDArray[np.float64]:
    """What is barred costs infinitely much, even where driving is free."""
    return np.where(np.isinf(lengths), np.inf, sum(fleet.running_costs(drivable(lengths), drivable(minutes))))


def leg_costs(distances: Distances, fleet: Fleet, origins: ArrayLike, destinations: ArrayLike) -> NDArray[np.float64]:
    return travel_cost(fleet, distances.between(origins, destinations), distances.minutes(origins, destinations))
