"""The statuses of customers and depots: as the dashboard shows them, and as people write them."""

import re

from priceroute.files.columns import plain

STATUSES = {
    "customers": {"consider": "Serve if it pays", "serve": "Always serve", "skip": "Never serve"},
    "depots": {"consider": "Open if it pays", "open": "Always open", "closed": "Never open"},
}
_SYNONYMS = {
    "customers": {"consider": "optional|auto", "serve": "mustserve|must|required", "skip": "exclude|excluded"},
    "depots": {"consider": "optional|auto|candidate", "open": "mustopen|opened|required", "closed": "close|exclude"},
}


def read_status(table: str, text: str) -> str | None:
    for status, label in STATUSES[table].items():
        if re.fullmatch(f"{status}|{plain(label)}|{_SYNONYMS[table][status]}", plain(text)):
            return status
    return None


def status_fault(table: str, text: str) -> str:
    return f'"{text[:40]}" is not a status; use {", ".join(STATUSES[table])}, or leave it empty.'
