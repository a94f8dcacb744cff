"""The advice on show: what may change, the doubts, and the user's books."""

from dataclasses import asdict

import streamlit as st

from pages.plan_parts.widgets import apply, bound_to
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.analysis.today.advice import Advice
from priceroute.analysis.today.books import match_books
from priceroute.analysis.today.case import Case
from priceroute.analysis.today.scope import ASPECTS, Scope
from priceroute.editing.keeping import account_groups, keep_accounts
from priceroute.editing.work import same_inputs
from priceroute.figures.case_figures import CaseFigures
from priceroute.model.keys import keys_of
from priceroute.model.result import Result
from priceroute.model.scenario import Books, Scenario

_ADVICE, _FAILURE, _CHOICES, _MATCHED = "plan.advice", "plan.advice_failure", "plan.advice_choices", "plan.matched"
_MOST_LISTED = 2_000


def scope_chosen() -> Scope:
    return _choices()[1] if workspace().scenario.has_today else Scope()


def doubts_accepted() -> frozenset[str]:
    return frozenset(_choices()[2])


def take_advice(scenario: Scenario, advice: Advice | None, failure: str | None) -> None:
    st.session_state[_ADVICE], st.session_state[_FAILURE] = advice, failure and (scenario, scope_chosen(), failure)
    if advice:
        workspace().offer_today(scenario, advice.today)
        for found in (advice.best, advice.plan):
            if found.costing and not found.costing.violations:
                workspace().offer(scenario, found, only_if_better=True)


def advice_shown() -> Advice | None:
    """None once the inputs or the scope have changed, or a better plan is known."""
    advice: Advice | None = st.session_state.get(_ADVICE)
    scenario, result = workspace().scenario, workspace().result
    if (
        not (advice and result)
        or advice.case.scope != scope_chosen()
        or not same_inputs(advice.case.scenario, scenario)
    ):
        return None
    best = max(advice.best.profit or 0, advice.case.plan.profit)
    is_beaten = advice.case.scope == Scope() and (result.profit or 0) > best + 1e-9 * max(abs(best), 1)
    return None if is_beaten else advice


def result_shown() -> Result | None:
    """The advised plan, or until there is one the best known."""
    advice, result = advice_shown(), workspace().result
    if advice is None or result is None:
        return result
    return advice.plan if result.bound is None else advice.plan.with_bound(result.bound)


def show_doubts(figures: CaseFigures | None) -> None:
    if figures and figures.warning():
        with st.container(border=True, gap="xxsmall", key="plan_doubts"):
            st.markdown(f"##### :orange[:material/warning: {figures.warning()}]", anchors=False)
            for code, text in figures.case.open_doubts:
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.markdown(plain(text), width="stretch")
                    hint = "Go on regardless. The report will list this doubt as accepted."
                    accepted = sorted({*doubts_accepted(), code})
                    st.button("Accept", f"plan.accept.{code}", hint, _choose, (scope_chosen(), accepted))
    if scope_chosen() != Scope() and workspace().result and not advice_shown():
        scenario, scope, failure = st.session_state.get(_FAILURE) or (workspace().scenario, None, "")
        is_current = failure and scope == scope_chosen() and same_inputs(scenario, workspace().scenario)
        why = plain(failure) if is_current else "The advice within your limits is being worked out."
        st.warning(f"**The plan below does not keep to What may change.** {why}", icon=":material/info:")


def show_advice_controls(figures: CaseFigures | None) -> None:
    with st.expander("What may change"):
        _show_scope(workspace().scenario)
    with st.expander("Your books"):
        _show_books(workspace().scenario, figures)


def _choices() -> tuple[str, Scope, list[str]]:
    """They last as long as the work does, through reloads too."""
    current = workspace()
    if (choices := st.session_state.get(_CHOICES)) is None:
        choices = current.jotted("advice", tuple[str, Scope, list[str]])
    if choices is None or choices[0] != current.work.origin:
        choices = (current.work.origin, Scope(), [])
    st.session_state[_CHOICES] = choices
    return choices


def _choose(scope: Scope, accepted: list[str]) -> None:
    origin = workspace().work.origin
    st.session_state[_CHOICES] = (origin, scope, accepted)
    workspace().jot("advice", (origin, asdict(scope), accepted))


def _show_scope(scenario: Scenario) -> None:
    origin, scope, accepted = _choices()
    keys = {name: f"plan.scope.{name}.{origin}" for name in asdict(scope)}

    def choose() -> None:
        aspects, most, close_calls = (st.session_state[key] for key in keys.values())
        _choose(Scope(tuple(aspect for aspect in ASPECTS if aspect in aspects), most, close_calls), accepted)

    st.pills(
        "The plan may change",
        ASPECTS,
        selection_mode="multi",
        default=scope.may_change,
        format_func=str.capitalize,
        key=keys["may_change"],
        on_change=choose,
    )
    label, most = "Most customers to reprice, drop or take on", scope.max_changes
    st.number_input(label, 0, value=most, placeholder="No limit", key=keys["max_changes"], on_change=choose)
    st.toggle("Take steps that are too close to call", scope.close_calls, keys["close_calls"], on_change=choose)
    names = {c.id: c.label for c in scenario.customers[:_MOST_LISTED]}
    options = [*account_groups(scenario), *names]
    words = st.multiselect("Accounts to protect", options, format_func=lambda word: names.get(word, word))
    with st.container(horizontal=True, gap="xsmall"):
        for kept, lists in {"price": (words, ()), "service": ((), words)}.items():
            edit = (lambda now, lists: keep_accounts(now, *lists), lists, f"Keep the {kept} of some accounts")
            st.button(f"Keep {kept}", disabled=not words, on_click=apply, args=edit)
    priced = sum(bool(customer.keep_price) for customer in scenario.customers)
    served = sum(customer.status == "serve" for customer in scenario.customers)
    if priced or served:
        st.caption(f"Prices kept: {priced:,}. Service kept: {served:,}. The customers' table on Data has each.")
    if accepted:
        st.button("Reopen accepted doubts", type="tertiary", on_click=_choose, args=(scope, []))


def _show_books(scenario: Scenario, figures: CaseFigures | None) -> None:
    st.caption(f"What your own records say for one {plain(scenario.period or 'period')}. Give any of them.")
    for name, key in keys_of(Books).items():

        def edit(now: Scenario, value: float | None, name: str = name) -> Scenario:
            books = (now.actual or Books()).replace(**{name: value})
            return now.replace(actual=None if books == Books() else books)

        given = getattr(scenario.actual or Books(), name)
        tie = bound_to(f"actual.{name}", given if given is None else float(given), edit, key.label)
        st.number_input(key.label, 0.0, format="%g", step=1.0, help=key.help or None, **tie)
    if figures and (rows := figures.books_rows()):
        st.table([dict(zip(figures.BOOKS_HEADINGS, row, strict=True)) for row in rows], border="horizontal")
        hint = "Adjusts the detour, the speed and the time at stops, within believable limits."
        is_current = same_inputs(figures.case.scenario, scenario)
        st.button("Match my books", help=hint, disabled=not is_current, on_click=_match, args=(figures.case,))
    matched, said = st.session_state.get(_MATCHED, (None, ""))
    if matched and same_inputs(matched, scenario):
        st.caption(plain(said))


def _match(case: Case) -> None:
    matched, said = match_books(workspace().scenario, case.today)
    workspace().update(matched, "Match my books")
    st.session_state[_MATCHED] = (matched, said)
