// The controls. They show a set of flags, and any flag that none of them can show becomes a chip.

import { button, byId, refill } from "./dom.js";
import { type Change, type Flags, modeOf, parsed, spelt } from "./flags.js";
import type { Purpose } from "./worker.js";

/** The tolerance at each stop of the slider, in pixels. The default comes from the image's noise. */
const DETAILS = ["3", "1.5", "0.75", undefined, "0.05"];
const COLORS = ["auto", "2", "3", "4", "6", "8", "12", "16"];
const WIDTH = /^([\d.]+)(mm|cm|in|px)$/;

const form = byId("controls", HTMLFormElement);
const input = (id: string): HTMLInputElement => byId(id, HTMLInputElement);
const select = (id: string): HTMLSelectElement => byId(id, HTMLSelectElement);
const radios = (name: string): RadioNodeList => form.elements.namedItem(name) as RadioNodeList;

export class Controls {
  constructor(
    private readonly apply: (change: Change) => void,
    turnTo: (page: number) => void,
  ) {
    select("colors").append(
      ...COLORS.map((value) => new Option(value === "auto" ? "As many as it has" : value, value)),
    );
    input("detail").max = String(DETAILS.length - 1);
    const width = (): Change => {
      const amount = input("width").valueAsNumber;
      return { width: amount > 0 ? `${amount}${select("unit").value}` : undefined };
    };
    const changes: Record<string, (value: string) => Change> = {
      mode: (mode) => ({
        centerline: mode === "centerline" || undefined,
        colors: mode === "color" ? "auto" : undefined,
        palette: undefined,
      }),
      colors: (colors) => ({ colors }),
      detail: (stop) => ({ tolerance: DETAILS[Number(stop)] }),
      faint: (faint) => ({ faint: faint || undefined }),
      width,
      unit: width,
      crop: () => ({ crop: input("crop").checked || undefined }),
      style: (style) => ({ style: style === "smooth" ? undefined : style }),
      family: (family) => ({ family: family.trim() || undefined }),
    };
    form.oninput = ({ target }) => {
      const { id, name, value } = target as HTMLInputElement;
      if (id === "page") turnTo(Number(value));
      const change = changes[name || id]?.(value);
      if (change) apply(change);
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      const typed = parsed(input("more").value);
      input("more").value = "";
      if (Object.keys(typed).length) apply(typed);
    };
  }

  show(purpose: Purpose, flags: Flags): void {
    byId("image-controls").hidden = purpose !== "image";
    byId("font-controls").hidden = purpose === "image";
    input("more").placeholder = purpose === "image" ? "--offset 2mm" : "--weight bold";
    const shown = purpose === "image" ? showImage(flags) : showFont(flags, purpose);
    const chip = ([name, value]: [string, string | true]): HTMLElement => {
      const text = spelt(name, value);
      return Object.assign(
        button(`${text} ×`, () => this.apply({ [name]: undefined })),
        { ariaLabel: `Remove ${text}` },
      );
    };
    refill(
      byId("chips"),
      Object.entries(flags)
        .filter(([name]) => !shown[name])
        .map(chip),
      input("more"),
    );
  }

  showPages(page: number, pages: number): void {
    byId("page-row").hidden = pages < 2;
    const options = Array.from(
      { length: pages },
      (_, index) => new Option(`${index + 1} of ${pages}`, String(index + 1)),
    );
    if (select("page").length !== pages) select("page").replaceChildren(...options);
    select("page").value = String(page);
  }
}

/** Sets a field, unless someone is typing in it. */
function fill(field: HTMLInputElement, value: string): void {
  if (field !== document.activeElement) field.value = value;
}

/** Sets the controls of an image, and tells which flags they show. */
function showImage(flags: Flags): Record<string, boolean> {
  const mode = (radios("mode").value = modeOf(flags));
  byId("colors-row").hidden = mode !== "color";
  byId("faint-row").hidden = mode === "color";
  select("colors").value = String(flags.colors);
  select("faint").value = String(flags.faint ?? "");
  const stop = DETAILS.findIndex((tolerance) => tolerance === flags.tolerance);
  input("detail").value = String(stop < 0 ? DETAILS.indexOf(undefined) : stop);
  byId("detail-text").textContent = input("detail").ariaValueText = flags.tolerance
    ? `± ${flags.tolerance} px`
    : "Automatic";
  const [, amount, unit] = WIDTH.exec(String(flags.width)) ?? [];
  fill(input("width"), amount ?? "");
  if (unit) select("unit").value = unit;
  input("crop").checked = flags.crop === true;
  return {
    centerline: flags.centerline === true,
    colors: mode === "color" && select("colors").selectedIndex >= 0,
    faint: mode !== "color" && select("faint").selectedIndex >= 0,
    tolerance: stop >= 0,
    width: !!unit,
    crop: flags.crop === true,
  };
}

/** Sets the controls of a font, and tells which flags they show. */
function showFont(flags: Flags, purpose: Purpose): Record<string, boolean> {
  // Handwriting has no pixels to keep.
  byId("styles").hidden = purpose === "form";
  radios("style").value = flags.style === "pixel" ? "pixel" : "smooth";
  fill(input("family"), typeof flags.family === "string" ? flags.family : "");
  return {
    boxes: purpose === "form",
    style: purpose !== "form" && flags.style === "pixel",
    family: flags.family !== true,
  };
}
