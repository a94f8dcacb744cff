// Draws a Plotly figure, and updates it in place. server.py serves the library.

const THEME_TEXT = "rgb(1, 2, 3)"; // style.css turns this colour into the theme's, so a new theme needs no redrawing

export default async function ({ data, parentElement }) {
  const { data: traces, layout } = JSON.parse(data.figure);
  window.plotlyLoaded ??= new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement("script"), { src: "plotly.min.js", onload, onerror })),
  );
  await window.plotlyLoaded;
  const chart = parentElement.querySelector(".chart") ?? mount(parentElement);
  if (chart.figure === data.figure) return;
  chart.figure = data.figure;
  const family = getComputedStyle(chart).fontFamily;
  layout.font = { family, color: THEME_TEXT, ...layout.font };
  layout.hoverlabel = { bgcolor: "#2e3947", bordercolor: "#2e3947", font: { family, color: "#fff" }, ...layout.hoverlabel };
  chart.draw = () => {
    const { clientWidth: width, clientHeight: height } = chart;
    if (width && height) window.Plotly.react(chart, traces, { ...layout, width, height }, { displayModeBar: false });
  };
  // Drawing holds the page up for a moment, and the map and the figures that came with the chart matter more.
  (window.requestIdleCallback ?? setTimeout)(() => chart.isConnected && chart.draw(), { timeout: 300 });
}

function mount(parent) {
  parent.closest('[data-testid="stElementContainer"]').style.position = "relative";
  const chart = parent.appendChild(Object.assign(document.createElement("div"), { className: "chart" }));
  const sizes = new ResizeObserver(() => {
    if (chart.isConnected) return chart.draw();
    sizes.disconnect();
    window.Plotly.purge(chart);
  });
  sizes.observe(chart);
  return chart;
}
