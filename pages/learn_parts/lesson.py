"""The five experiments. Each sets the scene, asks a question, offers one control, and says what it shows."""

from collections.abc import Callable, Iterable
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.learn_parts.answers import answer
from pages.shared.charts import show_chart
from pages.shared.jobs import common_job
from pages.shared.maps import show_map
from priceroute.analysis import lesson as experiments
from priceroute.analysis.lesson import FAR_CUSTOMER, NEAR_DEPOT, SAMPLE, SECOND_DEPOT, Case, Lesson
from priceroute.figures import lesson as pictures
from priceroute.figures.drawing import Drawing
from priceroute.model.numbers import count, exact, money, number, percent
from priceroute.samples import load_sample


def demand_curve() -> None:
    common_job("lesson", experiments.work_out_lesson, lane="quick")  # ready by the time the reader turns the page
    scenario, curve = load_sample(SAMPLE), experiments.demand_curve()
    pricing, shop = scenario.pricing, curve.customer.label
    words, picture = _columns()
    with words:
        st.markdown(
            f"You deliver to {count(len(scenario.customers), 'customer')} in and around two villages. A unit "
            f"costs you {money(curve.unit_cost)}, and you keep only the **markup** that you add to it. The "
            f"higher the price, the less each customer buys, down to nothing at the **choke price** of "
            f"{money(curve.choke_price)}."
        )
        _question(f"Which markup earns most from the {shop}?")
        sale = curve.sales[_control("Markup", curve.sales, min(pricing.markups), percent)]
        verdict = "No markup earns more."
        if sale.markup < curve.best.markup:
            verdict = "A higher markup would earn more, though it sells less."
        elif sale.markup > curve.best.markup:
            verdict = "A lower markup would earn more, because it sells more."
        _finding(
            f"At a price of {money(sale.price)} the {shop} buys {number(sale.quantity)}, and you keep "
            f"{money(sale.unit_margin)} on each: a **margin of {money(sale.margin)}**. {verdict}"
        )
        _moral(
            f"Margin is quantity times what you keep per unit, and one falls as the other rises. It peaks at a markup "
            f"of {percent(curve.best.markup)}, with {money(curve.best.margin)}. If delivery were free, the story would "
            f"end here.\n\nAt price P, a customer buys its base demand (here {exact(curve.customer.demand)}) times "
            f"$(a - bP)^{{1/v}}$, with a = {pricing.a:g}, b = {pricing.b:g} and v = {pricing.v:g}."
        )
    with picture:
        show_chart(pictures.demand_picture(curve, sale), "learn.demand")
        show_chart(pictures.margin_chart(curve, sale), "learn.margin")


def full_truck() -> None:
    if not (lesson := _lesson()):
        return
    fleet, unhindered = load_sample(SAMPLE).fleet, experiments.demand_curve().best.markup
    words, picture = _columns()
    with words:
        st.markdown(
            f"Now the goods must be carried, in {count(fleet.vehicles or 0, 'truck')}. All customers share one demand "
            f"curve, so {percent(unhindered)} earns most from each of them, as long as their orders fit."
        )
        _question("Shrink the trucks. Will the plan drop customers, or change prices?")
        capacity = _control("What one truck holds", lesson.by_capacity, max(lesson.by_capacity))
        case = lesson.by_capacity[capacity]
        if case.markups == [unhindered]:
            verdict = f"Everything fits, so everyone served pays {percent(unhindered)}."
        else:
            verdict = f"Room is short, so **markups rise to as much as {percent(case.markups[-1])}**."
        _finding(f"The fuller truck carries {number(case.heaviest_load)} of {capacity}. {verdict} {_summary(case)}")
        _moral(
            "Near the top of the margin curve, a higher markup loses little money but frees much room. That room "
            "carries another customer's order, which earns more than was lost. Only when prices cannot make enough "
            "room cheaply is a customer dropped."
        )
    with picture:
        _show(pictures.draw_case(case), pictures.capacity_chart(lesson, capacity, unhindered), "truck")


def far_customer() -> None:
    if not (lesson := _lesson()):
        return
    fleet = load_sample(SAMPLE).fleet
    words, picture = _columns()
    with words:
        st.markdown(
            f"The {FAR_CUSTOMER} would gladly buy, wherever it stands. Driving costs {money(fleet.cost_per_distance)} "
            "per unit of distance. In this step the trucks have room to spare, so that only distance matters."
        )
        _question(f"How far out can the {FAR_CUSTOMER} be before you turn it down?")
        distance = _control(f"Distance from the {NEAR_DEPOT} depot", lesson.by_distance, min(lesson.by_distance))
        choice = lesson.by_distance[distance]
        verdict = "**It is served**, and adds" if choice.pays else "**It is dropped**: serving it would lose"
        _finding(
            f"The {FAR_CUSTOMER} brings a margin of {money(choice.extra_margin)}, and the detour to it costs "
            f"{money(choice.extra_driving)}. {verdict} {money(choice.stake)}."
        )
        last = max(distance for distance, choice in lesson.by_distance.items() if choice.pays)
        _moral(
            f"What counts is the detour, not the distance: a truck that passes nearby anyway serves a customer almost "
            f"for free. Here {last} is the last distance that pays. Charging more cannot rescue the {FAR_CUSTOMER}, "
            "because its margin is already at the top of the curve."
        )
    with picture:
        _show(pictures.draw_far_customer(lesson, distance), pictures.distance_chart(lesson, distance), "far")


