"""Each line's date, quantity, revenue and cost, from whichever columns the ledger has for them."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from priceroute.files.reading.recognise.ledgers import Column
from priceroute.files.reading.relate.ledger.lines import Lines, Mask, Numbers
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import NO_VALUE, cell_text
from priceroute.files.reading.words.columns import LEDGER_LABELS
from priceroute.files.reading.words.dates import date_of
from priceroute.files.reading.words.ideas import ideas_of, spellings
from priceroute.files.reading.words.rules import Rank
from priceroute.files.reading.words.units import conversion, pack_of, words_of
from priceroute.files.reading.words.vocabulary import CHARGES
from priceroute.files.reading.words.yes_no import read_yes_no

_STATES = ("cancelled", "credit")


class Figures:
    """`used` has the column that each field came from, and `spent` all that have been accounted for."""

    def __init__(self, lines: Lines) -> None:
        self.lines, self.table, self._ledger = lines, lines.table, lines.ledger
        self.used: dict[str, Column] = {}
        self.spent: set[tuple[Table, int]] = set()
        self.stated: dict[str, str] = {}  # by field, what is said of its unit

    def take(self, field: str) -> list[Column]:
        """Its candidates. Those behind the first say the same in another way."""
        found = [own for own in self._ledger.candidates(field) if own[:2] not in self.spent or own.rank == Rank.OWN]
        self.used |= {field: found[0]} if found else {}
        self.spent |= {own[:2] for own in found[: 1 if field in ("id", "status") else None]}
        return found

    def days(self) -> NDArray[Any]:
        """As ordinals; 0 without a date, and -1 for what is no date. An order not yet delivered has its own date."""
        days = np.zeros(self.lines.count, int)
        for column in self.take("date"):
            if not days.all():
                days = np.where(days, days, self._days_in(column))
        return days

    def states(self) -> dict[str, Mask]:
        """Which lines are cancelled, and which are credits, by a word in a cell or a yes under such a heading."""
        found = {state: np.zeros(self.lines.count, bool) for state in _STATES}
        for column in self._ledger.candidates("status"):
            cells = self.lines.cells(column)
            for state in _STATES:
                is_flag = state in ideas_of(column.title, "sales")
                marked = cells.map(partial(_says, state, is_flag))
                found[state] |= marked
                if marked.any() or column.rank <= Rank.CLEAR or _says("order", False, cells.at(0)):
                    self.used.setdefault("status", column)
                    self.spent.add(column[:2])
        return found

    def charges(self) -> Mask:
        found = np.zeros(self.lines.count, bool)
        for column in self.take("product"):
            found |= self.lines.cells(column).map(_is_charge)
        return found

    def read(self, goods: Mask, packs: Sequence[str]) -> tuple[Numbers, Numbers | None, Numbers | None]:
        """Quantities, revenues after discounts, and costs. `packs` has what the vehicles' capacity is given in."""
        measures = self.take("demand")
        quantity = self._numbers("demand", self._measure(measures, packs), goods)
        values, price = self.take("revenue"), self._first("price_today", goods)
        listed = None if price is None else self._line_totals("price_today", price, measures, quantity, goods, None)
        revenue = self._net(self._revenue(values, listed, goods), listed, goods)
        cost, each = (self._first(field, goods) for field in ("cost", "unit_cost"))
        if cost is None and each is not None:
            cost = self._line_totals("unit_cost", each, measures, quantity, goods, revenue)
        if (margin := self._first("profit", goods)) is not None and cost is None and revenue is not None:
            cost = revenue * (1 - _shares(margin)) if "%" in self.stated["profit"] else revenue - margin
        return quantity, revenue, cost

    def _first(self, field: str, needed: Mask) -> Numbers | None:
        found = self.take(field)
        if found and found[0].rank == Rank.WEAK:
            self.table.note(f'"{found[0].title}" was read as the {LEDGER_LABELS[field].lower()}.')
        return self._numbers(field, found[0], needed) if found else None

    def _numbers(self, field: str, column: Column, needed: Mask) -> Numbers:
        self.used[field] = column
        values, self.stated[field] = self.lines.numbers(column, needed)
        return values

    def _days_in(self, column: Column) -> NDArray[Any]:
        cells = self.lines.cells(column)
        # With a time of day, nearly every cell is another.
        texts = [re.sub(r"[ T]\d\d?:.*", "", cell) if isinstance(cell, str) else cell for cell in cells.values]
        dates = {text: date_of(text, numbers_too=True) for text in dict.fromkeys(texts)}
        proven = {own.index(None) for own in dates.values() if own and None in own}  # the orders that fail somewhere
        order = "dmy" if proven == {1} else "mdy"
        doubtful = next((text for text, own in dates.items() if own and all(own) and own.dmy != own.mdy), None)
        if doubtful and (len(proven) != 1 or self.table.draft.answer(self.table.where, "date-order")):
            options = {name: f"{day.day} {day:%B %Y}" for name, day in dates[doubtful]._asdict().items()}  # type: ignore[union-attr]
            text = f'The date "{doubtful}" may mean {" or ".join(options.values())}.'
            order = self.table.draft.ask(self.table.where, "date-order", text, options) or order
        days = {
            text: day.toordinal() if (day := getattr(own, order, None)) else -(not NO_VALUE.fullmatch(cell_text(text)))
            for text, own in dates.items()
        }
        return np.array([days[text] for text in texts], int)[cells.codes]

    def _measure(self, found: list[Column], packs: Sequence[str]) -> Column:
        """Of bottles and litres, the one that the vehicles' capacity names."""
        sure = [column for column in found if column.rank < Rank.WEAK] or found
        kinds = {pack_of(own.title) or ("bulk" in ideas_of(own.title, "sales")): own for own in reversed(sure)}
        rivals = [column for column in sure if column in kinds.values()]
        named = (own for pack in packs for own in rivals if pack_of(own.title) and conversion(own.title, pack))
        column = rivals[0] if len(rivals) == 1 else next(named, None)
        if column and (len(rivals) == 1 or not self.table.draft.answer(self.table.where, "demand")):
            return column
        options = {own.title: f'Column "{own.title}"' for own in rivals}
        text = "Its lines have several measures. Which one fills the vehicles?"
        answer = self.table.draft.ask(self.table.where, "demand", text, options)
        return next((own for own in rivals if own.title == answer), rivals[0])

    def _line_totals(
        self, field: str, values: Numbers, measures: list[Column], quantity: Numbers, goods: Mask, like: Numbers | None
    ) -> Numbers:
        """From figures for one unit. Under a bare "Price" or "Cost", they may be the line's totals already."""
        title = self.used[field].title
        own = [column for column in measures if pack_of(title) and pack_of(column.title) == pack_of(title)]
        counts = [column for column in measures if not pack_of(column.title) and "demand" in ideas_of(column.title)]
        counted = next(iter(own or counts or measures))  # a price is for a bottle, even if litres fill the vehicles
        units = quantity if counted == self.used["demand"] else self.lines.numbers(counted, goods)[0]
        is_bare = not ideas_of(title, "sales") & {"each", "per_unit", "pack"} and self.used[field].table is self.table
        if is_bare and self._are_totals(values, units, goods, like):
            self.table.note(f'"{title}" grows with the quantity, so it was read as the total of its line.')
            return values
        return np.where(values < 0, values * np.abs(units), values * units)

    def _are_totals(self, values: Numbers, units: Numbers, goods: Mask, like: Numbers | None) -> bool:
        """A figure for one unit is steadier, for one product or against the line's revenue, than a total is."""
        lines = np.flatnonzero(goods & (values > 0) & (units > 0) & (True if like is None else like > 0))[:50_000]
        groups = np.zeros(len(lines), int)
        if like is None and "product" in self.used:
            products = np.unique(self.lines.cells(self.used["product"]).codes[lines], return_inverse=True)[1]
            groups = products if products.max(initial=0) < len(lines) / 2 else groups
        logs = np.log(values[lines] / (1 if like is None else like[lines] / units[lines]))

        def spread(figures: Numbers) -> float:
            return float(((figures - (np.bincount(groups, figures) / np.bincount(groups))[groups]) ** 2).sum())

        return len(lines) > 2 and spread(logs - np.log(units[lines])) < 0.7 * spread(logs)

    def _revenue(self, found: list[Column], listed: Numbers | None, goods: Mask) -> Numbers | None:
        """The first column that is the line's own value. Price times quantity shows up tax, and an invoice's total."""
        has_tax = any("tax" in ideas_of(title, "sales") for title in self.table.titles)
        for column in found:
            values = self._numbers("revenue", column, goods)
            lines = np.flatnonzero(goods & (values > 0) & (False if listed is None else listed > 0))[:50_000]
            if listed is None or len(lines) < 2 or column.rank == Rank.OWN:
                return values
            is_above = np.mean(values[lines] > 1.02 * listed[lines]) > 0.3
            is_repeated = np.mean((np.diff(values[lines]) == 0) & (np.diff(listed[lines]) != 0)) > 0.1
            if not is_above or not (is_repeated or (has_tax and "net" not in ideas_of(column.title, "sales"))):
                return values
            self.table.note(f'"{column.title}" is more than price times quantity, as with tax, and was not used.')
            del self.used["revenue"]
        return None

    def _net(self, revenue: Numbers | None, listed: Numbers | None, goods: Mask) -> Numbers | None:
        """`listed` has price times quantity. A line's value is after its discount, unless it shows that it is not."""
        gross = listed if revenue is None else revenue
        if gross is None or (discount := self._first("discount", goods)) is None:
            return gross
        discount, title = np.abs(np.nan_to_num(discount)), self.used["discount"].title
        if not (given := goods & (discount > 0)).any():
            return gross
        source = ideas_of(self.used["price_today" if revenue is None else "revenue"].title, "sales")
        is_gross = "net" not in source if revenue is None else "gross" in source
        if revenue is not None and listed is not None and "net" not in source:
            is_net_price = "net" in ideas_of(self.used["price_today"].title, "sales")
            is_gross = not is_net_price and float(np.mean(np.abs(revenue - listed)[given] < 0.011)) > 0.9
        if not is_gross:
            self.table.note(f'its values are taken to be after "{title}" already.')
            return gross
        kind = self._kind_of_discount(float(discount[given].max()))
        self.table.note(f'"{title}" was taken off each line, as {"an amount" if kind == "amount" else "a share"}.')
        if kind == "amount":
            return gross - np.sign(gross) * discount
        return gross * (1 - discount / (100 if kind == "percent" else 1))

    def _kind_of_discount(self, most: float) -> str:
        stated, ideas = self.stated["discount"], ideas_of(self.stated["discount"], "sales")
        is_share, is_money = bool(ideas & {"share", "price"}), bool(ideas & {"currency", "revenue"})
        if not self.table.draft.answer(self.table.where, "discount"):
            if is_share and (most > 1 or stated.count("%") > self.used["discount"].title.count("%")):
                return "percent"
            if not is_share and (is_money or most > 100):
                return "amount"
        options = {"percent": f"{most:g}%", "fraction": f"{100 * most:g}%", "amount": f"{most:g} off the line"}
        text = f'A discount of {most:g} under "{self.used["discount"].title}" may be a share or an amount.'
        likely = "fraction" if most <= 1 else None
        return self.table.draft.ask(self.table.where, "discount", text, options, likely) or ""


def _shares(values: Numbers) -> Numbers:
    return values / 100 if np.nanmax(np.abs(values), initial=0) > 1 else values


def _says(state: str, is_flag: bool, cell: Any) -> bool:
    return bool(is_flag and read_yes_no(cell)) or state in ideas_of(cell_text(cell)[:40], "sales")


def _is_charge(cell: Any) -> bool:
    """Such as "Delivery charge" and "Fuel surcharge", but not "Shipping boxes"."""
    main, beside = map(spellings, CHARGES)
    found = (word for word in words_of(cell_text(cell)) if not word.isdigit())
    words = {word if word in main or word in beside else word.removesuffix("s") for word in found}
    return bool(words & main) and (words - main <= beside or bool(words & {"surcharge", "charge"}))
