"""An import that has not been accepted yet. It waits in the server's memory, so that it outlasts a reload."""

import datetime
import secrets
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from pages.data_parts.preview import Answers, Preview
from priceroute.addresses.placing import Placing
from priceroute.editing.work import TABLES
from priceroute.files.limits import MAX_MATRIX_FILE_BYTES
from priceroute.files.reading.assemble.carrying import tables_of_a_sample
from priceroute.files.reading.draft import Draft, Source
from priceroute.files.reading.extract.details import KEEP
from priceroute.files.reading.importing import draft_import
from priceroute.files.reading.memory import remember
from priceroute.model.scenario import Scenario
from priceroute.store import Workspace

_MEMORY = "import.answers"
_MOST_SECONDS, _MOST_WAITING = 3600, 50
_waiting: dict[str, tuple[float, "PendingImport"]] = {}  # by workspace, the longest unseen first
_lock = threading.Lock()


@dataclass
class PendingImport:
    """The user's choices for one set of sources, and the draft that they last gave."""

    sources: list[Source]
    key: str = field(default_factory=lambda: f"data.import.{secrets.token_hex(4)}")
    answers: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[str, str | None]] = field(default_factory=dict)
    placing: Placing = field(default_factory=Placing)
    setup: Answers = field(default_factory=dict)
    base: Scenario | None = None  # what the draft was read over; None when it must be read again
    draft: Draft = field(default_factory=Draft)
    preview: Preview | None = None
    afresh: bool = False  # whether new customers leave the scenario's settings behind

    def read(self, workspace: Workspace, progress: Callable[[float, str], object]) -> None:
        work = workspace.work
        if (base := work.scenario) is not self.base and base != self.base:
            of_a_sample = {*work.made_up, *tables_of_a_sample(base)}
            work = replace(work, made_up=tuple(table for table in TABLES if table in of_a_sample))
            self.draft = draft_import(
                self.sources,
                base,
                answers=KEEP | self.answers,
                columns=self.columns,
                made_up=(*work.made_up, *["customers"] * self.afresh),
                placing=self.placing,
                memory=workspace.jotted(_MEMORY) or {},
                progress=progress,
            )
            if self.draft.scenario and self.draft.assumed:  # the set-up form makes it format 2
                self.draft.scenario = self.draft.scenario.replace(**self.draft.labels)
            roads = self.placing.roads if self.draft.lookups else None
            self.preview = Preview(self.draft, work, self.setup, roads) if self.draft.scenario else None
        self.base = base

    def remember_in(self, workspace: Workspace) -> None:
        workspace.jot(_MEMORY, remember(workspace.jotted(_MEMORY) or {}, self.draft, self.columns))

    def start_afresh(self, afresh: bool) -> None:
        self.afresh, self.base = afresh, None

    def read_again(self) -> None:
        self.base = None

    def shorten(self, message: str) -> str:
        """Without the file's name, if there is only one file."""
        rest = message.removeprefix(f"{self.sources[0].name}: ")
        return rest[:1].upper() + rest[1:] if len(self.sources) == 1 and rest != message else message

    def answer(self, question: str, choice: str | None) -> None:
        if choice:
            self.answers[question], self.base = choice, None

    def narrow(self, table: str, dates: Sequence[datetime.date]) -> None:
        """Half a range is one that is still being picked."""
        if len(dates) == 2:
            self.answer(f"{table}/from-date", str(dates[0]))
            self.answer(f"{table}/to-date", str(dates[1]))

    def widen(self) -> None:
        self.answers, self.base = {key: own for key, own in self.answers.items() if not key.endswith("-date")}, None

    def fill(self, table: str, name: str, heading: str | None) -> None:
        self.columns.setdefault(table, {})[name], self.base = heading, None


def pending_of(workspace: Workspace) -> PendingImport | None:
    with _lock:
        return _waiting.get(workspace.id, (0, None))[1]


def set_pending(workspace: Workspace, pending: PendingImport | None) -> None:
    """Older ones make room, so that all together hold no more than one file may."""
    with _lock:
        _waiting.pop(workspace.id, None)
        _waiting.update({workspace.id: (time.monotonic(), pending)} if pending else {})
        for other, (seen, _) in list(_waiting.items()):
            size = sum(len(source.content) for _, own in _waiting.values() for source in own.sources)
            is_full = size > MAX_MATRIX_FILE_BYTES or len(_waiting) > _MOST_WAITING
            if other != workspace.id and (is_full or time.monotonic() - seen > _MOST_SECONDS):
                del _waiting[other]
