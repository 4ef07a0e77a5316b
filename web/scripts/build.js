// Builds the npm package into dist/lib and the page into dist/site. It needs Rust and Node 20.

import { existsSync, rmSync } from "node:fs";

import { WEB, run } from "./shell.js";

process.chdir(WEB);
if (!existsSync("node_modules")) run("npm", ["ci"]);
// These import what npm has only now installed.
const { buildEngine } = await import("./engine.js");
const { buildLibrary } = await import("./library.js");
const { buildSite } = await import("./site.js");

buildEngine();
rmSync("dist", { recursive: true, force: true });
buildLibrary();
buildSite();
