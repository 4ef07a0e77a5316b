#!/usr/bin/env python3
"""Read SVG, PDF, EPS and DXF back with other programs, and compare size, shape and colour.

Needs rsvg-convert, poppler-utils, ghostscript, and the Python packages ezdxf, numpy and pillow.
"""

from __future__ import annotations

import re
import sys
import tempfile
from pathlib import Path

import ezdxf
import ezdxf.path
import numpy as np
from PIL import Image, ImageDraw

from common import expect, run

DPI = 600
MM = DPI / 25.4
# Pictures are compared at a quarter of the scan's resolution.
REDUCTION = 4
SHEET_MM = (127.0, 76.2)
SHEET = (3000, 1800)
BLUE, GOLD, WHITE = (32, 64, 128), (224, 160, 32), (255, 255, 255)


def box(*millimetres: float) -> list[int]:
    left, top, right, bottom = (round(value * MM) for value in millimetres)
    return [left, top, right - 1, bottom - 1]


def scan(kind: str) -> Image.Image:
    """A sheet with no symmetry, so that a flipped or turned page shows."""
    image = Image.new("RGB", SHEET, WHITE)
    pen = ImageDraw.Draw(image)
    if kind == "strokes":
        pen.ellipse(box(10, 10, 40, 40), outline="black", width=24)
        pen.ellipse(box(60, 50, 61, 51), fill="black")
        pen.line([(1400, 300), (2600, 400), (2000, 1400)], fill="black", width=24, joint="curve")
    else:
        pen.rectangle(box(10, 8, 110, 58), fill=BLUE if kind == "colours" else "black")
        pen.ellipse(box(20, 15, 45, 40), fill=GOLD if kind == "colours" else WHITE)
    return image


def draw_dxf(path: Path) -> Image.Image:
    """Draws contours by the even-odd rule, or strokes, with y up and millimetres as the unit."""
    document = ezdxf.readfile(path)
    audit = document.audit()
    expect(not audit.errors and not audit.fixes, f"{path.name} passes ezdxf's audit")
    expect(document.units == ezdxf.units.MM, f"{path.name} says that it is in millimetres")
    width, height = (round(side * MM) for side in document.header["$EXTMAX"][:2])
    page = np.full((height, width, 3), 255, np.uint8)
    layers: dict[str, np.ndarray] = {}
    for entity in document.modelspace():
        outline = ezdxf.path.make_path(entity).flattening(0.005)
        points = [(p.x * MM - 0.5, height - p.y * MM - 0.5) for p in outline]
        plane = Image.new("1", (width, height))
        pen = ImageDraw.Draw(plane)
        if entity.dxf.hasattr("lineweight"):
            radius = entity.dxf.lineweight / 200 * MM
            pen.line(points, fill=1, width=round(2 * radius))
            for x, y in points:
                pen.ellipse([x - radius, y - radius, x + radius, y + radius], fill=1)
        elif np.allclose(points[0], points[-1]):
            pen.polygon(points, fill=1)
        layers[entity.dxf.layer] = layers.get(entity.dxf.layer, False) ^ np.array(plane)
    for name, inside in layers.items():
        page[inside] = document.layers.get(name).rgb or (0, 0, 0)
    return Image.fromarray(page).reduce(REDUCTION)


def draw(path: Path) -> Image.Image:
    """The file on white at its own physical size."""
    out, dpi = path.with_name("drawn.png"), DPI // REDUCTION
    if path.suffix == ".dxf":
        return draw_dxf(path)
    if path.suffix == ".svg":
        run("rsvg-convert", "-d", dpi, "-p", dpi, "-b", "white", "-o", out, path)
    elif path.suffix == ".pdf":
        run("pdftoppm", "-r", dpi, "-png", "-singlefile", path, out.with_suffix(""))
    else:
        options = ["-q", "-dSAFER", "-dEPSCrop", "-dGraphicsAlphaBits=4", "-sDEVICE=png16m"]
        run("gs", *options, f"-r{dpi}", "-o", out, path)
    return Image.open(out).convert("RGB")


