"""A flag for each of a scenario's settings."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from priceroute.files.reading.words.numerals import from_percent
from priceroute.model.bounds import MAX_LEVELS
from priceroute.model.errors import InputError
from priceroute.model.settings import SETTINGS

_NAMES = [name for name in SETTINGS if name not in ("format", "coordinates", "assumed", "unused", "roads")]
_TYPES = {"text": (str, "TEXT"), "choice": (str, "NAME"), "shares": (str, "LIST"), "count": (int, "N")}
_LISTS = " As 10%,15%,20% or 0.1,0.15,0.2 or FROM:TO:COUNT."


def with_setting_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The command's `**flags` become one option for each setting."""
    signature = inspect.signature(command)
    *own, _ = signature.parameters.values()
    command.__signature__ = signature.replace(parameters=[*own, *map(_option, _NAMES)])  # type: ignore[attr-defined]
    return command


def settings_from(flags: dict[str, Any], share_unit: str | None) -> dict[str, Any]:
    """The settings that were given. `share_unit` says how to read shares that have no % sign."""
    return {
        name: _levels(flag_of(name), value, share_unit) if SETTINGS[name].key.unit == "shares" else _figure(name, value)
        for name, value in flags.items()
        if value is not None
    }


def _figure(name: str, value: Any) -> Any:
    """A number that names its unit stays text, for import to read."""
    try:
        return value if SETTINGS[name].key.unit in _TYPES else float(value)
    except ValueError:
        return value


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _option(name: str) -> inspect.Parameter:
    key = SETTINGS[name].key
    kind, metavar = _TYPES.get(key.unit, (str, "N"))
    flags = [flag_of(name), *([f"-{name}"] if len(name) == 1 else [])]
    help = key.help + _LISTS * (key.unit == "shares")
    option = typer.Option(*flags, metavar="|".join(key.choices) or metavar, help=help)
    annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _levels(flag: str, text: str, unit: str | None) -> list[float]:
    def share(word: str) -> float:
        value, has_sign = float(word.strip().removesuffix("%")), "%" in word
        if abs(value) > 1 and not has_sign and unit is None:
            raise InputError(f"{flag}: {value:g} may mean {value:g}% or {value * 100:g}%; write it with a % sign.")
        return from_percent(value) if has_sign or unit == "percent" else value

    try:
        if ":" not in text:
            return [share(word) for word in text.split(",")]
        first, last, steps = text.split(":")
        low, high, number = share(first), share(last), int(steps)
    except InputError:
        raise
    except ValueError:
        raise InputError(f'{flag} needs levels such as 10%,15%,20% or 0.1:0.2:6, not "{text}".') from None
    if not 2 <= number <= MAX_LEVELS:
        raise InputError(f"{flag}: a range needs 2 to {MAX_LEVELS} levels, not {number}.")
    return [round(low + (high - low) * step / (number - 1), 12) + 0.0 for step in range(number)]
