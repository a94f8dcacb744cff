"""What the tables say of periods, packs and currency: costs get the demands' period, and labels are filled in."""

from collections.abc import Iterable, Mapping
from typing import Any

from priceroute.files.own_workbook import Role
from priceroute.files.reading.assemble.week import USUAL_DAYS
from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.extract.settings import Part, Rate
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.columns import ALL_KEYS
from priceroute.files.reading.words.ideas import terms_of
from priceroute.files.reading.words.units import (
    UNITS,
    conversion,
    currency_of,
    is_one_word,
    pack_of,
    period_of,
    unit_in,
)
from priceroute.files.reading.words.week import EVERY_DAY

Entry = dict[str, Any]
_PER_PERIOD = ("fixed_cost", "capacity", "unserved_penalty", "visits")
_PER_PACK: list[tuple[Role, str]] = [("depots", "capacity"), ("customers", "price_today")]
_PER_PACK += [("depots", "unit_cost"), ("customers", "unit_cost")]
_DAYS = {"5": "5 days a week (260 a year)", "6": "6 days a week (312 a year)", "7": "Every day (365 a year)"}


def align_periods(tables: Mapping[Role, Table], data: Entry, rates: Iterable[Rate], draft: Draft) -> str | None:
    """Restate what is given for another period than the demands. Returns the period that all then share, if known."""
    stated = {
        (role, field): period
        for role, table in tables.items()
        for field in ("demand", *_PER_PERIOD)
        if not table.is_own and (period := period_of(table.stated(field)))
    }
    of_demand = stated.pop(("customers", "demand"), None)
    named = period_of(str(data.get("period") or ""))
    target = of_demand or named
    if of_demand and named and of_demand != named:
        draft.warn(
            Caution(
                "periods",
                f"The demands are per {of_demand}, but the scenario's period is given as a {named}. Costs that name no "
                f"period of their own were not converted; check that they are per {of_demand}.",
            )
        )
    others = [stated.get(("customers", "visits")), *stated.values(), *(p.period for own in rates for p in own.parts)]
    others[0] = "week" if others[0] == "day" else others[0]  # deliveries are planned by the week
    if target is None and (target := next(filter(None, others), None)):
        draft.notes.append(f"The demands name no period, so they are taken to be per {target}, like the other figures.")
    for (role, field), period in stated.items():
        if target and period != target:
            factor = _factor(period, target, data, draft)
            _scale(data.get(role, ()), field, factor)
            tables[role].note(f'"{tables[role].heading(field)}" is {_conversion(period, target, factor)}')
    return target


def rates_in(data: Entry, given: Entry) -> list[tuple[Entry, str]]:
    """Where the settings stand that wait for the demands' period or pack."""
    homes = [data, data["pricing"], data["fleet"], *data.get("other_fleets", ()), data.get("actual", {})]
    found = [(home, key) for home in homes for key, value in home.items() if isinstance(value, Rate)]
    return found + [(given, "price_today")] * isinstance(given.get("price_today"), Rate)


def settle_rates(places: list[tuple[Entry, str]], pack: str, period: str | None, data: Entry, draft: Draft) -> None:
    """Bring them to the demands' `pack` and `period`. What cannot be brought there is not used."""
    for home, key in places:
        parts = home.pop(key).parts
        fitting = [part for part in parts if not part.pack or _pack_factor(part.pack, pack)]
        # Crates may be what the user calls cases, and a further kind of vehicle cannot do without a capacity.
        is_alike = bool(pack_of(parts[0].pack or "")) and not _is_measure(parts[0].pack) and not _is_measure(pack)
        used = fitting or [parts[0]] * (is_alike or (key == "capacity" and "other_fleets" in data))
        used = used[:1] if key == "capacity" else used
        for part in (part for part in parts if part not in fitting or part not in used):
            where, label = part.origin
            effect = "nothing was converted" if part in used else "it was not used"
            text = f'{where}: "{label}" is in {part.pack}, but the goods are in {pack}, so {effect}. Give it in {pack}.'
            if part not in used:
                draft.leave_unused(where, f'"{label}"', matters=True)
            if Caution("units", text) not in draft.warnings:
                draft.warn(Caution("units", text))
        if used:
            home[key] = float(f"{sum(_converted(key, part, pack, period, data, draft) for part in used):.15g}")


def _is_measure(pack: str | None) -> bool:
    return any(unit_in(pack or "", dimension) for dimension in ("weight", "volume"))


def _pack_factor(old: str, new: str) -> float | None:
    """A word that is not known as a pack fits only where the goods have no other name."""
    if not pack_of(old) and not _is_measure(old) and pack_of(new):
        return None
    return conversion(old, new)


