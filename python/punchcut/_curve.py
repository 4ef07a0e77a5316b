"""Fitting curves to points."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._errors import InputError, warn
from ._inputs import FilePath
from ._options import FitOptions, to_json
from ._shapes import Commands, Pen, commands_of, replay

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Curve:
    """Lines and cubics through or near some points, in their own coordinates. `fit` makes one."""

    method: str
    path: str = field(repr=False)
    """As SVG path data."""
    commands: Commands = field(repr=False)
    """As a `RecordingPen` holds it."""
    segments: int
    rms: float
    """The root mean square of the distances from the points."""
    max: float
    """The largest of those distances."""
    report: dict[str, Any] = field(repr=False)
    """All the fields of the command's `--json`, with the method's own, such as `knots`."""
    _svg: str = field(repr=False)

    def draw(self, pen: Pen) -> None:
        """Draws it with a fontTools pen."""
        replay(self.commands, pen)

    def to_svg(self) -> str:
        """The text of an SVG file."""
        return self._svg

    def save(self, path: FilePath) -> None:
        """Writes that file. A failure leaves any earlier one as it was."""
        _native.write_file(os.fsdecode(path), self._svg)

    def _repr_svg_(self) -> str:
        return self._svg


def fit(
    points: FilePath | Iterable[Iterable[float]],
    method: Literal["g1", "dp", "spiral", "aspline", "bezier", "hermite"] = "g1",
    *,
    quiet: bool = False,
    **options: Unpack[FitOptions],
) -> Curve:
    """Fits a curve to rows of x and y, or to a file of them. `hermite` takes rows of x, y, dx and dy.

    The options are the flags of `punchcut fit`, so `knots` counts rows from 1.
    """
    rows = os.fsdecode(points) if isinstance(points, str | os.PathLike) else numbers(points)
    text, svg, calls, note = _native.fit(rows, to_json({**options, "method": method}))
    report = json.loads(text)
    warn("", [note] if note else [], quiet)
    figures = report["segments"], report["rms"], report["max"]
    return Curve(report["method"], report["path"], commands_of(calls), *figures, report, svg)


def numbers(points: Iterable[Iterable[float]]) -> list[list[float]]:
    try:
        return [[float(value) for value in row] for row in points]
    except (TypeError, ValueError) as error:
        raise InputError(f"the points must be rows of numbers: {error}") from error
