// The npm package, installed from its packed file in an empty folder.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

import { assertSameDrawing, command, enterScratch, output, refusal, tiff, WEB } from "./common.js";

enterScratch();
const packed = output("npm", ["pack", WEB, "--ignore-scripts", "--silent"]).toString().trim();
writeFileSync("package.json", '{ "type": "module" }');
output("npm", ["install", "--offline", "--no-audit", `./${packed}`]);
writeFileSync("user.js", 'export * from "punchcut";');
const { convertFont, PunchcutError, trace } = await import(pathToFileURL(resolve("user.js")));

const words = (flags) => flags.split(" ").filter(Boolean);

for (const [name, options, flags] of [
  ["glyph.png", {}, ""],
  ["scan.jpg", { tolerance: 0.8, cornerAngle: 120, faint: "keep" }, "-t 0.8 --corner-angle 120 --faint keep"],
  ["worn.jpg", { fullSize: true, invert: false, crop: undefined }, "--full-size --no-invert"],
  [
    "glyph.png",
    { range: [0, 99], region: [0, 0, 40, 40], width: "8cm" },
    "--range 0:99 --region 0,0,40,40 --width 8cm",
  ],
  ["bicycle.png", { centerline: true, format: "eps" }, "--centerline -f eps"],
  ["badge.png", { colors: "auto" }, "--colors auto"],
  ["badge.png", { colors: "auto", format: "dxf" }, "--colors auto -f dxf"],
  ["logo.png", { silhouette: true, offset: 3, arcs: true }, "--silhouette --offset 3 --arcs"],
]) {
  test(`trace ${name} ${flags} is the command's`, async () => {
    const drawing = await trace(readFileSync(name), options);
    const report = JSON.parse(command("trace", name, ...words(flags), "-o", "own", "--json"));
    assertSameDrawing(drawing.bytes, readFileSync("own"));
    assert.equal(drawing.svg, options.format ? undefined : Buffer.from(drawing.bytes).toString());
    for (const field of ["width", "height", "kind", "lines", "curves", "corners", "warnings"])
      assert.deepEqual(drawing[field], report[field]);
    assert.ok(Math.abs(drawing.meanError - report.mean_error) < 1e-3);
  });
}

for (const [name, options, flags] of [
  ["punch-14.bdf", {}, ""],
  ["punch-14.bdf", { format: "otf", style: "pixel", family: "Dots" }, "-f otf -s pixel --family Dots"],
  ["punch-14.bdf", { format: "woff2", unicodes: [65, 66, 122] }, "-f woff2 --unicodes 41,42,7A"],
  ["punch-digits.png", { grid: [5, 2], chars: "0123456789" }, "--grid 5x2 --chars 0123456789"],
]) {
  test(`font ${name} ${flags} is the command's`, async () => {
    const font = await convertFont(readFileSync(name), { name, ...options });
    assert.ok(command("font", name, ...words(flags), "-o", "-").equals(font.bytes));
  });
}

for (const [name, options, flags] of [
  ["handwriting.jpg", { boxes: true }, "--boxes"],
  ["printed.jpg", { text: readFileSync("printed.txt", "utf8") }, "--text printed.txt"],
]) {
  test(`font ${name} ${flags} has the command's glyphs`, async () => {
    const font = await convertFont([new File([readFileSync(name)], name)], options);
    const report = JSON.parse(command("font", name, ...words(flags), "-o", "own.ttf", "--json"));
    for (const field of ["family", "glyphs", "contours", "warnings"]) assert.deepEqual(font[field], report[field]);
    assert.ok(Math.abs((font.lines + font.curves) / (report.lines + report.curves) - 1) < 0.02);
  });
}

test("a PDF file gets every page, and any other format says that it has one", async () => {
  writeFileSync("in.tif", tiff(40, 80));
  const bytes = readFileSync("in.tif");
  assert.ok(command("trace", "in.tif", "-f", "pdf", "-o", "-").equals((await trace(bytes, { format: "pdf" })).bytes));
  assert.match((await trace(bytes)).warnings.join(), /only the first of 2 pages/);
  assert.equal((await trace(bytes, { page: 2 })).width, 80);
  for (const page of [0, 1.5, 3]) await assert.rejects(trace(bytes, { page }), { kind: "InvalidOption" });
});

