"""What is kept of the scenario that files are read over, and a word about what goes."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from priceroute.files.own_workbook import Role
from priceroute.files.reading.draft import Draft
from priceroute.model.keys import keys_of
from priceroute.model.numbers import count
from priceroute.model.places import RECORDS
from priceroute.model.scenario import Scenario
from priceroute.samples import load_sample, sample_names

Entry = dict[str, Any]


def kept_of(base: Scenario, made_up: Collection[str], replaced: Collection[Role], draft: Draft) -> Entry:
    """The content of a scenario file. A sample's prices and fleet never pass to a user's own customers."""
    data = base.content()
    if "customers" in replaced and "customers" in made_up:
        own_depots = "depots" not in made_up
        draft.assumed += [] if own_depots or "depots" in replaced else ["depots"]
        return {key: data[key] for key in ("coordinates", "depots")}
    draft.keeps_settings = True
    if "customers" in replaced and "depots" in replaced:
        del data["name"]
    if "customers" in replaced:  # what is left out of the new files is listed anew
        data.pop("unused", None)
    data["assumed"] = [mark for mark in base.assumed if re.split("[.#]", mark)[0] not in replaced]
    draft.assumed += [mark for mark in base.assumed if "." in mark and "#" not in mark and mark not in data["assumed"]]
    if "depots" in replaced and "depots" in base.assumed:  # a real depot takes nothing from a made-up namesake
        data["depots"] = [{key: depot[key] for key in ("id", *base.axes)} for depot in data["depots"]]
    return data


def carry_columns(role: Role, old: list[Entry], new: list[Entry], read: Mapping[str, Any], draft: Draft) -> None:
    """Places keep their figures of format 2 where the new table has no column for them. `read` has its columns.

    An assumption about a column lasts for as long as its values do.
    """
    earlier = {place["id"]: place for place in old}
    pairs = [(earlier[place["id"]], place) for place in new if place.get("id") in earlier]
    for name, key in keys_of(RECORDS[role]).items():
        had = [(before, after) for before, after in pairs if name in before and not after.get(name)]
        is_open = name not in read and had and key.unit != "position" and name != "name"
        whose, mark = f"{key.label.lower()} of {count(len(had), role.removesuffix('s'))}", f"{role}.{name}"
        if is_open and (key.format > 1 or (name == "fixed_cost" and len(had) == len(new))):
            for before, after in had:
                after[name] = before[name]
            draft.assumed += [mark] if name == "open_today" and len(had) < len(new) else []
            draft.notes.append(f"The {whose} is kept from before, because the new table has no column for it.")
        elif name in read or name != "open_today":
            draft.assumed = [other for other in draft.assumed if other != mark]
            if is_open and any(before[name] for before, _ in had):
                draft.notes.append(f"The {whose} goes, because the new table has no column for it.")


def tables_of_a_sample(scenario: Scenario) -> tuple[Role, ...]:
    """Those that it has from a sample, however it came to be opened. Its places give them away."""

    def places(own: Scenario, table: str) -> set[tuple[Any, ...]]:
        return {(place.id, place.lat, place.lon, place.x, place.y) for place in getattr(own, table)}

    found: list[Role] = []
    for table in ("customers", "depots"):
        own = places(scenario, table)
        if any(2 * len(own & places(load_sample(name), table)) > len(own) for name in sample_names()):
            found += ["customers", "segments"] if table == "customers" else ["depots"]
    return tuple(found)
