/** Turns bitmaps and bitmap fonts into the outlines that a designer would have drawn. */

import { type Bytes, convertFiles, traceFile } from "./calls.js";
import type { FontOptions, TraceOptions } from "./options.js";
import type { Drawing, Font, SvgDrawing } from "./results.js";

export type { Bytes } from "./calls.js";
export { type EngineName, type EngineSource, locateEngines, type Locator } from "./engine.js";
export { type ErrorKind, PunchcutError } from "./host.js";
export type * from "./options.js";
export type * from "./results.js";

/**
 * Traces a PNG, JPEG, TIFF, BMP, GIF, WebP, TGA or PNM file to SVG, or to the `format` asked for.
 * It works on the calling thread, and rejects with a {@link PunchcutError}.
 */
export function trace(bytes: Bytes, options?: TraceOptions & { format?: "svg" }): Promise<SvgDrawing>;
export function trace(bytes: Bytes, options?: TraceOptions): Promise<Drawing>;
export async function trace(bytes: Bytes, options: TraceOptions = {}): Promise<Drawing | SvgDrawing> {
  const drawing = await traceFile(bytes, options, false);
  return drawing.format === "svg" ? { ...drawing, svg: new TextDecoder().decode(drawing.bytes) } : drawing;
}

/**
 * Converts a bitmap font, a sheet of glyphs, printed pages or a filled form to TTF, or to the `format` asked for.
 * Several files are the pages of one font or, with `strikes`, the sizes of one face.
 */
export function convertFont(bytes: Bytes | readonly Bytes[], options: FontOptions = {}): Promise<Font> {
  return convertFiles(Array.isArray(bytes) ? (bytes as readonly Bytes[]) : [bytes as Bytes], options);
}
