// What comes back: a file's content with the fields of the command's `--json`. It is plain data, which a worker can post.

import type { FontFormat, Format } from "./options.js";

export interface Figures {
  /** Outlines, holes and strokes. */
  contours: number;
  lines: number;
  curves: number;
  /** Nodes where the direction jumps. */
  corners: number;
  /** From the measured edge to the outline, in pixels. */
  meanError: number;
  maxError: number;
}

export interface Written extends Figures {
  /** The content of the file. */
  bytes: Uint8Array<ArrayBuffer>;
  /** What was guessed or left out. Each names the flag that changes it. */
  warnings: string[];
  /** The command's words for the options. */
  flags: string[];
}

export interface Drawing extends Written {
  format: Format;
  /** The image's size in pixels; with `paper`, the sheet's. */
  width: number;
  height: number;
  /** How the pixels were read. */
  kind: "bilevel" | "render" | "scan";
  /** Whether the light parts were taken as the ink. */
  inverted: boolean;
  /** What the command notes beside its warnings: that it took them so unasked. */
  notes: string[];
  /** The page that the figures are of, from 1, and how many the image has. */
  page: number;
  pages: number;
}

export interface SvgDrawing extends Drawing {
  /** The text of the file. */
  svg: string;
}

export interface Font extends Written {
  format: FontFormat;
  style: "smooth" | "pixel";
  family: string;
  /** Such as "Bold Italic". */
  subfamily: string;
  weight: number;
  slant: "upright" | "italic" | "oblique";
  monospaced: boolean;
  /** The pixel sizes of the embedded bitmaps. */
  strikes: number[];
  /** Pixels to the em: the size at which it draws the original bitmaps. */
  pixelSize: number;
  ascent: number;
  descent: number;
  unitsPerEm: number;
  unitsPerPixel: number;
  glyphs: number;
  characters: number;
  /** Those characters. */
  chars: string;
  kerningPairs: number;
  ligatures: number;
  variants: number;
}
