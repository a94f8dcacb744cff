"""Scenarios side by side."""

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.maps import show_map
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.plans import results_for
from pages.what_if_parts.study import choose_effort, heading
from priceroute.analysis.comparison import average_change, shift_between
from priceroute.analysis.costs import Cost, costs_in_use
from priceroute.analysis.differences import input_differences
from priceroute.figures.changes import describe_plans
from priceroute.figures.operation import describe_vehicles
from priceroute.figures.shift_figures import bridge_chart, draw_shift
from priceroute.model.errors import InputError
from priceroute.model.lines import Costing
from priceroute.model.numbers import MISSING, distance_unit, money, number, percent
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

_CURRENT = " Current scenario"  # no saved name starts with a space
_CHOSEN = "compare.chosen"


def show() -> None:
    current, names = workspace(), _choose_scenarios()
    heading("How do two scenarios differ?" if len(names) < 3 else "How do these scenarios differ?")
    if len(names) < 2:
        st.info(
            "Choose two or more scenarios on the left. To make one, **save the current scenario** there under a name, "
            "change something on the Plan page, and come back. A sweep's points can be saved too.",
            icon=":material/compare_arrows:",
        )
        return
    effort = choose_effort()
    again = st.sidebar.button(
        "Search all again",
        width="stretch",
        help="Gives each the same further search and lets it try the others' plans, so that luck explains less.",
    )
    cases = [(current.scenario, current.result) if name == _CURRENT else current.library.load(name) for name in names]
    if results := results_for("compare", cases, effort, again=again):
        solved = {name: (case[0], result) for name, case, result in zip(names, cases, results, strict=True)}
        if not input_differences([scenario for scenario, _ in cases]):
            st.info("These have the same inputs so far. Change a price or a cost on the Plan page, and come back.")
        _show_pair(solved)
        _show_tables(solved)


def _choose_scenarios() -> list[str]:
    saved = [entry.name for entry in workspace().library.list()]
    # A new list of saved scenarios starts a new choice, with the newest against the current one.
    key = f"{_CHOSEN}.{hash(tuple(saved))}"
    names = st.sidebar.multiselect(
        "Scenarios to compare",
        [_CURRENT, *saved],
        [*saved[:1], _CURRENT],
        max_selections=6,
        key=key,
        persist_state="session",
    )
    with st.sidebar.form("compare.save", clear_on_submit=True):
        name = st.text_input("Save the current scenario as", placeholder="For example: Two more vans")
        if st.form_submit_button("Save", icon=":material/bookmark_add:"):
            try:
                workspace().save(name)
            except InputError as error:
                st.error(plain(str(error)))
            else:
                st.rerun()
    return names


def _show_pair(solved: dict[str, tuple[Scenario, Result]]) -> None:
    names = list(solved)
    first, second = names[:2]
    if len(names) > 2:
        left, right = st.columns(2, gap="medium")
        first = left.selectbox("Before", names)
        second = right.selectbox("After", [name for name in names if name != first])
    elif st.sidebar.toggle("Swap before and after", key="compare.swap", persist_state="session"):
        first, second = second, first
    (before, old), (after, new) = solved[first], solved[second]
    if not (old.costing and new.costing):
        name, result = (second, new) if old.costing else (first, old)
        st.warning(f"**{plain(name)}** has no plan to compare. {plain(result.message)}")
        return
    shift = shift_between(old.costing, new.costing)
    currency = after.currency if after.currency == before.currency else None
    change = plain(money(shift.profit_change, signed=True, currency=currency))
    st.markdown(
        f"From **{plain(first)}** to **{plain(second)}**, profit changes by "
        f"**{change}**: {plain(describe_plans(old.costing, new.costing))}."
    )
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(bridge_chart(shift), "compare.bridge")
        st.caption("For customers served in both: “Prices” is the margin per unit, “Quantities” the units sold.")
    with right:
        if before.coordinates == after.coordinates:
            show_map(draw_shift(before, after, shift), "compare.map", 400)
        else:
            st.info("One scenario is on a plane and the other on the globe, so they cannot share a map.")


def _show_tables(solved: dict[str, tuple[Scenario, Result]]) -> None:
    names = [plain(name) for name in solved]
    costs = costs_in_use(*(scenario for scenario, _ in solved.values()))
    columns = [_figures(own, result.costing, costs) if result.costing else {} for own, result in solved.values()]
    differences = input_differences([scenario for scenario, _ in solved.values()])
    left, right = st.columns(2, gap="medium") if len(names) < 4 else (st.container(), st.container())
    left.markdown("**Results**")
    with left:
        rows = dict.fromkeys(what for column in columns for what in column)
        _table(names, {what: [column.get(what, MISSING) for column in columns] for what in rows})
    right.markdown("**What differs in the inputs**")
    with right:
        if differences:
            _table(names, {plain(row.what): [plain(value) for value in row.values] for row in differences})
        else:
            st.caption("Nothing. Any difference in the results comes from the search alone.")


def _figures(scenario: Scenario, costing: Costing, costs: list[Cost]) -> dict[str, str]:
    def amount(value: float) -> str:
        return plain(money(value, currency=scenario.currency))

    return {
        "**Profit**": f"**{amount(costing.profit)}**",
        "Margin on sales": amount(costing.margin),
        **{cost.label: amount(cost.of(costing)) for cost in costs},
        "Customers served": f"{len(costing.stops):,} of {len(scenario.customers):,}",
        "Depots open": f"{len(costing.open_depots)} of {len(costing.depots)}",
        "Vehicles used": plain(describe_vehicles(scenario, costing))
        if scenario.other_fleets
        else f"{costing.vehicles.total():,}",
        "Average markup": percent(costing.average_markup),
        **({"Average price change": percent(average_change(costing), signed=True)} if scenario.has_today else {}),
        "Driven": f"{number(costing.distance)} {distance_unit(scenario)}",
        **({"Hours on routes": number(costing.hours)} if scenario.has_times else {}),
    }


def _table(names: list[str], rows: dict[str, list[str]]) -> None:
    import pandas as pd

    st.table(pd.DataFrame.from_dict(rows, orient="index", columns=names), border="horizontal")
