#!/usr/bin/env python3
"""Make a font of the sample page, have HarfBuzz and fontTools apply its features, and use its proof page.

Needs chromium, libharfbuzz-bin and opentype-sanitizer, and the Python packages fonttools and pillow.
"""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path

from common import expect, run
from fontTools.feaLib.builder import addOpenTypeFeatures
from fontTools.ttLib import TTFont
from proof import Browser

SAMPLES = Path(__file__).parents[2] / "samples"
PAGE: list[str | Path] = [SAMPLES / "printed.jpg", "--text", SAMPLES / "printed.txt"]


def shaped(font: Path, text: str, *flags: str) -> list[tuple[str, int]]:
    """Each glyph's name and advance."""
    return [(glyph["g"], glyph["ax"]) for glyph in json.loads(run("hb-shape", "-O", "json", *flags, font, text))]


def check_features(binary: str, folder: Path) -> None:
    font = folder / "page.otf"
    run(binary, "font", *PAGE, "-o", font, "--proof", folder / "page.html")
    run("ots-sanitize", font)
    expect([name for name, _ in shaped(font, "fit")] == ["fi", "t"], "HarfBuzz sets the page's ligature")
    expect(len(shaped(font, "fit", "--features=-liga")) == 3, "and its letters, without liga")
    expect(shaped(font, "To")[0][1] < shaped(font, "Th")[0][1], "the pair that the page kerns is kerned")

    run(binary, "font", *PAGE, "-o", folder / "page.ufo")
    compiled = TTFont(font)
    del compiled["GSUB"]
    addOpenTypeFeatures(compiled, str(folder / "page.ufo" / "features.fea"), tables=["GSUB"])
    compiled.save(folder / "compiled.otf")
    expect(shaped(folder / "compiled.otf", "fit") == shaped(font, "fit"), "the UFO's features compile to the same")


def check_proof(browser: Browser, page: Path) -> None:
    browser.open(page)
    counts = "sheet.listed.filter(entry => entry.impressions).map(entry => entry.impressions.kept)"
    browser.expect(f"{counts}.every((n, k, all) => !k || all[k - 1] <= n)", "the fewest impressions come first")
    browser.screenshot("printed")
    browser.value("location.hash = '#' + entries.find(entry => entry.name == 'e').number")
    browser.expect("viewer.shown?.picture && $('impressions').children.length == 24", "a glyph shows its impressions")
    browser.screenshot("impressions")
    browser.click("#back")
    browser.expect("!$('sheet').hidden", "the way back leads to the sheet")
    browser.click("#pages a")
    words = len((SAMPLES / "printed.txt").read_text().split())
    browser.expect(f"viewer.shown?.picture && viewer.shown.shapes.length == {words}", "every word is set over the scan")
    browser.screenshot("reset")


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        check_features(sys.argv[1], Path(name))
        browser = Browser(Path(name) / "profile", Path(sys.argv[2]) if sys.argv[2:] else None)
        try:
            check_proof(browser, Path(name) / "page.html")
        finally:
            browser.close()


if __name__ == "__main__":
    main()
