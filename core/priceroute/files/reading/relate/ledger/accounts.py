"""One customer for each account of a ledger, with its mean week."""

import datetime
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.files.reading.draft import Caution, Draft, Sales
from priceroute.files.reading.recognise.ledgers import Column, Ledger
from priceroute.files.reading.recognise.matching import best_column
from priceroute.files.reading.recognise.roles import Found, is_placed
from priceroute.files.reading.relate.ledger.figures import Figures
from priceroute.files.reading.relate.ledger.lines import Cells, Lines, Mask
from priceroute.files.reading.tables.samples import is_unique, sample
from priceroute.files.reading.tables.sheets import Marks
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import NO_VALUE, TOTAL, cell_text
from priceroute.files.reading.words.columns import LEDGER_LABELS
from priceroute.files.reading.words.dates import date_of
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.units import currency_of, pack_of, words_of
from priceroute.files.reading.words.week import nearest_visits
from priceroute.model.bounds import MAX_CUSTOMERS
from priceroute.model.errors import InputError
from priceroute.model.numbers import count
from priceroute.model.text import name_some

_BUSY_DAY = 0.05  # of all deliveries, for a weekday to count as a delivery day
_STEADY = 0.9  # of the lines, for a column to be about accounts and not about lines
_LONG_GAP, _GAPS = 28, 3  # an account has lapsed after so many days, and so many of its usual gaps, without a delivery
_LAPSED = {"keep": "Keep them, with their mean week", "skip": "Leave them out"}
_MONEY = ("revenue", "price_today", "cost", "unit_cost")
_OF_A_LINE = {"product", "order", "demand", "bulk", "tax", "carriage", "revenue"}
_OF_AN_ACCOUNT = {"lat", "lon", "x", "y", "position", "place", "address", "town", "customer", "shop"}


class Accounts(NamedTuple):
    found: Found
    days: int  # with deliveries, in a week
    most_visits: float


def sum_up(ledger: Ledger, packs: Sequence[str], draft: Draft) -> Accounts:
    """`packs` has what the vehicles' capacity is given in."""
    lines = Lines(ledger)
    figures, table = Figures(lines), ledger.table
    draft.progress(0.65, f"Adding up {lines.count:,} lines")
    names, account = _accounts(_labels(lines, figures.take("id")[0]))
    day = figures.days()
    dated, extent = _dated(figures, day, account)
    states, charges = figures.states(), figures.charges()
    lines.tell(dated & states["cancelled"], "did not count, as cancelled")
    lines.tell(dated & ~states["cancelled"] & (account < 0), "without an account did not count")
    counted = dated & ~states["cancelled"] & (account >= 0)
    lines.tell(counted & charges, "of charges, such as freight, did not count as goods")
    goods = counted & ~charges
    quantity, *money = _signed(figures, figures.read(goods, packs), goods, states["credit"], account)
    _show(figures)
    draft.progress(0.85, f"Adding up {lines.count:,} lines")

    first, last = int(day[dated].min()), int(day[dated].max())
    weeks = (last - first) // 7 + 1
    stops = np.unique((account * 7 * weeks + day - first)[goods & (quantity > 0)])
    visited, offset = np.divmod(stops, 7 * weeks)
    lapsed = _lapsed(table, names, visited, offset, first, last)
    totals: list[Any] = [
        own if own is None else np.bincount(account[goods], own[goods], len(names)) for own in (quantity, *money)
    ]
    kept = _kept(table, names, totals, np.bincount(account[goods], minlength=len(names)) > 0, lapsed)
    goods &= kept[account]
    visited, offset = visited[kept[visited]], offset[kept[visited]]
    visits = [nearest_visits(own / weeks) for own in np.bincount(visited, minlength=len(names))[kept].tolist()]
    days = int((np.bincount(offset % 7) >= _BUSY_DAY * len(offset) - 1e-9).sum())

    week, stated = (day[goods] - first) // 7, " ".join(figures.stated.get(own, "") for own in _MONEY)
    draft.sales = Sales(
        table.where,
        first=datetime.date.fromordinal(first),
        last=datetime.date.fromordinal(last),
        extent=extent,
        lines=int(goods.sum()),
        accounts=len(visits),
        deliveries=len(offset),
        quantities=tuple(np.bincount(week, quantity[goods], weeks).tolist()),
        revenues=None if money[0] is None else tuple(np.bincount(week, money[0][goods], weeks).tolist()),
        cost=None if money[1] is None else float(money[1][goods].sum()),
        unit=pack_of(figures.stated["demand"]) or "",
        currency=currency_of(stated) or "",
        lapsed={names[at]: date for at, date in lapsed.items()},
    )
    table.note(describe_sales(draft.sales))
    sold, revenue, cost = totals[0][kept], *(own if own is None else own[kept] for own in totals[1:])
    derived = {"demand": (sold / weeks).tolist(), "visits": visits}
    for name, own in (("price_today", revenue), ("unit_cost", cost)):
        derived |= {} if own is None else {name: [each if each > 0 else "" for each in (own / sold).tolist()]}
    accounts = _as_table(figures, np.where(goods, account, -1), day, derived)
    accounts.units = {"demand": f"{draft.sales.unit} per week", "price_today": draft.sales.currency}
    return Accounts(Found(accounts, "places" if is_placed(accounts) else None), days, max(visits))


