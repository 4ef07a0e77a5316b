#!/usr/bin/env python3
"""Stand in for potrace: place pages as it does, and trace a glyph for FontForge and mftrace.

Needs potrace, fontforge, mftrace, texlive-binaries, rsvg-convert, poppler-utils and ghostscript, and the Python
packages ezdxf, fonttools, numpy and pillow.
"""

from __future__ import annotations

import math
import os
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from common import expect, run
from ezdxf import bbox
from ezdxf.filemanagement import readfile
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.recordingPen import RecordingPen, replayRecording
from fontTools.t1Lib import T1Font
from fontTools.ttLib import TTFont
from numpy.typing import NDArray
from PIL import Image, ImageDraw

Numbers = NDArray[np.float64]

# Flags for a page that follows the picture.
SIZED = """
-W 2 | -H 2cm | -W 30mm -H 100pt | -W 2 -S 2 | -H 2 -S 0.5 | -S -1 | -r 100x200 | -r 100 -S 2 | -r 100 -W 2 | -x 2
-A 90 | -A 200 | -A -30 -W 2 -L 1 -B 2cm | -M -10pt | -L 1 -M 0.5 | -M 0.5 -L 1 | -R 1 -T 1cm | -P a4 | -u 3 | -i
--tight | --tight -W 2 -M 5mm | --tight -A 30 -S 2 | -C #204080 | --opaque | --fillcolor #c02020 -C #808080
"""
# Flags for a fixed page.
PAGED = """
-P a3 | -P A4 | -P a5 | -P b5 | -P leg | -P tabloid | -P statement | -P executive | -P folio | -P quarto | -P 10x14
-P 10x20cm | -P 5cmx3in | -r 72 | -r 72 -L 1 | -r 72 -R 1 -T 1 | -r 72 -L 1 -R 2 -B 1 -T 3 | -L 2 | -L 2 -R 3
-T 5 -B 5 | -M 0 | -A 30 | -A 90 | -S 3 -A 30 | --tight | --tight -A 30 | -W 2 | -r 100 -H 2
"""
DRAFTED = "-x 2 | -x 2x3 | -W 50 | -W 1in | -r 300 | -M 5 -L 20 | -S 2 | --tight | -A 30"
TABLE = {
    "svg": SIZED + "--group | --flat | --group --opaque | --flat --fillcolor #c02020",
    "eps": SIZED + "-c | -c -q | -3",
    "pdf": SIZED + "-c",
    "ps": PAGED,
    "pdfpage": "-P a4 | -L 2 -A 30 | -r 72 -T 1",
}
# Pixels along the longer side of a drawn page.
DRAWN = 400
# The two tracers' outlines differ by a fraction of a pixel. Where those decide the page, it is this share off.
TIGHT = 0.01
# The mean difference of two drawn pages, as a share of the ink. Their outlines alone make half of it.
UNLIKE = 0.03

# A disc of radius 400 around (500, 400) with a square hole of side 300, in METAFONT's primitives.
RING = """
delimiters (); fontmaking := 1; designsize := 10; hppp := vppp := 100;
def straight = {curl 1} .. {curl 1} enddef;
picture ring; ring := nullpicture;
addto ring contour (900, 400) .. (500, 800) .. (100, 400) .. (500, 0) .. cycle;
addto ring contour (350, 250) straight (650, 250) straight (650, 550) straight (350, 550) straight cycle withweight -1;
charcode := 79; charwd := 10; charht := 8; chardx := 1000; shipout ring; end
"""
AUTOTRACE = """
import sys, fontforge
font = fontforge.font()
glyph = font.createChar(79)
glyph.importOutlines(sys.argv[1])
glyph.autoTrace()
font.generate(sys.argv[2])
"""


def rows(table: str) -> list[str]:
    return ["", *re.split(r" \| |\n", table.strip())]


def draw_source(path: Path) -> None:
    """Shapes four deep, and none in the middle, so that a page that is flipped or turned shows."""
    image = Image.new("1", (200, 120), 1)
    pen = ImageDraw.Draw(image)
    pen.ellipse((20, 10, 110, 100), fill=0)
    for inset, fill in ((0, 1), (10, 0), (20, 1)):
        pen.rectangle((40 + inset, 30 + inset, 89 - inset, 79 - inset), fill=fill)
    pen.ellipse((140, 70, 180, 110), fill=0)
    image.save(path, dpi=(300, 300))


def page_size(path: Path) -> Numbers:
    if path.suffix == ".pdf":
        found = re.search(r"Page size: +(\S+) x (\S+)", run("pdfinfo", path))
    else:
        pattern = {".svg": r'width="(\S+)pt" height="(\S+)pt"', ".eps": r"HiResBoundingBox: 0 0 (\S+) (\S+)"}
        found = re.search(pattern.get(path.suffix, r"BoundingBox: 0 0 (\S+) (\S+)"), path.read_text())
    return np.array(found.groups() if found else (), np.float64)


def darkness(path: Path, page: Numbers, pixels: Numbers) -> Numbers:
    """The page on white, by how far each channel is from white."""
    png, (width, height) = path.with_name("drawn.png"), pixels.astype(int)
    if path.suffix == ".svg":
        run("rsvg-convert", "-b", "white", "-w", width, "-h", height, "-o", png, path)
    elif path.suffix == ".pdf":
        run("pdftoppm", "-png", "-singlefile", "-scale-to-x", width, "-scale-to-y", height, path, png.with_suffix(""))
    else:
        across, up = 72 * pixels / page
        device = ("-sDEVICE=png16m", "-dGraphicsAlphaBits=4", f"-g{width}x{height}", f"-r{across}x{up}")
        run("gs", "-q", *device, "-o", png, path)
    return 1 - np.asarray(Image.open(png).convert("RGB"), np.float64) / 255


