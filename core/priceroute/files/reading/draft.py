"""What goes into an import, and what comes out of it for the user to look over."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from priceroute.addresses.placing import Lookup
from priceroute.files.own_workbook import Role
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario

# The warnings that only the files can show, and not the scenario that they give.
OfReading = Literal["periods", "units", "unread", "degrees", "repeated", "rounded", "matrix"]
OF_READING = get_args(OfReading)


@dataclass(frozen=True)
class Source:
    """A file's bytes, or pasted text. Without a `role`, its headings say what it holds."""

    name: str
    content: bytes | str = field(repr=False)
    role: Role | None = None


@dataclass(frozen=True)
class Question:
    """Something that can be read in more than one way. While `chosen` is None, nothing is imported."""

    key: str  # its answer goes under this key; an answer under `topic` alone holds for every file
    topic: str
    text: str
    options: Mapping[str, str]  # each answer, and its label
    chosen: str | None
    examples: Mapping[str, Sequence[str]] = field(default_factory=dict)  # what the likeliest answers make of the file


@dataclass(frozen=True)
class TableView:
    """A table as it was found, and which of its columns fills which field."""

    key: str  # the file's name, and the sheet's
    role: Role
    headings: tuple[str, ...]  # no two alike
    rows: tuple[tuple[str, ...], ...]  # the first few
    row_count: int
    columns: Mapping[str, str | None]  # every field of the role, and the heading that fills it
    address_columns: Mapping[str, str | None] = field(default_factory=dict)  # likewise, if rows lack coordinates


@dataclass(frozen=True)
class Caution:
    """Something allowed that is probably a mistake."""

    kind: Literal["swapped", "far", "too_large", "choked", "short_shift", "default_curve"] | OfReading
    message: str


@dataclass
class Draft:
    """An import before it is accepted. It has a scenario only when no error and no open question is left."""

    scenario: Scenario | None = None
    tables: list[TableView] = field(default_factory=list)
    lookups: list[Lookup] = field(default_factory=list)  # the rows that have an address for a position
    errors: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # all that was assumed or left out
    assumed: list[str] = field(default_factory=list)  # marks for `Scenario.assumed`
    unmeasured: list[int] = field(default_factory=list)  # nodes that are new to a matrix from roads
    keeps_settings: bool = False  # whether it has the prices and fleet of the scenario that it was read over
    labels: dict[str, str] = field(default_factory=dict)  # the scenario has them only if it is format 2 anyway
    warnings: Sequence[Caution] = ()
    answers: Mapping[str, str] = field(default_factory=dict)

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if question.chosen is None]

    def warn(self, caution: Caution) -> None:
        self.warnings = [*self.warnings, caution]

    def answer(self, where: str, topic: str) -> str | None:
        return self.answers.get(f"{where}/{topic}") or self.answers.get(topic)

    def ask(
        self,
        where: str,
        topic: str,
        text: str,
        options: Mapping[str, str],
        assume: str | None = None,
        examples: Mapping[str, Sequence[str]] | None = None,
    ) -> str | None:
        """The user's answer, or else what is assumed. The question is recorded either way, so it can be changed."""
        answer = self.answer(where, topic)
        if answer is not None and answer not in options:
            raise InputError(f'{where}: "{answer}" is no choice for {topic}; choose one of {", ".join(options)}.')
        key, chosen = f"{where}/{topic}", answer or assume
        if all(question.key != key for question in self.questions):
            self.questions.append(Question(key, topic, f"{where}: {text}", options, chosen, examples or {}))
            if answer is None and assume is not None:
                self.notes.append(f"{where}: {text} Assumed: {options[assume]}.")
        return chosen
