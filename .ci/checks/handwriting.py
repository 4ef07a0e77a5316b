#!/usr/bin/env python3
"""Have poppler draw the form, fill it in from three typefaces, read it back, and ask HarfBuzz whether
the variants take turns.

Needs fonts-dejavu-core, libharfbuzz-bin, opentype-sanitizer and poppler-utils, and the Python packages
fonttools and pillow.
"""

from __future__ import annotations

import json
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

from common import expect, run
from fontTools.ttLib import TTFont
from PIL import Image, ImageChops, ImageDraw, ImageFont

# One typeface for each variant. Their letters differ in width.
FACES = [Path("/usr/share/fonts/truetype/dejavu") / f"DejaVu{name}.ttf" for name in ["Sans", "Sans-Bold", "Serif"]]
CHARS = "Habcdefghijklmnopqrstuvwxyz´"
PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
# Pixels to a millimetre, and millimetres to the em.
RESOLUTION, EM = 6, 13
# Characters on a page of 64 boxes.
ON_A_PAGE = 64 // len(FACES)


def baseline(index: int, paper: str) -> tuple[float, float]:
    """The middle of a box's baseline in pixels, as docs/handwriting.md states it."""
    width, height = PAPERS[paper]
    x = (width - 186) / 2 + 2.5 + 23 * (index % 8) + 10
    y = (height - 255) / 2 + 39.5 + 26.4 * (index // 8) + 15.5
    return x * RESOLUTION, y * RESOLUTION


def fill(page: Path, chars: str, paper: str, degrees: float) -> None:
    printed = Image.open(page).convert("L")
    ink = Image.new("L", printed.size, 255)
    faces = [ImageFont.truetype(face, EM * RESOLUTION) for face in FACES]
    for index, (char, face) in enumerate((char, face) for char in chars for face in faces):
        ImageDraw.Draw(ink).text(baseline(index, paper), char, font=face, fill=40, anchor="ms")
    ImageChops.multiply(printed, ink).rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=90).save(page)


def proportion(font: TTFont, name: str) -> float:
    glyph = font["glyf"][name]
    return float((glyph.xMax - glyph.xMin) / (glyph.yMax - glyph.yMin))


def shaped(font: Path, text: str, *flags: str) -> list[str]:
    return [glyph["g"] for glyph in json.loads(run("hb-shape", "--output-format=json", *flags, font, text))]


def check(binary: str, folder: Path, paper: str) -> None:
    form, output = folder / "form.pdf", folder / "hand.ttf"
    run(binary, "template", "-o", form, "--chars", CHARS, "--variants", len(FACES), "--paper", paper)
    expect(len(run("pdffonts", form).splitlines()) == 2, f"the {paper} form uses no font")
    run("pdftoppm", "-r", RESOLUTION * 25.4, "-gray", "-png", form, folder / paper)
    pages = sorted(folder.glob(f"{paper}-*.png"))
    sizes = [side / RESOLUTION for side in Image.open(pages[0]).size]
    is_paper = all(abs(drawn - side) < 0.3 for drawn, side in zip(sizes, PAPERS[paper], strict=True))
    expect(len(pages) == 2 and is_paper, "poppler draws two pages of that size")
    for number, page in enumerate(pages):
        fill(page, CHARS[number * ON_A_PAGE :][:ON_A_PAGE], paper, 3 + 180 * number)

    report = json.loads(run(binary, "font", *reversed(pages), "--boxes", "-o", output, "--json"))
    run("ots-sanitize", output)
    font = TTFont(output)
    has_all = all(ord(char) in font.getBestCmap() for char in CHARS + "éí")
    expect(has_all and not report["warnings"], "every character comes back, with no warning")
    drawings = shaped(output, "nnnnnn")
    is_varied = len(set(drawings)) == len(FACES) and all(a != b for a, b in pairwise(drawings))
    expect(is_varied, f"HarfBuzz lets the variants take turns: {drawings}")
    expect(set(shaped(output, "nnn", "--features=-calt")) == {"n"}, "they do so through calt")
    names = ["n", "n.1", "n.2"]
    errors = [proportion(font, name) - proportion(TTFont(face), "n") for name, face in zip(names, FACES, strict=True)]
    expect(max(map(abs, errors)) < 0.04, "each variant has the proportions of its typeface")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        for paper in PAPERS:
            check(sys.argv[1], Path(name), paper)


if __name__ == "__main__":
    main()
