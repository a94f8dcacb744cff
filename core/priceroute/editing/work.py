"""What a user has in hand: a scenario, and the table rows that are not yet fit to be part of it."""

from dataclasses import dataclass
from typing import Any, Literal

from priceroute.analysis.zones import EACH_CUSTOMER, OWN, choices_for, current_choice, zoned
from priceroute.editing.hours import with_gaps_marked
from priceroute.editing.starter import has_new_customers, with_settings_assumed
from priceroute.model.assumptions import confirm_changed
from priceroute.model.fleet import Fleet
from priceroute.model.scenario import WORDS, Scenario

Table = Literal["customers", "depots", "segments", "fleets"]
TABLES: tuple[Table, ...] = ("customers", "depots", "segments")  # those that an import replaces one by one
UNNAMED_FLEET = "Vehicle"


@dataclass(frozen=True)
class DraftRow:
    """A half-filled or faulty row. If it is an edit of a row, that row keeps its last good values meanwhile."""

    table: Table
    cells: dict[str, Any]
    replaces: str | None = None


@dataclass(frozen=True)
class Work:
    scenario: Scenario
    drafts: tuple[DraftRow, ...] = ()
    origin: str = ""  # shared by all versions that descend from one opened sample, file or saved scenario
    disposable: bool = False  # an untouched sample, which can be had again
    made_up: tuple[Table, ...] = ()  # the tables that came with a sample, and that no import has replaced


def edited(work: Work, scenario: Scenario, drafts: tuple[DraftRow, ...], *, confirms: bool = True) -> Work:
    """After one edit. What the user changed is no assumption any more; what a sample left behind becomes one."""
    scenario, made_up = confirm_changed(work.scenario, scenario) if confirms else scenario, work.made_up
    scenario = with_gaps_marked(work.scenario, zoned_as_before(work.scenario, scenario))
    if "customers" in made_up and has_new_customers(work.scenario, scenario):
        scenario = with_settings_assumed(scenario, depots_too="depots" in made_up)
        made_up = tuple(table for table in made_up if table != "customers")
    return Work(scenario, drafts, work.origin, made_up=made_up)


def zoned_as_before(before: Scenario, after: Scenario) -> Scenario:
    """A rule such as one price for each type also holds for new and changed customers, unless zones were edited."""
    if after.customers == before.customers or (choice := current_choice(before)) in (EACH_CUSTOMER, OWN):
        return after
    zones = {customer.id: customer.zone for customer in before.customers}
    if current_choice(after) == choice or any(c.zone != zones.get(c.id) for c in after.customers):
        return after
    free = after.replace(customers=[customer.model_copy(update={"zone": None}) for customer in after.customers])
    is_empty = choice not in choices_for(free)  # such as types, where there are none
    return free if is_empty else zoned(free, choice)


def drafts_left(drafts: tuple[DraftRow, ...], scenario: Scenario) -> tuple[DraftRow, ...]:
    """Without the edits of rows that have been deleted."""
    if not drafts:
        return drafts
    ids = {table: {place.id for place in getattr(scenario, table)} for table in ("customers", "depots")}
    ids["segments"] = set(scenario.pricing.segments)
    ids["fleets"] = set(fleets_by_name(scenario))
    return tuple(draft for draft in drafts if draft.replaces is None or draft.replaces in ids[draft.table])


def fleets_by_name(scenario: Scenario) -> dict[str, Fleet]:
    return {fleet.name or UNNAMED_FLEET: fleet for fleet in scenario.fleets}


def same_inputs(first: Scenario, second: Scenario) -> bool:
    """Whether two scenarios differ at most in words. Quick when one was made from the other, as they share places."""
    return first is second or all(
        getattr(first, field) == getattr(second, field) for field in Scenario.model_fields if field not in WORDS
    )
