// The impressions of a glyph from a printed page, each under the glyph's outline.

// The side of an impression's picture, in CSS pixels.
const IMPRESSION = 54;

function impressionsCaption({ kept, damaged }) {
  return `${grouped(kept)} impr.${damaged ? ` · ${grouped(damaged)} dropped` : ""}`;
}

// Those with the fewest impressions first, and of those the one whose worst fits least.
function byImpressions(a, b) {
  const [own, other] = [a, b].map((entry) => entry.impressions ?? { kept: Infinity, shown: [[]] });
  return own.kept - other.kept || other.shown[0][1] - own.shown[0][1];
}

function showImpressions(entry) {
  const { kept = 0, damaged = 0, shown = [] } = entry.impressions ?? {};
  $("printed").hidden = !shown.length;
  $("printed-count").textContent = kept + damaged > shown.length ? `The worst ${shown.length} of ${grouped(kept + damaged)}` : "The worst first";
  const canvases = shown.map(([png, excess, isKept]) => {
    const canvas = element("canvas", isKept ? "" : "damaged");
    canvas.title = `${isKept ? "Kept" : "Dropped"}: ${excess.toFixed(1)} times the usual misfit`;
    loadPicture(png).then((picture) => {
      const scale = IMPRESSION / Math.max(entry.width, entry.height);
      const context = prepare(canvas, IMPRESSION, IMPRESSION);
      context.transform(scale, 0, 0, scale, (IMPRESSION - entry.width * scale) / 2, (IMPRESSION - entry.height * scale) / 2);
      context.globalAlpha = 0.55;
      drawPicture(context, entry, picture, scale);
      Object.assign(context, { globalAlpha: 1, strokeStyle: theme("outline"), lineWidth: 0.6 / scale });
      context.stroke(new Path2D(entry.shapes[0][0]));
    });
    return canvas;
  });
  $("impressions").replaceChildren(...canvases);
}
