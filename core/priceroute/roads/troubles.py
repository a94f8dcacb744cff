"""The places whose distances are not simply those of the road at their door."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.model.numbers import number
from priceroute.model.places import Place
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some
from priceroute.roads.networks import network_of
from priceroute.roads.spots import OUTSIDE, Spots, locate

Kind = Literal["outside", "cut off", "far"]
TITLES: dict[Kind, str] = {"outside": "Outside the map", "cut off": "Cut off", "far": "Far from a road"}
_EFFECTS: dict[Kind, str] = {
    "outside": "Distances are estimated from straight lines; check the position, or measure on a larger map.",
    "cut off": "No road leads there and back, so no route can include it; move it to where the vehicle stops.",
    "far": "Distances end at the nearest connected road; check the position.",
}
_EFFECT_OF_A_FIT = "It gets fitted distances like any other; check the position."


class Trouble(NamedTuple):
    place: Place
    kind: Kind
    metres: float  # to the road
    road: tuple[float, float]  # latitude and longitude

    @property
    def gap(self) -> str:
        return f"{self.metres:.0f} m" if self.metres < 1000 else f"{number(self.metres / 1000)} km"


def find_troubles(scenario: Scenario, spots: Spots) -> list[Trouble]:
    """The gravest first."""
    outside, cut_off = spots.parts == OUTSIDE, _is_cut_off(scenario, spots)
    marks: dict[Kind, NDArray[np.bool_]] = {
        "outside": outside,
        "cut off": cut_off & ~outside,
        "far": spots.is_far & ~cut_off & ~outside,
    }
    places = scenario.places
    return [
        Trouble(places[node], kind, float(spots.gaps[node]), tuple(spots.roads[node, ::-1].tolist()))
        for kind, marked in marks.items()
        for node in sorted(np.flatnonzero(marked), key=lambda node: -spots.gaps[node])
    ]


def troubles_of(scenario: Scenario) -> list[Trouble]:
    """On the roads that its distances came from."""
    with network_of(scenario) as network:
        return find_troubles(scenario, locate(network, scenario))


def describe_troubles(scenario: Scenario, troubles: Iterable[Trouble], named: int = 5) -> list[str]:
    """One line for each kind."""
    groups: dict[Kind, list[Trouble]] = {}
    for trouble in troubles:
        groups.setdefault(trouble.kind, []).append(trouble)
    lines = []
    for kind, group in groups.items():
        names = name_some((trouble.place.label for trouble in group), named)
        gap = f" ({'up to ' * (len(group) > 1)}{group[0].gap} from a road)" * (kind != "cut off")
        effect = _EFFECTS[kind] if scenario.distance_matrix else _EFFECT_OF_A_FIT
        lines.append(f"{TITLES[kind]}: {names}{gap}. {effect}")
    return lines


def _is_cut_off(scenario: Scenario, spots: Spots) -> NDArray[np.bool_]:
    """A customer that no depot reaches there and back, and a depot that reaches no customer."""
    depots = len(scenario.depots)
    if not (depots and scenario.customers):
        return spots.parts >= 0
    if scenario.distance_matrix:
        legs = scenario.distance_matrix.array
        joined = np.isfinite(legs[:depots, depots:] + legs[depots:, :depots].T)
    else:
        joined = np.equal.outer(spots.parts[:depots], spots.parts[depots:])
    return ~np.concatenate([joined.any(axis=1), joined.any(axis=0)])
