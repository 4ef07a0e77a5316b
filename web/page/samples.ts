// The samples to try. The build copies the files that this names.

import { button, byId } from "./dom.js";
import type { Flags } from "./flags.js";
import SAMPLES from "./samples.json" with { type: "json" };

export function showSamples(open: (file: Promise<File>, flags: Flags) => void): void {
  const load = async (name: string): Promise<File> => {
    const response = await fetch(`samples/${name}`);
    if (!response.ok) throw new Error(`${name}: the sample cannot be loaded`);
    return new File([await response.blob()], name);
  };
  for (const { title, file, picture = `samples/${file}`, look, flags } of SAMPLES) {
    const tile = button(title, () => open(load(file), (flags ?? {}) as Flags));
    tile.prepend(Object.assign(element("img", look ?? ""), { src: picture, alt: "" }));
    byId("samples").append(tile);
  }
}
