"""Saved work: one SQLite file that holds any number of workspaces."""

from priceroute.store.allowance import Allowance
from priceroute.store.database import Database
from priceroute.store.documents import Solved
from priceroute.store.errors import StoreError
from priceroute.store.library import Saved
from priceroute.store.workspace import Workspace

__all__ = ["Allowance", "Database", "Saved", "Solved", "StoreError", "Workspace"]
