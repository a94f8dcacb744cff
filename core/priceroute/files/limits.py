"""How much is read. The limits on customers, depots and levels belong to the scenario itself."""

from priceroute.model.errors import InputError

MEGABYTE = 2**20
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_MATRIX_PLACES = 3_000
MAX_WORKBOOK_MATRIX_PLACES = 1_400  # a larger one might be written, but be too big to load back
MAX_SHEET_CELLS = 10_000_000


def require_small_file(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name} is {size / MEGABYTE:,.1f} MB; the limit is {MAX_FILE_BYTES // MEGABYTE} MB.")


def require_small_matrix(name: str, places: int) -> None:
    if places > MAX_MATRIX_PLACES:
        raise InputError(
            f"{name}: a distance matrix can cover {MAX_MATRIX_PLACES:,} places, not {places:,}; "
            "use coordinates with a detour factor instead."
        )
