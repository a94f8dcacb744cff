"""Past prices and sales, as typed or pasted into a table."""

from collections.abc import Sequence

from priceroute.editing.cells import read_cell, text_fault
from priceroute.model.errors import InputError

SALES_COLUMNS = ("Price", "Quantity", "Base demand")


def read_sales(rows: Sequence[Sequence[str | None]], base_demand: float) -> list[tuple[float, float, float]]:
    """Each filled row's price, quantity and base demand, which is `base_demand` where the row gives none."""
    sales, problems = [], []
    for number, row in enumerate(rows, 1):
        price, quantity, base = values = [read_cell("demand", cell) for cell in row]
        if all(value is None for value in values):
            continue
        if price is None or quantity is None:
            problems.append(f"Row {number} needs both a price and a quantity.")
        for column, value in zip(SALES_COLUMNS, values, strict=True):
            if isinstance(value, str):
                problems.append(f"Row {number}, {column.lower()}: {text_fault(value)}")
            elif value is not None and value < 0:
                problems.append(f"Row {number}, {column.lower()}: {value:g} is negative; it must be 0 or more.")
        sales.append((price, quantity, base_demand if base is None else base))
    if problems:
        raise InputError(*problems)
    return sales
