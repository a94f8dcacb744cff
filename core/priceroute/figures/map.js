// Draws a Drawing (drawing.py) with Leaflet. Its named tuples arrive as arrays. Text only ever becomes text nodes.

const MOST_SVG_DOTS = 1500; // beyond this, a canvas is much faster
const SHORTEST_LEG_WITH_ARROW = 30; // pixels

function drawWhenAdded(group, drawing) {
  group.once("add", () => draw(group._map, group, { ...drawing, lines: drawing.lines.map(unpack) }));
}

// A line along roads comes as steps in hundred-thousandths of a degree.
function unpack([points, tooltip, colour, dashed, stops]) {
  if (!stops.length) return [points, tooltip, colour, dashed, [...points.keys()], false];
  const path = [];
  for (let at = 0, north = 0, east = 0; at < points.length; at += 2) {
    path.push([(north += points[at]) / 1e5, (east += points[at + 1]) / 1e5]);
  }
  return [path, tooltip, colour, dashed, stops, true];
}

function draw(map, group, drawing) {
  const view = (map.view ??= setUp(map, drawing.on_globe));
  const crowded = drawing.dots.length > MOST_SVG_DOTS;
  const renderer = crowded ? view.canvas : view.svg;
  view.legend.replaceChildren(...drawing.legend.map(symbol), ...(drawing.ramp ? [ramp(drawing.ramp)] : []));
  view.legend.hidden = !view.legend.children.length;
  frame(map, view, drawing);
  if (drawing.on_globe) {
    view.scale?.remove();
    view.scale = L.control.scale({ imperial: drawing.in_miles, metric: !drawing.in_miles, position: "topright" });
    view.scale.addTo(map);
    layGround(map, view, drawing.ground, drawing.roads);
    credit(map, view, "routes", drawing.lines.some(([, , , , , onRoads]) => onRoads) ? [OSM_CREDIT] : []);
  }
  drawing.areas.forEach((area) => addArea(group, area, renderer));
  const weight = crowded ? 1 : drawing.dots.length > 300 ? 1.4 : 2;
  drawing.lines.forEach((line) => addLine(group, line, renderer, weight));
  addArrows(map, group, drawing.lines, renderer);
  // They share one tooltip, as thousands are slow to set up. A dot without one only widens the view.
  const dots = drawing.dots.map((dot) => newDot(map, dot, renderer));
  explain(L.featureGroup(dots.filter((dot) => dot.options.tooltip)).addTo(group));
  if (drawing.dots.length > 300) growWithZoom(map, group, view, dots);
  const pins = drawing.pins.map((pin) => addPin(map, group, pin, drawing.pins.length > 15 ? 11 : 16));
  placeLabels(map, Object.assign(view, { pins, dots: drawing.dots, areas: drawing.areas }));
  map.getContainer().dataset.drawn = ++view.drawn;
}

function setUp(map, onGlobe) {
  const container = map.getContainer();
  const view = { svg: L.svg({ padding: 0.5 }), canvas: L.canvas({ padding: 0.3, tolerance: 2 }), drawn: 0 };
  view.legend = container.appendChild(element("div", "legend"));
  container.classList.add("plan-map");
  map.createPane("towns").style.zIndex = 300; // between the ground and the plan
  view.names = L.layerGroup().addTo(map);
  map.on("moveend", () => placeLabelsSoon(map, view));
  if (onGlobe) {
    map.attributionControl.setPrefix(false).setPosition("topright");
  }
  addFitButton(map, view);
  for (const gesture of ["pointerdown", "wheel", "keydown"]) {
    container.addEventListener(gesture, () => (view.moved = true), { capture: true, passive: true });
  }
  // A map in a closed tab has no size yet, its styles may arrive after it, and its legend may gain a line.
  const sizes = new ResizeObserver(() => {
    map.invalidateSize({ animate: false });
    if (!view.moved) fit(map, view);
  });
  sizes.observe(container);
  sizes.observe(view.legend);
  map.on("click", (event) => (event.latlng.at = Date.now())); // tells a second click from the first
  followTheme(container, view);
  // streamlit-folium drops a drawing that arrives while its scripts load. This makes Streamlit send the latest again.
  window.Streamlit?.setComponentReady();
  return view;
}

