"""What a place's `details` tell of a position that was looked up, and not given."""

from collections.abc import Mapping

from priceroute.model.places import RECORDS, Place
from priceroute.model.scenario import Scenario

ADDRESS, PLACED_AT = "Address", "Placed at"
CENTRE_OF, BY_HAND = "Centre of", "By hand"  # how the text under `PLACED_AT` may begin


def is_rough(details: Mapping[str, str]) -> bool:
    """Whether the place sits only at the centre of its town, its postcode or a long street."""
    return details.get(PLACED_AT, "").startswith(CENTRE_OF)


def position_mark(table: str) -> str:
    """For `Scenario.assumed`."""
    return f"{table}.lat"


def rough_places(scenario: Scenario, table: str) -> list[Place]:
    return [place for place in getattr(scenario, table) if place.details and is_rough(dict(place.details))]


def note_moves(before: Scenario, after: Scenario) -> Scenario:
    """A place that the user has moved is no longer where it was looked up."""
    changes = {}
    for table in RECORDS:
        old, new = getattr(before, table), getattr(after, table)
        looked_up = {} if old is new else {place.id: place for place in old if PLACED_AT in dict(place.details)}
        moved = {p.id for p in new if (was := looked_up.get(p.id)) and _is_moved(was, p)} if looked_up else ()
        if moved:
            changes[table] = [
                place.replace(details=dict(place.details) | {PLACED_AT: BY_HAND}) if place.id in moved else place
                for place in new
            ]
    return after.replace(**changes) if changes else after


def _is_moved(before: Place, after: Place) -> bool:
    return (before.lat, before.lon) != (after.lat, after.lon) and before.details == after.details
