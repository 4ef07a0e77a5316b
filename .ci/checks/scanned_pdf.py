#!/usr/bin/env python3
"""Have other programs put a scan into PDF files, and compare each trace with the page as poppler draws it.

Needs ghostscript, libtiff-tools, poppler-utils and qpdf, and the Python packages img2pdf, numpy and pillow.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import img2pdf
import numpy as np
from common import expect, run
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

# The scan's resolution is not the one at which pages are drawn, so the size of a trace tells which it had.
WIDTH, HEIGHT, DPI, DRAWN_DPI = 500, 300, 200, 300
# The least share of the ink of the page and of its trace that both have. A shift by two pixels leaves less.
OVERLAP = 0.93
EXIF_ORIENTATION = 0x112
# A page of the scan's size in PostScript, with its font embedded so that every reader draws the same letters.
TEXT = """<< /NeverEmbed [] >> setdistillerparams << /PageSize [180 108] >> setpagedevice
/Helvetica-Bold 70 selectfont 60 30 moveto (Tx) show showpage"""


def scan() -> Image.Image:
    """A picture that no turn or mirror leaves the same."""
    picture = Image.new("L", (WIDTH, HEIGHT), 255)
    pen = ImageDraw.Draw(picture)
    pen.text((30, 10), "Fg", font=ImageFont.load_default(200), fill=0, stroke_width=6)
    pen.ellipse((320, 130, 470, 280), outline=0, width=35)
    return picture


def write_scans() -> None:
    """Writes PDF files of one image each."""
    grey = scan()
    bits = grey.convert("1", dither=Image.Dither.NONE)
    for mode in ("L", "RGB", "CMYK", "P"):
        grey.convert(mode).save(f"pillow-{mode}.pdf", resolution=DPI)
    bits.save("pillow-bits.pdf", resolution=DPI)

    turned = Image.Exif()
    turned[EXIF_ORIENTATION] = 6
    grey.save("turned.jpg", exif=turned, progressive=True)
    grey.convert("CMYK").save("inks.jpg")
    grey.convert("RGB").save("wavelets.jp2")
    grey.convert("RGB").save("colour.png")
    bits.save("bits.png")
    bits.save("fax-bits.tif", compression="group4", dpi=(DPI, DPI))
    layout = img2pdf.get_fixed_dpi_layout_fun((DPI, DPI))
    for name in ("turned.jpg", "inks.jpg", "wavelets.jp2", "colour.png", "bits.png", "fax-bits.tif"):
        Path(f"img2pdf-{Path(name).stem}.pdf").write_bytes(img2pdf.convert(name, layout_fun=layout))

    run("tiff2pdf", "-o", "tiff2pdf-bits.pdf", "fax-bits.tif")
    run("gs", "-q", "-sDEVICE=pdfwrite", "-o", "gs-bits.pdf", "img2pdf-bits.pdf")
    run("qpdf", "--linearize", "--object-streams=generate", "--rotate=270", "pillow-bits.pdf", "qpdf-bits.pdf")
    run("qpdf", "--encrypt", "", "owner", "256", "--", "pillow-L.pdf", "qpdf-restricted.pdf")


def ink(path: Path) -> NDArray[np.bool_]:
    run("pdftoppm", "-gray", "-singlefile", "-r", DRAWN_DPI, path, "drawn")
    return np.asarray(Image.open("drawn.pgm")) < 128


def check(binary: str, source: Path, pixels: set[int]) -> None:
    """The trace of a page has sides of so many pixels, and shows what the page does."""
    output = Path("out") / source
    report = json.loads(run(binary, "trace", source, "-o", "out/", "-f", "pdf", "--json"))
    expect({report["width"], report["height"]} == pixels, f"{source} has sides of {sorted(pixels)} pixels")
    if "bits" in source.stem:
        expect(report["kind"] == "bilevel", f"{source} stays bilevel")
    page, trace = ink(source), ink(output)
    expect(np.allclose(page.shape, trace.shape, atol=1), f"the trace of {source} has its size")
    shared = tuple(map(slice, np.minimum(page.shape, trace.shape)))
    overlap = (page[shared] & trace[shared]).sum() / (page[shared] | trace[shared]).sum()
    expect(overlap >= OVERLAP, f"the trace of {source} covers its ink ({overlap:.1%})")


def main() -> None:
    binary = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        write_scans()
        for source in sorted(Path().glob("*.pdf")):
            check(binary, source, {WIDTH, HEIGHT})

        run("gs", "-q", "-sDEVICE=pdfwrite", "-o", "text.pdf", "-c", TEXT)
        run("qpdf", "pillow-L.pdf", "--overlay", "text.pdf", "--", "stamped.pdf")
        for name in ("text.pdf", "stamped.pdf"):
            check(binary, Path(name), {WIDTH * DRAWN_DPI // DPI, HEIGHT * DRAWN_DPI // DPI})

        run("qpdf", "--encrypt", "word", "owner", "256", "--", "pillow-L.pdf", "locked.pdf")
        locked = subprocess.run([binary, "trace", "locked.pdf"], capture_output=True, text=True, check=False)
        expect(locked.returncode == 1 and "password" in locked.stderr, "locked.pdf is refused for its password")


if __name__ == "__main__":
    main()
