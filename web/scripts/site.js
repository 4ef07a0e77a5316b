// The static page. Its viewer is the proof page's, taken from the library's source.

import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";

import { buildSync } from "esbuild";

import { ENGINES } from "./engine.js";

const SITE = "dist/site";

/** @type {(name: string) => string} */
const shared = (name) => readFileSync(`../src/export/proof/${name}`, "utf8");

/** @returns {void} */
export function buildSite() {
  mkdirSync(`${SITE}/samples`, { recursive: true });
  const html = readFileSync("page/index.html", "utf8").replace(/<!-- (\w+\.html) -->/g, (_, name) => shared(name));
  writeFileSync(`${SITE}/index.html`, html);
  writeFileSync(
    `${SITE}/viewer.js`,
    ['"use strict";\n', ...["entry.js", "viewer.js", "specimen.js"].map(shared)].join(""),
  );
  writeFileSync(`${SITE}/viewer.css`, shared("viewer.css"));
  for (const name of ["page.css", "icon.svg", "handwriting-small.jpg"]) cpSync(`page/${name}`, `${SITE}/${name}`);
  for (const name of Object.keys(ENGINES)) cpSync(`src/generated/${name}_bg.wasm`, `${SITE}/${name}.wasm`);
  /** @type {{ file: string, picture?: string }[]} */
  const samples = JSON.parse(readFileSync("page/samples.json", "utf8"));
  const named = samples.flatMap(({ file, picture = "" }) => [`samples/${file}`, picture]);
  for (const path of named.filter((path) => path.startsWith("samples/"))) cpSync(`../${path}`, `${SITE}/${path}`);
  const common = { outdir: SITE, bundle: true, minify: true, target: "es2022" };
  buildSync({ ...common, entryPoints: ["page/main.ts", "page/worker.ts"], format: "esm" });

  const paths = readdirSync(SITE, { recursive: true, encoding: "utf8" }).map((path) => path.replaceAll("\\", "/"));
  const files = paths.filter((path) => statSync(`${SITE}/${path}`).isFile()).sort();
  const hash = files.reduce((hash, path) => hash.update(readFileSync(`${SITE}/${path}`)), createHash("sha256"));
  const define = { FILES: JSON.stringify(["./", ...files]), BUILD: JSON.stringify(hash.digest("hex")) };
  buildSync({ ...common, entryPoints: ["page/offline.ts"], define });
}
