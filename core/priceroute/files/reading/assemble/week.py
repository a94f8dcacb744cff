"""Makes visits, days and today's depots agree, and fills in what the working week lacks."""

import math
from collections.abc import Mapping
from functools import cache
from itertools import combinations
from typing import Any

from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.words.cells import loose_id
from priceroute.files.reading.words.units import period_of, words_of
from priceroute.files.reading.words.week import EVERY_DAY, nearest_visits
from priceroute.model.bounds import MAX_DAYS
from priceroute.model.errors import InputError
from priceroute.model.text import name_some

USUAL_DAYS = 5


def usual_write_off(period: str | None) -> int:
    """Three years."""
    return 3 * {"day": 365, "month": 12, "quarter": 4, "year": 1}.get(period_of(period or "") or "", 52)


def fill_week(data: dict[str, Any], given: Mapping[str, Any], draft: Draft) -> None:
    customers = data["customers"]
    for customer in customers:
        if patterns := customer.get("visit_days"):
            customer.setdefault("visits", len(patterns[0]))
        if "visits" in given:
            customer.setdefault("visits", given["visits"])
    _round_visits(customers, given, draft)
    counted = [customer["visits"] for customer in customers if customer.get("visits", EVERY_DAY) != EVERY_DAY]
    named = [day for customer in customers for pattern in customer.get("visit_days", ()) for day in pattern]
    needed, is_daily = math.ceil(max([1, *counted, *named])), any(c.get("visits") == EVERY_DAY for c in customers)
    if "days" not in data and needed > MAX_DAYS:
        raise InputError(
            f"Some customers have {needed} deliveries in a period, which can have at most {MAX_DAYS} delivery days. "
            "Give demands and deliveries for a week."
        )
    if "days" not in data and (needed > 1 or is_daily):
        data["days"] = max(needed, USUAL_DAYS)
        draft.assumed.append("days")
        draft.notes.append(f"Nothing says how many delivery days there are, so {data['days']} are assumed (--days).")
    if draft.sales and "days" in data:  # the days that accounts accept may be others than those on which they got most
        data["days"] = max(data["days"], *named, 1)
    for customer in customers:
        if draft.sales and customer.get("visits", 1) > len(customer.get("visit_days", [range(MAX_DAYS)])[0]):
            del customer["visit_days"]
            draft.notes.append(f'"{customer["id"]}" had more deliveries than it has days for, so any day will do.')
        if customer.get("visits") == EVERY_DAY:
            customer["visits"] = data["days"]
        if len(patterns := customer.get("visit_days", ())) == 1 and math.ceil(customer["visits"]) < len(patterns[0]):
            # These are the days that it is open, of which any will do.
            customer["visit_days"] = list(map(list, combinations(patterns[0], math.ceil(customer["visits"]))))
    _find_depots(customers, data["depots"], draft)
    if "write_off_periods" not in data and any(d.get("opening_cost") or d.get("closing_cost") for d in data["depots"]):
        data["write_off_periods"] = usual_write_off(data.get("period") or given.get("period"))
        draft.assumed.append("write_off_periods")
        draft.notes.append(
            f"One-off costs are spread over three years, as {data['write_off_periods']} periods (--write-off-periods)."
        )


def _round_visits(customers: list[dict[str, Any]], given: Mapping[str, Any], draft: Draft) -> None:
    rounded = []
    for customer in customers:
        visits = customer.get("visits")
        if visits in (None, EVERY_DAY, given.get("visits")):  # a flag is checked as it stands
            continue
        if visits == 0 and not customer["demand"]:
            del customer["visits"]
        elif (nearest := nearest_visits(customer["visits"])) != visits:
            customer["visits"] = nearest
            rounded.append(customer["id"])
    if rounded:
        draft.notes.append(f"Deliveries were rounded to 0.25, 0.5, 0.75 or a whole number for {name_some(rounded)}.")


def _find_depots(customers: list[dict[str, Any]], depots: list[dict[str, Any]], draft: Draft) -> None:
    """Today's depot may be given by its name, or by the part of it that no other has."""
    ids = {depot["id"] for depot in depots}
    names = {loose_id(depot[key]): depot["id"] for key in ("name", "id") for depot in depots if depot.get(key)}

    @cache
    def find(home: str) -> str | None:
        partly = {id for name, id in names.items() if {*words_of(home)} <= {*words_of(name)}}
        return home if home in ids else names.get(loose_id(home)) or (partly.pop() if len(partly) == 1 else None)

    unknown: dict[str, None] = {}
    for customer in (customer for customer in customers if "depot_today" in customer):
        if found := find(home := customer.pop("depot_today")):
            customer["depot_today"] = found
        else:
            unknown[home] = None
    if unknown:
        text = f"These serve customers today, but are not among the depots, so any depot may: {name_some(unknown)}."
        draft.warn(Caution("unread", text))
        draft.leave_unused("", f"today's depots {name_some(unknown)}", matters=False)
