// Runs other programs.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The folder `web`. */
export const WEB = fileURLToPath(new URL("..", import.meta.url));

/**
 * Runs a program, and ends this one if it fails. What it prints goes to standard error, since `npm pack` prints
 * its result to standard output.
 * @param {string} program
 * @param {string[]} words
 * @param {{ keepsOutput?: boolean, advice?: string }} [options]
 * @returns {string} Its output, if that is kept.
 */
export function run(program, words, { keepsOutput = false, advice = "" } = {}) {
  // On Windows, npm is a batch file.
  const shell = program === "npm" && process.platform === "win32";
  const { status, error, stdout } = spawnSync(program, words, {
    stdio: [0, keepsOutput ? "pipe" : 2, 2],
    shell,
    encoding: "utf8",
  });
  if (status === 0) return stdout?.trim() ?? "";
  console.error(`error: ${[program, ...words].join(" ")}: ${error?.message ?? "it failed"}${advice && `; ${advice}`}`);
  process.exit(1);
}
