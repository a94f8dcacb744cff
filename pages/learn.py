"""Learn: a short lesson on the teaching sample, the two-phase heuristic step by step, and the MILP in plain words."""

import streamlit as st

from pages.learn_parts import equations, lesson, playback
from pages.shared.setup import start_page

CHAPTERS = {
    "1. The demand curve": lesson.demand_curve,
    "2. A full truck raises prices": lesson.full_truck,
    "3. A far customer is dropped": lesson.far_customer,
    "4. When a depot pays": lesson.second_depot,
    "5. Decide it all together": lesson.together,
    "The two-phase heuristic": playback.show,
    "The equations": equations.show,
}
TITLES = list(CHAPTERS)


def turn_to(title: str) -> None:
    st.session_state["chapter"] = title


start_page("Learn")
with st.sidebar:
    st.subheader("Prices, routes and depots")
    st.caption("Five short experiments, then a look inside two methods. Nothing here changes your own scenario.")
    chapter = st.radio("Chapter", TITLES, key="chapter", bind="query-params", label_visibility="collapsed")
    st.caption("The address of this page remembers the chapter, so a link leads straight to it.")

position = TITLES.index(chapter)
with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader(chapter, anchor=False, width="stretch")
    if position > 0:
        st.button("Back", icon=":material/arrow_back:", on_click=turn_to, args=(TITLES[position - 1],))
    if chapter != TITLES[-1]:
        st.button("Next", icon=":material/arrow_forward:", on_click=turn_to, args=(TITLES[position + 1],))
CHAPTERS[chapter]()
