"""The public functions for notebooks: data frames in and out, maps, files and sweeps."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from priceroute.analysis import sweep as sweeping
from priceroute.analysis.effort import Effort
from priceroute.analysis.parameters import Axis, require_known
from priceroute.analysis.today.advice import Advice
from priceroute.analysis.today.baseline import as_today
from priceroute.analysis.today.case import Case, even_out, make_case
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.reading.loading import scenario_of
from priceroute.files.reading.words.setting_labels import KEYS
from priceroute.files.writing.exports import BY_SUFFIX, EXPORTS
from priceroute.files.writing.plan_sheets import result_figures, result_tables
from priceroute.files.writing.sweep_exports import sweep_rows
from priceroute.model.costing import evaluate
from priceroute.model.errors import InputError
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

if TYPE_CHECKING:
    import folium

_SETTINGS = [name for name in (*KEYS, "visits") if name not in ("format", "coordinates", "assumed", "unused", "roads")]
_SHORTER = {"All actions, by worth": "actions", "Unserved customers": "unserved"}
_MODELS = (".lp", ".mps")


def from_frames(
    customers: pd.DataFrame,
    depots: pd.DataFrame,
    *,
    vehicles: pd.DataFrame | None = None,
    segments: pd.DataFrame | None = None,
    distances: pd.DataFrame | None = None,
    minutes: pd.DataFrame | None = None,
    answers: Mapping[str, str] | None = None,
    **settings: Any,
) -> Scenario:
    """A scenario from tables, read as `priceroute convert` reads them. `settings` are its flags, such as `w=14`.

    Whatever had to be assumed is told as a `UserWarning`. Where a table can be read in two ways, the `InputError` says
    what to put in `answers`.
    """
    if unknown := [name for name in settings if name not in _SETTINGS]:
        raise InputError(f'"{unknown[0]}" is not a setting; use one of {", ".join(_SETTINGS)}.')
    frames = {"customers": customers, "depots": depots, "segments": segments, "vehicles": vehicles}
    frames |= {"distances": distances, "minutes": minutes}
    roles: dict[str, Any] = {"vehicles": None, "distances": "matrix", "minutes": "matrix"}
    given = {name: frame for name, frame in frames.items() if frame is not None}
    sources = [Source(name, _as_text(name, frame), roles.get(name, name)) for name, frame in given.items()]
    values = {name: _plain(value) for name, value in ({"name": "My scenario"} | settings).items() if value is not None}
    draft = draft_import(sources, answers={"decimal": "point", **(answers or {})}, settings=values)
    return scenario_of(draft, lambda question: f'Pass answers={{"{question.key}": one of {list(question.options)}}}.')


def plan_frames(scenario: Scenario, result: Result | Advice, today: Result | None = None) -> dict[str, pd.DataFrame]:
    """The tables of the workbook, by name. With the result of `solve_today`, they compare the plan with today."""
    result, case = _with_case(scenario, result, today)
    figures = {_as_name(figure.label): figure.value for figure in result_figures(scenario, result, case)}
    return {"summary": pd.DataFrame([figures])} | {
        _as_name(table.title): pd.DataFrame(table.rows, columns=[_as_name(heading) for heading in table.columns])
        for table in result_tables(scenario, result, case)
    }


def plan_map(scenario: Scenario, result: Result | None = None) -> "folium.Map":
    """The places, and the plan if there is one. A notebook shows it, and it needs no internet."""
    from priceroute.figures.map import whole_map
    from priceroute.figures.plan_drawing import draw_plan

    return whole_map(draw_plan(scenario, _own(scenario, result).costing if result else None))


def save(
    path: str | os.PathLike[str], scenario: Scenario, result: Result | Advice | None = None, today: Result | None = None
) -> None:
    """Write a file in the format of its extension. A `.json` holds the plan if there is a result, else the scenario."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix in _MODELS:
        from priceroute.solvers.milp import export_model

        content = export_model(scenario, "lp" if suffix == ".lp" else "mps").encode()
    elif suffix in BY_SUFFIX:
        export = EXPORTS["scenario" if suffix == ".json" and result is None else BY_SUFFIX[suffix]]
        content = export.write(scenario, *(_with_case(scenario, result, today) if result else (None, None)))
    else:
        known = ", ".join([*BY_SUFFIX, *_MODELS])
        raise InputError(f"{path}: the extension picks the format, so it must be one of {known}.")
    path.write_bytes(content)


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[float]],
    time_limit: float | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
) -> pd.DataFrame:
    """Solve at every combination of the values: a row for each, with the `scenario` and `result` of that point."""
    for name in vary:
        require_known(name)
    axes = [Axis(name, tuple(dict.fromkeys(map(_plain, values)))) for name, values in vary.items()]
    if empty := [axis.name for axis in axes if not axis.values]:
        raise InputError(f"There are no values for {empty[0]}; give at least one.")
    points = sweeping.sweep(scenario, axes, Effort(time_limit, iterations, seed))
    headings, *rows = sweep_rows(points)
    frame = pd.DataFrame(rows, columns=headings)
    solved = dict(enumerate(point.unfold(scenario) for point in points))
    frame["scenario"] = pd.Series({row: inputs for row, (inputs, _) in solved.items()}, dtype=object)
    results = {row: replace(result, inputs=inputs.fingerprint()) for row, (inputs, result) in solved.items()}
    frame["result"] = pd.Series(results, dtype=object)
    return frame


def _as_text(name: str, frame: pd.DataFrame) -> str:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name} must be a pandas DataFrame, not {type(frame).__name__}.")
    is_labelled = frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index)
    is_square = list(frame.index) == list(frame.columns)
    label = frame.index.name or ("" if is_square else {"segments": "segment", "vehicles": "name"}.get(name, "id"))
    return frame.to_csv(index=is_square or (is_labelled and label not in frame.columns), index_label=str(label))


def _plain(value: Any) -> Any:
    """Without NumPy's types."""
    return value.tolist() if hasattr(value, "tolist") else value


def _as_name(heading: str) -> str:
    """Without its unit, so that code works for any scenario. After a colon stands a name of the user's."""
    bare = heading if ": " in heading else re.sub(r" \(.*", "", heading)
    return _SHORTER.get(heading) or re.sub(r"\W+", "_", bare.lower()).strip("_")


def _with_case(scenario: Scenario, result: Result | Advice, today: Result | None) -> tuple[Result, Case | None]:
    """The plan and today take each other's routes where they are better, so that luck is no gain and no loss."""
    if isinstance(result, Advice):
        if result.case.scenario.fingerprint() != scenario.fingerprint():
            raise InputError("This advice is for other inputs; call advise on this scenario.")
        return result.plan, result.case
    result = _own(scenario, result)
    if today is None or today.costing is None:
        return result, None
    if evaluate(as_today(scenario), today.plan) != today.costing:
        raise InputError("today was not solved for this scenario; pass the result of solve_today(scenario).")
    result, today = even_out(scenario, result, today)
    return result, make_case(scenario, result, today)


def _own(scenario: Scenario, result: Result) -> Result:
    """A plan for other inputs passes if it costs just the same here, but what was proven of it does not."""
    if result.inputs == scenario.fingerprint():
        return result
    candidates = (scenario, as_today(scenario)) if scenario.has_today else (scenario,)
    if not any(evaluate(inputs, result.plan) == result.costing for inputs in candidates):
        raise InputError("This result was solved for other inputs; solve this scenario, with start=result.plan.")
    return replace(result, status="feasible", bound=None)
