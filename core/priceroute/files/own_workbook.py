"""What the writer and the reader of PriceRoute's own workbook agree on."""

import contextlib
import json
from typing import Literal

from priceroute.model.text import tidy, without_halves

Role = Literal["customers", "depots", "segments", "matrix"]

# The sheets that hold the scenario. The others hold the plan.
SETTINGS_TAB = "Input settings"
INPUT_TABS: dict[Role, str] = {
    "customers": "Input customers",
    "depots": "Input depots",
    "segments": "Input segments",
    "matrix": "Input distances",
}
VEHICLES_TAB = "Input vehicles"  # only with several kinds; a single one is among the settings
TIMES_TAB = "Input driving minutes"
DETAIL = "details:"  # before the heading of a further column of places
BARRED = "barred"  # in place of the distance of a leg that cannot be driven


def quote(text: str) -> str:
    """Text as our own workbook holds it: in JSON's quotes where tidying or the file format would change it."""
    survives = text and tidy(text) == text == unquote(text) and text.isprintable() and "_x" not in text
    if survives:
        return text
    return json.dumps(text).replace("  ", " \\u0020").replace("_x", "\\u005fx").replace("\x7f", "\\u007f")


def unquote(text: str) -> str:
    if text.startswith('"'):
        with contextlib.suppress(ValueError):
            return without_halves(json.loads(text))
    return text
