"""Scenarios and plans from paths and sample names."""

import difflib
import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from priceroute.files.json_files import parse_json
from priceroute.files.limits import MAX_MATRIX_FILE_BYTES, require_small_file
from priceroute.files.reading.decode.text import decode
from priceroute.files.reading.draft import OF_READING, Draft, Question, Source
from priceroute.files.reading.importing import draft_import
from priceroute.model.errors import InputError
from priceroute.model.plan import Plan
from priceroute.model.scenario import Scenario
from priceroute.samples import load_sample, sample_names

PathLike = str | os.PathLike[str]


def read(source: PathLike, *, classic: bool = False) -> Scenario:
    """The scenario in a JSON file, a workbook or a benchmark file, or the sample of this name.

    `classic` reads a benchmark file as the classical location-routing problem. Whatever had to be assumed is told as
    a `UserWarning`.
    """
    sources, sample = open_sources([source])
    return scenario_of(draft_import(sources, sample, classic=classic), lambda _: "Settle it with priceroute convert.")


def scenario_of(draft: Draft, how_to_answer: Callable[[Question], str]) -> Scenario:
    """For a public function: faults and open questions are raised, and notes are warnings to its caller."""
    if draft.scenario is None:
        raise InputError(*draft.errors, *(f"{open.text} {how_to_answer(open)}" for open in draft.open_questions))
    for note in (*draft.notes, *(warning.message for warning in draft.warnings if warning.kind in OF_READING)):
        warnings.warn(note, stacklevel=3)
    return draft.scenario


def read_plan(path: PathLike) -> Plan:
    """The routes in a plan file."""
    source = _open(Path(path))
    require_small_file(source.name, len(source.content))
    data = parse_json(source.name, decode(source.name, source.content, Draft()))
    if isinstance(data, dict) and "customers" in data and "routes" not in data:
        raise InputError(f"{source.name} is a scenario, not a plan; a plan has routes.")
    try:
        return Plan.from_dict(data)
    except InputError as error:
        raise InputError(*(f"{source.name}: {problem}" for problem in error.problems)) from None


def open_sources(names: Sequence[PathLike]) -> tuple[list[Source], Scenario | None]:
    """The files of these names, and the sample, if the first name is one and not a file."""
    paths = [Path(name) for name in names]
    sample = None
    if str(names[0]) in sample_names() and not os.path.isfile(paths[0]):
        sample = load_sample(paths.pop(0).name)
    elif len(paths) == 1:
        paths += _other_half(paths[0])
    distinct = len({path.name for path in paths}) == len(paths)
    return [_open(path, path.name if distinct else str(path)) for path in paths], sample


def _other_half(path: Path) -> list[Path]:
    """Barreto's files come in pairs, named like Perl83Cli12x2 and Perl83Dep12x2."""
    names = {path.name.replace("Cli", "Dep"), path.name.replace("Dep", "Cli")} - {path.name}
    return [path.with_name(name) for name in names if not path.suffix and os.path.isfile(path.with_name(name))]


def _open(path: Path, name: str = "") -> Source:
    try:
        require_small_file(str(path), path.stat().st_size, MAX_MATRIX_FILE_BYTES)
        with path.open("rb") as file:
            content = file.read(MAX_MATRIX_FILE_BYTES + 1)  # a pipe has no size to check
    except FileNotFoundError:
        similar = difflib.get_close_matches(str(path), sample_names(), n=1)
        hint = f' Did you mean the sample "{similar[0]}"?' if similar else ""
        raise InputError(f"{path} does not exist.{hint}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    # A name that the system could not decode must not reach the scenario's own name.
    return Source(os.fsencode(name or path.name).decode(errors="replace"), content)
