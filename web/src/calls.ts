// Hands files and options to the engine.

import { type NamedBytes, run } from "./engine.js";
import { type Output, PunchcutError } from "./host.js";
import type { FontOptions, TraceOptions } from "./options.js";
import type { Drawing, Font } from "./results.js";

/** A file's content. Node's `Buffer` is a `Uint8Array`, and a `File` is a `Blob`. */
export type Bytes = Uint8Array | ArrayBuffer | Blob;

/** A drawing that may have its entry for the proof page's viewer, as JSON. */
export interface ProofedDrawing extends Drawing {
  proof?: string;
}

export async function named(content: Bytes, name?: string): Promise<NamedBytes> {
  if (ArrayBuffer.isView(content)) {
    return { name: name ?? "", bytes: new Uint8Array(content.buffer, content.byteOffset, content.byteLength) };
  } else if (content instanceof Blob) {
    const own = name ?? (content as Partial<File>).name ?? "";
    const buffer = await content.arrayBuffer().catch((error: Error) => {
      throw new PunchcutError("Io", `${own}: it is a folder, or cannot be read: ${error.message}`);
    });
    return { name: own, bytes: new Uint8Array(buffer) };
  } else if (Object.prototype.toString.call(content) === "[object ArrayBuffer]") {
    return { name: name ?? "", bytes: new Uint8Array(content) };
  }
  throw new TypeError("expected a file's content, as a Uint8Array, an ArrayBuffer or a Blob");
}

/** JSON would turn a number that is not finite into null, which means the default. */
function json(flags: object): string {
  return JSON.stringify(flags, (_, value: unknown) =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
  );
}

export async function traceFile(content: Bytes, options: TraceOptions, proof: boolean): Promise<ProofedDrawing> {
  const { name, onProgress, page, ...flags } = options;
  if (page != null && !(Number.isInteger(page) && page >= 1 && page < 2 ** 31)) {
    throw new PunchcutError("InvalidOption", `page must be a whole number from 1, not ${String(page)}`);
  }
  const file = await named(content, name);
  return run(
    "trace",
    file.name,
    (engine) => engine.trace(file, json(flags), page, proof) as ProofedDrawing,
    onProgress,
  );
}

export async function convertFiles(contents: readonly Bytes[], options: FontOptions): Promise<Font> {
  const { name, onProgress, text, ...flags } = options;
  const files = await Promise.all(contents.map((content, index) => named(content, index === 0 ? name : undefined)));
  const said = text == null ? undefined : await named(typeof text === "string" ? new TextEncoder().encode(text) : text);
  const blamed = files[0]?.name ?? "";
  const font = await run("font", blamed, (engine) => engine.convert_font(files, said, json(flags)) as Font, onProgress);
  if (font.format !== "woff2") return font;
  const { bytes } = await run("extra", blamed, (engine) => engine.compress(font) as Output);
  return { ...font, bytes };
}
