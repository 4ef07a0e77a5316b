// An entry's geometry and bitmaps, worked out when first needed.

const $ = (id) => document.getElementById(id);
const theme = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const grouped = (number) => number.toLocaleString("en");
const plural = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

// A node that turns by more than this many radians (2°) is a corner, and not just rounded digits.
const CORNER_TURN = 0.035;

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function titleOf(entry) {
  if (entry.code == null) return entry.name;
  return `U+${entry.code.toString(16).toUpperCase().padStart(4, "0")} ${entry.name}`;
}

// The contours of path data, each with its segments as lists of [x, y] from start to end.
function parseContours(data) {
  const contours = [];
  let contour, start, current;
  for (const [, command, text] of data.matchAll(/([MLQCZ])([^MLQCZ]*)/g)) {
    const numbers = text ? text.split(" ").map(Number) : [];
    const points = [];
    for (let i = 0; i < numbers.length; i += 2) points.push([numbers[i], numbers[i + 1]]);
    if (command === "M") {
      contours.push((contour = { segments: [], closed: false }));
      start = current = points[0];
    } else if (command === "Z") {
      contour.closed = true;
      if (String(current) !== String(start)) contour.segments.push([current, start]);
    } else {
      contour.segments.push([current, ...points]);
      current = points.at(-1);
    }
  }
  return contours;
}

// The direction in which a segment leaves its first point.
function heading([[x0, y0], ...rest]) {
  const [x, y] = rest.find(([x, y]) => x !== x0 || y !== y0) ?? [x0, y0];
  return Math.atan2(y - y0, x - x0);
}

function isCorner(before, after) {
  return -Math.cos(heading(after) - heading([...before].reverse())) < Math.cos(CORNER_TURN);
}

// As much of a shape as it takes to paint it.
function paintable([data, color = "#000", pen = 0, opacity = 1, gradient = null]) {
  return { path: new Path2D(data), color, pen, opacity, gradient };
}

// A shape with its nodes, corners, handles and bounding box.
function measure(written) {
  const shape = { ...paintable(written), nodes: [], corners: [], handles: [] };
  const [[data], { pen }] = [written, shape];
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  const counts = { contours: 0, lines: 0, curves: 0 };
  for (const { segments, closed } of parseContours(data)) {
    counts.contours++;
    segments.forEach((segment, index) => {
      counts[segment.length === 2 ? "lines" : "curves"]++;
      shape.nodes.push(segment[0]);
      if ((closed || index > 0) && isCorner(segments.at(index - 1), segment)) shape.corners.push(segment[0]);
      if (segment.length > 2) shape.handles.push([segment[1], segment[0]], [segment.at(-2), segment.at(-1)]);
      for (const [x, y] of segment) {
        box[0] = Math.min(box[0], x - pen);
        box[1] = Math.min(box[1], y - pen);
        box[2] = Math.max(box[2], x + pen);
        box[3] = Math.max(box[3], y + pen);
      }
    });
    if (!closed && segments.length) shape.nodes.push(segments.at(-1).at(-1));
  }
  return Object.assign(shape, counts, { box });
}

// Contours, lines, curves and corners. A glyph has one shape, and leaves the counting to us.
function countsOf(entry) {
  if (entry.failure) return [0, 0, 0, 0];
  if (entry.counts) return entry.counts;
  const { contours, lines, curves, corners } = measure(entry.shapes[0]);
  return (entry.counts = [contours, lines, curves, corners.length]);
}

function segmentsOf(entry) {
  const [, lines, curves] = countsOf(entry);
  return lines + curves;
}

function loadPicture(base64) {
  return new Promise((resolve, reject) => {
    const image = new Image();
    image.onload = () => resolve(image);
    image.onerror = () => reject(new Error("A bitmap of the proof page cannot be decoded."));
    image.src = `data:image/png;base64,${base64}`;
  });
}

