// The WebAssembly modules and their glue, in src/generated.

import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

import binaryen from "binaryen";

import { run } from "./shell.js";

const TARGET = "wasm32-unknown-unknown";

/** How the library is optimised in each module. At "s" tracing takes four times as long, and fonts under twice. */
export const ENGINES = { trace: "3", font: '"s"', extra: '"s"' };

const RUSTFLAGS = [
  // Vector instructions, which Node 20 and every browser since 2023 have.
  "-Ctarget-feature=+simd128",
  // Twice the stack of a native thread.
  "-Clink-arg=-zstack-size=4194304",
  // The messages of panics name source files.
  `--remap-path-prefix=${homedir()}=~`,
];

/** Linking vectorises as it does for speed, but leaves out the unrolling and inlining that only add to the size. */
const LINKING = ["-unroll-runtime=false", "-unroll-allow-partial=false", "-inline-threshold=25"];

/** @returns {void} */
export function buildEngine() {
  if (!existsSync(run("rustc", ["--print", "target-libdir", "--target", TARGET], { keepsOutput: true }))) {
    run("rustup", ["target", "add", TARGET], { advice: "docs/web.md tells of another way to get it" });
  }
  const metadata = run("cargo", ["metadata", "--no-deps", "--format-version=1"], { keepsOutput: true });
  const built = join(JSON.parse(metadata).target_directory, TARGET, "web", "examples");
  rmSync("src/generated", { recursive: true, force: true });
  for (const [name, level] of Object.entries(ENGINES)) {
    run("cargo", [
      ...["rustc", "--locked", "--profile=web", `--target=${TARGET}`, `--example=${name}`],
      `--config=profile.web.package.punchcut.opt-level=${level}`,
      "--config=profile.web.package.punchcut-web.opt-level=3",
      `--config=target.${TARGET}.rustflags=${JSON.stringify(RUSTFLAGS)}`,
      ...["--", ...LINKING.map((flag) => `-Cllvm-args=${flag}`)],
    ]);
    const bindgen = ["run", "--quiet", "--locked", "--package=punchcut-bindgen"];
    run("cargo", [...bindgen, "--", join(built, `${name}.wasm`), "src/generated"]);
    sortFunctions(`src/generated/${name}_bg.wasm`);
  }
}

/**
 * Puts functions of like names side by side, where gzip finds what they share, and then drops the names.
 * @param {string} path
 * @returns {void}
 */
function sortFunctions(path) {
  const module = binaryen.readBinary(readFileSync(path));
  module.runPasses(["reorder-functions-by-name", "strip-debug", "strip-producers"]);
  writeFileSync(path, module.emitBinary());
  module.dispose();
}
