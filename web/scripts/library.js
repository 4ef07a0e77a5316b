// The npm package: the compiled TypeScript, the engines, the licences and the manual.

import { cpSync } from "node:fs";

import { run } from "./shell.js";

/** @returns {void} */
export function buildLibrary() {
  run(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.lib.json"]);
  cpSync("src/generated", "dist/lib/generated", { recursive: true });
  for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) cpSync(`../${name}`, `dist/lib/${name}`);
  cpSync("../docs/javascript.md", "README.md");
}
