"""The statuses of customers and depots, as people write them."""

import re

from priceroute.files.reading.columns import plain
from priceroute.model.keys import keys_of
from priceroute.model.places import RECORDS

STATUSES = {table: dict(keys_of(record)["status"].choices) for table, record in RECORDS.items()}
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
