"""Answers and choices of columns, kept by the headings of their tables, so that the next export needs none."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from priceroute.files.reading.decode.opening import Decoded
from priceroute.files.reading.draft import Columns, Draft
from priceroute.files.reading.tables.table import Table

Memory = dict[str, Any]  # as JSON can hold it
_HERE = "\0"  # in place of a table's name, which next month's file will not have
_MOST_LAYOUTS = 50
_OF_ONE_FILE = re.compile(r".*/(from-date|to-date|doubtful|encoding|\w+-sheet)")


def recall(memory: Memory, decoded: Decoded, columns: Columns, draft: Draft) -> Columns:
    """Gives the draft the earlier answers, and returns the user's columns over the earlier ones."""
    chosen = {key: dict(own) for key, own in columns.items()}
    for sheet in (sheet for _, sheets in decoded.files for sheet in sheets):
        top = Table(replace(sheet, rows=sheet.rows[:100]), Draft())
        if top.header is not None:
            draft.layouts[sheet.where] = hashlib.blake2b("\n".join(top.titles).encode(), digest_size=8).hexdigest()
        if earlier := memory.get(draft.layouts.get(sheet.where, "")):
            draft.recalled |= {key.replace(_HERE, sheet.where): own for key, own in earlier["answers"].items()}
            for key, own in earlier["columns"].items():
                chosen[key.replace(_HERE, sheet.where)] = own | chosen.get(key.replace(_HERE, sheet.where), {})
            draft.notes.append(f"{sheet.where}: it has the headings of an earlier import, whose answers were used.")
    return chosen


def remember(memory: Memory, draft: Draft, columns: Columns) -> Memory:
    """With the answers and `columns` of this draft."""
    asked = {question.key for question in draft.questions}
    answers = {key: own for key, own in draft.answers.items() if key in asked and not _OF_ONE_FILE.fullmatch(key)}
    memory = dict(memory)
    for where, layout in draft.layouts.items():
        known = memory.pop(layout, {"answers": {}, "columns": {}})
        known = {
            "answers": known["answers"] | _about(answers, where, draft),
            "columns": known["columns"]
            | {key: known["columns"].get(key, {}) | own for key, own in _about(columns, where, draft).items()},
        }
        memory |= {layout: known} if any(known.values()) else {}
    return dict(list(memory.items())[-_MOST_LAYOUTS:])


def _about(given: Mapping[str, Any], where: str, draft: Draft) -> dict[str, Any]:
    """Those that are about this table, or about none in particular."""
    general = {key: own for key, own in given.items() if not key.startswith(tuple(draft.layouts))}
    return general | {_HERE + key.removeprefix(where): own for key, own in given.items() if key.startswith(where)}