def both(ours: Path, source: Path, backend: str, flags: str) -> list[Path]:
    """What we write, and what potrace does."""
    paths = [source.with_name(f"{name}.{backend.removesuffix('page')}") for name in ("ours", "theirs")]
    for program, path in zip((ours, "potrace"), paths):
        run(program, "-b", backend, *flags.split(), "-o", path, source)
    return paths


def check_page(ours: Path, source: Path, backend: str, flags: str) -> None:
    paths = both(ours, source, backend, flags)
    sizes = [page_size(path) for path in paths]
    pixels = (DRAWN * sizes[1] / sizes[1].max()).round()
    drawn, wanted = (darkness(path, size, pixels) for path, size in zip(paths, sizes))
    unlike = np.abs(drawn - wanted).sum() / wanted.sum()
    is_sized = np.allclose(sizes[0], sizes[1], rtol=TIGHT if "--tight" in flags else 1e-5)
    expect(is_sized and unlike < UNLIKE, f"-b {backend} {flags}: potrace's page, {sizes[0]}, {unlike:.1%} unlike")


def check_drawing(ours: Path, source: Path, flags: str) -> None:
    found = []
    for path in both(ours, source, "dxf", flags):
        document = readfile(path)
        boxes = [bbox.extents([entity]) for entity in document.modelspace()]
        corners = sorted(([*box.extmin.vec2, *box.extmax.vec2] for box in boxes), key=lambda c: c[2] - c[0])
        found.append(np.array([[0, 0, *document.header["$EXTMAX"][:2]], *corners]))
    is_alike = found[0].shape == found[1].shape and np.abs(found[0] - found[1]).max() < TIGHT * found[1].max()
    expect(is_alike, f"-b dxf {flags}: potrace's extents, and each contour where it has it")


def check_ring(caller: str, glyphs: Any, centre: tuple[float, float]) -> None:
    """The glyph O is the disc of `RING` with its hole, around this centre."""
    recording, area, bounds = RecordingPen(), AreaPen(), BoundsPen(None)
    glyphs["O"].draw(recording)
    for pen in (area, bounds):
        replayRecording(recording.value, pen)
    miss = np.abs(np.array(bounds.bounds) - np.tile(centre, 2) - (-400, -400, 400, 400)).max()
    expect(miss <= 2, f"{caller}: the disc is where it was drawn, within {miss:.1f} units")
    share = area.value / (math.pi * 400**2 - 300**2)
    expect(abs(share - 1) < 0.005, f"{caller}: it runs anticlockwise round a hole, with {share:.2%} of its area")
    ends = [(verb, np.subtract(points[-1], centre)) for verb, points in recording.value if points]
    corners = {tuple(np.sign(end)) for _, end in ends if np.abs(np.abs(end) - 150).max() <= 1}
    curves = sum(verb == "curveTo" for verb, _ in ends)
    is_plain = len(corners) == 4 and curves <= 8 and len(ends) - curves <= 6
    expect(is_plain, f"{caller}: the hole is four lines, and the disc {curves} curves")


def check_fontforge(ours: Path) -> None:
    # FontForge makes an image one em high, of which 200 units lie under the baseline.
    y, x = np.mgrid[:1000, :1000] + 0.5
    ring = (np.hypot(x - 500, y - 500) < 400) & (np.maximum(abs(x - 500), abs(y - 500)) > 150)
    image = Image.fromarray(~ring)
    Path("autotrace.py").write_text(AUTOTRACE)
    for name, picture in (("1-bit", image), ("grey", image.convert("L").reduce(5))):
        picture.save("ring.png")
        run("fontforge", "-quiet", "-lang=py", "-script", "autotrace.py", "ring.png", "ring.otf", AUTOTRACE=str(ours))
        check_ring(f"FontForge, {name}", TTFont("ring.otf").getGlyphSet(), (500, 300))


def check_mftrace(ours: Path) -> None:
    Path("ring.mf").write_text(RING)
    run("mf", "-ini", "-interaction=nonstopmode", "./ring.mf")
    names = "\n".join("/O" if code == 79 else "/.notdef" for code in range(256))
    Path("ring.enc").write_text(f"/Ring [\n{names}\n] def\n")
    sources = ("--gffile", "ring.7227gf", "--tfmfile", "ring.tfm", "--encoding", Path("ring.enc").resolve())
    for flags in ("", "--noround --grid 10"):
        run("mftrace", *sources, *flags.split(), "ring", PATH=f"{ours.parent}{os.pathsep}{os.environ['PATH']}")
        check_ring(f"mftrace {flags}".strip(), T1Font("ring.pfa").getGlyphSet(), (500, 400))


def main(binary: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        ours, source = Path(folder, "bin", "potrace"), Path(folder, "source.bmp")
        ours.parent.mkdir()
        ours.symlink_to(binary)
        expect(run("potrace", "--version").startswith("potrace"), "the program to compare with is potrace")
        check_fontforge(ours)
        check_mftrace(ours)
        draw_source(source)
        for backend, table in TABLE.items():
            for flags in rows(table):
                check_page(ours, source, backend, flags)
        for flags in rows(DRAFTED):
            check_drawing(ours, source, flags)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