def _converted(key: str, part: Part, pack: str, period: str | None, data: Entry, draft: Draft) -> float:
    factor, told = 1.0, ""
    if part.pack and (factor := _pack_factor(part.pack, pack) or 1) != 1:
        factor, told = factor if key == "capacity" else 1 / factor, f"was converted to {pack}, the unit of the demands."
    if part.period and period and part.period != period:
        factor = _factor(part.period, period, data, draft) ** (-1 if key == "write_off_periods" else 1)
        told = f"is {_conversion(part.period, period, factor)}"
    if told and (note := f'{part.origin[0]}: "{part.origin[1]}" {told}') not in draft.notes:
        draft.notes.append(note)
    return part.value * factor


def align_quantities(tables: Mapping[Role, Table], data: Entry) -> None:
    """Capacities in tonnes, or prices per tonne, beside demands in kg."""
    wanted = tables["customers"].stated("demand") if "customers" in tables else str(data.get("unit") or "")
    for role, field in _PER_PACK:
        if (table := tables.get(role)) and (old := pack_of(table.stated(field))) and (new := pack_of(wanted)):
            factor = conversion(old, new) or 1
            if factor != 1:
                _scale(data.get(role, ()), field, factor if field == "capacity" else 1 / factor)
                table.converted.add(field)
                table.note(f'"{table.heading(field)}" was converted to {new}, the unit of the demands.')


def _scale(entries: Iterable[Entry], field: str, factor: float) -> None:
    for entry in entries:
        if entry.get(field):
            entry[field] = float(f"{entry[field] * factor:.15g}")


def labels_of(tables: Mapping[Role, Table], data: Entry, draft: Draft) -> dict[str, str]:
    """The `unit` and `currency` that headings and cells name. Where they disagree, there is a warning and no label."""
    packs, currencies = {}, {}
    for table in tables.values():
        for field in () if table.is_own else [field for field in table.columns if field not in table.converted]:
            heading, unit = table.heading(field) or "", ALL_KEYS[field].unit
            if unit in ("quantity", "price") and (pack := pack_of(table.stated(field))):
                packs[heading] = pack
            if unit in ("money", "price") and (currency := currency_of(table.stated(field))):
                currencies[heading] = currency
    labels = {}
    for name, found in (("unit", packs), ("currency", currencies)):
        found |= {"the scenario": data[name]} if found and data.get(name) else {}
        first, *others = [_SAME.get(label, label) for label in found.values()] or [""]
        if not all(is_one_word(first, other) for other in others):
            listed = "; ".join(f"{heading}: {label}" for heading, label in found.items())
            draft.warn(Caution("units", f"More than one {name} is named, and nothing was converted ({listed})."))
        elif found:
            labels[name] = next(iter(found.values()))
    return labels


_SAME = {"EUR": "€", "GBP": "£", "INR": "₹", "JPY": "¥", "CNY": "¥", "kilos": "kg", "kilograms": "kg", "tons": "tonnes"}
_SAME |= dict.fromkeys(["USD", "CAD", "AUD", "NZD", "MXN", "COP", "US$"], "$") | {
    "pcs": "pieces",
    "t": "tonnes",
    "kgs": "kg",
}


def _conversion(old: str, new: str, factor: float) -> str:
    how = f"multiplied by {factor:.4g}" if factor > 1 else f"divided by {1 / factor:.4g}"
    return f"per {old} and the demands are per {new}, so it was {how}."


def _factor(old: str, new: str, data: Entry, draft: Draft) -> float:
    in_a_year = {name: round(1 / unit.size) for name, unit in UNITS["period"].items()}
    if "day" in (old, new):
        text = "Some figures are per day, and others for a longer time. How many days count?"
        usual = str(int(data["days"])) if data.get("days") in (5, 6) else "7"
        days = int(draft.ask("Periods", "days-a-week", text, _DAYS, usual) or 7)
        in_a_year["day"] = 365 if days == 7 and "week" not in (old, new) else 52 * days
    return in_a_year[old] / in_a_year[new]


def multiply_drops(table: Table, data: Entry) -> None:
    """A quantity for each delivery becomes one for the period."""
    is_drop = any(term.is_per and term.idea == "stop" for term in terms_of(table.stated("demand"), "costs"))
    if is_drop and table.columns.keys() & {"visits", "visit_days"} and not period_of(table.stated("demand")):
        for customer in data.get("customers", ()):
            visits = customer.get("visits") or len(customer.get("visit_days", [[1]])[0])
            _scale([customer], "demand", data.get("days", USUAL_DAYS) if visits == EVERY_DAY else visits)
        table.note(f'"{table.heading("demand")}" was multiplied by the number of deliveries.')
