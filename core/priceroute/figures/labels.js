// Names on the map, in order of importance: depots, price zones, towns. One with no room waits for a closer zoom.

const MOST_PIN_LABELS = 14;
const PIXELS_FOR_A_TOWN = 16000;
const ruler = document.createElement("canvas").getContext("2d");

function placeLabelsSoon(map, view) {
  cancelAnimationFrame(view.placing);
  view.placing = requestAnimationFrame(() => placeLabels(map, view));
}

function placeLabels(map, view) {
  const [taken, shown] = [[], L.bounds([0, 0], map.getSize())];
  const pixel = (point) => map.latLngToContainerPoint(point);
  const box = (at, width, height, down = 0) => L.bounds(at.add([-width / 2, down - height / 2]), at.add([width / 2, down + height / 2]));
  const isFree = (wanted) => !taken.some((other) => other.overlaps(wanted));

  // Above its pin, or else below. The tooltip has the name too.
  const pins = view.pins.map((pin) => ({ ...pin, at: pixel(pin.marker.getLatLng()) }));
  const solid = pins.filter((pin) => !pin.hollow).map(({ at, size }) => box(at, size, size));
  for (const { label, at, size, hollow } of pins.filter((pin) => pin.label).sort((a, b) => a.hollow - b.hollow)) {
    const width = Math.min(widthOf(label.textContent, 600), 140) + 8;
    const inwards = Math.min(Math.max(at.x, width / 2), shown.max.x - width / 2) - at.x;
    const sides = [-1, 1].map((side) => box(at.add([inwards, 0]), width, 15, side * (size / 2 + 11)));
    const isClear = (wanted) => isFree(wanted) && !solid.some((other) => other.overlaps(wanted));
    const best = sides.find(isClear) ?? (hollow ? undefined : sides.find(isFree));
    const side = shown.contains(at) && taken.length < MOST_PIN_LABELS ? sides.indexOf(best) : -1;
    label.className = ["label crowded", "label", "label below"][side + 1];
    label.style.marginLeft = `${inwards}px`;
    if (side >= 0) taken.push(sides[side]);
  }
  taken.push(...pins.filter(({ at }) => shown.contains(at)).map(({ at, size }) => box(at, size, size)));
  const corner = map.getContainer().getBoundingClientRect();
  for (const control of map.getContainer().querySelectorAll(".leaflet-control, .legend")) {
    const { left, top, right, bottom } = control.getBoundingClientRect();
    taken.push(L.bounds([left - corner.left, top - corner.top], [right - corner.left, bottom - corner.top]));
  }

  // On its place, or a little above or below if that keeps it clear of the customers.
  const dots = view.dots.length > MOST_SVG_DOTS ? [] : view.dots.map(([point]) => pixel(point));
  const write = (point, text, className, weight, margin, mustShow) => {
    const [at, width] = [pixel(point), widthOf(text, weight)];
    const free = [0, -12, 12, ...(mustShow ? [-24, 24, -36, 36] : [])].filter((down) => shown.contains(box(at, width, 14, down)) && isFree(box(at, width + margin, 14 + margin, down)));
    const down = free.find((one) => !dots.some(L.Bounds.prototype.contains, box(at, width + 8, 20, one))) ?? (mustShow ? free[0] : undefined);
    if (down === undefined) return false;
    taken.push(box(at, width, 14, down));
    const icon = L.divIcon({ html: element("span", "", text), className, iconSize: [0, 0], iconAnchor: [0, -down] });
    const pane = className === "zone-name" ? "markerPane" : "towns";
    return view.names.addLayer(L.marker(point, { icon, pane, interactive: false, keyboard: false }));
  };
  view.names.clearLayers();
  view.areas.forEach(([, , label, point]) => label && write(point, label, "zone-name", 600, 4, true));
  const towns = (view.ground?.towns() ?? []).filter(({ point }) => shown.contains(pixel(point)));
  const written = new Set();
  for (const { point, name, people } of towns.sort((a, b) => b.people - a.people)) {
    if (written.size > (map.getSize().x * map.getSize().y) / PIXELS_FOR_A_TOWN) break;
    const isLarge = people > towns[0].people / 3;
    const [className, weight] = isLarge ? ["town large", 600] : ["town", 400];
    if (!written.has(name) && write(point, name, className, weight, 26, isLarge)) written.add(name);
  }
}

function widthOf(text, weight) {
  ruler.font = `${weight} 11px system-ui, sans-serif`;
  return ruler.measureText(text).width;
}
