"""Puts settings, from files and from flags, into the content of a scenario."""

from collections.abc import Mapping
from typing import Any

from priceroute.files.reading.extract.settings import in_distance_unit
from priceroute.model.settings import FLEET_SETTINGS, SETTINGS

# These also go to each further kind of vehicle, unless its table gives its own.
_FOR_EVERY_KIND = FLEET_SETTINGS.keys() - {"vehicle_name", "capacity", "vehicles"}


# Giving one of these takes those beside it away.
_IN_PLACE_OF = {
    "elasticity": ("a", "b"),
    "a": ("elasticity",),
    "b": ("elasticity",),
    "price_changes": ("markups",),
    "markups": ("price_changes", "price_step"),
}


def apply_settings(data: dict[str, Any], from_files: Mapping[str, Any], from_user: Mapping[str, Any]) -> None:
    """Put settings into the content of a scenario file. The user's overrule those of the files."""
    old = data.get("distance_unit") or ("km" if data.get("coordinates") == "latlon" else None)
    data |= in_distance_unit(data, old, from_user.get("distance_unit") or from_files.get("distance_unit"))
    converted = in_distance_unit(from_files, from_files.get("distance_unit"), from_user.get("distance_unit"))
    for settings in (converted, from_user):
        for name in settings:
            for rival in _IN_PLACE_OF.get(name, ()):
                data["pricing"].pop(rival, None)
        if "elasticity" in settings:
            data["pricing"]["segments"] = dict.fromkeys(data["pricing"].get("segments", ()))  # each takes the new one
        given = {*settings, *(["curve"] if settings.keys() & {"a", "b", "elasticity"} else [])}
        data["assumed"] = [mark for mark in data.get("assumed", ()) if mark not in given]
        _start_kinds(data, settings)
        for name in settings.keys() & SETTINGS.keys():
            SETTINGS[name].put(data, settings[name])


def _start_kinds(data: dict[str, Any], settings: Mapping[str, Any]) -> None:
    """The further kinds of vehicle, and what the first keeps: only what was its own, or general."""
    shared = {FLEET_SETTINGS[name].key.name: settings[name] for name in settings.keys() & _FOR_EVERY_KIND}
    first, others = data["fleet"], data.pop("other_fleets", [])
    if "other_fleets" in settings:
        old = {kind.get("name"): kind for kind in (first, *others)}
        general = {} if others else {key: first[key] for key in first.keys() - {"name", "capacity", "vehicles"}}
        data["fleet"] = dict(old.get(settings["vehicle_name"], general))
        others = [old.get(kind["name"], general) | shared | kind for kind in settings["other_fleets"]]
    else:
        others = [kind | shared for kind in others]
    data |= {"other_fleets": others} if others else {}
