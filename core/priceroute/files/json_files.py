"""JSON in and out."""

import json
from collections import Counter
from typing import Any

from priceroute.model.errors import InputError


def parse_json(name: str, text: str) -> Any:
    def refuse_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(entries := dict(pairs)) < len(pairs):
            repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f'{name}: the key "{repeated}" is given twice in one object; keep one.')
        return entries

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


def json_bytes(data: dict[str, Any]) -> bytes:
    """One line for each entry of a list, so that the file is easy to read, edit and compare."""

    def line(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def block(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return "[\n" + ",\n".join(f"    {line(entry)}" for entry in value) + "\n  ]"
        return line(value)

    return ("{\n" + ",\n".join(f"  {line(key)}: {block(value)}" for key, value in data.items()) + "\n}\n").encode()
