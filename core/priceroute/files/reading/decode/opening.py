"""Opens each source, whatever its name says that it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from priceroute.files.json_files import parse_json, parse_json_with_matrices
from priceroute.files.limits import MAX_MATRIX_FILE_BYTES, require_small_file
from priceroute.files.own_workbook import SETTINGS_TAB
from priceroute.files.reading.decode.archives import unpack
from priceroute.files.reading.decode.delimited import SMALLEST_BULK, head_of, open_bulk, read_delimited
from priceroute.files.reading.decode.foreign import refuse_foreign_bytes, refuse_foreign_text
from priceroute.files.reading.decode.json_tables import read_json_tables
from priceroute.files.reading.decode.prodhon import barreto_rows, is_prodhon, read_prodhon
from priceroute.files.reading.decode.replies import MATRIX_KEYS, Reply, read_reply
from priceroute.files.reading.decode.spreadsheets import is_spreadsheet, read_spreadsheet
from priceroute.files.reading.decode.text import decode, is_utf8
from priceroute.files.reading.decode.vrp import is_vrp, read_vrp
from priceroute.files.reading.draft import Draft, Source
from priceroute.files.reading.tables.sheets import Sheet
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario

_JSON = re.compile(r"\s*(\{|\[\s*[\[{])")


@dataclass
class Decoded:
    whole: dict[str, Any] | None = None  # takes the place of the scenario that is being added to
    reply: Reply | None = None
    files: list[tuple[Source, list[Sheet]]] = field(default_factory=list)


def decode_all(sources: Sequence[Source], draft: Draft) -> Decoded:
    decoded = Decoded()
    for source in sources:
        with draft.collecting():
            require_small_file(source.name, len(source.content), MAX_MATRIX_FILE_BYTES)
            for file in unpack(source, draft):
                with draft.collecting():
                    _take(decoded, file, _open(file.name, file.content, draft))
    return decoded


def _take(decoded: Decoded, source: Source, content: list[Sheet] | Reply | dict[str, Any]) -> None:
    if isinstance(content, Reply):
        if decoded.reply:
            raise InputError(f"{decoded.reply.where} and {source.name} both hold a matrix; give one.")
        decoded.reply = content
        return
    if isinstance(content, list):
        decoded.files.append((Source(source.name, b"", source.role), content))
    if isinstance(content, dict) or (source.role is None and any(sheet.tab == SETTINGS_TAB for sheet in content)):
        if decoded.whole is not None:
            raise InputError(f"{source.name} is a second whole scenario; give one at a time.")
        decoded.whole = content if isinstance(content, dict) else {}


def _open(name: str, content: bytes | str, draft: Draft) -> list[Sheet] | Reply | dict[str, Any]:
    if isinstance(content, bytes):
        refuse_foreign_bytes(name, content)
        if is_spreadsheet(content):
            require_small_file(name, len(content))
            return read_spreadsheet(name, content, draft)
    if len(content) >= SMALLEST_BULK:
        if isinstance(content, str) or b"\0" in content[:2000] or not is_utf8(content):
            content = decode(name, content, draft).encode()
        if data := parse_json_with_matrices(name, content, MATRIX_KEYS):
            return _from_json(name, data, draft)
        head = head_of(content)
        if not (_JSON.match(head) or name.lower().endswith("json") or is_vrp(head) or is_prodhon(head)):
            refuse_foreign_text(name, head)
            if "\n" in head.strip() and not barreto_rows(name, head) and (sheet := open_bulk(name, content, head)):
                return [sheet]
    require_small_file(name, len(content))
    text = decode(name, content, draft)
    if not text.strip():
        raise InputError(f"{name} is empty.")
    if _JSON.match(text) or name.lower().endswith("json"):
        return _from_json(name, parse_json(name, text), draft)
    refuse_foreign_text(name, text)
    if is_vrp(text):
        return read_vrp(name, text, draft)
    if is_prodhon(text):
        return {"name": PurePath(name).stem, **read_prodhon(name, text)}
    if rows := barreto_rows(name, text):
        draft.notes.append(f"{name} has no headings, and was read as Barreto's: {', '.join(rows[0])}.")
        return [Sheet(name, rows, delimiter=" ", first_row=0)]
    return [read_delimited(name, text)]


def _from_json(name: str, data: Any, draft: Draft) -> list[Sheet] | Reply | dict[str, Any]:
    if isinstance(data, dict) and "routes" in data and "customers" not in data:
        raise InputError(f"{name} is a plan, not a scenario; give the scenario that it was made for.")
    if found := read_reply(name, data) or read_json_tables(name, data, draft):
        return found
    try:
        return Scenario.from_dict(data).content()
    except InputError as error:
        raise InputError(*(f"{name}: {problem}" for problem in error.problems)) from None
