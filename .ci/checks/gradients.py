#!/usr/bin/env python3
"""Trace gradients and translucent paint to SVG and PDF, and have other programs draw them again.

Needs rsvg-convert and poppler-utils, and the Python packages numpy and pillow.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
from common import expect, run
from numpy.typing import NDArray
from PIL import Image

Levels = NDArray[np.float64]

WIDTH, HEIGHT = 200, 160
# Every picture is one disc on transparency. It is off the middle, so that a flipped page shows.
CENTRE, RADIUS = (90.0, 72.0), 60.0
RED, BLUE = (220, 40, 30), (20, 70, 200)
# Pixels on each side of the disc's edge that are not compared, as renderers soften an edge in their own ways.
MARGIN = 2
# A share of the other pixels is within so many levels. The disc's mean colour is over 40 levels off its ends.
SHARE, LEVELS = 0.99, 6
# Pages are drawn this much larger and reduced, as poppler takes a shading at a corner of each pixel.
ZOOM = 4
GROUNDS = {"white": 255, "black": 0}

Y, X = np.mgrid[:HEIGHT, :WIDTH] + 0.5
DEPTH = RADIUS - np.hypot(X - CENTRE[0], Y - CENTRE[1])


def disc(offsets: Levels, start: tuple[int, ...], end: tuple[int, ...]) -> Levels:
    """The disc as RGBA, running from one colour at offset 0 to another at offset 1."""
    share = offsets.clip(0, 1)[..., None]
    picture: Levels = (1 - share) * np.array(start) + share * np.array(end)
    picture[..., 3] *= (DEPTH + 0.5).clip(0, 1)
    return picture.round()


def pictures() -> dict[str, tuple[Levels, str]]:
    """Each picture, and what its SVG must hold."""
    along = (0.8 * (X - CENTRE[0]) + 0.6 * (Y - CENTRE[1])) / (2 * RADIUS) + 0.5
    outward = np.hypot(X - 75, Y - 60) / 80
    return {
        "linear": (disc(along, (*RED, 255), (*BLUE, 255)), "<linearGradient"),
        "radial": (disc(outward, (*RED, 255), (*BLUE, 255)), "<radialGradient"),
        "translucent": (disc(along, (*BLUE, 110), (*BLUE, 110)), "fill-opacity"),
        "fading": (disc(along, (*BLUE, 255), (*BLUE, 0)), "stop-opacity"),
    }


def render(path: Path) -> Levels:
    """The page as RGB on white, with a pixel for each of the source's."""
    png = path.with_name("drawn.png")
    width, height = ZOOM * WIDTH, ZOOM * HEIGHT
    if path.suffix == ".svg":
        run("rsvg-convert", "-b", "white", "-w", width, "-h", height, "-o", png, path)
    else:
        run("pdftoppm", "-png", "-singlefile", "-scale-to-x", width, "-scale-to-y", height, path, png.with_suffix(""))
    return np.asarray(Image.open(png).convert("RGB").reduce(ZOOM), np.float64)


def check(binary: str, source: Path, picture: Levels, mark: str) -> None:
    Image.fromarray(picture.astype(np.uint8)).save(source)
    alpha = picture[..., 3:] / 255
    for ground, level in GROUNDS.items():
        for output in (source.with_suffix(".svg"), source.with_suffix(".pdf")):
            run(binary, "trace", source, "--colors", "auto", "--background", ground, "-o", output)
            error = np.abs(render(output) - picture[..., :3] * alpha - level * (1 - alpha)).max(2)
            share = min((error[part] <= LEVELS).mean() for part in (DEPTH > MARGIN, DEPTH < -MARGIN))
            expect(share >= SHARE, f"{output.name} on {ground} is within {LEVELS} levels of its source ({share:.1%})")
    expect(mark in source.with_suffix(".svg").read_text(), f"{source.stem}.svg has {mark.lstrip('<')}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, (picture, mark) in pictures().items():
            check(sys.argv[1], Path(folder) / f"{name}.png", picture, mark)


if __name__ == "__main__":
    main()
