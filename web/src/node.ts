// The package in Node, whose fetch does not read files.

import { readFile } from "node:fs/promises";

import { locateEngines } from "./engine.js";

locateEngines((_, url) => readFile(url));

export * from "./index.js";
