// The options, which are the command's flags in camel case. `punchcut trace --help` explains each.

/** Such as "0.1in". A number is in millimetres. */
export type Length = string | number;

/** Such as "16x6" or [16, 6]. */
export type Pair = string | readonly [number, number];

export interface CommonOptions {
  /** The file's name, for messages and for a font that has none of its own. A `File` brings its name. */
  name?: string;
  /** Called with the share of the work that is done, from 0 to 1. Throwing from it stops the work. */
  onProgress?: (share: number) => void;
}

export type Format = "svg" | "pdf" | "eps" | "dxf";

/** The flags of `punchcut trace`. */
export interface TraceOptions extends CommonOptions {
  /** The page of a TIFF file, from 1. By default PDF gets all pages, and any other format the first. */
  page?: number;
  format?: Format;
  threshold?: number | string;
  invert?: boolean;
  range?: string | readonly [number, number];
  faint?: "keep" | "drop";
  region?: string | readonly [x: number, y: number, width: number, height: number];
  paper?: string;
  fullSize?: boolean;
  despeckle?: number;
  tolerance?: number;
  cornerAngle?: number;
  ends?: "round" | "sharp";
  fit?: "g1" | "spiral" | "aspline" | "polygon" | "pixel";
  centerline?: boolean;
  colors?: number | "auto";
  palette?: string | readonly string[];
  layers?: "stacked" | "cutout";
  gradients?: boolean;
  dropBackground?: boolean;
  dpi?: number;
  /** With its unit, such as "80mm". */
  width?: string;
  crop?: boolean;
  fill?: string;
  background?: string;
  flatten?: Length;
  compact?: boolean;
  precision?: number;
  arcs?: boolean;
  arcTolerance?: Length;
  silhouette?: boolean;
  offset?: Length;
  stroke?: string;
  maxPixels?: number | string;
}

export type FontFormat = "ttf" | "otf" | "woff2" | "otb";

/** The flags of `punchcut font`. */
export interface FontOptions extends CommonOptions {
  format?: FontFormat;
  style?: "smooth" | "pixel";
  strikes?: boolean;
  size?: number;
  encoding?: string;
  chars?: string;
  /** Such as "20-7E,U+20AC", or code points. */
  unicodes?: string | readonly number[];
  /** What the printed pages say, line by line. */
  text?: string | Uint8Array;
  boxes?: boolean;
  upright?: boolean;
  keepSizes?: boolean;
  grid?: Pair;
  gutter?: number | Pair;
  margin?: number | Pair;
  cell?: Pair;
  baseline?: number;
  bearing?: number;
  leftBearing?: number;
  rightBearing?: number;
  keepOutline?: boolean;
  threshold?: number | string;
  invert?: boolean;
  family?: string;
  sizeInName?: boolean;
  weight?: number | string;
  slant?: "upright" | "italic" | "oblique";
  monospace?: boolean;
  copyright?: string;
  fontVersion?: string;
  pixelSize?: number;
  ascent?: number;
  descent?: number;
  lineGap?: number;
  xHeight?: number;
}
