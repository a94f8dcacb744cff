"""What is said once about each key of a scenario, so that readers, editors, flags and reports need not repeat it.

A key is declared on its field, as `Annotated[type, Key(...)]`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel

Unit = Literal[
    "text",
    "texts",
    "choice",
    "yes_no",
    "count",
    "number",
    "position",
    "money",
    "price",
    "quantity",
    "distance",
    "minutes",
    "share",
    "shares",
    "window",
    "patterns",
]


@dataclass(frozen=True, eq=False)
class Key:
    label: str
    help: str = ""
    unit: Unit = "number"
    # A pattern for its usual other names, in lower case and without spaces. Columns of places are also known by the
    # words in their headings: see `files/reading/words/rules.py`.
    headings: str = ""
    empty: str = ""  # what it means to leave it out
    choices: Mapping[str, str] = field(default_factory=dict)  # each value, and its label
    setting: str = ""  # its name as a flag and in a workbook, where that is not its own
    format: int = 1  # the first file format that has it. A later key stays out of sight until it is in use

    name: str = ""  # these two follow from the field
    required: bool = False

    @property
    def is_text(self) -> bool:
        return self.unit in ("text", "texts", "choice")

    @property
    def is_typed_as_text(self) -> bool:
        """Whether a table's cell for it holds text."""
        return self.is_text or self.unit in ("window", "patterns")

    @property
    def full_label(self) -> str:
        """With its unit, where neither the label nor the scenario names one."""
        return self.label + " (minutes)" * (self.unit == "minutes" and "inutes" not in self.label)

    @property
    def hint(self) -> str:
        """The help, with what leaving it out means."""
        return f"{self.help} Empty: {self.empty.lower()}.".strip() if self.empty else self.help


@cache
def keys_of(record: type[BaseModel]) -> dict[str, Key]:
    """The declared keys of a kind of record, in order."""
    return {
        name: replace(key, name=name, required=info.is_required())
        for name, info in record.model_fields.items()
        for key in _declarations(info.metadata)
    }


def _declarations(metadata: list[Any]) -> list[Key]:
    return [entry for entry in metadata if isinstance(entry, Key)]
