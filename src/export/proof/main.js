// Reads the page's data, sets the font's specimen, and shows what the address names.

const about = JSON.parse($("about").textContent);
const entries = [...document.querySelectorAll("script.entries")].flatMap((block) => JSON.parse(block.textContent));
entries.forEach((entry, index) => (entry.number = index + 1));
// The printed pages that a font was made from stand apart from its glyphs.
const pages = entries.filter((entry) => entry.reset);
const tiled = entries.filter((entry) => !entry.reset);
const single = !about.font && entries.length === 1;

function totals() {
  const traced = tiled.filter((entry) => !entry.failure);
  const parts = [plural(traced.length, about.font ? "glyph" : "image")];
  if (traced.length < tiled.length) parts.push(`${grouped(tiled.length - traced.length)} failed`);
  if (traced.length) {
    const mean = traced.reduce((sum, entry) => sum + entry.mean, 0) / traced.length;
    const max = traced.reduce((max, entry) => Math.max(max, entry.max), 0);
    parts.push(`mean error ${mean.toFixed(3)} px`, `largest ${max.toFixed(3)} px`);
  }
  return parts.join(" · ");
}

function showSpecimen({ bytes, size: native }) {
  const text = atob(bytes);
  const font = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const face = new FontFace("Converted", font);
  document.fonts.add(face);
  face.loaded.catch(() => $("sizes").replaceChildren(element("p", "", "This browser refused the font.")));

  const lines = sizeLines($("sizes"), native, [16, 24, 48, 96]);
  const drawn = entries.filter((entry) => entry.code > 32 && entry.shapes[0][0]);
  $("sample").value = sampleText(new Set(drawn.map((entry) => String.fromCodePoint(entry.code))));
  $("sample").oninput = () => {
    for (const line of lines) line.textContent = $("sample").value;
    sheet.fill();
  };
  $("sample").oninput();
  $("specimen").hidden = false;
}

let sheetScroll = 0;

function route() {
  const entry = single ? entries[0] : entries[Number(location.hash.slice(1)) - 1];
  if (!$("sheet").hidden) sheetScroll = scrollY;
  $("sheet").hidden = !!entry;
  $("viewer").hidden = !entry;
  if (!entry) {
    viewer.shown = null;
    sheet.layOut();
    scrollTo(0, sheetScroll);
    return;
  }
  const listed = entry.reset ? pages : sheet.listed;
  const place = listed.indexOf(entry);
  $("place").textContent = place < 0 ? "" : `${grouped(place + 1)} of ${grouped(listed.length)}`;
  for (const [id, neighbour] of [["previous", listed[place - 1]], ["next", listed[place + 1]]]) {
    $(id).disabled = !neighbour;
    $(id).onclick = () => location.replace(`#${neighbour.number}`);
  }
  $("name").textContent = titleOf(entry);
  $("warnings").replaceChildren(...(entry.warnings ?? []).map((warning) => element("p", "", warning)));
  $("warned").hidden = !entry.warnings?.length;
  showImpressions(entry);
  viewer.open(entry);
}

addEventListener("keydown", (event) => {
  if (!viewer.shown || viewer.press(event) || event.ctrlKey || event.metaKey || event.altKey) return;
  $({ Escape: "back", ArrowLeft: "previous", ArrowRight: "next" }[event.key])?.click();
});
addEventListener("hashchange", route);
history.scrollRestoration = "manual";

$("title").textContent = about.title;
$("totals").textContent = totals();
$("back").hidden = $("steps").hidden = single;
if (about.font) showSpecimen(about.font);
viewer.listen();
$("pages").hidden = !pages.length;
for (const { name, number } of pages) {
  $("pages").append(Object.assign(element("a", "button", `${name}, reset in the font ›`), { href: `#${number}` }));
}
if (pages.length) $("order").options[0].text = "Fewest and worst first";
sheet.start(tiled, about.font ? 124 : 190);
route();
