"""Tracing images."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._errors import warn
from ._inputs import FilePath, Source, name_of, native
from ._options import ExportOptions, TraceOptions, counted, to_json
from ._shapes import Gradient, Pen, Shape, commands_of, replay

if TYPE_CHECKING:
    from typing_extensions import Unpack

FIGURES = ("contours", "lines", "curves", "corners", "mean_error", "max_error")


class Drawing:
    """A traced image. `trace` makes one."""

    width: int
    """The image's width in pixels; with `paper`, the sheet's."""
    height: int
    dpi: tuple[float, float] | None
    """Pixels to the inch, where the image or the paper's size states it."""
    kind: Literal["bilevel", "render", "scan"]
    """How the pixels were read."""
    inverted: bool
    """Whether the light parts were taken as the ink."""
    page: int
    """Which page of its file it is, from 1."""
    pages: int
    """How many pages that file has."""
    figures: dict[str, float]
    """Contours, lines, curves and corners, and the mean and largest error in pixels."""
    warnings: list[str]
    """What was guessed or left out."""
    notes: list[str]
    """What the command notes besides: that the image was inverted."""

    def __init__(self, kept: _native.NativeDrawing, quiet: bool) -> None:
        report: dict[str, Any] = json.loads(kept.report())
        for name in ("width", "height", "kind", "inverted", "page", "pages", "warnings", "notes"):
            setattr(self, name, report[name])
        self.dpi = report["dpi"] and tuple(report["dpi"])
        self.figures = {name: report[name] for name in FIGURES}
        self._kept, self._quiet = kept, quiet

    @cached_property
    def shapes(self) -> list[Shape]:
        """The shapes in the order in which they are painted, after any offset, arcs or fill."""
        shapes = []
        for path, calls, color, opacity, pen, ramp in self._kept.shapes():
            gradient = Gradient("radial" if ramp[0] else "linear", tuple(ramp[1]), ramp[2]) if ramp else None
            shapes.append(Shape(path, commands_of(calls), color, opacity, pen, gradient))
        return shapes

    def draw(self, pen: Pen, *, y_up: bool = True) -> None:
        """Draws every shape with a fontTools pen, in pixels.

        The origin is the image's bottom left corner and outlines run anticlockwise, as a cubic font needs them.
        Without `y_up`, the shapes are drawn as they are.
        """
        if y_up:
            replay(self._kept.upright(self.height), pen)
        else:
            for shape in self.shapes:
                shape.draw(pen)

    def to_svg(self, **options: Unpack[ExportOptions]) -> str:
        """The text of an SVG file. The options add to those that it was traced with."""
        content, lines = _native.write([self._kept], to_json({**options, "format": "svg"}))
        warn("", self._new(lines), self._quiet)
        return content.decode()

    def to_bytes(self, format: Literal["svg", "pdf", "eps", "dxf"], /, **options: Unpack[ExportOptions]) -> bytes:
        """The content of a file."""
        content, lines = _native.write([self._kept], to_json({**options, "format": format}))
        warn("", self._new(lines), self._quiet)
        return content

    def save(self, path: FilePath, **options: Unpack[ExportOptions]) -> None:
        """Writes SVG, PDF, EPS or DXF, by the extension. A failure leaves any earlier file as it was."""
        lines = _native.save([self._kept], os.fsdecode(path), to_json(options))
        warn(os.fsdecode(path), self._new(lines), self._quiet)

    def _new(self, lines: list[str]) -> list[str]:
        return [line for line in lines if line not in self.warnings]

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        segments = self.figures["lines"] + self.figures["curves"]
        return f"<Drawing {self.width} x {self.height} px, {self.figures['contours']} contours, {segments} segments>"


def trace(
    source: Source,
    *,
    page: int | None = None,
    jobs: int | None = None,
    quiet: bool = False,
    **options: Unpack[TraceOptions],
) -> Drawing:
    """Traces a path, a file's bytes, a binary file, a Pillow image or a NumPy array.

    The options are the flags of `punchcut trace`. `page` picks one of a TIFF or PDF file, counted from 1.
    Unless `quiet`, what was guessed or left out is issued as a `PunchcutWarning`.
    """
    image = native(source)
    [kept] = _native.trace(image, to_json(options), counted("page", page), False, counted("jobs", jobs))
    drawing = Drawing(kept, quiet)
    warn(name_of(image), drawing.notes + drawing.warnings, quiet)
    return drawing


def trace_pages(
    source: Source, *, jobs: int | None = None, quiet: bool = False, **options: Unpack[TraceOptions]
) -> list[Drawing]:
    """Like `trace`, for every page of a TIFF or PDF file."""
    image = native(source)
    kept = _native.trace(image, to_json(options), None, True, counted("jobs", jobs))
    drawings = [Drawing(page, quiet) for page in kept]
    warn(name_of(image), (line for drawing in drawings for line in drawing.notes + drawing.warnings), quiet)
    return drawings


def save_pdf(drawings: Iterable[Drawing], path: FilePath, **options: Unpack[ExportOptions]) -> None:
    """Writes one PDF file with a page for each drawing."""
    pages = list(drawings)
    lines = _native.save([page._kept for page in pages], os.fsdecode(path), to_json({**options, "format": "pdf"}))
    known = {line for page in pages for line in page.warnings}
    warn(os.fsdecode(path), (line for line in lines if line not in known), all(page._quiet for page in pages))