// A black-on-white picture of the marks that were dropped, in their colour on white.
async function loadDropped(base64) {
  const marks = await loadPicture(base64);
  const { width, height } = marks;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d");
  context.drawImage(marks, 0, 0);
  context.globalCompositeOperation = "screen";
  context.fillStyle = theme("dropped");
  context.fillRect(0, 0, width, height);
  return canvas;
}

// Tints what is already drawn where marks were dropped.
function drawDropped(context, entry, dropped, scale) {
  context.save();
  Object.assign(context, { globalAlpha: 1, globalCompositeOperation: "multiply" });
  drawPicture(context, entry, dropped, scale);
  context.restore();
}

// Sizes a canvas for the screen's density, clears it, and returns a context in CSS pixels.
function prepare(canvas, width, height) {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

// Draws a bitmap in the entry's pixels, as squares once they are large enough to see.
function drawPicture(context, entry, picture, scale) {
  const reduction = entry.reduction ?? 1;
  context.imageSmoothingEnabled = scale * reduction < 2;
  context.imageSmoothingQuality = "medium";
  context.drawImage(picture, 0, 0, picture.width * reduction, picture.height * reduction);
}

// A colour such as #204080 with an opacity from 0 to 1.
function translucent(color, opacity) {
  return opacity === 1 ? color : color + Math.round(255 * opacity).toString(16).padStart(2, "0");
}

// A canvas has no elliptical gradient, so the path is filled in the gradient's unit space.
function fillGradient(context, path, { radial, transform, stops }) {
  const style = radial ? context.createRadialGradient(0, 0, 0, 0, 0, 1) : context.createLinearGradient(0, 0, 1, 0);
  for (const [offset, color, opacity] of stops) style.addColorStop(offset, translucent(color, opacity));
  const inUnits = new Path2D();
  inUnits.addPath(path, new DOMMatrix(transform).inverse());
  context.save();
  context.transform(...transform);
  context.fillStyle = style;
  context.fill(inUnits);
  context.restore();
}

// Paints shapes as the output file does, or all in one colour.
function paintShapes(context, shapes, color) {
  context.lineCap = context.lineJoin = "round";
  for (const shape of shapes) {
    context.fillStyle = context.strokeStyle = color ?? translucent(shape.color, shape.opacity);
    if (shape.pen) {
      context.lineWidth = shape.pen;
      context.stroke(shape.path);
    } else if (shape.gradient && !color) {
      fillGradient(context, shape.path, shape.gradient);
    } else {
      context.fill(shape.path);
    }
  }
}

// Draws the shapes again at the bitmap's size and compares the two, pixel by pixel.
// Returns a picture of the differences, and the number of pixels that are more than half wrong.
function compare(entry, shapes, reference) {
  const { width, height } = reference;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  const onWhite = (draw) => {
    context.save();
    context.fillStyle = "#fff";
    context.fillRect(0, 0, width, height);
    draw();
    context.restore();
    return context.getImageData(0, 0, width, height);
  };
  const bitmap = onWhite(() => context.drawImage(reference, 0, 0)).data;
  const result = onWhite(() => {
    context.scale(1 / (entry.reduction ?? 1), 1 / (entry.reduction ?? 1));
    paintShapes(context, shapes, entry.ink ? "#000" : null);
  });
  const channels = (name) => theme(name).match(/\w\w/g).map((pair) => parseInt(pair, 16));
  const [missing, extra, drawn] = [channels("missing"), channels("extra"), result.data];
  let wrong = 0;
  for (let i = 0; i < drawn.length; i += 4) {
    let gap = 0;
    for (let c = i; c < i + 3; c++) {
      if (Math.abs(drawn[c] - bitmap[c]) > Math.abs(gap)) gap = drawn[c] - bitmap[c];
    }
    const share = Math.abs(gap) / 255;
    const tint = gap > 0 ? missing : extra;
    if (share > 0.5) wrong++;
    for (let c = 0; c < 3; c++) {
      // Where the two agree, a ghost of the bitmap remains.
      drawn[i + c] = (230 + bitmap[i + c] / 10.2) * (1 - share) + tint[c] * share;
    }
  }
  context.putImageData(result, 0, 0);
  return { canvas, wrong };
}
