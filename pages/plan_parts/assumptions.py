"""What the plan rests on that nobody has given, with a way to confirm it."""

import streamlit as st

from pages.plan_parts.widgets import apply
from pages.shared.session import NEXT_TAB_KEY
from pages.shared.text import plain
from priceroute.model.assumptions import assumptions, confirm
from priceroute.model.numbers import count
from priceroute.model.scenario import Scenario


def show_assumptions(scenario: Scenario) -> None:
    if not (assumed := assumptions(scenario)):
        return
    with st.popover(f":orange[{count(len(assumed), 'assumption')}]", icon=":material/warning:", key="plan_assumed"):
        st.caption("Nobody has given these, and the plan rests on them. The report says so until you confirm them.")
        with st.container(gap="xxsmall", width=560):
            for position, (mark, label, value) in enumerate(assumed):
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.markdown(f"**{plain(label)}:** {plain(value)}", width="stretch")
                    edit = (confirm, [mark], f"Confirm {label}")
                    st.button("Confirm", key=f"plan.confirm.{position}", type="tertiary", on_click=apply, args=edit)
        with st.container(horizontal=True):
            if st.button("Enter my own", type="primary"):
                st.session_state[NEXT_TAB_KEY] = "Set-up"
                st.switch_page("pages/data.py")
            marks = [assumption.mark for assumption in assumed]
            st.button("Confirm all", on_click=apply, args=(confirm, marks, "Confirm the assumptions"))
