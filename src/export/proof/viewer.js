// One entry at full size: its outline over its bitmap, with zoom, pan and switches.

// Marks are left out while more nodes than this are in view: they would hide the outline.
const MAX_MARKS = 12000;
// The closest view, in screen pixels to an image pixel.
const MAX_SCALE = 400;
// Bitmaps of up to this many pixels are compared at once; larger ones wait for the switch.
const QUICK_PIXELS = 1e6;
// How far a key moves the view, in CSS pixels.
const PAN_STEP = 60;

const viewer = {
  // The entry with its shapes and decoded bitmaps, or null.
  shown: null,
  // An image point p is at p * scale + (x, y) on the canvas.
  view: { scale: 1, x: 0, y: 0 },
  moved: false,
  frame: 0,

  // With `keepsView`, the view stays where the user has put it.
  async open(entry, keepsView = false) {
    // The earlier bitmap shows until this one is decoded.
    const { picture } = (keepsView && this.shown) || {};
    const shown = (this.shown = { entry, shapes: (entry.shapes ?? []).map(measure), picture });
    $("dropped").parentElement.hidden = !entry.dropped;
    if (!keepsView || !this.moved) this.fit();
    this.refresh();
    if (entry.failure) return;
    const own = await loadPicture(entry.picture ?? entry.ink);
    const reference = entry.picture && entry.ink ? await loadPicture(entry.ink) : own;
    const dropped = entry.dropped && (await loadDropped(entry.dropped));
    Object.assign(shown, { picture: own, reference, dropped });
    if (shown === this.shown) this.refresh();
  },

  // Brings the figures and the canvas in line with the switches.
  refresh() {
    const { entry, shapes, reference } = this.shown;
    if (reference && ($("difference").checked || reference.width * reference.height <= QUICK_PIXELS)) {
      this.shown.difference ??= compare(entry, shapes, reference);
    }
    $("legend").hidden = !$("difference").checked || !entry.ink;
    const rows = entry.failure ? [] : this.figures().filter(([, value]) => value);
    $("figures").replaceChildren(...rows.flatMap(([term, value]) => [element("dt", "", term), element("dd", "", value)]));
    this.draw();
  },

  figures() {
    const { entry, difference } = this.shown;
    if (entry.reset) {
      const leftOut = entry.shapes.filter(([, color]) => color !== "#000").length;
      return [["Words", grouped(entry.shapes.length)], ["Left out, in red", grouped(leftOut)]];
    }
    const [contours, lines, curves, corners] = countsOf(entry).map(grouped);
    return [
      ["Bitmap", `${entry.width} × ${entry.height} px`],
      ["Shown at", entry.reduction > 1 && `1/${entry.reduction} size`],
      ["Page", entry.millimetres && `${entry.millimetres.map((side) => side.toFixed(1)).join(" × ")} mm`],
      ["Contours", contours],
      ["Lines", lines],
      ["Curves", curves],
      ["Corners", corners],
      ["Unlike the image", entry.unlike != null && `${entry.unlike.toFixed(1)}%`],
      ["Mean error", `${entry.mean.toFixed(3)} px`],
      ["Largest error", `${entry.max.toFixed(3)} px`],
      ["Pixels that differ", difference && grouped(difference.wrong)],
    ];
  },

  fittingScale() {
    const { width = 1, height = 1 } = this.shown.entry;
    const { clientWidth, clientHeight } = $("canvas");
    return Math.min((0.9 * clientWidth) / width, (0.86 * clientHeight) / height, MAX_SCALE);
  },

  fit() {
    const { width = 1, height = 1 } = this.shown.entry;
    const { clientWidth, clientHeight } = $("canvas");
    const scale = this.fittingScale();
    this.view = { scale, x: (clientWidth - width * scale) / 2, y: (clientHeight - height * scale) / 2 };
    this.moved = false;
    this.drawSoon();
  },

  // Scales the view about a point of the canvas.
  zoom(factor, x = $("canvas").clientWidth / 2, y = $("canvas").clientHeight / 2) {
    const { view } = this;
    factor = Math.min(Math.max(view.scale * factor, this.fittingScale() / 4), MAX_SCALE) / view.scale;
    view.scale *= factor;
    this.pan((x - view.x) * (1 - factor), (y - view.y) * (1 - factor));
  },

  pan(dx, dy) {
    this.view.x += dx;
    this.view.y += dy;
    this.moved = true;
    this.drawSoon();
  },

  drawSoon() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.shown) this.draw();
    });
  },

  draw() {
    const { entry, shapes, picture, dropped, difference } = this.shown;
    const { scale, x, y } = this.view;
    const { clientWidth: width, clientHeight: height } = $("canvas");
    const context = prepare($("canvas"), width, height);
    $("zoom-fit").textContent = `${grouped(Math.round(scale * 100))}%`;
    $("notice").textContent = entry.failure ?? "";
    $("stage").classList.toggle("empty", !!entry.failure);
    if (entry.failure) return;

    const [left, top, right, bottom] = [-x / scale, -y / scale, (width - x) / scale, (height - y) / scale];
    const visible = shapes.filter(({ box }) => box[0] <= right && box[2] >= left && box[1] <= bottom && box[3] >= top);
    const on = (id) => $(id).checked;
    context.save();
    context.transform(scale, 0, 0, scale, x, y);
    context.fillStyle = "#fff";
    context.fillRect(0, 0, entry.width, entry.height);
    if (on("difference") && difference) {
      drawPicture(context, entry, difference.canvas, scale);
    } else if (on("bitmap") && picture) {
      context.globalAlpha = on("outline") || on("fill") ? 0.35 : 1;
      drawPicture(context, entry, picture, scale);
    }
    if (on("dropped") && dropped) drawDropped(context, entry, dropped, scale);
    context.globalAlpha = on("bitmap") || on("difference") ? 0.55 : 1;
    const color = on("difference") ? "#555" : theme("outline");
    // An opaque fill hides the edges that lie under it.
    for (const layer of on("fill") && context.globalAlpha === 1 ? visible.map((shape) => [shape]) : [visible]) {
      if (on("fill")) paintShapes(context, layer);
      context.globalAlpha = 1;
      context.lineJoin = "round";
      context.lineWidth = (scale < 2 || on("difference") ? 0.8 : 1.5) / scale;
      for (const shape of on("outline") ? layer : []) {
        context.strokeStyle = entry.reset && shape.color !== "#000" ? shape.color : color;
        context.stroke(shape.path);
      }
    }
    context.restore();

    const inView = ([x, y]) => x >= left && x <= right && y >= top && y <= bottom;
    if (!entry.reset && (on("nodes") || on("handles") || on("corners"))) this.drawMarks(context, visible, inView);
  },

  drawMarks(context, shapes, inView) {
    const { scale, x, y } = this.view;
    const place = (point) => [point[0] * scale + x, point[1] * scale + y];
    const nodes = shapes.flatMap((shape) => shape.nodes.filter(inView));
    if (nodes.length > MAX_MARKS) {
      $("notice").textContent = `${grouped(nodes.length)} nodes are in view. Zoom in to see them.`;
      return;
    }
    // Marks shrink where there are many, and where most lie close to the next.
    const gaps = nodes.slice(1).map(([x, y], index) => scale * Math.hypot(x - nodes[index][0], y - nodes[index][1]));
    const gap = gaps.sort((a, b) => a - b)[gaps.length >> 1] ?? Infinity;
    const radius = Math.max(Math.min(150 / Math.sqrt(nodes.length), gap / 3, 3.6), 1.4);
    const dots = (points, size) => {
      context.beginPath();
      for (const [x, y] of points.map(place)) {
        context.moveTo(x + size, y);
        context.arc(x, y, size, 0, 2 * Math.PI);
      }
      context.fill();
    };
    if ($("handles").checked) {
      const handles = shapes.flatMap((shape) => shape.handles.filter((ends) => ends.some(inView)));
      context.fillStyle = context.strokeStyle = theme("handle");
      context.beginPath();
      for (const [tip, node] of handles) {
        context.moveTo(...place(node));
        context.lineTo(...place(tip));
      }
      context.stroke();
      dots(handles.map(([tip]) => tip), 0.7 * radius);
    }
    const corners = $("corners").checked ? shapes.flatMap((shape) => shape.corners.filter(inView)) : [];
    if ($("nodes").checked) {
      const marked = new Set(corners);
      context.fillStyle = "#fff";
      context.strokeStyle = theme("outline");
      context.lineWidth = 0.42 * radius;
      dots(nodes.filter((node) => !marked.has(node)), radius);
      context.stroke();
    }
    context.fillStyle = theme("corner");
    for (const [x, y] of corners.map(place)) context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  },

  // Works the switches and the view by a key. Returns whether the key was one of theirs.
  press({ key, shiftKey, ctrlKey, metaKey, altKey }) {
    if (!this.shown || ctrlKey || metaKey || altKey) return false;
    const step = shiftKey && { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[key];
    if (step) this.pan(PAN_STEP * step[0], PAN_STEP * step[1]);
    const button = $({ "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "zoom-fit" }[key]);
    const control = button ?? [...$("switches").querySelectorAll("input")].find((input) => input.dataset.key === key.toLowerCase());
    control?.click();
    return !!(step || control);
  },

  listen() {
    const canvas = $("canvas");
    const pointers = new Map();
    canvas.onpointerdown = (event) => {
      if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
    canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
      const last = pointers.get(pointerId);
      if (!last) return;
      pointers.set(pointerId, [x, y]);
      const [, other] = [...pointers].find(([id]) => id !== pointerId) ?? [];
      if (!other) return this.pan(x - last[0], y - last[1]);
      const spread = ([x, y]) => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
      this.zoom(spread([x, y]) / spread(last), ...other);
    };
    canvas.ondblclick = (event) => this.zoom(2.5, event.offsetX, event.offsetY);
    const onWheel = (event) => {
      event.preventDefault();
      // Wheels count lines or pixels, and a pinch on a touchpad comes as small steps with Ctrl.
      const rate = event.deltaMode ? 0.06 : event.ctrlKey ? 0.01 : 0.002;
      this.zoom(Math.exp(-event.deltaY * rate), event.offsetX, event.offsetY);
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
    $("zoom-in").onclick = () => this.zoom(1.6);
    $("zoom-out").onclick = () => this.zoom(1 / 1.6);
    $("zoom-fit").onclick = () => this.fit();
    $("switches").onchange = () => this.refresh();
    addEventListener("resize", () => this.shown && (this.moved ? this.drawSoon() : this.fit()));
  },
};
