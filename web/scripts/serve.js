// Serves the built page to this machine alone: `node scripts/serve.js [PORT]`. Port 0 takes any that is free.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

import { WEB } from "./shell.js";

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".jpg": "image/jpeg",
  ".js": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

// The offline copy stays with its port, so this is none that other projects use.
const port = process.argv[2] ?? "8417";

const server = createServer(async (request, response) => {
  try {
    // Parsing takes out any dots that lead upwards, and nothing is decoded after it.
    const path = new URL(request.url ?? "/", "http://localhost").pathname.replace(/\/$/, "/index.html");
    const content = await readFile(join(WEB, "dist/site", path));
    response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(content);
  } catch {
    response.writeHead(404).end("not found\n");
  }
});
server.on("error", (error) => {
  console.error(`error: port ${port}: ${error.message}; name another, as in \`npm --prefix web start 8418\``);
  process.exit(1);
});
server.listen(Number(port), "127.0.0.1", () => {
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`punchcut is at http://127.0.0.1:${address.port}/`);
});
