"""The statuses of customers and depots, as people write them."""

import re

from priceroute.files.reading.words.columns import plain
from priceroute.model.keys import keys_of
from priceroute.model.places import RECORDS

STATUSES = {table: dict(keys_of(record)["status"].choices) for table, record in RECORDS.items()}
_ACTIVE = (
    "optional|auto|active|activ[oa]|ativ[oa]|attiv[oa]|actif|aktiv|actief|aktywny|live|enabled|ok|активен|активныи"
)
_INACTIVE = (
    "excluded?|(in|not|non|nicht|de)(active|activ[oa]|ativ[oa]|attiv[oa]|actif|aktiv|actief|activated)|disabled|closed?|"
    "closeddown|suspended|blocked|archived|deleted|geschlossen|gesperrt|ferme|cerrad[oa]|baja|gesloten|chiuso|"
    "неактивен|неактивныи"
)
_EXISTING = "existing|current|inuse|operating|operational"
_PLANNED = "candidate|potential|possible|proposed|planned|underconstruction|new|option"
_SYNONYMS = {
    "customers": {
        "consider": f"{_ACTIVE}|open|current|new|prospect|pending|confirmed|scheduled|shipped|delivered|completed?",
        "serve": "mustserve|must|required|mandatory|always",
        "skip": f"{_INACTIVE}|never|lost|former|dormant|churned|lapsed|onhold|cancell?ed",
    },
    "depots": {
        "consider": f"{_ACTIVE}|{_EXISTING}|{_PLANNED}",
        "open": "mustopen|opened|required|mandatory|always",
        "closed": f"{_INACTIVE}|never",
    },
}


def says_in_use(text: str) -> bool | None:
    """What a depot's status tells of today, if anything."""
    return True if re.fullmatch(_EXISTING, plain(text)) else False if re.fullmatch(_PLANNED, plain(text)) else None


def read_status(table: str, text: str) -> str | None:
    for status, label in STATUSES[table].items():
        if re.fullmatch(f"{status}|{plain(label)}|{_SYNONYMS[table][status]}", plain(text)):
            return status
    return None


def status_fault(table: str, text: str) -> str:
    return f'"{text[:40]}" is not a status; use {", ".join(STATUSES[table])}, or leave it empty.'
