"""Prices, fleet and hours, from a sheet of settings or of costs, or from a flag."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from priceroute.files.limits import LONGEST_SHIFT_HOURS
from priceroute.files.reading.draft import Draft
from priceroute.files.reading.extract.amounts import read_markups
from priceroute.files.reading.recognise.settings_layout import first_filled, is_figure, label_of_row, upright
from priceroute.files.reading.tables.faults import number_fault
from priceroute.files.reading.tables.sheets import Sheet
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text, is_blank
from priceroute.files.reading.words.columns import plain
from priceroute.files.reading.words.ideas import ideas_of, terms_of
from priceroute.files.reading.words.measured import figure_of, is_rate, minutes_of
from priceroute.files.reading.words.numerals import numeral_of, without_thousands
from priceroute.files.reading.words.setting_labels import ADDED_UP, KEYS, Label, label_for, read_label
from priceroute.files.reading.words.units import time_of
from priceroute.model.distances import KM_PER_MILE
from priceroute.model.errors import InputError
from priceroute.model.numbers import input_text
from priceroute.model.scenario import require_known_format
from priceroute.model.text import name_some

_VALUE_HEADINGS = ("value", "amount", "figure", "wert", "betrag", "valeur", "montant", "valor", "valore", "waarde")
_OWN_ONLY = ("coordinates", "assumed", "unused", "roads")  # they mean something else outside our own workbook
_UNITS_ONLY = ("cost", "currency", "period", "length", "time", "pack", "bulk", "vehicle")


class Part(NamedTuple):
    value: float
    period: str | None
    pack: str | None
    origin: tuple[str, str]  # the table, and the label in it


@dataclass(frozen=True)
class Rate:
    """A setting that is for a period or a pack, and so has no value until those of the demands are known.

    The parts of a cost add up. Those of a capacity are alternatives, such as kg and pallets.
    """

    parts: tuple[Part, ...]

    def __mul__(self, factor: float) -> "Rate":
        return Rate(tuple(part._replace(value=part.value * factor) for part in self.parts))


class Entry(NamedTuple):
    """A figure with its label, and its place in the table."""

    value: Any
    label: Label
    position: int = 0
    column: int = 0


def read_settings(table: Table) -> dict[str, Any]:
    """Rows of a setting's name and its value, by the names of `KEYS`."""
    table = table if table.is_own else Table(upright(table.sheet), table.draft)
    top = [[plain(cell_text(cell)) in _VALUE_HEADINGS for cell in row] for _, row in table.filled[:10]]
    header = next((position for position, titles in enumerate(top) if any(titles[1:])), None)
    value_column = None if header is None else top[header].index(True, 1)
    table.start_at(header)
    entries, unknown, told = [], [], []
    for position, (_, row) in enumerate(table.body):
        first = first_filled(row)
        column = value_column or next((at for at in range(first + 1, len(row)) if is_figure(row[at])), first + 1)
        text, label = cell_text(row[first]), label_of_row(row[:column])
        beside = [cell_text(cell) for at in (column - 1, column + 1) if at > first for cell in row[at : at + 1]]
        if not table.is_own and (unit := next((own for own in beside if own and is_rate(own)), None)):
            label = read_label(f"{text} ({unit})") or label
        if label is None or (label.name in _OWN_ONLY and not table.is_own):
            if any(map(is_figure, row)) or (header is not None and not is_blank(row[first + 1 :])):
                unknown.append(text)
                matters = any(map(is_figure, row)) and not ideas_of(text) <= {"date", "period", "id", "name"}
                table.draft.leave_unused(table.where, f'row "{text[:60]}"', matters=matters and not _is_total(text))
        elif entry := read_entry(table, position, column, label):
            entries.append(entry._replace(column=first))
            if plain(text) != plain(entry.label.name):
                told.append(f'"{text}" as {_describe(entry)}')
    settings = combine(table, entries)
    require_known_format(settings.pop("format", None), "workbook")
    table.finish()
    if told:
        table.note(f"read {'; '.join(told)}.")
    if unknown:
        table.note(f"these are not settings, and were not read: {name_some(unknown)}.")
    if not table.is_own:
        table.show("costs", labels_by_name(entry.label for entry in entries))
    return settings