def describe_sales(sales: Sales) -> str:
    totals = {"sales": sales.revenues and sum(sales.revenues), "a margin": sales.margin}
    money = "".join(f", {name} of {sales.currency}{own:,.2f}" for name, own in totals.items() if own is not None)
    return (
        f"it is a sales ledger of {count(sales.weeks, 'week')}, from {sales.first} to {sales.last}: "
        f"{count(sales.lines, 'line')}, {count(sales.accounts, 'account')}{money} and {sales.deliveries:,} deliveries. "
        "Each account is a customer, with its mean week."
    )


def _is_position(key: Column) -> bool:
    return bool(ideas_of(key.title) & {"lat", "y"})


def _labels(lines: Lines, key: Column) -> Cells:
    """Where a latitude stands for the account, its longitude goes with it."""
    north, easts = lines.cells(key), (best_column(key.table, "customers", axis) for axis in ("lon", "x"))
    if not _is_position(key) or (at := next((own for own in easts if own is not None), None)) is None:
        return north
    east = lines.cells(Column(key.table, at))
    pairs, codes = np.unique(north.codes.astype(int) * len(east.values) + east.codes, return_inverse=True)
    both = (divmod(pair, len(east.values)) for pair in pairs.tolist())
    return Cells(codes, [f"{north.values[a]} {east.values[b]}".strip() for a, b in both])


def _accounts(cells: Cells) -> tuple[list[str], NDArray[Any]]:
    """Their names, and each line's place among them, or -1."""
    texts = map(cell_text, reversed(cells.values))
    spelt = {text.casefold(): text for text in texts if not NO_VALUE.fullmatch(text)}
    places = {key: at for at, key in enumerate(sorted(spelt, key=lambda key: (len(key) * key.isdigit(), key)))}
    return [spelt[key] for key in places], cells.map(lambda cell: places.get(cell_text(cell).casefold(), -1), int)


