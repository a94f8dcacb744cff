"""From a scenario and a road network to the same scenario on those roads."""

import contextlib
import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from priceroute.model.assumptions import confirm
from priceroute.model.bounds import MAX_MATRIX_PLACES
from priceroute.model.errors import InputError
from priceroute.model.numbers import count, distance_unit, exact, percent
from priceroute.model.scenario import MATRICES, Scenario
from priceroute.model.text import name_some
from priceroute.roads.building import build, folder_to_measure, is_whole
from priceroute.roads.engine import require_engine
from priceroute.roads.extracts import Extract
from priceroute.roads.ferries import ferry_notes
from priceroute.roads.fitting import fit_lines
from priceroute.roads.legs import road_legs, with_legs
from priceroute.roads.networks import Network, Source, open_network, points_of
from priceroute.roads.spots import OUTSIDE, Spots, locate
from priceroute.roads.troubles import Trouble, find_troubles
from priceroute.roads.watch import Step, Watch

# The keys that measuring sets, and which a scenario whose places are the same can take over.
_MEASURED = (*MATRICES, "roads", "distance_unit")
_FITTED = ("detour_factor", "speed")


@dataclass(frozen=True)
class Measured:
    scenario: Scenario
    troubles: list[Trouble]
    notes: list[str]

    def laid_over(self, later: Scenario) -> Scenario:
        """Keeps the edits that were made meanwhile."""
        if _layout(later) != _layout(self.scenario):
            raise InputError("The places were changed meanwhile; measure again.")
        keys = _MEASURED if self.scenario.distance_matrix else (*_MEASURED, *_FITTED)
        marks = [*_unassumed(later).assumed, *(mark for mark in self.scenario.assumed if mark in MATRICES)]
        return later.replace(**{key: getattr(self.scenario, key) for key in keys}, assumed=marks)


def measure_roads(
    scenario: Scenario,
    source: Source,
    *,
    report: Callable[[Step], None] | None = None,
    stop: threading.Event | None = None,
) -> Measured:
    """Both matrices, or past their limit a fitted detour factor and speed. A stop raises `RoadsError`."""
    if reason := why_not_measurable(scenario):
        raise InputError(reason)
    watch = Watch(report, stop)
    notes = _prepare(source, scenario, watch) if isinstance(source, Extract) else []
    if scenario.distance_matrix and not scenario.roads:
        notes.append(f"The earlier matrix is replaced, and distances are now in {scenario.distance_unit or 'km'}.")
    with contextlib.closing(open_network(source, scenario)) as network:
        spots = locate(network, scenario, watch.stage("Finding each place on the roads", 0.6, 0.65))
        _require_on_map(scenario, source, spots)
        named = _unassumed(scenario).replace(roads=source.key, distance_unit=scenario.distance_unit or "km")
        measure = _fill if len(scenario.places) <= MAX_MATRIX_PLACES else _fit
        measured, remarks = measure(network, named, spots, watch.stage("Measuring distances and times", 0.65, 0.95))
        watch = watch.stage("Looking for ferries", 0.95, 1)
        remarks += ferry_notes(network, scenario, spots, range(len(scenario.places)), watch)
    return Measured(measured, find_troubles(measured, spots), notes + remarks)


def why_not_measurable(scenario: Scenario) -> str | None:
    if scenario.coordinates != "latlon":
        return "Roads need latitudes and longitudes, and this scenario's places have x and y; import real positions."
    return None if scenario.customers else "There are no customers to measure the roads to; add some."


def _prepare(extract: Extract, scenario: Scenario, watch: Watch) -> list[str]:
    engine = require_engine()
    folder = folder_to_measure(engine, extract, points_of(scenario))
    watch.stage("Checking the map", 0, 0.05)
    if is_whole(folder, thorough=True):
        return []
    notes = [f"The prepared roads of {extract.name} were damaged, so they were built again."] * folder.exists()
    return notes + build(engine, extract, folder, watch)


def _require_on_map(scenario: Scenario, source: Source, spots: Spots) -> None:
    outside = spots.parts == OUTSIDE
    if outside.any() and (~outside).sum() < 2:
        names = name_some(place.label for place, is_out in zip(scenario.places, outside, strict=True) if is_out)
        raise InputError(
            f"These places are outside the map of {source.name}: {names}. Use a map of their region, and check that "
            "latitude and longitude are not swapped."
        )


def _fill(network: Network, scenario: Scenario, spots: Spots, watch: Watch) -> tuple[Scenario, list[str]]:
    nodes = np.arange(len(scenario.places))
    matrices = dict(zip(MATRICES, road_legs(network, scenario, spots, nodes, nodes, watch), strict=True))
    overruled = scenario.speed and not scenario.duration_matrix
    return with_legs(scenario, matrices), ["Driving times from the roads overrule the speed."] if overruled else []


def _fit(network: Network, scenario: Scenario, spots: Spots, watch: Watch) -> tuple[Scenario, list[str]]:
    fit = fit_lines(network, scenario, spots, watch)
    fitted = scenario.without_matrices().replace(detour_factor=fit.detour_factor, speed=fit.speed)
    note = (
        f"A matrix holds {MAX_MATRIX_PLACES:,} places, and there are {len(scenario.places):,}. So distances are "
        f"straight lines × {exact(fit.detour_factor)}, driven at {exact(fit.speed)} {distance_unit(fitted)} an hour, "
        f"as fitted to a sample of {count(fit.legs, 'leg')} on the roads. Single legs are off by "
        f"{percent(fit.miss, digits=0)} on average."
    )
    return fitted, [note]


def _unassumed(scenario: Scenario) -> Scenario:
    return confirm(scenario, [*MATRICES, *_FITTED])


def _layout(scenario: Scenario) -> object:
    points = [(place.lat, place.lon) for place in scenario.places]
    return scenario.coordinates, scenario.distance_unit or "km", points
