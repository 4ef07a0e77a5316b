// The contact sheet. Only the tiles near the window exist, so its size costs nothing.

// In CSS pixels: the space between tiles, a tile's caption, and the margin around its picture.
const GAP = 12;
const CAPTION = 49;
const MARGIN = 10;

const sheet = {
  entries: [],
  // The entries that pass the filter, in the chosen order.
  listed: [],
  // The tiles that exist, by their place in `listed`.
  tiles: new Map(),
  // The narrowest tile, in CSS pixels.
  narrowest: 0,

  start(entries, narrowest) {
    Object.assign(this, { entries, narrowest });
    $("filter").oninput = $("order").onchange = () => this.list();
    addEventListener("scroll", () => this.fill());
    addEventListener("resize", () => this.layOut());
    this.list();
  },

  list() {
    const query = $("filter").value.trim();
    const character = [...query].length === 1 && this.entries.filter((entry) => entry.code === query.codePointAt(0));
    const named = (entry) => titleOf(entry).toLowerCase().includes(query.toLowerCase());
    const order = {
      worst: (a, b) => !!b.failure - !!a.failure || byImpressions(a, b) || b.unlike - a.unlike || b.max - a.max || b.mean - a.mean || 0,
      segments: (a, b) => segmentsOf(b) - segmentsOf(a),
      source: () => 0,
    };
    this.listed = (character?.length ? character : this.entries.filter(named)).sort(order[$("order").value]);
    $("found").textContent = query && `${grouped(this.listed.length)} of ${grouped(this.entries.length)}`;
    this.layOut();
  },

  layOut() {
    if ($("sheet").hidden) return;
    const room = $("tiles").clientWidth + GAP;
    this.columns = Math.max(1, Math.floor(room / (this.narrowest + GAP)));
    this.width = Math.floor(room / this.columns) - GAP;
    this.height = Math.round(0.85 * this.width) + CAPTION;
    $("tiles").style.height = `${Math.ceil(this.listed.length / this.columns) * (this.height + GAP)}px`;
    $("tiles").replaceChildren();
    this.tiles.clear();
    this.fill();
  },

  // Makes the tiles that have come near the window, and drops those that have left.
  fill() {
    if ($("sheet").hidden) return;
    const top = -$("tiles").getBoundingClientRect().top;
    const placeAt = (y) => Math.max(0, Math.floor(y / (this.height + GAP))) * this.columns;
    const first = placeAt(top - this.height);
    const end = Math.min(placeAt(Math.max(top + innerHeight, 0) + 3 * this.height), this.listed.length);
    for (const [place, tile] of this.tiles) {
      if (place >= first && place < end) continue;
      tile.remove();
      this.tiles.delete(place);
    }
    for (let place = end - 1; place >= first; place--) {
      if (this.tiles.has(place)) continue;
      // In the order of their places, so that the Tab key follows it.
      const tile = $("tiles").insertBefore(this.tile(place), this.tiles.get(place + 1) ?? null);
      this.tiles.set(place, tile);
    }
  },

  tile(place) {
    const entry = this.listed[place];
    const tile = Object.assign(element("a", "tile"), { href: `#${entry.number}`, title: titleOf(entry) });
    Object.assign(tile.style, {
      left: `${(place % this.columns) * (this.width + GAP)}px`,
      top: `${Math.floor(place / this.columns) * (this.height + GAP)}px`,
      width: `${this.width}px`,
      height: `${this.height}px`,
    });
    const picture = entry.failure ? element("p", "cause", entry.failure) : element("canvas", "");
    tile.append(picture, element("b", "", titleOf(entry)), element("span", "quiet", this.caption(entry)));
    if (!entry.failure) this.drawThumbnail(picture, entry);
    return tile;
  },

  caption(entry) {
    if (entry.failure) return "not traced";
    if (entry.impressions) return impressionsCaption(entry.impressions);
    const error = entry.unlike == null ? `${entry.max.toFixed(2)} px` : `${entry.unlike.toFixed(1)}% off`;
    const warnings = entry.warnings?.length ? ` · ${plural(entry.warnings.length, "warning")}` : "";
    return `${error} · ${grouped(segmentsOf(entry))} seg.${warnings}`;
  },

  async drawThumbnail(canvas, entry) {
    const picture = await loadPicture(entry.picture ?? entry.ink);
    const dropped = entry.dropped && (await loadDropped(entry.dropped));
    if (!canvas.isConnected) return;
    const [width, height] = [this.width, this.height - CAPTION];
    const scale = Math.min((width - 2 * MARGIN) / entry.width, (height - 2 * MARGIN) / entry.height, height / 10);
    const context = prepare(canvas, width, height);
    context.transform(scale, 0, 0, scale, (width - entry.width * scale) / 2, (height - entry.height * scale) / 2);
    context.globalAlpha = 0.2;
    drawPicture(context, entry, picture, scale);
    if (dropped) drawDropped(context, entry, dropped, scale);
    context.globalAlpha = entry.ink ? 0.85 : 1;
    paintShapes(context, entry.shapes.map(paintable));
  },
};
