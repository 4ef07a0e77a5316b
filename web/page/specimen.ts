// Text set in the converted font.

import type { Font } from "../src/results.js";
import { byId } from "./dom.js";

/** Characters that are listed. A font of ideographs has tens of thousands. */
const LISTED = 600;

/** The sizes beside the font's own, in CSS pixels. */
const SIZES = [16, 24, 36];

const sample = byId("sample", HTMLTextAreaElement);
let face: FontFace | undefined;
/** The text that was put there for the last font. Any other is the user's, and stays. */
let suggested = "";

export function hideFont(): void {
  byId("specimen").style.visibility = "hidden";
}

export function showFont(font: Font): void {
  if (face) document.fonts.delete(face);
  face = new FontFace("Converted", font.bytes);
  document.fonts.add(face);
  face.loaded.catch(() => byId("face").append(element("span", "", "This browser refused the font.")));

  const about = `${plural(font.glyphs, "glyph")} · ${plural(font.lines + font.curves, "segment")}`;
  byId("face").replaceChildren(`${font.family} ${font.subfamily}`, element("span", "quiet", about));
  byId("family", HTMLInputElement).placeholder = font.family;
  const drawn = [...font.chars].filter((character) => /[\p{L}\p{N}\p{P}\p{S}\p{Co}]/u.test(character));
  byId("characters").textContent = drawn.slice(0, LISTED).join(" ") + (drawn.length > LISTED ? " …" : "");
  if (sample.value === suggested) sample.value = suggested = sampleText(new Set(drawn));
  const lines = sizeLines(byId("sizes"), font.pixelSize, SIZES);
  const repeat = (): void => lines.forEach((line) => (line.textContent = sample.value.replaceAll("\n", " ")));
  sample.oninput = repeat;
  repeat();
  byId("specimen").style.visibility = "";
}
