// The background of a map on the globe: OpenStreetMap's pictures where a page can reach them, else our own tiles
// (priceroute/ground), from the server or from the file itself.

const TILE = { pixels: 512, extent: 4096, deepestAtlas: 11, deepestStreets: 14 }; // as in tiles.py
const PATIENCE_WITH_PICTURES = 1500; // milliseconds
const link = (address, text) => `<a href="https://${address}" target="_blank" rel="noopener">${text}</a>`;
const OSM_CREDIT = `© ${link("www.openstreetmap.org/copyright", "OpenStreetMap")} contributors`;
const ATLAS_CREDIT =
  `${link("www.soest.hawaii.edu/pwessel/gshhg/", "GSHHG")} (LGPL), ` +
  `${link("www.geonames.org", "GeoNames")} (${link("creativecommons.org/licenses/by/4.0/", "CC BY 4.0")})`;

// A kind's colour in map.css and, for a line, its width in pixels at zoom 11 and its dashes.
const PAINTS = {
  land: ["land"], island: ["land"], shore: ["land"], lake: ["water"], water: ["water"], river: ["water", 1.5],
  lane: ["street", 0.3], street: ["street", 0.7], road: ["road", 1.1], main_road: ["road", 1.7], highway: ["road", 2.3],
  state: ["border", 0.6, [2, 3]], border: ["border", 1.1, [5, 2]],
};

const Ground = L.GridLayer.extend({
  // `source` is the address of a server's tiles, or the tiles themselves.
  initialize(source, roads) {
    Object.assign(this, { source, roads, painted: new Set() });
    const options = { tileSize: TILE.pixels, minNativeZoom: 1, keepBuffer: 1, updateWhenZooming: false };
    L.setOptions(this, { ...options, className: "ground" });
    this.on("tileunload", ({ tile }) => this.painted.delete(Object.assign(tile, { gone: true })));
  },

  createTile({ x, y, z }, done) {
    const [canvas, square] = [element("canvas"), [z - 1, x, y]];
    const show = async () => {
      const [tile, from] = await this.find(square);
      if (canvas.gone) return;
      if (tile.layers) this.paint(canvas, square, tile, from);
      if (tile.unfinished) setTimeout(() => canvas.gone || show(), 1500);
    };
    show().then(() => done(null, canvas));
    return canvas;
  },

  // The tile of this square or of the smallest around it, and that tile's own square.
  async find(square) {
    if (typeof this.source === "string") {
      const from = around(square, Math.min(square[0], this.roads ? TILE.deepestStreets : TILE.deepestAtlas));
      const reply = fetch(`${this.source}/${from.join("/")}?roads=${encodeURIComponent(this.roads ?? "")}`);
      return [await reply.then((answer) => answer.json()).catch(() => ({})), from];
    }
    const outwards = Array.from({ length: square[0] + 1 }, (_, steps) => around(square, square[0] - steps));
    const from = outwards.find((one) => one.join("/") in this.source);
    return [this.source[from?.join("/")] ?? {}, from];
  },

  paint(canvas, [zoom, x, y], tile, [ownZoom, ownX, ownY]) {
    const size = (canvas.width = canvas.height = TILE.pixels * (devicePixelRatio > 1 ? 2 : 1.5));
    const [pen, style] = [canvas.getContext("2d"), getComputedStyle(this._map.getContainer())];
    const enlarged = 2 ** (zoom - ownZoom);
    const [scale, pixel] = [(size * enlarged) / TILE.extent, TILE.extent / TILE.pixels / enlarged];
    pen.fillStyle = style.getPropertyValue("--water");
    pen.fillRect(0, 0, size, size);
    pen.setTransform(scale, 0, 0, scale, (ownX * enlarged - x) * size, (ownY * enlarged - y) * size);
    pen.lineJoin = "round";
    for (const [kind, path] of tile.layers) {
      const [colour, width, dashes] = PAINTS[kind];
      pen.fillStyle = pen.strokeStyle = style.getPropertyValue(`--${colour}`);
      pen.lineWidth = width * pixel * (dashes ? 1 : Math.min(1.45 ** (zoom - 11), 6) * 0.55 + 0.45);
      pen.lineCap = dashes ? "butt" : "round";
      pen.setLineDash((dashes ?? []).map((length) => length * pixel));
      pen[width ? "stroke" : "fill"](new Path2D(path));
    }
    const position = (east, south) => L.point(ownX + east / TILE.extent, ownY + south / TILE.extent).multiplyBy(TILE.pixels);
    canvas.towns = tile.towns.map(([east, south, name, people]) => {
      return { point: this._map.unproject(position(east, south), ownZoom + 1), name, people };
    });
    canvas.classList.add("painted", tile.streets ? "streets" : "atlas");
    this.painted.add(canvas);
    this.fire("change");
  },

  credits() {
    const withStreets = [...this.painted].some((canvas) => canvas.classList.contains("streets"));
    return this.painted.size ? [...(withStreets ? [OSM_CREDIT] : []), ATLAS_CREDIT] : [];
  },

  towns() {
    return [...this.painted].flatMap((canvas) => canvas.towns);
  },
});

function around([zoom, x, y], wider) {
  return [wider, x >> (zoom - wider), y >> (zoom - wider)];
}

// The ground outlives the drawings, so that a new plan costs it nothing.
function layGround(map, view, source, roads) {
  if (view.ground?.roads === roads) return;
  view.ground?.remove();
  view.ground = new Ground(source, roads).on("change remove", () => {
    credit(map, view, "ground", view.ground.credits());
    placeLabelsSoon(map, view);
  });
  if (typeof source === "string") view.pictures ??= tryPictures(map, view);
  if (!view.pictures || view.picturesFail) view.ground.addTo(map);
}

// One picture that fails brings our own ground, until they arrive again.
function tryPictures(map, view) {
  const pictures = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", { maxZoom: 19, className: "pictures" });
  const settle = (fails) => {
    clearTimeout(patience);
    view.picturesFail = fails;
    pictures.setOpacity(fails ? 0 : 1);
    map[fails ? "addLayer" : "removeLayer"](view.ground);
    credit(map, view, "pictures", fails ? [] : [OSM_CREDIT]);
  };
  const patience = setTimeout(() => settle(true), PATIENCE_WITH_PICTURES); // a firewall may never answer
  let failed = false;
  map.on("movestart", () => (failed = false));
  const isCurrent = (tile) => tile.coords.z === Math.round(map.getZoom()); // not asked for before a zoom
  pictures.on("tileerror", (tile) => isCurrent(tile) && settle((failed = true)));
  pictures.on("tileload", () => failed || settle(false));
  return pictures.addTo(map);
}

// Each part of the map says whom it must credit now.
function credit(map, view, part, texts) {
  (view.credits ??= {})[part]?.forEach((text) => map.attributionControl.removeAttribution(text));
  (view.credits[part] = texts).forEach((text) => map.attributionControl.addAttribution(text));
}
