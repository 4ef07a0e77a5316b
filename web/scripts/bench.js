// Times the package against one thread of the release build: `node web/scripts/bench.js FILE ['{"option": 1}']`.
// A file that is a font, or has the option `boxes`, is converted. The first call includes loading and compiling.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { WEB } from "./shell.js";

/** Runs of each, of which the fastest counts. */
const RUNS = 5;

const [file = "", json = "{}"] = process.argv.slice(2);
const [bytes, options] = [readFileSync(file), JSON.parse(json)];
const isFont = options.boxes || /\.(bdf|pcf|hex|psf)(\.gz)?$/.test(file);
/** @type {typeof import("../src/index.js")} */
const { convertFont, trace } = await import(pathToFileURL(join(WEB, "dist/lib/node.js")).href);

/** @type {(work: () => unknown) => Promise<number[]>} */
const timed = async (work) => {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return times;
};

/** @type {string[]} */
let flags = [];
const ours = await timed(
  async () => ({ flags } = await (isFont ? convertFont(bytes, options) : trace(bytes, options))),
);
const program = process.env.PUNCHCUT ?? join(WEB, "../target/release/punchcut");
const words = [isFont ? "font" : "trace", file, ...flags, "--quiet", "--output=-"];
const env = { ...process.env, RAYON_NUM_THREADS: "1" };
const native = Math.min(...(await timed(() => execFileSync(program, words, { env, stdio: "ignore" }))));

/** @type {(time: number) => string} */
const told = (time) => `${time.toFixed(0)} ms (${(time / native).toFixed(1)}×)`;
console.log(
  `${file}: native ${native.toFixed(0)} ms, first call ${told(ours[0] ?? 0)}, later ${told(Math.min(...ours))}`,
);
