// The page in headless Chromium, which is found on the PATH or named by `CHROMIUM`.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { after, test } from "node:test";

import { unzipSync } from "fflate";
import { chromium } from "playwright-core";

import { assertSameDrawing, command, enterScratch, output, PROGRAM, refusal, tiff, WEB } from "./common.js";

// Would set `window.hacked` if it were ever taken as markup, and needs quoting in a shell.
const MARKUP = "-<img src=x onerror='window.hacked=1'> $(false) &amp;";

enterScratch();
const places = process.env.PATH.split(delimiter).flatMap((folder) =>
  ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? places.find(existsSync) });
after(() => browser.close());

async function serve() {
  const server = spawn(process.execPath, [join(WEB, "scripts/serve.js"), "0"]);
  const [said] = await once(server.stdout, "data");
  return { server, origin: /http:\S+/.exec(said)[0] };
}

/** A test with a page of its own, which must ask nothing of any other origin and log no error. */
function withPage(claim, body, options = {}) {
  test(claim, async () => {
    const { server, origin } = await serve();
    const context = await browser.newContext(options);
    try {
      const faults = [];
      context.on(
        "request",
        (request) =>
          request
            .url()
            .replace(/^blob:/, "")
            .startsWith(origin) || faults.push(request.url()),
      );
      context.on("weberror", (error) => faults.push(String(error.error())));
      context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      const page = await context.newPage();
      page.setDefaultTimeout(60_000);
      await page.goto(origin);
      await body(page, server);
      assert.deepEqual(faults, []);
      assert.equal(await page.evaluate(() => window.hacked), undefined);
    } finally {
      await context.close();
      server.kill();
    }
  });
}

const settled = (page) =>
  page.waitForFunction(() => document.getElementById("progress").hidden && !document.getElementById("work").hidden);
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const figure = async (page, name) =>
  Number((await page.locator(`dt:text-is("${name}") + dd`).textContent()).replaceAll(",", ""));

async function pick(page, ...names) {
  await page.setInputFiles(
    "#picker",
    names.map((name) => `./${name}`),
  );
  await settled(page);
}

async function download(page, format) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, format)]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** Runs the command line that the page shows. */
async function runShown(page) {
  const env = { ...process.env, PATH: dirname(PROGRAM) + delimiter + process.env.PATH };
  output("sh", ["-c", await page.textContent("#command")], { env });
}

withPage("an image is traced, follows the controls, and downloads as its command line writes it", async (page) => {
  await pick(page, "scan.jpg");
  const curves = await figure(page, "Curves");
  assert.equal(curves, JSON.parse(command("trace", "scan.jpg", "--json")).curves);
  await press(page, "Zoom in");
  const zoom = await page.evaluate(() => viewer.view.scale);

  await page.getByLabel("Detail").first().fill("0");
  await page.getByLabel("Width", { exact: true }).fill("80");
  await page.getByLabel("Other flags").fill("--fill 'rgb(0, 0, 128)'");
  await page.keyboard.press("Enter");
  await settled(page);
  assert.ok((await figure(page, "Curves")) < curves);
  assert.equal(await page.evaluate(() => viewer.view.scale), zoom);
  for (const format of ["SVG", "DXF"]) {
    const { name, bytes } = await download(page, format);
    assert.equal(
      await page.textContent("#command"),
      `punchcut trace scan.jpg --tolerance 3 --width 80mm --fill 'rgb(0, 0, 128)' -o ${name}`,
    );
    await runShown(page);
    assertSameDrawing(bytes, readFileSync(name));
  }
  writeFileSync("ours.pdf", (await download(page, "PDF")).bytes);
  // Drawn again at ten pixels to the millimetre, the page has the width that was asked for.
  assert.equal(JSON.parse(command("trace", "ours.pdf", "--dpi", "254", "--json", "-o", "again.svg")).width, 800);
});

withPage("a warning's button does what it advises, and a chip takes a flag away", async (page) => {
  await pick(page, "badge.png");
  await press(page, "Keep the colours");
  await settled(page);
  assert.ok(await page.getByLabel("Colour", { exact: true }).isChecked());
  assert.ok(!(await page.isVisible("text=several colours")));
  assertSameDrawing((await download(page, "SVG")).bytes, command("trace", "badge.png", "--colors", "auto", "-o", "-"));

  await pick(page, "worn.jpg");
  await press(page, "Follow every pixel");
  assert.match(await page.textContent("#command"), /--full-size/);
  await press(page, "Remove --full-size");
  await page.getByText("--full-size follows every pixel").waitFor();
});

withPage("a newer request ends the worker of an older one", async (page) => {
  await pick(page, "printed.jpg");
  const closed = Promise.any(page.workers().map((worker) => worker.waitForEvent("close", { timeout: 0 })));
  await page.evaluate(() =>
    ["color", "centerline"].forEach((mode) => document.querySelector(`[value=${mode}]`).click()),
  );
  await closed;
  await settled(page);
  assert.ok(await page.evaluate(() => viewer.shown.shapes.some((shape) => shape.pen > 0)));
});

