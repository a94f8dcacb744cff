"""The sidebar's vehicles, one kind at a time, and its hours where routes are timed."""

import streamlit as st

from pages.plan_parts.widgets import setting_dial, setting_limit
from pages.shared.session import workspace
from priceroute.analysis.kinds import kind_named, kind_names
from priceroute.editing.price_controls import span_around
from priceroute.model.scenario import Scenario


def show_fleet(scenario: Scenario) -> None:
    st.markdown("##### Fleet")
    kind = _choose_kind(scenario)
    fleet, letter = kind_named(scenario, kind), "" if scenario.has_today else " (s)"
    hire = span_around(fleet.fixed_cost, 0, 3, scenario.pricing.w * fleet.capacity / 10)
    setting_limit("vehicles", kind=kind)
    setting_dial("capacity", span_around(fleet.capacity, 0.25, 3), kind=kind)
    setting_dial("cost_per_distance", span_around(fleet.cost_per_distance, 0, 3), letter, kind)
    is_leased = scenario.week.horizon > 1 or fleet.cost_per_period is not None
    setting_dial("vehicle_cost", hire, ", each route" * is_leased, kind)
    if is_leased:
        lease = span_around(fleet.cost_per_period or 0, 0, 3, scenario.pricing.w * fleet.capacity / 5)
        setting_dial("cost_per_period", lease, f" per {scenario.week.noun}", kind)
    setting_limit("max_route_distance", step=1.0, kind=kind)
    if scenario.has_times:
        setting_limit("max_route_minutes", step=15.0, remark=" (minutes)", kind=kind)
        setting_dial("cost_per_hour", span_around(fleet.cost_per_hour or 0, 0, 3, 60), kind=kind)
        _show_times(scenario)


def _choose_kind(scenario: Scenario) -> str:
    if not scenario.other_fleets:
        return ""
    return st.selectbox(
        "Kind of vehicle to adjust",
        kind_names(scenario),
        label_visibility="collapsed",
        key=f"plan.kind.{workspace().work.origin}",
        persist_state="session",
    )


def _show_times(scenario: Scenario) -> None:
    speed = None if scenario.duration_matrix else scenario.speed
    has_usual_stops = any(customer.service_minutes is None for customer in scenario.customers)
    if scenario.other_fleets and (speed or has_usual_stops):
        st.markdown("##### All vehicles")
    if speed:
        setting_dial("speed", span_around(speed, 0.25, 2))
    if has_usual_stops:
        setting_dial("service_minutes", span_around(scenario.service_minutes or 0, 0, 3, 60))