test("a failure has the command's message and a kind", async () => {
  writeFileSync("cut.png", readFileSync("glyph.png").subarray(0, 40));
  writeFileSync("cut.bdf", readFileSync("punch-14.bdf").subarray(0, 2000));
  for (const [call, name, options, line, kind] of [
    [trace, "cut.png", {}, "trace", "InvalidInput"],
    [trace, "printed.txt", {}, "trace", "Unsupported"],
    [trace, "glyph.png", { maxPixels: 100 }, "trace --max-pixels 100", "Limit"],
    [trace, "glyph.png", { tolerance: NaN }, "trace --tolerance NaN", "InvalidOption"],
    [trace, "glyph.png", { tolerence: 1 }, "trace --tolerence 1", "InvalidOption"],
    [convertFont, "cut.bdf", {}, "font", "InvalidInput"],
  ]) {
    const error = await call(readFileSync(name), { name, ...options }).catch((error) => error);
    assert.ok(error instanceof PunchcutError);
    assert.deepEqual([error.kind, error.message], [kind, refusal(...words(line), name, "-o", "-")]);
  }
  await assert.rejects(trace("glyph.png"), TypeError);
});

test("progress rises to 1, throwing from it stops the work, and the next call is whole", async () => {
  const [bytes, shares, stop] = [readFileSync("scan.jpg"), [], new Error("stop")];
  const { svg } = await trace(new Blob([bytes]), { onProgress: (share) => shares.push(share) });
  assert.ok(
    shares.length > 5 && shares.at(-1) === 1 && shares.every((share, index) => !index || share > shares[index - 1]),
  );
  const onProgress = (share) => assert.ok(share < 0.5, stop);
  await assert.rejects(trace(bytes, { onProgress }), stop);
  assert.equal((await trace(new Uint8Array(bytes).buffer)).svg, svg);
});

test("running out of memory is an error that names the file, and the next call is whole", () => {
  const source = `import { readFileSync } from "node:fs";
    import { trace } from "punchcut";
    const large = Buffer.concat([Buffer.from("P5 6000 6000 255\\n"), Buffer.alloc(36e6)]);
    const { kind, message } = await trace(large, { name: "large.pgm" }).catch((error) => error);
    console.log(kind, message, (await trace(readFileSync("glyph.png"))).contours);`;
  writeFileSync("capped.js", source);
  // 512 pages are 32 MiB.
  const printed = output(process.execPath, ["--wasm-max-mem-pages=512", "capped.js"]).toString();
  assert.match(printed, /^Internal large.pgm: punchcut ran out of memory.* 2\n$/);
});

test("the types take the command's flags, and refuse what is wrong", () => {
  const declared = readFileSync("node_modules/punchcut/dist/lib/options.d.ts", "utf8");
  for (const [name, type] of [
    ["trace", "TraceOptions"],
    ["font", "FontOptions"],
  ]) {
    const flags = [
      ...command(name, "-h")
        .toString()
        .matchAll(/^ +(?:-\w, )?--(?:no-)?([\w-]+)/gm),
    ].map(([, flag]) => flag);
    const ofFiles = ["output", "json", "proof", "quiet", "jobs", "skip-existing", "help"];
    const fields = [
      ...declared
        .split(`interface ${type} `)[1]
        .split("\n}")[0]
        .matchAll(/^ +(\w+)\?:/gm),
    ].map(([, field]) => field);
    const hyphenated = fields
      .filter((field) => field !== "page")
      .map((field) => field.replace(/[A-Z]/g, "-$&").toLowerCase());
    assert.deepEqual(new Set(hyphenated), new Set(flags.filter((flag) => !ofFiles.includes(flag))));
  }
  const source = `import { convertFont, trace } from "punchcut";
    export const svg: string = (await trace(new Uint8Array(), { colors: "auto" })).svg;
    export const family: string = (await convertFont(new Blob(), { format: "woff2" })).family;
    // @ts-expect-error A PDF file has no text.
    (await trace(new Uint8Array(), { format: "pdf" })).svg;
    // @ts-expect-error There is no such fit.
    await trace(new Uint8Array(), { fit: "best" });`;
  writeFileSync("typed.ts", source);
  output(join(WEB, "node_modules/.bin/tsc"), words("--noEmit --strict --module nodenext --target es2022 typed.ts"));
});

test("the package has the command's version, and each module is under 2 MB gzipped", () => {
  assert.equal(packed, `${command("--version").toString().trim().replace(" ", "-")}.tgz`);
  for (const name of ["trace", "font", "extra"]) {
    const size = gzipSync(readFileSync(`node_modules/punchcut/dist/lib/generated/${name}_bg.wasm`)).length;
    assert.ok(size < 2e6, `${name} has ${size} bytes`);
  }
});