function followTheme(container, view) {
  const look = () => {
    const colour = getComputedStyle(container).getPropertyValue("--text-color").trim();
    const wasDark = container.classList.contains("dark");
    if (container.classList.toggle("dark", /^#[89a-f]/i.test(colour)) !== wasDark) view.ground?.redraw();
  };
  look();
  window.addEventListener("message", () => setTimeout(look));
}

function addFitButton(map, view) {
  const button = element("a", "fit", "⤢");
  Object.assign(button, { href: "#", title: "Show everything", role: "button", ariaLabel: "Show everything" });
  L.DomEvent.disableClickPropagation(button).on(button, "click", (event) => {
    L.DomEvent.preventDefault(event);
    view.moved = false;
    fit(map, view);
  });
  map.zoomControl.getContainer().append(button);
}

// The user's view is kept, unless the focus has changed or the places are now somewhere else altogether.
function frame(map, view, { focus, dots, pins, lines }) {
  const points = focus.length ? focus : [...dots, ...pins].map(([point]) => point);
  if (view.focus !== String(focus)) [view.focus, view.bounds] = [String(focus), null];
  const [before, bounds] = [view.bounds, L.latLngBounds(points.length ? points : [[0, 0], [50, 50]])];
  // Roads may lead far round. They count in a fit, but a new plan's do not move the map.
  const driven = focus.length ? [] : lines.flatMap(([path, , , , , onRoads]) => (onRoads ? path : []));
  Object.assign(view, { bounds, whole: L.latLngBounds(driven).extend(bounds) });
  if (before && before.equals(bounds)) return;
  if (!before || !before.pad(2).contains(bounds) || !bounds.pad(2).contains(before)) view.moved = false;
  if (!view.moved) fit(map, view);
}

function fit(map, view) {
  if (map.getSize().x < 80 || map.getSize().y < 80) return;
  const onePlace = view.bounds.getNorthEast().equals(view.bounds.getSouthWest(), 0);
  const maxZoom = onePlace ? (map.options.crs === L.CRS.Simple ? 3 : view.focus ? 15 : 12) : undefined;
  const below = 18 + Math.max(view.legend.offsetHeight, 26);
  const [left, right] = map.getSize().x < 450 ? [24, 24] : [52, 44];
  map.fitBounds(view.whole, { paddingTopLeft: [left, 34], paddingBottomRight: [right, below], maxZoom, animate: false });
}

function addArea(group, [rings, color], renderer) {
  const style = { color, weight: 1, opacity: 0.45, fillOpacity: 0.12, interactive: false, className: "zone" };
  L.polygon(rings, { ...style, renderer }).addTo(group);
}

function addLine(group, [points, tooltip, color, dashed], renderer, weight) {
  const style = { color, weight, opacity: 0.9, dashArray: dashed ? "5 6" : null };
  const line = L.polyline(points, { ...style, renderer, className: "route" }).addTo(group);
  line.on("mouseover", () => line.setStyle({ weight: weight + 2.5, opacity: 1 }));
  line.on("mouseout", () => line.setStyle(style));
  explain(line, tooltip);
}

// Arrowheads keep their size on screen, so they are worked out again at each zoom.
function addArrows(map, group, lines, renderer) {
  const style = { renderer, stroke: false, fillOpacity: 1, fillRule: "nonzero", interactive: false, smoothFactor: 0 };
  const arrows = lines
    .filter(([, , , dashed]) => !dashed)
    .map((line) => [line, L.polygon([], { ...style, fillColor: line[2], className: "arrows" }).addTo(group)]);
  atEachZoom(map, group, () => arrows.forEach(([line, polygon]) => polygon.setLatLngs(arrowheads(map, line))));
}

// One a little past the middle of each leg.
function arrowheads(map, [points, , , , stops]) {
  const [pixels, driven] = [points.map((point) => map.project(point)), [0]];
  pixels.slice(1).forEach((to, from) => driven.push(driven[from] + pixels[from].distanceTo(to)));
  const after = (distance, at) => {
    while (driven[at + 1] < distance) at++;
    const share = (distance - driven[at]) / (driven[at + 1] - driven[at]);
    return pixels[at].add(pixels[at + 1].subtract(pixels[at]).multiplyBy(share));
  };
  return stops.slice(1).flatMap((end, leg) => {
    const [start, length] = [stops[leg], driven[end] - driven[stops[leg]]];
    if (length < SHORTEST_LEG_WITH_ARROW) return [];
    const [tail, ahead] = [-4.5, 4.5].map((more) => after(driven[start] + length * 0.55 + more, start));
    const along = ahead.subtract(tail).divideBy(tail.distanceTo(ahead) || 1);
    const across = L.point(-along.y, along.x).multiplyBy(3.6);
    const corners = [tail.add(along.multiplyBy(9)), tail.add(across), tail.subtract(across)];
    return [[corners.map((corner) => map.unproject(corner))]];
  });
}

function newDot(map, [point, tooltip, colour, radius, hollow, key], renderer) {
  const outline = hollow ? { color: colour, weight: radius > 2 ? 2 : 0.8 } : { color: "#1b2430", weight: 0.6, stroke: radius > 3 };
  const fill = { fillColor: colour, fillOpacity: hollow ? 0 : 0.95 };
  const className = hollow ? "dot hollow" : "dot";
  const dot = L.circleMarker(point, { ...outline, ...fill, radius, renderer, className, tooltip, bubblingMouseEvents: false });
  if (key) dot.on("click", () => tell(map, dot, "select", key));
  return dot;
}

// The many dots of a large plan are tiny, so that the whole is legible. Closer up there is room for more.
function growWithZoom(map, group, view, dots) {
  const radii = dots.map((dot) => dot.getRadius());
  let grown = 1;
  atEachZoom(map, group, () => {
    const factor = Math.min(Math.max(Math.round(map.getZoom() - map.getBoundsZoom(view.bounds)) / 2 + 1, 1), 3) || 1;
    if (factor !== grown) dots.forEach((dot, index) => dot.setRadius(radii[index] * factor));
    grown = factor;
  });
}

function atEachZoom(map, group, action) {
  action();
  map.on("zoomend", action);
  group.once("remove", () => map.off("zoomend", action));
}

function addPin(map, group, [point, tooltip, colour, label, hollow, key, draggable, shape], size) {
  const html = mark(shape, colour, hollow);
  const written = label && html.appendChild(element("span", "label crowded", label));
  const icon = L.divIcon({ html, className: "pin", iconSize: [size, size] });
  const zIndexOffset = draggable ? 2000 : hollow ? 0 : 1000;
  const pin = L.marker(point, { icon, draggable, zIndexOffset, keyboard: false }).addTo(group);
  if (key) pin.on("click", () => tell(map, pin, "select", key)).on("dragend", () => tell(map, pin, "drag", key));
  explain(pin, tooltip);
  return { marker: pin, label: written, hollow, size };
}

// streamlit-folium passes on a map click's position as it is, so other news can ride along.
function tell(map, marker, kind, key) {
  map.fire("click", { latlng: { ...marker.getLatLng(), kind, key } });
}

// Without a text, each member of the layer has its own.
function explain(layer, tooltip) {
  if (tooltip === "") return;
  const content = (pointedAt) => {
    const box = element("div");
    box.append(...(tooltip ?? pointedAt.options.tooltip).split("\n").map((text, row) => element("div", row ? "" : "heading", text)));
    return box;
  };
  layer.bindTooltip(content, { sticky: true, opacity: 1 });
}

function symbol([shape, label, colour, hollow]) {
  const entry = element("span", "entry");
  entry.append(mark(shape, colour, hollow), label);
  return entry;
}

function ramp([title, low, high, colours]) {
  const [entry, bar] = [element("span", "entry"), element("span", "ramp")];
  bar.style.background = `linear-gradient(to right, ${colours})`;
  entry.append(`${title} ${low}`, bar, high);
  return entry;
}

function mark(shape, colour, hollow) {
  const shown = element("span", `mark ${shape}${hollow ? " hollow" : ""}`);
  shown.style.setProperty("--colour", colour);
  return shown;
}

function element(tag, className = "", textContent = "") {
  return Object.assign(document.createElement(tag), { className, textContent });
}
