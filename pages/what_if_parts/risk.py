"""The current plan, kept as it is while demand varies."""

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.plans import results_for
from pages.what_if_parts.study import heading
from priceroute.analysis.parameters import parameters_of
from priceroute.analysis.risk import Risk, Uncertainty, assess_risk
from priceroute.figures.pricing_charts import risk_chart
from priceroute.model.lines import Costing
from priceroute.model.numbers import in_currency, money, number, percent
from priceroute.model.scenario import Scenario

_MOST_LISTED = 7
_SPREADS = {
    "market": ("The whole market", 50, "All base demands move up or down together, as in a good or a bad week."),
    "customer": ("Each customer", 100, "Each base demand also moves by itself."),
    "curve": ("The demand curve", 20, "a, b and v each move by themselves. A little goes a long way."),
    "elasticity": ("The elasticity", 100, "It only matters where a price changes, since today's sales are known."),
}


def show() -> None:
    current, uncertainty = workspace(), _choose_uncertainty(workspace().scenario)
    heading("What if demand turns out otherwise?")
    results = results_for("risk", [(current.scenario, current.result)])
    if not results:
        return
    if not current.result:
        current.keep(current.scenario, results[0])
    costing = results[0].costing
    if not (costing and costing.stops):
        st.info(f"There are no routes to put at risk. {plain(results[0].message)}")
        return

    risk = assess_risk(current.scenario, costing, uncertainty)
    currency = current.scenario.currency
    _show_figures(risk, currency)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_chart(risk_chart(risk, currency, current.today.profit if current.today else None), "risk.chart")
    with right:
        _list_fullest(costing, risk)
    extra = f", and costs {plain(money(uncertainty.shortage_cost, currency=currency))} more" * bool(
        uncertainty.shortage_cost
    )
    st.caption(
        f"Routes and prices stay as planned through {len(risk.profits):,} simulated outcomes. **How an overflow is "
        "costed:** what does not fit is not delivered. An overfull vehicle cuts all its orders by the same share, then "
        f"an overfull depot does the same. Each missing unit loses its margin{extra}."
    )
    if risk.undelivered_share and risk.mean_profit < risk.planned_profit:
        st.caption("The average lies below the plan because full vehicles and depots cannot gain from a good week.")


def _choose_uncertainty(scenario: Scenario) -> Uncertainty:
    varied = parameters_of(scenario)
    lacking = {"curve": "a" not in varied, "elasticity": "elasticity" not in varied}
    with st.sidebar:
        st.markdown(
            "**How far might demand be off?**", help="About two outcomes in three lie within this much of plan."
        )
        spreads = {
            name: st.slider(
                label,
                0,
                most,
                round(100 * getattr(Uncertainty, name)),
                format="± %d%%",
                help=hint,
                key=f"risk.{name}",
                persist_state="session",
            )
            / 100
            for name, (label, most, hint) in _SPREADS.items()
            if not lacking.get(name)
        }
        shortage_cost = st.number_input(
            "Cost of a unit not delivered",
            min_value=0.0,
            max_value=1e12,
            step=1.0,
            format="%g",
            help="On top of its lost margin: a refund, a courier, lost goodwill.",
            key="risk.shortage_cost",
            persist_state="session",
        )
    return Uncertainty(**spreads, shortage_cost=shortage_cost)


def _show_figures(risk: Risk, currency: str | None) -> None:
    def amount(value: float) -> str:
        return plain(in_currency(number(value), currency))  # a simulation knows no cents

    with st.container(horizontal=True):
        st.metric("Planned profit", amount(risk.planned_profit))
        st.metric("Average profit", amount(risk.mean_profit))
        st.metric("Bad case", amount(risk.percentile(5)), help="One outcome in twenty is worse.")
        st.metric("Good case", amount(risk.percentile(95)), help="One outcome in twenty is better.")
        st.metric("Chance of a loss", percent(risk.loss_chance))
    st.markdown(
        f"At least one vehicle overflows in **{percent(risk.vehicle_overflow)}** of outcomes, and a depot in "
        f"**{percent(risk.depot_overflow)}**. In all, **{percent(risk.undelivered_share)}** of what is ordered goes "
        "undelivered."
    )


def _list_fullest(costing: Costing, risk: Risk) -> None:
    rows = [
        *((risk.by_route[r.number], f"Route {r.number}", r.load, r.fleet.capacity) for r in costing.routes if r.fleet),
        *((risk.by_depot[d.depot.id], d.depot.label, d.load, d.depot.capacity) for d in costing.depots if d.routes),
    ]
    likeliest = sorted((row for row in rows if row[0]), key=lambda row: -row[0])[:_MOST_LISTED]
    if likeliest:
        table = [
            {
                "Most at risk": plain(name),
                "Planned load": f"{number(load)} of {number(room)}",
                "Overflows": percent(chance, digits=0),
            }
            for chance, name, load, room in likeliest
        ]
        st.table(table, border="horizontal")