withPage("a bad file gives the command's message, names stay text, and the rest make a zip", async (page) => {
  const [bad, good] = [`${MARKUP}.jpg`, `${MARKUP}.png`];
  writeFileSync(bad, readFileSync("scan.jpg").subarray(0, 100));
  writeFileSync(good, readFileSync("glyph.png"));
  writeFileSync("glyph.tif", tiff(40, 80));
  writeFileSync("glyph.bmp", readFileSync("logo.png"));
  await pick(page, bad, good, "glyph.png", "glyph.bmp", "glyph.tif");
  assert.equal(await page.textContent("#problems"), refusal("trace", "-o", "-", "--", bad));

  await press(page, good);
  await settled(page);
  assert.equal(await figure(page, "Contours"), 2);
  const files = unzipSync((await download(page, "SVG")).bytes);
  assert.deepEqual(Object.keys(files), [`${MARKUP}.svg`, "glyph.svg", "glyph (2).svg", "glyph-1.svg", "glyph-2.svg"]);
  assertSameDrawing(files["glyph (2).svg"], command("trace", "logo.png", "-o", "-"));
  assert.ok((await page.textContent("#problems")).startsWith(bad));

  await press(page, "glyph.tif");
  await page.getByLabel("Page").selectOption("2");
  await page.waitForSelector("text=80 × 80 px");

  await pick(page, good);
  await runShown(page);
  assertSameDrawing(files[`${MARKUP}.svg`], readFileSync(`${MARKUP}.svg`));
});

withPage("files can be dropped and pasted", async (page) => {
  for (const [type, name] of [
    ["drop", "glyph.png"],
    ["paste", "logo.png"],
  ]) {
    await page.evaluate(
      ([type, name, bytes]) => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], name));
        dispatchEvent(
          type === "drop"
            ? new DragEvent(type, { dataTransfer: data })
            : new ClipboardEvent(type, { clipboardData: data }),
        );
      },
      [type, name, [...readFileSync(name)]],
    );
    await settled(page);
    assert.equal(await figure(page, "Contours"), JSON.parse(command("trace", name, "--json")).contours);
  }
});

withPage("a bitmap font can be typed in, restyled and downloaded", async (page) => {
  await pick(page, "punch-14.bdf");
  await page.getByLabel("Text to set").fill("iiii");
  const advance = Number(/STARTCHAR i\n[^]*?DWIDTH (\d+)/.exec(readFileSync("punch-14.bdf", "utf8"))[1]);
  await page.waitForFunction((width) => {
    const range = new Range();
    range.selectNodeContents(document.querySelector("#sizes .set"));
    return document.fonts.status === "loaded" && Math.abs(range.getBoundingClientRect().width - width) < 0.1;
  }, 4 * advance);
  assert.ok((await download(page, "TTF")).bytes.equals(command("font", "punch-14.bdf", "-o", "-")));

  await page.getByText("Pixel", { exact: true }).click();
  await page.getByLabel("Family").fill(MARKUP);
  await settled(page);
  assert.ok((await page.textContent("#face")).startsWith(MARKUP));
  assert.equal(await page.inputValue("#sample"), "iiii");
  for (const format of ["OTF", "WOFF2"]) {
    const { name, bytes } = await download(page, format);
    assert.match(await page.textContent("#command"), /--style pixel/);
    await runShown(page);
    assert.ok(bytes.equals(readFileSync(name)));
  }
});

withPage("the blank form is the command's, and a filled one becomes a font unasked", async (page) => {
  assert.ok((await download(page, "Letter")).bytes.equals(command("template", "--paper", "letter", "-o", "-")));
  await pick(page, "handwriting.jpg");
  const { glyphs } = JSON.parse(command("font", "handwriting.jpg", "--boxes", "--json"));
  assert.match(await page.textContent("#face"), new RegExp(`${glyphs} glyphs`));
  assert.equal((await download(page, "OTF")).bytes.toString("latin1", 0, 4), "OTTO");
});

withPage(
  "the keyboard alone traces a sample and downloads it, at a phone's width",
  async (page) => {
    const tabTo = async (selector) => {
      for (let presses = 0; !(await page.evaluate((one) => document.activeElement.matches(one), selector)); presses++) {
        assert.ok(presses < 40, `${selector} is not reached`);
        await page.keyboard.press("Tab");
      }
    };
    const fits = () => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);
    assert.ok(await fits());
    await tabTo("#samples button");
    await page.keyboard.press("Enter");
    await settled(page);
    const before = await page.evaluate(() => ({ ...viewer.view }));
    for (const key of ["Shift+ArrowDown", "d"]) await page.keyboard.press(key);
    assert.ok((await page.evaluate(() => viewer.view.y)) < before.y && (await page.isChecked("#difference")));
    await tabTo("[name=mode]");
    await page.keyboard.press("ArrowRight");
    await tabTo("#downloads button");
    const [file] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
    assertSameDrawing(readFileSync(await file.path()), command("trace", "scan.jpg", "--centerline", "-o", "-"));
    assert.ok(await fits());
  },
  { viewport: { width: 340, height: 700 } },
);

withPage("once seen, the page loads and works without its server", async (page, server) => {
  await page.evaluate(() => navigator.serviceWorker.ready);
  server.kill();
  await once(server, "exit");
  await page.reload();
  await press(page, "Bitmap font");
  await settled(page);
  assert.equal((await download(page, "WOFF2")).bytes.toString("latin1", 0, 4), "wOF2");
  await pick(page, "glyph.png");
  assert.equal(await figure(page, "Contours"), 2);
});

test("the package runs in a browser as it is, with no bundler", async () => {
  const page = await browser.newPage();
  await page.route("http://localhost/**", (route) => {
    const { pathname } = new URL(route.request().url());
    return route.fulfill(
      pathname === "/" ? { contentType: "text/html", body: "" } : { path: join(WEB, "dist/lib", pathname) },
    );
  });
  await page.goto("http://localhost/");
  const traced = async (bytes) => (await (await import("/index.js")).trace(new Uint8Array(bytes))).svg;
  assertSameDrawing(
    await page.evaluate(traced, [...readFileSync("glyph.png")]),
    command("trace", "glyph.png", "-o", "-"),
  );
});
