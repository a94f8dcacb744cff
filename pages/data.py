"""The Data page: edit the scenario, bring in another, keep it and hand it on."""

import streamlit as st

from pages.data_parts.downloads import show_downloads
from pages.data_parts.header import show_header
from pages.data_parts.importer import show_importer
from pages.data_parts.map_editor import show_map_editor
from pages.data_parts.roads import show_roads
from pages.data_parts.saved import show_saved
from pages.data_parts.setup_form import show_setup
from pages.data_parts.starters import show_starters
from pages.data_parts.tables import show_tables
from pages.data_parts.widgets import TAB_KEY
from pages.shared.session import NEXT_TAB_KEY
from pages.shared.setup import start_page

# Streamlit now and then keeps the last page's sidebar, empty. On a phone it lists the pages.
_NO_SIDEBAR = '<style>[data-testid="stSidebar"]:not(:has([data-testid="stSidebarNav"])) { display: none; }</style>'

start_page("Data")
st.html(_NO_SIDEBAR)
show_header()

labels = ["Tables", "Set-up", "Map", "Roads", "Import", "Samples", "Saved", "Download"]
if coming := st.session_state.pop(NEXT_TAB_KEY, None):
    st.session_state[TAB_KEY] = coming
st.session_state.setdefault(TAB_KEY, st.session_state.get("data.last_tab", labels[0]))  # after another page
tables, setup, places, roads, importer, starters, saved, downloads = st.tabs(labels, key=TAB_KEY, on_change="rerun")
st.session_state["data.last_tab"] = st.session_state[TAB_KEY]
with importer:  # drawn even while hidden, or a look at another tab would drop the uploaded files
    show_importer(with_preview=bool(importer.open))
for tab, show in (
    (tables, show_tables),
    (setup, show_setup),
    (places, show_map_editor),
    (roads, show_roads),
    (starters, show_starters),
    (saved, show_saved),
    (downloads, show_downloads),
):
    if tab.open:
        with tab:
            show()
