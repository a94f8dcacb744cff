"""JSON in and out."""

import codecs
import io
import json
import re
from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np
from pydantic_core import from_json

from priceroute.files.limits import MAX_FILE_BYTES, require_small_file, require_small_matrix
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.errors import InputError
from priceroute.model.matrix import Matrix
from priceroute.model.scenario import Scenario

_ESCAPE = re.compile(r"\\(?:ud[89ab]..\\ud[c-f]..|(ud[89a-f][0-9a-f]{2})|.)", re.IGNORECASE)
_NEXT_ROW = re.compile(rb"\s*(?:(\])|,\s*(?=\[))")


def parse_json(name: str, text: str) -> Any:
    def refuse_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(entries := dict(pairs)) < len(pairs):
            repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f'{name}: the key "{repeated}" is given twice in one object; keep one.')
        return entries

    for escape in _ESCAPE.finditer(text) if "\\u" in text else ():
        if escape[1]:
            raise InputError(
                f"{name}, line {text.count(chr(10), 0, escape.start()) + 1}: {escape[0]} is half of an emoji, which no "
                "file can hold as text; remove it."
            )
    try:
        return json.loads(text, object_pairs_hook=refuse_repeats)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        if text.startswith(("//", "/*", "#"), error.pos):
            cause = "JSON allows no comments"
        elif text.startswith(("}", "]"), error.pos) and text[: error.pos].rstrip().endswith(","):
            cause = "Remove the comma before this bracket"
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not valid JSON. {cause}."
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError(f"{name} is nested too deeply, or has a number too long, to be read as JSON.") from None


def parse_json_with_matrices(name: str, content: bytes, keys: Collection[str]) -> dict[str, Any] | None:
    """An object in UTF-8, with a `Matrix` under each of these keys. That takes a fifth of the memory of lists.

    None if it has no such matrix, or a faulty one that `parse_json` can afford to read.
    """
    starts = re.compile(rb'"(%s)"\s*:\s*(\[\s*)\[' % "|".join(keys).encode())
    pieces, matrices, done = [], {}, len(codecs.BOM_UTF8) * content.startswith(codecs.BOM_UTF8)
    if not content[done:100].lstrip().startswith(b"{"):
        return None
    try:
        while (found := starts.search(content, done)) and found[1].decode() not in matrices:
            matrices[found[1].decode()], end = _read_rows(name, content, found.end(2))
            pieces += [content[done : found.start(2)], b"0" + b"\n" * content.count(b"\n", found.start(2), end)]
            done = end
        require_small_file(name, sum(map(len, pieces)) + len(content) - done)
        data = parse_json(name, b"".join([*pieces, content[done:]]).decode()) if matrices else None
    except (InputError, UnicodeDecodeError) as error:
        if len(content) > MAX_FILE_BYTES and isinstance(error, InputError):
            raise
        return None
    return data | matrices if data and all(data.get(key) == 0 for key in matrices) else None


def _read_rows(name: str, content: bytes, start: int) -> tuple[Matrix, int]:
    """The matrix whose first row starts here, and where it ends."""
    spans = []
    while True:
        spans.append((start, end := content.find(b"]", start) + 1))
        if not end or not (after := _NEXT_ROW.match(content, end)):
            raise InputError(f"{name}: row {len(spans):,} of the matrix is not followed by a row or the end; mend it.")
        if after[1]:
            break
        start = after.end()
    width = content.count(b",", *spans[0]) + 1
    require_small_matrix(name, max(len(spans), width))
    array = np.empty((len(spans), width))
    for number, (row, (start, end)) in enumerate(zip(array, spans, strict=True), 1):
        try:
            row[:] = np.array(from_json(content[start:end], allow_inf_nan=False), dtype=float).reshape(width)
            if (row < 0).any() or (row > MAX_NUMBER).any():
                raise ValueError
        except (ValueError, TypeError, OverflowError):
            raise InputError(
                f"{name}: row {number:,} of the matrix needs {width:,} numbers from 0 up, or null."
            ) from None
        row[np.isnan(row)] = np.inf
        if width == len(spans) and row[number - 1] == np.inf:
            row[number - 1] = 0  # staying put is no leg
    return Matrix(array), after.end()


def scenario_bytes(scenario: Scenario) -> bytes:
    """Its matrices are written a row at a time."""
    data = scenario.content()
    return json_bytes({key: data[key] for key in Scenario.model_fields if key in data})


def json_bytes(data: dict[str, Any]) -> bytes:
    """One line for each entry of a list, so that the file is easy to read, edit and compare."""

    def line(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    stream = io.BytesIO()
    stream.write(b"{")
    for number, (key, value) in enumerate(data.items()):
        stream.write(f"{',' * bool(number)}\n  {line(key)}: ".encode())
        if isinstance(value, Matrix) or (isinstance(value, list) and value and isinstance(value[0], dict | list)):
            for position, entry in enumerate(value):
                stream.write(f"{',' if position else '['}\n    {line(entry)}".encode())
            stream.write(b"\n  ]")
        else:
            stream.write(line(value).encode())
    stream.write(b"\n}\n")
    return stream.getvalue()
