"""The Samples tab: start from a sample, or from a random scenario of any size."""

import streamlit as st

from pages.data_parts.widgets import describe, go_to, show_title, told
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.editing.work import TABLES, Work
from priceroute.generator import generate
from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS
from priceroute.model.scenario import Scenario
from priceroute.samples import load_sample, sample_names

_GOOD_FOR = {
    "city": "On a street map, with segments. A modest change of price alters the plan.",
    "wholesale": "Starts from today's prices and depots, and shows what a plan would gain.",
    "operation": "The same firm with drivers' shifts, vans and lorries, and one price change for each town.",
    "week": "A working week: several deliveries to each customer, within windows, by leased vehicles.",
    "teaching": "Small enough to follow by hand, and to prove best in seconds.",
    "paper-25": "With the price settings of the paper that the model comes from.",
    "region": "Shows how the search does on a large case.",
}


def show_starters() -> None:
    st.caption("All of these are made up. Work that you have not saved is first put among your saved scenarios.")
    left, right = st.columns([3, 2], gap="medium")
    for name in sample_names():
        sample = load_sample(name)
        with left.container(border=True, horizontal=True, vertical_alignment="center"):
            show_title(f"**{plain(sample.name)}** · {describe(sample)}", _GOOD_FOR[name])
            st.button("Open", key=f"data.sample.{name}", on_click=_start, args=(sample,))
    with right.form("data.generator"):
        st.markdown("**A random scenario**")
        first, second = st.columns(2)
        first.number_input("Customers", 1, MAX_CUSTOMERS, 100, step=10, key="data.random.customers")
        second.number_input("Possible depots", 1, MAX_DEPOTS, 8, key="data.random.depots")
        hint = "The same number and choices always give the same scenario."
        st.number_input("Variant", 0, 1_000_000, 1, help=hint, key="data.random.seed")
        st.checkbox("Loyal and thrifty segments", key="data.random.segments")
        st.checkbox("Demand that falls steeply with price", key="data.random.steep")
        st.checkbox("Depots that are short of room", key="data.random.tight_depots")
        st.form_submit_button("Generate", icon=":material/casino:", on_click=_generate)


def _generate() -> None:
    names = ("customers", "depots", "seed", "segments", "steep", "tight_depots")
    with told():
        _start(generate(**{name: st.session_state[f"data.random.{name}"] for name in names}))


def _start(scenario: Scenario) -> None:
    workspace().start(Work(scenario, made_up=TABLES), f"Open {scenario.name}", disposable=True)
    go_to("Map")
