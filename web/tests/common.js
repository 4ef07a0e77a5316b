// The tests compare the built package and page with the command that `PUNCHCUT` names, which cargo has built.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

export const WEB = fileURLToPath(new URL("..", import.meta.url));
export const PROGRAM = process.env.PUNCHCUT ?? join(WEB, "../target/debug/punchcut");

/** Works in a new folder outside the checkout, which holds the samples. */
export function enterScratch() {
  const folder = mkdtempSync(join(tmpdir(), "punchcut-"));
  cpSync(join(WEB, "../samples"), folder, { recursive: true });
  process.chdir(folder);
  after(() => rmSync(folder, { recursive: true }));
}

/** What a program prints, if it succeeds. */
export function output(program, words, options) {
  const done = spawnSync(program, words, { maxBuffer: 1 << 28, ...options });
  assert.equal(done.status, 0, `${program}: ${done.error ?? done.stdout + done.stderr}`);
  return done.stdout;
}

export const command = (...words) => output(PROGRAM, words);

/** The message with which the command fails. */
export function refusal(...words) {
  const { status, stderr } = spawnSync(PROGRAM, words, { encoding: "utf8" });
  assert.notEqual(status, 0);
  return stderr
    .replace(/^error: /, "")
    .split(/\n\n(?:Usage|For more| {2}tip: to pass)/)[0]
    .trim();
}

const NUMBER = /-?\d*\.?\d+/g;

/**
 * Asserts that two drawings in text have the same commands, and numbers that differ by a rounded digit at the most.
 * WebAssembly's sines and logarithms differ from the system's in their last bits.
 */
export function assertSameDrawing(ours, own) {
  const [a, b] = [ours, own].map((file) => Buffer.from(file).toString());
  assert.equal(a.replace(NUMBER, "0"), b.replace(NUMBER, "0"));
  const expected = b.match(NUMBER);
  a.match(NUMBER).forEach((number, index) =>
    assert.ok(Math.abs(number - expected[index]) < 0.021, `${number} is not ${expected[index]}`),
  );
}

/** A TIFF file with a page of grey pixels for each size, in which a square is black. */
export function tiff(...sides) {
  const parts = [Buffer.from([0x49, 0x49, 42, 0, 8, 0, 0, 0])];
  let offset = 8;
  for (const [index, side] of sides.entries()) {
    const head = Buffer.alloc(2 + 12 * 8 + 4);
    const tags = {
      256: side,
      257: side,
      258: 8,
      259: 1,
      262: 1,
      273: offset + head.length,
      278: side,
      279: side * side,
    };
    head.writeUInt16LE(8);
    Object.entries(tags).forEach(([tag, value], place) => {
      [Number(tag) | (4 << 16), 1, value].forEach((word, k) => head.writeUInt32LE(word, 2 + 12 * place + 4 * k));
    });
    offset += head.length + side * side;
    head.writeUInt32LE(index + 1 < sides.length ? offset : 0, head.length - 4);
    const isInk = (at) => at >= side / 4 && at < side / 2;
    parts.push(
      head,
      Buffer.alloc(side * side).map((_, i) => (isInk(i % side) && isInk(Math.floor(i / side)) ? 0 : 255)),
    );
  }
  return Buffer.concat(parts);
}
