#!/usr/bin/env python3
"""Use the proof page in headless Chromium: an image, a batch and a font.

Usage: proof.py PUNCHCUT [FOLDER_FOR_SCREENSHOTS]. Needs chromium and the Python package pillow.
"""

from __future__ import annotations

import base64
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFilter

from common import expect

# Would set `window.hacked` if it were ever taken as markup. It has no slash, so it can name a file.
MARKUP = "<!--<script><img src=x onerror='window.hacked=1'>&amp;"
GLYPHS = 3000
TIMEOUT_SECONDS = 30


class Browser:
    """Chromium, driven over the DevTools protocol on a pair of pipes."""

    def __init__(self, profile: Path, screenshots: Path | None) -> None:
        program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))))
        flags = ["--headless", "--no-sandbox", "--disable-gpu", "--remote-debugging-pipe", "--window-size=1280,900"]
        offline = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]
        # Chromium reads commands from descriptor 3 and answers on 4.
        shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh"]
        command = [*shell, program, *flags, *offline, f"--user-data-dir={profile}", "about:blank"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.screenshots, self.unread, self.count = screenshots, b"", 0
        self.problems: list[str] = []
        self.address: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.address = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def call(self, method: str, **params: Any) -> dict:
        self.count += 1
        request = {"id": self.count, "method": method, "params": params, **self.address}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while True:
            while b"\0" not in self.unread:
                self.unread += os.read(self.process.stdout.fileno(), 1 << 20) or sys.exit("Chromium quit")
            text, self.unread = self.unread.split(b"\0", 1)
            message = json.loads(text)
            if message.get("id") == self.count:
                return message["result"]
            self.note(message.get("method"), message.get("params", {}))

    def note(self, event: str | None, params: dict) -> None:
        logged = event == "Log.entryAdded" and params["entry"]["level"] in ("warning", "error")
        fetched = event == "Network.requestWillBeSent" and params["request"]["url"] != params["documentURL"]
        if event == "Runtime.exceptionThrown" or logged or fetched and not params["request"]["url"].startswith("data:"):
            self.problems.append(json.dumps(params)[:600])

    def value(self, expression: str) -> Any:
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)["result"].get("value")

    def expect(self, expression: str, claim: str) -> None:
        """Waits for an expression to hold."""
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while not self.value(f"!!({expression})") and not self.problems:
            if time.monotonic() > deadline:
                sys.exit(f"failed: {claim}")
            time.sleep(0.05)
        expect(not self.problems, " ".join([claim, *self.problems]))

    def open(self, page: Path) -> None:
        self.call("Page.navigate", url=page.as_uri())
        self.expect(f"location.href == {json.dumps(page.as_uri())} && document.readyState == 'complete'", f"{page.name} loads")

    def mouse(self, kind: str, x: float, y: float, **more: Any) -> None:
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **more)

    def click(self, selector: str) -> None:
        box = self.value(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()")
        for kind in ("Pressed", "Released"):
            self.mouse(kind, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, button="left", clickCount=1)

    def canvas(self) -> str:
        """What the viewer shows, once it has been drawn."""
        self.value("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return self.value("$('canvas').toDataURL()")

    def screenshot(self, name: str) -> None:
        if self.screenshots:
            self.canvas()
            picture = base64.b64decode(self.call("Page.captureScreenshot")["data"])
            (self.screenshots / f"{name}.png").write_bytes(picture)

    def close(self) -> None:
        self.process.stdin.close()
        try:
            self.process.wait(TIMEOUT_SECONDS)
        finally:
            self.process.kill()


def write_image(path: Path, size: int) -> None:
    image = Image.new("L", (8 * size, 8 * size), 255)
    pen = ImageDraw.Draw(image)
    pen.pieslice([size, size, 7 * size, 7 * size], 30, 320, fill=0)
    pen.ellipse([3 * size, 2 * size, 4 * size, 3 * size], fill=255)
    image.reduce(8).save(path)


def write_discs(path: Path) -> None:
    """Three colours, which one ink outlines exactly and cannot show."""
    image = Image.new("RGB", (2400, 800), "white")
    for k, color in enumerate(("red", "blue", "green")):
        ImageDraw.Draw(image).ellipse([800 * k + 80, 80, 800 * k + 720, 720], fill=color)
    image.reduce(8).save(path)


def write_font(path: Path) -> None:
    """Glyphs of 8 by 8 pixels from U+0020 on: a frame around the bits of the code."""
    lines = ["STARTFONT 2.1", "FONT test", "SIZE 8 72 72", "FONTBOUNDINGBOX 8 8 0 0", "STARTPROPERTIES 4"]
    lines += ['CHARSET_REGISTRY "ISO10646"', 'CHARSET_ENCODING "1"', "FONT_ASCENT 8", "FONT_DESCENT 0"]
    lines += ["ENDPROPERTIES", f"CHARS {GLYPHS}"]
    for code in range(32, 32 + GLYPHS):
        rows = [0xFE, *(0x80 | (code >> shift & 15) << 2 for shift in (8, 4, 0)), 0x80, 0x80, 0xF0, 0]
        lines += [f"STARTCHAR g{code}", f"ENCODING {code}", "DWIDTH 8 0", "BBX 8 8 0 0", "BITMAP"]
        lines += [*(f"{row * (code > 32):02X}" for row in rows), "ENDCHAR"]
    path.write_text("\n".join([*lines, "ENDFONT", ""]))


def check_image(browser: Browser, binary: str, folder: Path) -> None:
    image = folder / f"{MARKUP}.png"
    write_image(image, 64)
    subprocess.run([binary, "trace", image, "--proof", folder / "image.html"], check=True)
    browser.open(folder / "image.html")
    browser.expect("$('figures').innerText.includes('Pixels that differ')", "the figures show")
    browser.expect(f"$('name').innerText == {json.dumps(image.name)} && !window.hacked", "a file's name stays text")
    browser.screenshot("image")
    for switch in ("bitmap", "fill", "outline", "nodes", "handles", "corners", "difference"):
        before = browser.canvas()
        browser.click(f"#{switch}")
        switched = browser.canvas()
        browser.screenshot(f"image-{switch}")
        browser.click(f"#{switch}")
        expect(switched != before == browser.canvas(), f"the switch for {switch} changes the picture, and back")
    whole = browser.canvas()
    browser.mouse("Wheel", 400, 300, deltaX=0, deltaY=-500)
    browser.expect("viewer.view.scale > 2 * viewer.fittingScale()", "the wheel zooms")
    zoomed = browser.canvas()
    browser.mouse("Pressed", 400, 300, button="left")
    browser.mouse("Moved", 500, 350, button="left")
    browser.mouse("Released", 500, 350, button="left")
    expect(browser.canvas() != zoomed, "dragging pans")
    browser.click("#zoom-fit")
    expect(browser.canvas() == whole, "one click shows the whole image again")


def check_dropped(browser: Browser, binary: str, folder: Path) -> None:
    page = Image.new("L", (600, 400), 235)
    for y in range(40, 400, 40):
        ImageDraw.Draw(page).line([0, y, 600, y], fill=180, width=2)
        ImageDraw.Draw(page).ellipse([y, y - 28, y + 90, y - 6], outline=30, width=4)
    page.filter(ImageFilter.GaussianBlur(0.8)).save(folder / "ruled.jpg")
    subprocess.run([binary, "trace", folder / "ruled.jpg", "-q", "--proof", folder / "ruled.html"], check=True)
    browser.open(folder / "ruled.html")
    browser.expect("viewer.shown.dropped && $('warnings').innerText.includes('ruled')", "dropped ruling is named")
    shown = browser.canvas()
    browser.screenshot("dropped")
    browser.click("#dropped")
    expect(browser.canvas() != shown, "and is drawn, until its switch hides it")


def check_batch(browser: Browser, binary: str, folder: Path) -> None:
    (folder / "scans").mkdir()
    for size in range(20, 140, 10):
        write_image(folder / f"scans/{size}.png", size)
    (folder / f"scans/{MARKUP}.png").write_text("no image")
    write_discs(folder / "scans/discs.png")
    command = [binary, "trace", folder / "scans", "-o", folder / "out", "--proof", folder / "batch.html"]
    subprocess.run(command, capture_output=True)
    browser.open(folder / "batch.html")
    browser.expect("document.querySelectorAll('.tile').length == 14", "a batch has a tile for each file")
    first = "document.querySelector('.tile b').textContent"
    browser.expect(f"{first} == {json.dumps(MARKUP + '.png')} && !window.hacked", "a failed file comes first, as text")
    browser.screenshot("batch")
    browser.click(".tile:nth-child(2)")
    browser.expect("$('name').innerText.endsWith('discs.png')", "the result that is least like its image comes next")
    browser.expect("$('warnings').innerText.includes('--colors auto')", "its warning shows")
    browser.click("#back")
    browser.expect("!$('sheet').hidden && $('viewer').hidden", "the way back leads to the sheet")


def check_font(browser: Browser, binary: str, folder: Path) -> None:
    family = "</script></title><b>Bold"
    write_font(folder / "font.bdf")
    command = [binary, "font", folder / "font.bdf", "-o", folder / "font.ttf", "--family", family]
    subprocess.run([*command, "--proof", folder / "font.html"], check=True)
    browser.open(folder / "font.html")
    browser.expect("[...document.fonts][0].status == 'loaded'", "the font loads")
    browser.expect(f"$('title').innerText.startsWith({json.dumps(family)})", "a font's name stays text")
    browser.screenshot("font")
    browser.value("$('sample').select()")
    browser.call("Input.insertText", text="iiii")
    width = "(range => (range.selectNodeContents($('sizes').lastChild), range.getBoundingClientRect().width))(new Range())"
    browser.expect(f"Math.abs({width} - 4 * 96) < 1", "typed text is set in the font, with its advances")
    browser.value("scrollTo(0, 1e9)")
    last = f"document.querySelector('.tile:last-child').hash == '#' + sheet.listed[{GLYPHS - 1}].number"
    browser.expect(f"{last} && $('tiles').children.length < 200", "the last glyph shows, and only the tiles near it exist")
    browser.value("location.hash = '#34'")
    browser.expect("viewer.shown.difference", "a glyph opens")
    browser.screenshot("glyph")


def main() -> None:
    binary = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        browser = Browser(Path(name) / "profile", Path(sys.argv[2]) if sys.argv[2:] else None)
        try:
            for check in (check_image, check_dropped, check_batch, check_font):
                check(browser, binary, Path(name))
        finally:
            browser.close()


if __name__ == "__main__":
    main()