def _dated(
    figures: Figures, day: NDArray[Any], account: NDArray[Any]
) -> tuple[Mask, tuple[datetime.date, datetime.date]]:
    """The lines within the dates that the user chose, and the dates of all."""
    lines, table, date = figures.lines, figures.table, figures.used["date"]
    undated = (day <= 0) & (account >= 0)
    if undated.any():
        for column in (date, figures.used["id"]):  # totals, and the headings of further pages
            undated &= ~lines.cells(column).map(partial(_is_stray, column.title))
        cells = lines.cells(date)
        for line in np.flatnonzero(undated)[:1000] if not table.draft.answer(table.where, "undated") else ():
            text = cell_text(cells.at(line))[:40]
            fault = f'"{text}" is not a date; write it as 2025-03-31' if text else "the date is missing; fill it in"
            lines.fault(line, date, f"{fault}, or leave such lines out.")
        if undated.any():
            table.draft.ask(table.where, "undated", "Some lines have no date.", {"skip": "Leave these lines out"})
    lines.tell((day <= 0) & ((account >= 0) | (day < 0)), "without a date did not count")
    if not (dated := day > 0).any():
        raise InputError(f'{table.where}: no line has a date under "{date.title}"; check how its tables are joined.')
    extent = datetime.date.fromordinal(day[dated].min()), datetime.date.fromordinal(day.max())
    for topic, side in (("from-date", 1), ("to-date", -1)):
        if answer := table.draft.answer(table.where, topic):
            if not (limit := date_of(answer)) or limit.dmy != limit.mdy or not limit.dmy:
                raise InputError(f'--{topic}: "{answer}" is not a plain date; write it as 2025-03-31.')
            dated &= side * day >= side * limit.dmy.toordinal()
    if not dated.any():
        raise InputError(f"{table.where} has no lines between those dates; it runs from {extent[0]} to {extent[1]}.")
    weeks = np.unique(day[dated] // 7)
    if (gap := int(np.diff(weeks).max(initial=1)) - 1) > 2:
        text = f"{gap:,} weeks in a row have no lines, yet count in the mean week. Check the dates, or narrow them."
        table.draft.warn(Caution("periods", f"{table.where}: {text}"))
    return dated, extent


def _is_stray(heading: str, cell: Any) -> bool:
    return cell_text(cell) == heading or any(map(TOTAL.fullmatch, words_of(cell_text(cell))))


def _signed(figures: Figures, read: Sequence[Any], goods: Mask, credits: Mask, account: NDArray[Any]) -> list[Any]:
    """All figures of a return are below 0, whichever showed it. A missing sum is at the account's mean."""
    quantity, revenue = np.nan_to_num(read[0]), read[1]
    is_back = credits | (quantity < 0) | (False if revenue is None else revenue < 0)
    figures.lines.tell(goods & is_back, "of returns and credits counted against the sales")
    signed: list[Any] = [None if own is None else np.where(is_back, -np.abs(own), own) for own in (quantity, *read[1:])]
    for own, name in zip(signed[1:], ("price", "cost"), strict=True):
        if own is not None and (missing := goods & np.isnan(own)).any():
            known, size = goods & ~missing, account.max() + 1
            sums, units = (np.bincount(account[known], each[known], size) for each in (own, signed[0]))
            mean = np.divide(sums, units, out=np.full(size, sums.sum() / (units.sum() or 1)), where=units > 0)
            own[missing] = (mean[account] * signed[0])[missing]
            figures.lines.tell(missing & (quantity != 0), f"without a {name} got the mean of their account")
    return signed


def _lapsed(
    table: Table, names: list[str], visited: NDArray[Any], offset: NDArray[Any], first: int, last: int
) -> dict[int, datetime.date]:
    """The accounts that stopped within the span, with their last delivery. Those that began in it are told too."""
    accounts, starts, visits = np.unique(visited, return_index=True, return_counts=True)
    began, ended = offset[starts], offset[starts + visits - 1]
    long = np.maximum(_LONG_GAP, _GAPS * np.where(visits > 1, (ended - began) / np.maximum(visits - 1, 1), _LONG_GAP))
    if new := [names[at] for at in accounts[began > long]]:
        table.note(f"{count(len(new), 'account')} began late, and may now buy more than the mean: {name_some(new)}.")
    gone = last - first - ended > long
    return {
        int(at): datetime.date.fromordinal(first + end) for at, end in zip(accounts[gone], ended[gone], strict=True)
    }


def _kept(table: Table, names: list[str], totals: list[Any], active: Mask, lapsed: Collection[int]) -> Mask:
    kept = active & (totals[0] > 1e-9) & (True if totals[1] is None else totals[1] > 1e-9)
    if empty := [names[at] for at in np.flatnonzero(active & ~kept)]:
        table.note(f"these accounts have no sales after returns, and were left out: {name_some(empty)}.")
    if gone := [at for at in lapsed if kept[at]]:
        text = f"{count(len(gone), 'account')} stopped buying: {name_some(names[at] for at in gone)}."
        kept[gone] = table.draft.ask(table.where, "lapsed", text, _LAPSED, "keep") == "keep"
    if not kept.any():
        raise InputError(f"{table.where} has no account with sales; check its columns of quantities and prices.")
    if kept.sum() > MAX_CUSTOMERS:
        raise InputError(f"{table.where} has {kept.sum():,} accounts; the limit is {MAX_CUSTOMERS:,} customers.")
    return kept


def _show(figures: Figures) -> None:
    table, used = figures.table, figures.used
    own = [field for field in LEDGER_LABELS if field not in used or used[field].table is table]
    table.show("ledger", {field: table.headings[used[field].at] if field in used else None for field in own})
    table.draft.tables[-1] = replace(table.draft.tables[-1], row_count=figures.lines.count)
    for parent in figures.lines.ledger.parents:
        lent = {field: column.at for field, column in used.items() if column.table is parent.table}
        parent.table.show("ledger", {field: parent.table.headings[at] for field, at in lent.items()})
    if table.sheet.marks.hidden_rows:
        table.note("some of its lines are hidden or filtered out in the spreadsheet. They count like the others.")
    for part in figures.lines.ledger.tables:
        part.report_faults()


def _as_table(figures: Figures, account: NDArray[Any], day: NDArray[Any], derived: dict[str, list[Any]]) -> Table:
    """The derived figures, and every other column that is about accounts, as each account's latest line has it."""
    lines, source, key = figures.lines, figures.table, figures.used["id"]
    order = np.flatnonzero(account >= 0)
    order = order[np.argsort(day[order], kind="stable")]
    rank = np.unique(account[order], return_inverse=True)[1]

    def latest(among: Mask) -> NDArray[Any]:
        found = np.full(rank.max() + 1, order[0])
        found[rank], found[rank[among]] = order, order[among]
        return found

    table = Table(replace(source.sheet, rows=[[key.title]], marks=Marks(), bulk=None), source.draft)
    table.where, table.titles = f"{source.where} (accounts)", []
    last = latest(np.ones(len(order), bool))
    numbers = [lines.origin(line, source)[1] for line in last]
    numbers = numbers if len(set(numbers)) == len(numbers) else list(range(2, len(numbers) + 2))
    table.body = [(number, []) for number in numbers]
    products = [parent.table for parent in lines.ledger.parents if parent.kind == "product"]
    links = {(own, at) for p in lines.ledger.parents for own, at in ((p.table, p.key), (source, p.pointer))}
    for own in (source, *(parent.table for parent in lines.ledger.parents)):
        unused = []
        for column in (Column(own, at) for at in range(len(own.titles))):
            if column[:2] in figures.spent | links and column[:2] != key[:2]:
                continue
            ideas, cells = ideas_of(column.title, "sales"), lines.cells(column)
            is_key = column[:2] == key[:2]
            if is_key:  # a program that meets a gap among whole numbers writes them as 100.0
                cells = Cells(cells.codes, [re.sub(r"^(\d+)\.0$", r"\1", cell_text(cell)) for cell in cells.values])
            is_filled = np.array([cell != "" for cell in cells.values])[cells.codes[order]]
            chosen = latest(is_filled)
            same = np.mean((cells.codes[order] == cells.codes[chosen][rank])[is_filled]) if is_filled.any() else 1
            is_own = own not in products and bool(
                ideas & _OF_AN_ACCOUNT or (same >= _STEADY and not ideas & _OF_A_LINE)
            )
            if ideas & {"lat", "y", "position"} and same < _STEADY:
                text = f'"{column.title}" differs between the lines of one "{key.title}", and the latest was taken.'
                source.draft.warn(Caution("repeated", f"{own.where}: {text} Is that the account that goods go to?"))
            if is_key or is_own:
                rows = {number: lines.origin(line, own)[1] for number, line in zip(numbers, chosen, strict=True)}
                if is_key and not _is_position(key):
                    is_code = "id" in ideas or all(re.fullmatch(r"\S*\d\S*", cell_text(c)) for c in sample(own, key.at))
                    table.columns["id" if is_code else "name"] = len(table.titles)
                table.add_columns([(column.title, [cells.at(line) for line in chosen])], own, [column.at], rows)
            else:
                unused.append(column.at)
        sizes = [at for at in unused if not ideas_of(own.titles[at]) & {"cost", "price", "max", "time", "window"}]
        own.leave_unused(unused, harmless=sizes)  # the weight of a bottle, or the stock of a product
    if (
        "name" in table.columns
        and (at := best_column(table, "customers", "id")) is not None
        and not is_unique(table, at)
    ):
        table.spent.add(at)  # such as the account of the bookkeeping
    table.columns |= {field: len(table.titles) + at for at, field in enumerate(derived)}
    table.add_columns(list(derived.items()), source, [figures.used["demand"].at] * len(derived))
    table.derived = set(derived) | {"status"}
    return table
