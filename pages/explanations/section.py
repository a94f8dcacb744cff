"""Reasons for each customer and depot, a page at a time, so that a large plan shows as quickly as a small one."""

import math
from collections.abc import Sequence
from typing import TypeVar, get_args

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.explanations.inquiry import Inquiry, inquiry_for
from pages.shared.text import plain
from priceroute.analysis.kinds import kind_names
from priceroute.analysis.price_reasons import Wording
from priceroute.analysis.reasons import Served
from priceroute.analysis.trials import Action, Change, depot_and_fleet_changes
from priceroute.analysis.unserved import Hopeless
from priceroute.analysis.window_reasons import as_discount, window_pressures
from priceroute.figures.plan_drawing import describe_routes, describe_shipping
from priceroute.model.lines import DepotLine
from priceroute.model.numbers import count, percent
from priceroute.model.places import Customer, Depot
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

_PAGE = 8
_WINDOW_CHANGES: dict[Action, str] = {"widen_window": "An hour wider", "drop_window": "No window"}
_WIDTHS = (2.6, 10, 2.1)

Listed = TypeVar("Listed", Customer, Depot)


@st.fragment
def show_explanations(scenario: Scenario, result: Result) -> None:
    """`result` must have a plan, solved for `scenario`."""
    inquiry = inquiry_for(scenario, result)
    st.subheader("Why this plan", anchor="why-this-plan")
    views = {"Not served": _show_unserved, "Served": _show_served, "Depots and fleet": _show_depots}
    views |= {"Windows": _show_windows} if any(customer.window for customer in scenario.customers) else {}
    for tab, show in zip(st.tabs(list(views), key="why.view", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab, st.container(gap="xsmall"):
                show(inquiry)


def _show_unserved(inquiry: Inquiry) -> None:
    unserved = inquiry.explainer.costing.unserved
    if not unserved:
        st.markdown("Every customer is served.")
        return
    st.caption(
        f"{count(len(unserved), 'customer')}, largest first. These figures are **estimates**: they leave the rest of "
        "the plan as it is. “Serve anyway” solves again, and changes no input until you adopt its plan."
    )
    for customer in _page_of(sorted(unserved, key=lambda customer: -customer.demand), "unserved"):
        reason, change = inquiry.explainer.unserved(customer.id), Change("serve", customer.id)
        name, text, action = _row()
        name.markdown(f"**{plain(customer.label)}**")
        text.markdown(f":gray-badge[{reason.label}] {plain(reason.text)}")
        if reason.kind not in get_args(Hopeless):
            inquiry.offer(change, "Serve anyway", f"Serve {customer.label}", text, action)


def _show_served(inquiry: Inquiry) -> None:
    stops = sorted(inquiry.explainer.costing.stops, key=lambda stop: -stop.margin)
    if not stops:
        st.markdown("No customer is served.")
        return
    st.caption(
        "Largest margin first. **Detour** is what dropping only this one would save. **Full cost** is an estimate: "
        "its own detour, time and handling, and a share by quantity of the rest of its route and of its depot."
    )
    reasons = [inquiry.explainer.served(c.id) for c in _page_of([stop.customer for stop in stops], "served")]
    rows = [_served_row(inquiry.scenario, reason) for reason in reasons]
    if rows:
        st.table(rows, border="horizontal")


def _served_row(scenario: Scenario, reason: Served) -> dict[str, str]:
    stop, words = reason.stop, Wording(scenario)
    detour = reason.detour_cost and round(reason.detour_cost, 2 if abs(reason.margin) >= 1 else 9)
    figures = {
        "Margin": words.money(reason.margin),
        "Detour": words.money(detour),
        "Full\u00a0cost": words.money(reason.shared_cost),
    }
    if scenario.has_today:
        figures |= {
            "Old\u00a0price": words.price(stop.customer.price_today or 0),
            "New\u00a0price": words.price(stop.price),
        }
        figures |= {"Change": percent(stop.change, signed=True), "Why this price": reason.text}
    else:
        figures |= {"Markup": percent(stop.markup), "Why this markup": reason.text}
    return {"Customer": f"**{plain(stop.customer.label)}**", **{name: plain(text) for name, text in figures.items()}}


def _show_depots(inquiry: Inquiry) -> None:
    scenario, costing = inquiry.scenario, inquiry.explainer.costing
    st.caption(
        "Each answer comes from a short new search, so it is an **estimate**. No input changes until you adopt it."
    )
    lines = {line.depot.id: line for line in costing.depots}
    shown = _page_of(sorted(scenario.depots, key=lambda depot: not lines[depot.id].is_open), "depots")
    all_changes = depot_and_fleet_changes(scenario, inquiry.result)
    for_fleet = [change for change in all_changes if change.action == "add_vehicle"]
    changes = {change.place: change for change in all_changes if change not in for_fleet}
    inquiry.offer_all([*for_fleet, *(changes[depot.id] for depot in shown)])
    _show_fleet(inquiry)
    for depot in shown:
        verb = "closed" if lines[depot.id].is_open else "open"
        name, text, action = _row()
        name.markdown(f"**{plain(depot.label)}**")
        text.markdown(_describe_depot(scenario, lines[depot.id]))
        inquiry.offer(changes[depot.id], f"Force {verb}", f"Force {depot.label} {verb}", text, action)


def _show_windows(inquiry: Inquiry) -> None:
    st.caption(
        "Those that shape the routes most come first. Each answer comes from a short new search, so it is an "
        "**estimate**. A window an hour wider begins and ends half an hour further out."
    )
    pressures = window_pressures(inquiry.scenario, inquiry.explainer.costing)
    shown = _page_of([pressure.customer for pressure in pressures.values()], "windows")
    inquiry.offer_all([Change(action, customer.id) for customer in shown for action in _WINDOW_CHANGES])
    for customer in shown:
        name, text, action = _row()
        name.markdown(f"**{plain(customer.label)}**")
        text.markdown(plain(pressures[customer.id].text))
        for own, label in _WINDOW_CHANGES.items():
            change = Change(own, customer.id)
            inquiry.offer(change, label, label, text, action)
            if (trial := inquiry.trials.get(change)) and (trade := as_discount(inquiry.scenario, trial)):
                text.caption(plain(trade))


def _show_fleet(inquiry: Inquiry) -> None:
    scenario, used = inquiry.scenario, inquiry.explainer.costing.vehicles
    for kind, fleet in zip(kind_names(scenario), scenario.fleets, strict=True):
        name, text, action = _row()
        name.markdown(f"**{plain(kind or 'Fleet')}**")
        if fleet.vehicles is None:
            in_use = count(used[fleet.name], "vehicle")
            text.markdown(f"{in_use} in use. There is no limit, so one more is worth nothing.")
        else:
            text.markdown(f"{used[fleet.name]:,} of {count(fleet.vehicles, 'vehicle')} in use.")
            inquiry.offer(Change("add_vehicle", kind), "One more", f"One more {kind or 'vehicle'}", text, action)


def _row() -> tuple[DeltaGenerator, DeltaGenerator, DeltaGenerator]:
    """Room for a name, for what there is to say about it, and for a button."""
    name, text, action = st.container(border=True).columns(_WIDTHS, vertical_alignment="center")
    return name, text.container(gap="xxsmall"), action


def _describe_depot(scenario: Scenario, line: DepotLine) -> str:
    depot, words = line.depot, Wording(scenario)
    money, handling = words.money, f" and handling at {words.price(depot.unit_cost)} a unit" if depot.unit_cost else ""
    if line.is_open:
        text = f"{describe_shipping(line)} on {describe_routes(line)}, and earns {money(line.profit)} after"
        text += f" its fixed cost of {money(depot.fixed_cost)}{handling}."
    else:
        text = f"If open, it has a fixed cost of {money(depot.fixed_cost)}{handling}, before what it saves or wins."
    if once := depot.one_off_cost(not depot.is_open_today):
        verb = "Closing" if depot.is_open_today else "Opening"
        text += (
            f" {verb} it costs {money(once)} once, spread over {scenario.write_off_periods:g} {scenario.week.noun}s."
        )
    if scenario.has_today and depot.is_open_today != line.is_open:
        text += " It is in use today." if depot.is_open_today else " It is not in use today."
    if depot.status != "consider":
        text += f" Marked “{depot.status}” in the data."
    return f"{':blue-badge[Open]' if line.is_open else ':gray-badge[Closed]'} {plain(text)}"


def _page_of(places: Sequence[Listed], key: str) -> Sequence[Listed]:
    """The places that the user's search and page choose."""
    if len(places) <= _PAGE:
        return places
    with st.container(horizontal=True, vertical_alignment="center"):
        sought = st.text_input(
            "Find by name or id",
            placeholder="Find by name or id",
            icon=":material/search:",
            label_visibility="collapsed",
            width=260,
            key=f"why.{key}.find",
        ).strip()
        found = [place for place in places if sought.casefold() in f"{place.label}\n{place.id}".casefold()]
        pages = math.ceil(len(found) / _PAGE)
        page = st.pagination(pages, width=380, key=f"why.{key}.page.{pages}") if pages > 1 else 1
    if not found:
        st.markdown("Nothing in this list matches.")
    return found[(page - 1) * _PAGE : page * _PAGE]
