// Names on the map, in order of importance: depots, price zones, towns. One with no room waits for a closer zoom.

const MOST_PIN_LABELS = 14;
const PIXELS_FOR_A_TOWN = 16000;
const ruler = document.createElement("canvas").getContext("2d");

function placeLabelsSoon(map, view) {
  cancelAnimationFrame(view.placing);
  view.placing = requestAnimationFrame(() => placeLabels(map, view));
}

function placeLabels(map, view) {
  const pixel = (point) => map.latLngToContainerPoint(point);
  const dots = view.dots.length > MOST_SVG_DOTS ? [] : view.dots.map(([point]) => pixel(point));
  const room = { whole: L.bounds([0, 0], map.getSize()), taken: [], pixel, dots, names: view.names.clearLayers() };
  const { x, y } = map.getContainer().getBoundingClientRect();
  for (const control of map.getContainer().querySelectorAll(".leaflet-control, .legend")) {
    const { left, top, right, bottom } = control.getBoundingClientRect();
    room.taken.push(L.bounds([left - x, top - y], [right - x, bottom - y]));
  }
  labelPins(room, view.pins.map((pin) => ({ ...pin, at: pixel(pin.marker.getLatLng()) })));
  for (const [, , name, point] of view.areas) {
    if (name) writeName(room, point, name, { className: "zone-name", pane: "markerPane", margin: 4, major: true });
  }
  nameTowns(room, (view.ground?.towns() ?? []).filter(({ point }) => room.whole.contains(pixel(point))));
}

// Above its pin, or else below. The tooltip has the name too.
function labelPins({ whole, taken }, pins) {
  const controls = taken.length;
  const boxes = pins.map(({ at, size }) => boxAt(at, size, size));
  for (const { label, at, size, hollow } of pins.filter((pin) => pin.label).sort((a, b) => a.hollow - b.hollow)) {
    const width = Math.min(widthOf(label.textContent, true), 140) + 8;
    const inwards = Math.min(Math.max(at.x, width / 2), whole.max.x - width / 2) - at.x;
    const sides = [-1, 1].map((side) => boxAt(at.add([inwards, side * (size / 2 + 11)]), width, 15));
    const hasRoom = whole.contains(at) && taken.length - controls < MOST_PIN_LABELS;
    const free = hasRoom ? sides.filter((box) => isClear(box, taken)) : [];
    const best = free.find((box) => isClear(box, boxes)) ?? (hollow ? null : free[0]);
    label.className = ["label crowded", "label", "label below"][sides.indexOf(best) + 1];
    label.style.marginLeft = `${inwards}px`;
    if (best) taken.push(best);
  }
  taken.push(...boxes);
}

function nameTowns(room, towns) {
  const [written, most] = [new Set(), (room.whole.max.x * room.whole.max.y) / PIXELS_FOR_A_TOWN];
  for (const { point, name, people } of towns.sort((a, b) => b.people - a.people)) {
    const major = people > towns[0].people / 3;
    const style = { className: major ? "town large" : "town", pane: "towns", margin: 26, major };
    if (written.size < most && !written.has(name) && writeName(room, point, name, style)) written.add(name);
  }
}

// On its place, or a little above or below. Only a major name may lie across customers.
function writeName({ whole, taken, pixel, dots, names }, point, name, { className, pane, margin, major }) {
  const [at, width] = [pixel(point), widthOf(name, major)];
  const box = (down, more) => boxAt(at.add([0, down]), width + more, 14 + more);
  const shifts = major ? [0, -12, 12, -24, 24, -36, 36] : [0, -12, 12];
  const free = shifts.filter((down) => whole.contains(box(down, 0)) && isClear(box(down, margin), taken));
  const coversNobody = (wanted) => !dots.some((dot) => wanted.contains(dot));
  const down = free.find((one) => coversNobody(box(one, 7))) ?? (major ? free[0] : undefined);
  if (down === undefined) return false;
  taken.push(box(down, 0));
  const icon = L.divIcon({ html: element("span", "", name), className, iconSize: [0, 0], iconAnchor: [0, -down] });
  names.addLayer(L.marker(point, { icon, pane, interactive: false, keyboard: false }));
  return true;
}

function boxAt(middle, width, height) {
  return L.bounds(middle.subtract([width / 2, height / 2]), middle.add([width / 2, height / 2]));
}

function isClear(box, others) {
  return !others.some((other) => other.overlaps(box));
}

function widthOf(text, bold) {
  ruler.font = `${bold ? 600 : 400} 11px system-ui, sans-serif`;
  return ruler.measureText(text).width;
}
