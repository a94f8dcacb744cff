"""The shapes of a plan's routes along the roads."""

from collections.abc import Sequence

from priceroute.model.lines import RouteLine
from priceroute.model.scenario import Scenario

Leg = list[tuple[float, float]]  # latitudes and longitudes


def route_shapes(scenario: Scenario, routes: Sequence[RouteLine]) -> list[list[Leg] | None]:
    """For each route its legs, each from one place's own point to the next's; None where the roads are not at hand."""
    return [None] * len(routes)
