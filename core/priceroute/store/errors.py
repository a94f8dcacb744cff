"""What the store raises."""

from priceroute.model.errors import InputError


class StoreError(InputError):
    """Saved work cannot be read or written."""


class DamagedError(InputError):
    """One record cannot be read, though the store can."""
