"""Painted paths, and drawing them with a fontTools pen."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol, TypeAlias

Point: TypeAlias = tuple[float, float]
Commands: TypeAlias = list[tuple[str, tuple[Point, ...]]]


class Pen(Protocol):
    """A segment pen of fontTools."""

    def moveTo(self, point: Point, /) -> None: ...
    def lineTo(self, point: Point, /) -> None: ...
    def curveTo(self, *points: Point) -> None: ...
    def closePath(self) -> None: ...
    def endPath(self) -> None: ...


@dataclass(frozen=True)
class Gradient:
    """A gradient as SVG has it."""

    kind: Literal["linear", "radial"]
    """In its unit space, the offset is x or the distance from the origin."""
    transform: tuple[float, ...]
    """From that space to pixels, as SVG's `matrix`."""
    stops: list[tuple[float, str, float]]
    """The offset, colour and opacity of each."""


@dataclass(frozen=True)
class Shape:
    """One outline followed by its holes, or one pen stroke, in pixels with y down."""

    path: str = field(repr=False)
    """As SVG path data."""
    commands: Commands = field(repr=False)
    """As a `RecordingPen` holds it."""
    color: str
    """Such as "#204080"."""
    opacity: float
    stroke_width: float | None
    """The pen's diameter, or None if the shape is filled."""
    gradient: Gradient | None
    """If there is one, it is painted in place of the colour and opacity."""

    def draw(self, pen: Pen) -> None:
        """Draws the path in its own coordinates."""
        replay(self.commands, pen)


def commands_of(calls: Iterable[tuple[str, Sequence[Point]]]) -> Commands:
    return [(name, tuple(points)) for name, points in calls]


def replay(calls: Iterable[tuple[str, Sequence[Point]]], pen: Pen) -> None:
    for name, points in calls:
        getattr(pen, name)(*points)
