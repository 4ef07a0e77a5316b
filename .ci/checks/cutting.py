#!/usr/bin/env python3
"""Trace a part for a cutter and for the web, and have other programs draw it again.

Needs librecad, rsvg-convert and poppler-utils, and the Python packages ezdxf, numpy and pillow.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
from common import expect, run
from ezdxf.filemanagement import readfile
from numpy.typing import NDArray
from PIL import Image

Lengths = NDArray[np.float64]

SHEET_MM = (120, 90)
PIXELS_PER_MM = 10
HOLE_RADIUS = 18.75
# A drawn line and the pixels of its picture take up about half of this, in millimetres.
WITHIN = 0.2


def outside(x: Lengths, y: Lengths) -> Lengths:
    """Millimetres outside a plate with three fillets, a sharp corner and a hole. y is up."""
    fillet = np.where((x > 60) & (y > 45), 0.0, 8.0)
    across, up = np.abs(x - 60) - 50 + fillet, np.abs(y - 45) - 35 + fillet
    plate = np.hypot(across.clip(0), up.clip(0)) + np.maximum(across, up).clip(max=0) - fillet
    distance: Lengths = np.maximum(plate, HOLE_RADIUS - np.hypot(x - 42, y - 50))
    return distance


def part() -> Image.Image:
    rows, columns = np.mgrid[: SHEET_MM[1] * PIXELS_PER_MM, : SHEET_MM[0] * PIXELS_PER_MM] + 0.5
    levels = (outside(columns / PIXELS_PER_MM, SHEET_MM[1] - rows / PIXELS_PER_MM) * PIXELS_PER_MM + 0.5).clip(0, 1)
    return Image.fromarray((255 * levels).round().astype(np.uint8))


def check_librecad(dxf: Path, offset: float) -> None:
    pdf, home = dxf.with_suffix(".pdf"), str(dxf.parent)
    flags = ["--monochrome", "--scale", "1", "--margins", "0,0,0,0"]
    run("librecad", "dxf2pdf", *flags, "-o", pdf, dxf, QT_QPA_PLATFORM="offscreen", HOME=home, XDG_RUNTIME_DIR=home)
    run("pdftoppm", "-r", 508, "-gray", "-png", "-singlefile", pdf, pdf.with_suffix(""))
    rows, columns = np.nonzero(np.asarray(Image.open(pdf.with_suffix(".png")).convert("L")) < 128)
    # Where the drawing lies on the paper is LibreCAD's choice, so its middle is put on the plate's.
    x = 60 + (columns - (columns.min() + columns.max()) / 2) / 20
    y = 45 - (rows - (rows.min() + rows.max()) / 2) / 20
    miss = np.abs(outside(x, y) - offset).max()
    expect(bool(miss < WITHIN), f"LibreCAD draws {dxf.name} within {miss:.2f} mm of the part")
    in_hole = np.hypot(x - 42, y - 50) < HOLE_RADIUS + 1
    expect(bool(0.2 < in_hole.mean() < 0.35), f"{in_hole.mean():.0%} of that line is the hole's")


def check_dxf(binary: str, source: Path) -> None:
    for name, flags, offset, kinds in [
        ("splines", [], 0.0, ["SPLINE", "SPLINE"]),
        ("arcs", ["--arcs"], 0.0, ["CIRCLE", "LWPOLYLINE"]),
        ("kerf", ["--arcs", "--offset", "0.5mm", "--stroke", "red"], 0.5, ["CIRCLE", "LWPOLYLINE"]),
    ]:
        dxf = source.with_name(f"{name}.dxf")
        run(binary, "trace", source, "-o", dxf, *flags)
        document = readfile(dxf)
        audit = document.audit()
        expect(not audit.errors and not audit.fixes, f"{dxf.name} passes ezdxf's audit")
        expect([entity.dxftype() for entity in document.modelspace()] == kinds, f"{dxf.name} holds {kinds}")
        check_librecad(dxf, offset)


def check_svg(binary: str, source: Path) -> None:
    wanted = np.asarray(Image.open(source), float)
    for flags in (["--arcs"], ["--compact"], ["--compact", "--arcs"], ["--precision", "1"]):
        svg, drawn = source.with_suffix(".svg"), source.with_name("drawn.png")
        run(binary, "trace", source, "-o", svg, *flags)
        run("rsvg-convert", "-w", wanted.shape[1], "-h", wanted.shape[0], "-b", "white", "-o", drawn, svg)
        miss = np.abs(np.asarray(Image.open(drawn).convert("L"), float) - wanted).max() / 255
        expect(bool(miss < 0.35), f"rsvg-convert draws {' '.join(flags)} within {miss:.2f} px of the part")


def main() -> None:
    binary = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as name:
        source = Path(name) / "part.png"
        part().save(source, dpi=(25.4 * PIXELS_PER_MM,) * 2)
        check_dxf(binary, source)
        check_svg(binary, source)


if __name__ == "__main__":
    main()
