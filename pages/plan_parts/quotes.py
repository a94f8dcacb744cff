"""Two daily questions: what to quote a prospect, and what would make a losing customer pay."""

import streamlit as st

from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.analysis.today.case import Case
from priceroute.analysis.today.quotes import describe_way_out, quote
from priceroute.analysis.today.steps import plan_of
from priceroute.editing.places import add_prospect
from priceroute.model.errors import InputError
from priceroute.model.week import FRACTIONS

_MOST_LISTED = 200


@st.fragment
def show_quotes(case: Case) -> None:
    with st.expander("Quote a prospect, or make a losing customer pay"):
        quote_room, loss_room = st.columns([3, 2], gap="large")
        with quote_room:
            _show_quote(case)
        with loss_room:
            _show_way_out(case)


def _show_quote(case: Case) -> None:
    scenario, period = case.scenario, case.scenario.period or "period"
    labels = {"lon": "Longitude", "lat": "Latitude"}
    with st.container(horizontal=True):
        name = st.text_input("Prospect's name")
        north, east = (st.number_input(labels.get(a, a), value=None, format="%g") for a in reversed(scenario.axes))
    with st.container(horizontal=True):
        demand = st.number_input(f"Quantity a {plain(period)}", 0.0, value=None, format="%g")
        cost = st.number_input("Cost of its unit", 0.0, value=float(scenario.pricing.w), format="%g")
        rare = [visits for visits in FRACTIONS if (visits * scenario.week.cycle).is_integer()]
        options = [*rare, *range(1, scenario.week.days + 1)]
        visits = st.selectbox(f"Deliveries a {plain(period)}", options, len(rare)) if options[1:] else None
    if north is None or east is None or not demand or not cost:
        st.caption("Give its position and quantity, for the lowest price that pays on today's routes.")
        return
    try:
        grown = add_prospect(scenario, east, north, name=name or None, demand=demand, unit_cost=cost, visits=visits)
    except InputError as error:
        st.error(plain(error.problems[0]))
        return
    prospect = grown.customers[-1]
    if (found := quote(grown, plan_of(case.today), prospect)) is None:
        st.warning("No route or spare vehicle of today's has room or time for it. Try more, smaller deliveries.")
        return
    st.markdown(plain(found.text))
    asked = st.number_input("Price to propose", 0.01, value=max(prospect.price_today or 0, found.price), format="%.2f")
    if st.button("Add as a prospect", help="The plan may then take it on. Today stays as it is."):
        customers = [*grown.customers[:-1], prospect.replace(price_today=asked)]
        workspace().update(grown.replace(customers=customers), f"Add the prospect {prospect.label}")
        st.rerun()


def _show_way_out(case: Case) -> None:
    losing = sorted((share for share in case.shares[0].values() if share.profit < 0), key=lambda share: share.profit)
    shares = {share.stop.customer.id: share for share in losing[:_MOST_LISTED]}
    if not shares:
        st.caption("Every customer covers its full cost today.")
    elif id := st.selectbox("Customers who lose money", shares, None, lambda id: shares[id].stop.customer.label):
        st.markdown(plain(describe_way_out(case.scenario, plan_of(case.today), shares[id])))
