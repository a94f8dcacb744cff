"""What the commands have in common: reading, printing, saving and stopping."""

import contextlib
import functools
import math
import os
import shlex
import signal
import sys
import threading
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from priceroute.files.reading.assemble.scenario import NO_DEPOT_COST
from priceroute.files.reading.draft import Draft, Question
from priceroute.files.reading.importing import draft_import
from priceroute.files.reading.loading import open_sources
from priceroute.files.reading.recognise.matching import NO_COLUMN
from priceroute.files.reading.words.columns import LABELS
from priceroute.files.reading.words.numerals import parse_numeral
from priceroute.model.errors import InputError
from priceroute.model.numbers import MISSING
from priceroute.model.scenario import Scenario
from priceroute.model.text import tidy
from priceroute.solvers import METHODS, prepare

ScenarioFile = Annotated[
    str, typer.Argument(metavar="FILE", help="A scenario (JSON, workbook or benchmark file), or a sample's name.")
]
Classic = Annotated[bool, typer.Option("--classic", help="Read a benchmark file as the classical problem.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]

_HINTS = {
    "swapped": " To swap them, use convert --swap yes; if it is the others that are wrong, --swap customers|depots.",
    "degrees": " To read them as degrees, use convert --coordinates latlon.",
}


def load_scenario(file: str, classic: bool = False) -> Scenario:
    return accept(draft_import(*open_sources([file]), classic=classic))


def accept(draft: Draft) -> Scenario:
    """The draft's scenario, once its notes and warnings have been told; or else all that stands in its way."""
    assumed = {question.text: question for question in draft.questions}
    for note in draft.notes:
        question = assumed.get(note.partition(" Assumed: ")[0])
        flag = _flag(question) if question else "--depot-cost N" if note.endswith(NO_DEPOT_COST) else None
        say(f"Note: {note}" + (f" To change that, use convert {flag}." if flag else ""))
        for answer, cells in question.examples.items() if question else ():
            say(f"- {answer}: {' | '.join(cells)}")
    if draft.scenario is None:
        raise InputError(*draft.errors, *map(_ask, draft.open_questions))
    for warning in draft.warnings:
        say(f"Warning: {warning.message}{_HINTS.get(warning.kind, '')}")
    return draft.scenario


def _ask(question: Question) -> str:
    meanings = [f"{answer}: {label[0].lower()}{label[1:]}" for answer, label in question.options.items()]
    explained = f" ({'; '.join(meanings)})" if question.topic in ("mirror", "zeros", "missing-legs", "unplaced") else ""
    return f"{question.text} Settle it with convert {_flag(question)}{explained}."


def _flag(question: Question) -> str:
    """A question's topic is the name of its flag, or else a field whose column is in doubt."""
    topic, choices = question.topic, "|".join(option for option in question.options if option != NO_COLUMN)
    if topic in ("elasticity", "price-today", "encoding"):
        return f"--{topic} {'NAME' if topic == 'encoding' else 'N'}"
    if topic.endswith("-sheet"):
        return f"--sheet {topic.removesuffix('-sheet')}={choices}"
    if topic == "role":
        table = question.key.removesuffix("/role")
        return f"--role {shlex.quote(table)}={choices}"
    if topic in LABELS:
        choices = "|".join(shlex.quote(option) for option in question.options if option != NO_COLUMN)
        return f"--column {topic}={choices}" + f", or --column {topic}= for none" * (NO_COLUMN in question.options)
    return f"--{topic} {choices}"


def say(text: str) -> None:
    """One line on standard error, free of the control codes that a name in it may hold."""
    print(tidy(text), file=sys.stderr, flush=True)


def show(renderable: RenderableType) -> None:
    """On standard output. Text is never read as markup."""
    console = Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 200)
    console.print(tidy(renderable) if isinstance(renderable, str) else renderable)


def show_bytes(content: bytes) -> None:
    """On standard output as they are: JSON is UTF-8, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


def plain_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """Columns of numbers are set to the right. With only empty headings, there is no heading row."""
    cells = [[tidy(str(cell)) for cell in row] for row in rows]
    table = Table(box=None, pad_edge=False, show_header=any(header))
    for column, heading in enumerate(header):
        is_numeric = all(row[column] in ("", MISSING) or parse_numeral(row[column]) for row in cells)
        table.add_column(Text(tidy(heading)), justify="right" if is_numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*map(Text, row))
    return table


def require_time_limit(seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"--time-limit must be a number of seconds above 0, not {seconds:g}.")


def require_writable(path: Path, suffixes: Collection[str], inputs: Iterable[str] = ()) -> None:
    """Refuse, before any work is done, an output that could not be saved or would replace an input."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the extension picks the format, so it must be one of {', '.join(suffixes)}.")
    if not os.path.isdir(path.parent):
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder; name a file.")
    existed = os.path.lexists(path)
    if os.path.exists(path) and any(os.path.exists(name) and path.samefile(name) for name in inputs):
        raise InputError(f"{path} is also an input, and would be overwritten; choose another name.")
    with _writing(path):
        path.open("ab").close()
        if not existed:
            path.unlink()


def write_file(path: Path, content: bytes) -> None:
    with _writing(path):
        path.write_bytes(content)
    say(f"Wrote {path}.")


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


@contextlib.contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Ctrl-C sets the event. A second one interrupts as usual."""
    stop = threading.Event()

    def ask_to_stop(*_: Any) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()

    usual = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)


def prepare_aloud(method: str) -> None:
    if method in METHODS:  # `solve` refuses any other, in its own words
        with telling_of_compilation():
            prepare(method)


def telling_of_compilation() -> contextlib.AbstractContextManager[object]:
    from priceroute.solvers.compiled import when_compiling

    news = "Compiling the solver for this machine. This happens once, and may take a minute."
    return when_compiling(functools.cache(lambda: say(news)))  # cached, so said once
