"""What the tables say of periods, packs and currency: costs get the demands' period, and labels are filled in."""

from collections.abc import Iterable, Mapping
from typing import Any

from priceroute.files.own_workbook import Role
from priceroute.files.reading.columns import ALL_KEYS
from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.table import Table
from priceroute.files.reading.values.units import conversion, currency_of, pack_of, period_of

Entry = dict[str, Any]
_PER_PERIOD = ("fixed_cost", "capacity", "unserved_penalty")
_IN_A_YEAR = {"week": 52, "month": 12, "quarter": 4, "year": 1}
_DAYS = {"5": "5 days a week (260 a year)", "6": "6 days a week (312 a year)", "7": "Every day (365 a year)"}


def align_periods(tables: Mapping[Role, Table], data: Entry, vehicle_period: str | None, draft: Draft) -> str | None:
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
    if target is None and (periods := [*stated.values(), *filter(None, [vehicle_period])]):
        target = periods[0]
        draft.notes.append(
            f"The demands name no period, so they are taken to be per {target}, like the depots' figures."
        )
    for (role, field), period in stated.items():
        if target and period != target:
            factor = _factor(period, target, draft)
            _scale(data.get(role, ()), field, factor)
            tables[role].note(f'"{tables[role].heading(field)}" is {_conversion(period, target, factor)}')
    if target and vehicle_period and vehicle_period != target:
        factor = _factor(vehicle_period, target, draft)
        _scale([data["fleet"], *data.get("other_fleets", ())], "fixed_cost", factor)
        draft.notes.append(f"The cost per vehicle is {_conversion(vehicle_period, target, factor)}")
    return target


def align_quantities(tables: Mapping[Role, Table], data: Entry) -> None:
    """Capacities in tonnes, or prices per tonne, beside demands in kg."""
    wanted = tables["customers"].stated("demand") if "customers" in tables else str(data.get("unit") or "")
    fields: dict[Role, str] = {"depots": "capacity", "customers": "price_today"}
    for role, field in fields.items():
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
        if len({_SAME.get(label, label) for label in found.values()}) > 1:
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


def _factor(old: str, new: str, draft: Draft) -> float:
    in_a_year = dict(_IN_A_YEAR)
    if "day" in (old, new):
        text = "Some figures are per day, and others for a longer time. How many days count?"
        days = int(draft.ask("Periods", "days-a-week", text, _DAYS, "7") or 7)
        in_a_year["day"] = 365 if days == 7 and "week" not in (old, new) else 52 * days
    return in_a_year[old] / in_a_year[new]
