"""Saved work: one SQLite file that holds any number of workspaces."""

from priceroute.store.database import Database, StoreError
from priceroute.store.documents import Solved
from priceroute.store.library import Saved
from priceroute.store.workspace import Workspace

__all__ = ["Database", "Saved", "Solved", "StoreError", "Workspace"]
