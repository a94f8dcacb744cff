"""What goes into an import, and what comes out of it for the user to look over."""

import contextlib
import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from priceroute.addresses.placing import Lookup
from priceroute.files.own_workbook import Role
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario

# The warnings that only the files can show, and not the scenario that they give.
OfReading = Literal["periods", "units", "unread", "degrees", "repeated", "rounded", "matrix"]
OF_READING = get_args(OfReading)
Columns = Mapping[str, Mapping[str, str | None]]  # the user's heading for a field, by table, role or `EVERY_TABLE`
Choices = tuple[Mapping[str, str | None], Mapping[str, str | None]]  # for one table, and for any that has the heading
EVERY_TABLE = "*"


def choices_for(columns: Columns, role: str, where: str) -> Choices:
    return {**columns.get(role, {}), **columns.get(where, {})}, columns.get(EVERY_TABLE, {})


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
    role: Role | Literal["ledger", "vehicles", "costs"]
    headings: tuple[str, ...]  # no two alike
    rows: tuple[tuple[str, ...], ...]  # the first few
    row_count: int
    columns: Mapping[str, str | None]  # every field of the role, and the heading that fills it
    address_columns: Mapping[str, str | None] = field(default_factory=dict)  # likewise, if rows lack coordinates
    derived: frozenset[str] = frozenset()  # fields that were worked out from a ledger


@dataclass(frozen=True)
class Caution:
    """Something allowed that is probably a mistake."""

    kind: Literal["swapped", "far", "too_large", "choked", "short_shift", "default_curve"] | OfReading
    message: str


@dataclass(frozen=True)
class Sales:
    """What a ledger adds up to, for checking against the books."""

    where: str
    first: datetime.date  # of the lines that were read
    last: datetime.date
    extent: tuple[datetime.date, datetime.date]  # of all its lines
    lines: int
    accounts: int
    deliveries: int
    quantities: tuple[float, ...]  # by week
    revenues: tuple[float, ...] | None
    cost: float | None
    unit: str
    currency: str
    lapsed: Mapping[str, datetime.date]  # the accounts that stopped buying, and their last delivery

    @property
    def weeks(self) -> int:
        return len(self.quantities)

    @property
    def margin(self) -> float | None:
        return None if self.revenues is None or self.cost is None else sum(self.revenues) - self.cost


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
    recalled: dict[str, str] = field(default_factory=dict)  # answers that were given for files of the same layout
    layouts: dict[str, str] = field(default_factory=dict)  # for each table, a digest of its headings
    sales: Sales | None = None
    unused: dict[str, bool] = field(default_factory=dict)  # each, and whether it looks like a figure that plans need
    progress: Callable[[float, str], object] = lambda share, doing: None

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if question.chosen is None]

    @contextlib.contextmanager
    def collecting(self) -> Iterator[None]:
        """Bad input is recorded, so that the faults of other files are found too."""
        try:
            yield
        except InputError as error:
            self.errors += error.problems

    def leave_unused(self, where: str, what: str, *, matters: bool) -> None:
        """Only what matters says where it stood, so that a file named "costs" lends no weight to a remark in it."""
        self.unused[", ".join(filter(None, (where * matters, what))) or where] = matters

    def warn(self, caution: Caution) -> None:
        self.warnings = [*self.warnings, caution]

    def answer(self, where: str, topic: str) -> str | None:
        key = f"{where}/{topic}"
        return self.answers.get(key) or self.answers.get(topic) or self.recalled.get(key)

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
        if self.recalled.get(f"{where}/{topic}") not in options:
            self.recalled.pop(f"{where}/{topic}", None)
        answer = self.answer(where, topic)
        if answer is not None and answer not in options:
            raise InputError(f'{where}: "{answer}" is no choice for {topic}; choose one of {", ".join(options)}.')
        key, chosen = f"{where}/{topic}", answer or assume
        if all(question.key != key for question in self.questions):
            self.questions.append(Question(key, topic, f"{where}: {text}", options, chosen, examples or {}))
            if answer is None and assume is not None:
                self.notes.append(f"{where}: {text} Assumed: {options[assume]}.")
        return chosen