def second_depot() -> None:
    if not (lesson := _lesson()):
        return
    words, picture = _columns()
    with words:
        st.markdown(
            f"The {SECOND_DEPOT} depot stands in the second village. Opening it costs a fixed sum, however little it "
            f"ships. Without it, a truck from {NEAR_DEPOT} must drive all the way over and back, or stay away."
        )
        _question(f"What is the most that you would pay for {SECOND_DEPOT}?")
        cost = _control(f"Fixed cost of {SECOND_DEPOT}", lesson.by_fixed_cost, min(lesson.by_fixed_cost))
        choice = lesson.by_fixed_cost[cost]
        verdict = "**It opens**, and adds" if choice.pays else "**It stays closed**: opening it would lose"
        _finding(
            f"The best plan with {SECOND_DEPOT} earns {money(choice.taken.profit)}, and the best without it "
            f"{money(choice.refused.profit)}. {verdict} {money(choice.stake)}."
        )
        _moral(
            f"A depot is worth the difference between the best plans with and without it: here "
            f"{money(lesson.depot_worth)}, of which {money(choice.extra_margin)} is extra margin and the rest is "
            "driving saved. That is far less than the margin that passes through it, since some of its customers "
            "would be served anyway. When the cost crosses that line, routes and prices all change at once."
        )
    with picture:
        _show(pictures.draw_case(choice.best), pictures.fixed_cost_chart(lesson, cost), "depot")


def together() -> None:
    if not (lesson := _lesson()):
        return
    fleet, unhindered = load_sample(SAMPLE).fleet, experiments.demand_curve().best.markup
    words, picture = _columns()
    with words:
        st.markdown(
            f"In many firms, sales sets prices first and logistics routes afterwards. Looking only at the demand "
            f"curve, sales picks {percent(unhindered)}. Logistics then does its very best, with trucks that hold "
            f"{exact(fleet.capacity)}."
        )
        _question("Can any markup fixed beforehand match deciding prices and routes together?")
        markup = _control("Markup fixed before routing", lesson.by_first_price, unhindered, percent)
        choice = lesson.by_first_price[markup]
        _finding(
            f"**Prices first:** {_summary(choice.refused)}\n\n**Together:** {_summary(choice.taken)} "
            f"That is **{money(choice.gain)} more**."
        )
        luckiest, nearest = min(lesson.by_first_price.items(), key=lambda item: item[1].gain)
        _moral(
            f"The right price depends on how full a customer's truck is, and that depends on the routes. The best "
            f"single markup, {percent(luckiest)}, still earns {money(nearest.gain)} less, and you could only have "
            "known to pick it by routing them all. Deciding together can never earn less, since every fixed price is "
            "among its options."
        )
        st.page_link("pages/what_if.py", label="Measure this on your own scenario", icon=":material/query_stats:")
    with picture:
        shown = st.segmented_control(
            "Plan on the map", ["Prices first", "Together"], default="Prices first", label_visibility="collapsed"
        )
        case = choice.taken if shown == "Together" else choice.refused
        _show(pictures.draw_case(case), pictures.order_chart(lesson, markup), "order", height=310)


def _lesson() -> Lesson | None:
    return answer("lesson", experiments.work_out_lesson, lane="quick")


def _columns() -> list[DeltaGenerator]:
    return list(st.columns([2, 3], gap="large"))


def _question(text: str) -> None:
    st.markdown(f":material/help: **{text}**")


def _control(label: str, options: Iterable[Any], first: float, write: Callable[[Any], str] = exact) -> Any:
    return st.select_slider(label, list(options), first, write, key=f"learn.{label}", persist_state="session")


def _finding(text: str) -> None:
    st.container(border=True, key="finding").markdown(text)


def _moral(text: str) -> None:
    """Folded away, so that a class can guess first."""
    st.expander("Why", icon=":material/lightbulb:", key=f"why {st.session_state['chapter']}").markdown(text)


def _summary(case: Case) -> str:
    served, customers = len(case.costing.stops), len(case.scenario.customers)
    return f"The plan serves {served} of {customers}, for a profit of {money(case.profit)}."


def _show(drawing: Drawing, chart: go.Figure, key: str, height: int = 360) -> None:
    with st.container(key="lesson_map"):
        show_map(drawing, f"learn.map.{key}", height)
    show_chart(chart, f"learn.chart.{key}")
