"""How much is read. The limits on customers, depots and levels belong to the scenario itself."""

from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS, MAX_MATRIX_PLACES
from priceroute.model.errors import InputError

MEGABYTE = 2**20
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_MATRIX_FILE_BYTES = 600 * MEGABYTE  # a ledger or a matrix as CSV, or JSON with one in it
MAX_TABLE_ROWS = 200_000  # order lines, before they are added up
MAX_LEDGER_LINES = 2_000_000
MAX_COLUMNS = 1_000  # in a table that is no matrix
MAX_WORKBOOK_MATRIX_PLACES = {1: 1_400, 2: 1_000}  # by the count of matrices; more might be too big to load back
MAX_SHEET_CELLS = 10_000_000
LONGEST_SHIFT_HOURS = 24  # so a shift that is no larger a number was hardly meant as minutes


def require_small_file(name: str, size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        raise InputError(
            f"{name} is {size / MEGABYTE:,.1f} MB; the limit is {MAX_FILE_BYTES // MEGABYTE} MB, or "
            f"{MAX_MATRIX_FILE_BYTES // MEGABYTE} MB for a sales ledger or a distance matrix as CSV."
        )


def too_many_rows(name: str) -> InputError:
    return InputError(
        f"{name} has too many rows; the limit is {MAX_CUSTOMERS:,} customers in {MAX_TABLE_ROWS:,} rows, "
        f"or {MAX_DEPOTS} depots. A sales ledger, with a date, an account and a quantity on each line, may have "
        f"{MAX_LEDGER_LINES:,}."
    )


def require_few_lines(name: str, lines: int) -> None:
    if lines > MAX_LEDGER_LINES:
        raise InputError(f"{name} has {lines:,} lines; the limit is {MAX_LEDGER_LINES:,}. Export a shorter time.")


def require_few_columns(name: str, columns: int, limit: int = MAX_COLUMNS) -> None:
    if columns > limit:
        raise InputError(
            f"{name} has {columns:,} columns; the limit is {MAX_COLUMNS:,}, or {MAX_MATRIX_PLACES:,} places in a "
            "distance matrix. Keep only the columns that are needed."
        )


def require_small_matrix(name: str, places: int) -> None:
    if places > MAX_MATRIX_PLACES:
        raise InputError(
            f"{name}: a distance matrix can cover {MAX_MATRIX_PLACES:,} places, not {places:,}; "
            "use coordinates with a detour factor instead."
        )