def expect_size(drawn: Image.Image, millimetres: tuple[float, float], name: str) -> None:
    measured = np.array(drawn.size) * REDUCTION / MM
    expect(np.allclose(measured, millimetres, atol=0.25), f"{name} measures {measured.round(2)} mm")


def expect_picture(drawn: Image.Image, source: Image.Image, name: str) -> None:
    wanted = np.array(source.reduce(REDUCTION), int)
    found = np.array(drawn.crop((0, 0, wanted.shape[1], wanted.shape[0])), int)
    wrong = (np.abs(found - wanted).max(axis=2) > 128).sum() / (wanted.min(axis=2) < 128).sum()
    expect(wrong < 0.03, f"{name} differs from its bitmap on {wrong:.2%} of the ink")


def check_format(binary: str, folder: Path, suffix: str) -> None:
    modes = {"part": [], "strokes": ["--centerline"], "colours": ["--colors", "3", "--layers", "cutout"]}
    for kind, flags in modes.items():
        out, source = folder / f"{kind}{suffix}", scan(kind)
        run(binary, "trace", folder / f"{kind}.png", "-o", out, *flags)
        drawn = draw(out)
        expect_size(drawn, SHEET_MM, out.name)
        expect_picture(drawn, source, out.name)
        if kind == "colours":
            found = [drawn.getpixel((round(x * MM / REDUCTION), 160)) for x in (80, 32)]
            expect(np.allclose(found, [BLUE, GOLD], atol=2), f"{out.name} keeps its colours")

    part = folder / "part.png"
    sizes = [([], (100, 50)), (["--width", "80mm"], (80, 40)), (["--dpi", "1200"], (50, 25))]
    for flags, millimetres in sizes:
        out = folder / f"cropped{suffix}"
        run(binary, "trace", part, "-o", out, "--crop", *flags)
        expect_size(draw(out), millimetres, " ".join([out.name, *flags]))

    if suffix != ".dxf":
        out = folder / f"painted{suffix}"
        run(binary, "trace", part, "-o", out, "--fill", "#204080", "--background", "#e0a020")
        found = [draw(out).getpixel(at) for at in ((500, 200), (3, 3))]
        expect(np.allclose(found, [BLUE, GOLD], atol=2), f"{out.name} has its fill and background")


def check_flattening(binary: str, folder: Path) -> None:
    run(binary, "trace", folder / "part.png", "-o", folder / "flat.dxf", "--flatten", "0.05mm")
    (hole,) = ezdxf.readfile(folder / "part.dxf").modelspace().query("SPLINE")
    flat = list(ezdxf.readfile(folder / "flat.dxf").modelspace())
    expect(all(e.dxftype() == "LWPOLYLINE" and e.closed for e in flat), "flattened contours are closed polylines")
    starts = np.array([complex(*point) for point in flat[0].get_points("xy")])
    sides = np.roll(starts, -1) - starts
    curve = np.array([complex(p.x, p.y) for p in hole.flattening(0.0005)])[:, None]
    along = np.clip(((curve - starts) / sides).real, 0, 1)
    miss = np.abs(starts + along * sides - curve).min(axis=1).max()
    expect(0.01 < miss <= 0.05, f"the polyline strays {miss:.3f} mm from the spline")


def check_pages(binary: str, folder: Path) -> None:
    first, second = (scan(kind).convert("1") for kind in ("part", "strokes"))
    first.save(folder / "book.tif", save_all=True, append_images=[second], dpi=(DPI, DPI))
    run(binary, "trace", folder / "book.tif", "--format", "pdf")
    info = run("pdfinfo", folder / "book.pdf")
    expect(bool(re.search(r"Pages:\s+2\n", info)), "a TIFF of two pages gives a PDF of two")


def main() -> None:
    binary = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for kind in ("part", "strokes", "colours"):
            scan(kind).save(folder / f"{kind}.png", dpi=(DPI, DPI))
        for suffix in (".svg", ".pdf", ".eps", ".dxf"):
            check_format(binary, folder, suffix)
        check_flattening(binary, folder)
        check_pages(binary, folder)


if __name__ == "__main__":
    main()
