"""The base of every record read from a user, and its errors in plain words."""

import difflib
from collections.abc import Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from priceroute.model.errors import InputError

_MENDS = {
    "missing": "is missing; add it",
    "greater_than": "must be above {gt:g}, not {value}",
    "greater_than_equal": "must be {ge:g} or more, not {value}",
    "less_than_equal": "must be {le:g} or less, not {value}",
    "finite_number": "must be a finite number, not {value}",
    "float_parsing": "must be a number, not {value}",
    "float_type": "must be a number, not {value}",
    "int_parsing": "must be a whole number, not {value}",
    "int_from_float": "must be a whole number, not {value}",
    "int_type": "must be a whole number, not {value}",
    "string_type": "must be text, not {value}",
    "string_unicode": "holds half of an emoji, or another broken character; type it again",
    "string_too_short": "is empty; fill it in",
    "literal_error": "must be {expected}, not {value}",
    "too_short": "is empty; give at least one",
    "too_long": "has {actual_length:,} entries; the limit is {max_length:,}",
    "bool_parsing": "must be true or false, not {value}",
    "tuple_type": "must be a list in square brackets, not {value}",
    "dict_type": "must be an object in curly brackets, not {value}",
    "model_type": "must be an object in curly brackets, not {value}",
}


class Record(BaseModel):
    """Frozen and checked when built. A key that is null counts as absent."""

    # A least length makes pydantic look inside each text, and so refuse what could not be saved.
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, str_min_length=0
    )

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: Any) -> Any:
        if isinstance(data, dict) and None in data.values():
            return {key: value for key, value in data.items() if value is not None}
        return data

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Build from parsed JSON; raises one `InputError` that lists every fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            faults = [fault for fault in error.errors() if not _is_echo(fault)]
            raise InputError(*(line for fault in faults for line in _describe(cls, data, fault))) from None

    def to_dict(self) -> dict[str, Any]:
        """The record as it is written to JSON."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return self.from_dict({**dict(self), **changes})


def _is_echo(fault: Mapping[str, Any]) -> bool:
    """Pydantic also calls a list too short when its only entries are faulty."""
    return fault["type"] == "too_short" and bool(fault["input"])


def _describe(root: type[Record], data: Any, fault: Mapping[str, Any]) -> tuple[str, ...]:
    context, path = fault.get("ctx", {}), fault["loc"]
    if isinstance(context.get("error"), InputError):
        return context["error"].problems
    place = _name_place(data, path) or f"The {root.__name__.strip('_').lower()}"
    if fault["type"] == "extra_forbidden":
        known = list(_record_at(root, path[:-1]).model_fields)
        nearest = difflib.get_close_matches(str(path[-1]).lower(), known, n=1, cutoff=0.3)
        mend = f'did you mean "{nearest[0]}"?' if nearest else f"use one of {', '.join(known)}."
        return (f"{place} is not a known key; {mend}",)
    if fault["type"] not in _MENDS:
        return (f"{place}: {fault['msg'].removeprefix('Value error, ')}.",)
    return (f"{place} {_MENDS[fault['type']].format(value=repr(fault['input'])[:40], **context)}.",)


def _name_place(data: Any, path: tuple[int | str, ...]) -> str:
    """For example `customers, entry 3 ("C7"), demand`."""
    parts = []
    for step in path:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        label = f' ("{data["id"]}")' if isinstance(data, dict) and data.get("id") else ""
        parts.append(f"entry {step + 1}{label}" if isinstance(step, int) else step)
    return ", ".join(parts)


def _record_at(record: type[Record], path: tuple[int | str, ...]) -> type[Record]:
    for step in path:
        if step in record.model_fields:
            declared: Any = record.model_fields[str(step)].annotation
            kinds = (declared, *getattr(declared, "__args__", ()))
            record = next((kind for kind in kinds if isinstance(kind, type(Record))), record)
    return record
