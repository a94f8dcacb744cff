"""Charts on a page.

`st.plotly_chart` blanks a chart and builds it anew whenever its data change. This component updates it in place.
"""

from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

_SCRIPT = (Path(__file__).parent / "chart.js").read_text(encoding="utf-8")


def show_chart(chart: go.Figure, key: str, stretch: bool = False) -> None:
    """`stretch` fills the height of the container, in place of the chart's own."""
    component = st.components.v2.component("chart", js=_SCRIPT, isolate_styles=False)
    height = "stretch" if stretch else chart.layout.height or 320
    component(data={"figure": chart.to_json()}, key=key, height=height)  # type: ignore[arg-type]