def labels_by_name(labels: Iterable[Label]) -> dict[str, str]:
    """The user's words for each setting."""
    texts: dict[str, list[str]] = defaultdict(list)
    for label in labels:
        texts[label.name] += filter(None, [label.text])
    return {name: " + ".join(own) for name, own in texts.items() if own}


def read_figures(given: Mapping[str, Any]) -> dict[str, Any]:
    """Settings from flags, of which a number may be text that names its unit: 1.2t, 8h, 10400/year."""
    texts = {
        name: own for name, own in given.items() if isinstance(own, str) and name in KEYS and not KEYS[name].is_text
    }
    sheet = Sheet("The flags", [[text] for text in texts.values()], delimiter=",")
    table, entries = Table(sheet, Draft(answers={"decimal": "point"})), []
    table.start_at(None)
    for position, (name, text) in enumerate(texts.items()):
        label = Label(name, {}, names_time=True)
        entry = read_entry(table, position, 0, label) if all(map(str.strip, texts.values())) else None
        if entry is None or not _is_of_dimension(name, figure_of(text)[1]):
            raise InputError(
                f'--{name.replace("_", "-")} needs a number, or one with a fitting unit; not "{text[:40]}".'
            )
        entries.append(entry._replace(label=entry.label._replace(text=f"--{name.replace('_', '-')} {text}")))
    if entries and given.get("distance_unit") in ("km", "mi"):
        entries.append(Entry(given["distance_unit"], Label("distance_unit", {})))
    return combine(table, entries) | {name: own for name, own in given.items() if name not in texts}


def _is_of_dimension(name: str, unit: str) -> bool:
    label = label_for(name, unit)
    return not unit or bool(label.units or label.period or label.pack or label.scale != 1 or time_of(unit))


def read_entry(table: Table, position: int, start: int, label: Label) -> Entry | None:
    """None if its cell is empty or faulty."""
    row, key = table.body[position][1], KEYS[label.name]
    remarks = {index for index, title in enumerate(table.titles) if index > start and title}
    written = enumerate(row[start : None if key.unit in ("shares", "texts") else start + 1], start)
    cells = [cell for index, cell in written if cell_text(cell) and (index not in remarks or numeral_of(cell))]
    if not cells:
        return None
    if key.is_text:
        texts = [plain(cell_text(cell)) if key.unit == "choice" else table.text_of(cell) for cell in cells]
        return Entry(texts if key.unit == "texts" else texts[0], label, position, start)
    if key.unit == "shares":
        values = _shares(table, cells)
    else:
        value, label = _number(table, cells[0], position, label)
        values = [value]
    for cell, value in zip(cells, values, strict=True):
        if fault := number_fault(cell, value, -1 if label.name == "price_changes" else 0):
            table.fault(position, row.index(cell, start), fault)
            return None
    return Entry(values if key.unit == "shares" else values[0], label, position, start)


def combine(table: Table, entries: Sequence[Entry]) -> dict[str, Any]:
    """The settings, and what their labels say of units. All distances are in the unit of the cost of driving."""
    by_name: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        by_name[entry.label.name].append(entry)
    deciding = [*entries, *(own[0] for name in ("w", "cost_per_distance") if (own := by_name.get(name)))]
    settings: dict[str, Any] = {name: unit for entry in deciding for name, unit in entry.label.units.items()}
    length = by_name["distance_unit"][0].value if "distance_unit" in by_name else settings.get("distance_unit")
    for name, own in by_name.items():
        own = _distinct(table, own)
        values = [in_distance_unit({name: e.value}, e.label.units.get("distance_unit"), length)[name] for e in own]
        if any(entry.label.period or entry.label.pack for entry in own):
            origins = ((e.label.period, e.label.pack, (table.where, e.label.text)) for e in own)
            settings[name] = Rate(tuple(Part(value, *rest) for value, rest in zip(values, origins, strict=True)))
        else:
            settings[name] = round(sum(values), 12) if name in ADDED_UP and values[1:] else values[0]
    return settings


