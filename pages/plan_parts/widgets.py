"""Widgets that show a value of the scenario, and change that value alone."""

import math
import operator
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.analysis.kinds import kind_named, with_kind
from priceroute.analysis.parameters import tidy
from priceroute.editing.price_controls import Span
from priceroute.model.errors import InputError
from priceroute.model.keys import Key
from priceroute.model.numbers import distance_unit
from priceroute.model.scenario import Scenario
from priceroute.model.settings import SETTINGS

Edit = Callable[[Scenario, Any], Scenario]
Answer = TypeVar("Answer")


@dataclass
class _Tie:
    key: str
    value: Any
    origin: str
    edit: Edit
    label: str


class _Setting(NamedTuple):
    name: str
    key: Key
    help: str
    value: Any
    edit: Edit
    is_assumed: bool

    @classmethod
    def of(cls, name: str, kind: str) -> "_Setting":
        setting, scenario = SETTINGS[name], workspace().scenario
        key, is_assumed = setting.key, name in scenario.assumed
        help = key.help + f" Distances are in {distance_unit(scenario)}." * ("distance" in name or name == "speed")
        if not kind:
            return cls(name, key, help, setting.of(scenario), setting.changed, is_assumed)

        def edit(scenario: Scenario, value: Any) -> Scenario:
            return with_kind(scenario, kind, **{key.name: value})

        fleet = kind_named(scenario, kind)
        return cls(f"{name}:{kind}", key, help, getattr(fleet, key.name), edit, is_assumed and fleet is scenario.fleet)


def bound_to(name: str, value: Any, edit: Edit, label: str) -> dict[str, Any]:
    """The arguments that tie a widget to the scenario.

    When the scenario's value is not the widget's, a new widget takes its place. Setting the old one instead would race
    with the browser, whose next message could still carry the old value and so undo the change.
    """
    tie = _ties().get(name)
    if tie is None or not _same(st.session_state.get(tie.key, tie.value), value):
        key = f"plan.{name}.{secrets.token_hex(4)}"
    else:
        key = tie.key
    _ties()[name] = _Tie(key, value, workspace().work.origin, edit, f"Change {label}")
    return {"key": key, "value": value, "on_change": take_edits}


def take_edits() -> None:
    """Apply each widget that differs from what it was last given.

    Callbacks alone will not do: Streamlit may call one for a widget that nobody touched, or cut one short.
    """
    current = workspace()
    for tie in list(_ties().values()):
        new = st.session_state.get(tie.key, tie.value)
        if tie.origin == current.work.origin and not _same(new, tie.value):
            apply(tie.edit, new, tie.label)
            tie.value = new


def apply(edit: Edit, value: Any, label: str) -> None:
    current = workspace()
    try:
        current.update(edit(current.scenario, value), label)
    except InputError as error:
        st.session_state["plan.refusal"] = error.problems[0]


def show_refusal() -> None:
    if problem := st.session_state.pop("plan.refusal", None):
        st.toast(f"**Not changed.** {plain(problem)}", icon=":material/error:", duration="long")


def dial(name: str, label: str, help: str, value: float, span: Span, edit: Edit, is_assumed: bool) -> None:
    """A slider, with a box for an exact value beside it."""
    low, high, step = steady(name, span, value)
    slider_room, box_room = st.columns([5, 2], gap="xsmall", vertical_alignment="center")
    slide = bound_to(f"slider.{name}", float(value), lambda scenario, new: edit(scenario, tidy(new)), label)
    slider_room.slider(marked(label, is_assumed), low, high, step=step, format="%.6g", help=help, **slide)
    typed = bound_to(f"box.{name}", float(value), edit, label)
    box_room.number_input(f"{label}, exact value", step=step, format="%g", label_visibility="collapsed", **typed)


def setting_dial(name: str, span: Span, remark: str = "", kind: str = "") -> None:
    """With a `kind`, a figure of that kind of vehicle."""
    own = _Setting.of(name, kind)
    dial(own.name, own.key.label + remark, own.help, own.value or 0, span, own.edit, own.is_assumed)


def setting_limit(name: str, step: float | None = None, remark: str = "", kind: str = "") -> None:
    """A box that may be empty. Without a `step`, it takes whole numbers."""
    own = _Setting.of(name, kind)
    options: Any = {"min_value": 0.0, "step": step, "format": "%g"} if step else {"min_value": 0}
    options |= bound_to(own.name, own.value, own.edit, own.key.label)
    box_room, button_room = st.columns([5, 2], gap="xsmall", vertical_alignment="bottom")
    label = marked(own.key.label + remark, own.is_assumed)
    box_room.number_input(label, placeholder=own.key.empty, help=own.help, **options)
    button_room.button(
        "Clear",
        key=f"plan_clear_{name}",
        width="stretch",
        disabled=own.value is None,
        on_click=apply,
        args=(own.edit, None, f"Clear {own.key.label}"),
    )


def remembered(function: Callable[..., Answer], *arguments: Any) -> Answer:
    """The function's last answer in this tab, if it was for the very same arguments."""
    answers = st.session_state.setdefault("plan.remembered", {})
    last, answer = answers.get(function, (None, None))
    if last is None or not all(map(operator.is_, last, arguments)):
        answer = function(*arguments)
        answers[function] = (arguments, answer)
    return answer


def marked(label: str, is_assumed: bool) -> str:
    return f"{label} :orange-badge[assumed]" if is_assumed else label


def steady(name: str, span: Span, value: float) -> Span:
    """The span that a slider first had, for as long as its value fits: the scale must not move under a hand."""
    spans = st.session_state.setdefault("plan.spans", {})
    kept = spans.setdefault((workspace().work.origin, name), span)
    if not kept.low <= value <= kept.high:
        kept = spans[workspace().work.origin, name] = span
    return kept


def _ties() -> dict[str, _Tie]:
    return st.session_state.setdefault("plan.ties", {})


def _same(shown: Any, value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_same, shown, value))
    return math.isclose(shown, value, rel_tol=1e-11) if isinstance(value, float) and shown else shown == value
