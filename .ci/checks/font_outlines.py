#!/usr/bin/env python3
"""Read converted fonts back with other programs: the browsers' sanitizer, FreeType, HarfBuzz,
fontTools and ufoLib2.

Needs opentype-sanitizer, libharfbuzz-bin and xfonts-100dpi, and the Python packages freetype-py,
fonttools, brotli, ufoLib2, numpy and pillow.
"""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path

import freetype
import numpy as np
import ufoLib2
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from PIL import Image

from common import expect, run

SAMPLE = Path(__file__).parents[2] / "samples" / "punch-14.bdf"
X11 = Path("/usr/share/fonts/X11/100dpi")
SOURCES = [SAMPLE, X11 / "helvR14-ISO8859-1.pcf.gz", X11 / "ncenI24-ISO8859-1.pcf.gz"]
MONO = freetype.FT_LOAD_TARGET_MONO
PLAIN = freetype.FT_LOAD_NO_HINTING
# From 24 pixels to the em, FreeType's 1-bit rasteriser cuts across curves unless it is told not to.
HIGH_PRECISION = 0x100
# Odd, so that one small pixel lies on the centre of each of the source's.
ZOOM = 9


def ink(face: freetype.Face, code: int, flags: int, zoom: int = 1) -> set[tuple[int, int]]:
    """The source pixels whose centres FreeType inks, as x and y from the origin."""
    face.load_char(code, flags)
    face.glyph._FT_GlyphSlot.contents.outline.flags |= HIGH_PRECISION
    face.glyph.render(freetype.FT_RENDER_MODE_MONO if flags == MONO else freetype.FT_RENDER_MODE_NORMAL)
    glyph, bitmap = face.glyph, face.glyph.bitmap
    rows = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, abs(bitmap.pitch))
    mono = bitmap.pixel_mode == freetype.FT_PIXEL_MODE_MONO
    y, x = np.nonzero((np.unpackbits(rows, axis=1) if mono else rows >= 128)[:, : bitmap.width])
    x, y = x + glyph.bitmap_left, glyph.bitmap_top - 1 - y
    central = (x % zoom == zoom // 2) & (y % zoom == zoom // 2)
    return set(zip((x[central] // zoom).tolist(), (y[central] // zoom).tolist()))


def check_pixels(source: Path, converted: Path) -> None:
    bitmaps, outlines = freetype.Face(str(source)), freetype.Face(str(converted))
    bitmaps.select_size(0)
    codes = [code for code, index in bitmaps.get_chars() if index and code >= 32]
    size, wanted, advances = bitmaps.size.y_ppem, {}, {}
    for code in codes:
        wanted[code], advances[code] = ink(bitmaps, code, MONO), bitmaps.glyph.advance.x
    name = f"{source.name} as {converted.name}"
    outlines.set_pixel_sizes(0, size * ZOOM)
    wrong = [code for code in codes if ink(outlines, code, PLAIN, ZOOM) != wanted[code]]
    expect(len(codes) > 90 and not wrong, f"{name} covers the ink centres {wrong}")
    outlines.set_pixel_sizes(0, size)
    # TrueType can tell a rasteriser not to add pixels of its own; CFF cannot.
    native = converted.suffix == ".ttf"
    for code in codes:
        drawn = ink(outlines, code, MONO)
        if outlines.glyph.advance.x != advances[code] or native and drawn != wanted[code]:
            wrong.append(code)
    expect(not wrong, f"{name} has its advances{' and bitmaps' * native} at {size} px {wrong}")


def kerned_source(folder: Path) -> Path:
    """A BMFont of two blocks, 8 pixels wide, in which A V is 2 closer and V A is 1 further apart."""
    page = Image.new("RGBA", (16, 8), (255, 255, 255, 0))
    page.paste((255, 255, 255, 255), (1, 1, 6, 7))
    page.paste((255, 255, 255, 255), (9, 1, 14, 5))
    page.save(folder / "page.png")
    lines = ['info face="Kerned" size=-10 unicode=1', "common lineHeight=10 base=8 scaleW=16 scaleH=8 pages=1"]
    lines += ['page id=0 file="page.png"', "chars count=2"]
    for code, x in [(65, 0), (86, 8)]:
        lines.append(f"char id={code} x={x} y=0 width=8 height=8 xoffset=0 yoffset=0 xadvance=8 page=0 chnl=15")
    lines += ["kernings count=2", "kerning first=65 second=86 amount=-2", "kerning first=86 second=65 amount=1"]
    (folder / "kerned.fnt").write_text("\n".join(lines) + "\n")
    return folder / "kerned.fnt"


def check_kerning(binary: str, folder: Path) -> None:
    source = kerned_source(folder)
    for output in [folder / "kerned.ttf", folder / "kerned.otf", folder / "kerned.ufo"]:
        run(binary, "font", source, "-o", output)
    for output in [folder / "kerned.ttf", folder / "kerned.otf"]:
        run("ots-sanitize", output)
        unit = TTFont(output)["hmtx"]["A"][0] / 8
        shaped = json.loads(run("hb-shape", "--output-format=json", output, "AVAA"))
        expect([glyph["ax"] / unit for glyph in shaped] == [6, 9, 8, 8], f"HarfBuzz kerns {output.name}")
    kerning = dict(ufoLib2.Font.open(folder / "kerned.ufo").kerning)
    expect(kerning == {("A", "V"): -2 * unit, ("V", "A"): unit}, "the UFO has the same kerning")


def points(glyph: object) -> set[tuple[float, float]]:
    pen = RecordingPen()
    glyph.draw(pen)
    return {point for _, arguments in pen.value for point in arguments}


def check_formats_agree(binary: str, folder: Path) -> None:
    paths = {kind: folder / f"sample.{kind}" for kind in ["ttf", "otf", "woff2", "ufo"]}
    for path in paths.values():
        run(binary, "font", SAMPLE, "-o", path, "--weight", "bold", SOURCE_DATE_EPOCH="86400")
    run("ots-sanitize", paths["woff2"])
    ttf, otf, woff2 = (TTFont(paths[kind], checkChecksums=2 * (kind != "woff2")) for kind in ["ttf", "otf", "woff2"])
    expect(all(ttf.reader[tag] == woff2.reader[tag] for tag in ["glyf", "cmap", "name"]), "the WOFF2 holds the TTF")
    expect(ttf["head"].created == ttf["head"].modified == 2_082_844_800 + 86_400, "SOURCE_DATE_EPOCH dates the font")
    ufo, cubics = ufoLib2.Font.open(paths["ufo"], lazy=False, validate=True), otf.getGlyphSet()
    expect(ufo.glyphOrder == otf.getGlyphOrder() == ttf.getGlyphOrder(), "all formats name the glyphs alike")
    same = [points(glyph) == points(cubics[glyph.name]) and glyph.width == cubics[glyph.name].width for glyph in ufo]
    expect(all(same), "the UFO has the OTF's outlines and advances")
    expect({code: g.name for g in ufo for code in g.unicodes} == otf.getBestCmap(), "the UFO maps the same characters")
    names = (ufo.info.familyName, ufo.info.styleName, otf["CFF "].cff.fontNames[0], ttf["name"].getDebugName(4))
    expect(names == ("Punch", "Bold", "Punch-Bold", "Punch Bold"), "all formats name the font alike")


def check_full_font(binary: str, folder: Path) -> None:
    """As many glyphs as the format holds, which takes a CFF table without glyph names."""
    codes = [*range(0x100, 0xD800), *range(0x20000, 0x30000)][:65_534]
    (folder / "full.hex").write_text("".join(f"{code:04X}:{'18' * 16}\n" for code in codes))
    for output in [folder / "full.ttf", folder / "full.otf"]:
        run(binary, "font", folder / "full.hex", "-o", output, "--style", "pixel")
        run("ots-sanitize", output)
        face = freetype.Face(str(output))
        face.set_pixel_sizes(0, 16)
        expect(face.num_glyphs == 65_535 and len(ink(face, codes[-1], PLAIN)) == 32, f"{output.name} draws its last glyph")


def main() -> None:
    binary = sys.argv[1]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for source in SOURCES:
            for file in ["pixel.ttf", "pixel.otf", "smooth.ttf", "smooth.otf"]:
                run(binary, "font", source, "-o", folder / file, "--style", Path(file).stem)
                run("ots-sanitize", folder / file)
                check_pixels(source, folder / file)
        check_formats_agree(binary, folder)
        check_full_font(binary, folder)
        check_kerning(binary, folder)


if __name__ == "__main__":
    main()