def _distinct(table: Table, entries: list[Entry]) -> list[Entry]:
    """Costs of one kind add up, unless one is their total. Any other setting is given once."""
    name = entries[0].label.name
    kept: dict[Any, Entry] = {}
    totals = [entry for entry in entries if _is_total(entry.label.text)]
    for entry in totals or entries:
        purpose = {term.word for term in terms_of(entry.label.text, "costs") if term.idea not in _UNITS_ONLY}
        mark = frozenset(purpose) if name in ADDED_UP else entry.label.pack if name == "capacity" else None
        if kept.setdefault(mark, entry).value != entry.value:
            text = f'"{kept[mark].label.text}" also gives the {KEYS[name].label.lower()}; keep one of the two.'
            table.fault(entry.position, entry.column, text)
    labels = name_some((entry.label.text for entry in kept.values()), 8)
    if name in ADDED_UP and len(entries) > 1 and (totals or len(kept) > 1):
        text = f"{labels} is a total, so its parts were not added." if totals else f"{labels} were added up."
        table.draft.notes += {f"{table.where}: {text}"}.difference(table.draft.notes)
    return list(kept.values())


def _is_total(text: str) -> bool:
    return "total" in ideas_of(text)


def _describe(entry: Entry) -> str:
    key, per = KEYS[entry.label.name], entry.label.period
    return f"{key.label.lower()} {input_text(key, entry.value)}{f' a {per}' if per else ''}"


def _number(table: Table, cell: Any, position: int, label: Label) -> tuple[float | None, Label]:
    """Also returns the label, with what the cell adds to it."""
    if KEYS[label.name].unit == "minutes" and (minutes := minutes_of(cell)) is not None:
        return minutes, label
    numeral, unit = figure_of(cell)
    if numeral is None or numeral.is_percent:
        return None, label
    if unit:
        text = f"{label.text} ({unit})".strip()
        label = (read_label(text) if label.text else None) or label_for(label.name, text)
    if numeral.currency:
        label = label._replace(units=label.units | {"currency": numeral.currency})
    value = numeral.value(table.decimal_mark([*[None] * position, numeral], set(), [cell] * (position + 1)))
    if label.name == "max_route_minutes" and not label.names_time and value <= LONGEST_SHIFT_HOURS and not table.is_own:
        table.note(f"a shift of {value:g} names no unit, and was taken to be in hours.")
        return 60 * value, label
    return value if label.scale == 1 else round(value * label.scale, 12), label


def _shares(table: Table, cells: list[Any]) -> list[float | None]:
    return read_markups(table, [(numeral := numeral_of(cell)) and without_thousands(numeral) for cell in cells], "")


def in_distance_unit(settings: Mapping[str, Any], old: str | None, new: str | None) -> dict[str, Any]:
    if not old or not new or old == new:
        return dict(settings)
    longer = KM_PER_MILE if new == "mi" else 1 / KM_PER_MILE
    factors = {"cost_per_distance": longer, "max_route_distance": 1 / longer, "speed": 1 / longer}
    factors["actual_distance"] = 1 / longer
    converted = {
        name: value and value * factors[name] if name in factors else value for name, value in settings.items()
    }
    if "fleet" in settings:
        converted["fleet"] = in_distance_unit(settings["fleet"], old, new)
    if "other_fleets" in settings:
        converted["other_fleets"] = [in_distance_unit(kind, old, new) for kind in settings["other_fleets"]]
    return converted
