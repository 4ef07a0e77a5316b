"""The options, which are the command's flags, and their way to the native module."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ._errors import OptionError

Length: TypeAlias = str | float
"""Such as "0.1in". A number is in millimetres."""
Pair: TypeAlias = str | tuple[int, int]


class ExportOptions(TypedDict, total=False):
    """The options for the page and for cutting."""

    format: Literal["svg", "pdf", "eps", "dxf"] | None
    dpi: float | None
    width: str | None
    crop: bool
    fill: str | None
    background: str | None
    flatten: Length | None
    compact: bool
    precision: int | None
    arcs: bool
    arc_tolerance: Length | None
    silhouette: bool
    offset: Length | None
    stroke: str | None


class TraceOptions(ExportOptions, total=False):
    """The flags of `punchcut trace`."""

    threshold: float | str | None
    invert: bool | None
    range: str | tuple[float, float] | None
    faint: Literal["keep", "drop"] | None
    region: str | tuple[int, int, int, int] | None
    paper: str | None
    full_size: bool
    despeckle: float | None
    tolerance: float | None
    corner_angle: float | None
    ends: Literal["round", "sharp"] | None
    fit: Literal["g1", "spiral", "aspline", "polygon", "pixel"] | None
    centerline: bool
    colors: int | Literal["auto"] | None
    palette: str | Sequence[str] | None
    layers: Literal["stacked", "cutout"] | None
    gradients: bool
    drop_background: bool
    max_pixels: int | str | None


FontFormat: TypeAlias = Literal["ttf", "otf", "woff2", "otb", "ufo", "svg"]


class FontOptions(TypedDict, total=False):
    """The flags of `punchcut font`."""

    format: FontFormat | None
    style: Literal["smooth", "pixel"] | None
    strikes: bool
    size: int | None
    encoding: str | None
    chars: str | None
    unicodes: str | Iterable[int] | None
    boxes: bool
    upright: bool
    keep_sizes: bool
    grid: Pair | None
    gutter: int | Pair | None
    margin: int | Pair | None
    cell: Pair | None
    baseline: int | None
    bearing: int | None
    left_bearing: int | None
    right_bearing: int | None
    keep_outline: bool
    threshold: float | str | None
    invert: bool | None
    family: str | None
    size_in_name: bool
    weight: int | str | None
    slant: Literal["upright", "italic", "oblique"] | None
    monospace: bool | None
    copyright: str | None
    font_version: str | None
    pixel_size: int | None
    ascent: int | None
    descent: int | None
    line_gap: int | None
    x_height: int | None


class FitOptions(TypedDict, total=False):
    """The flags of `punchcut fit`."""

    closed: bool
    unordered: bool
    tolerance: float | None
    knots: Sequence[int] | None
    segments: int | None
    corner_angle: float | None
    start_angle: float | None
    end_angle: float | None
    start_curvature: float | None
    end_curvature: float | None
    chord_angles: Sequence[float] | None
    continuity: Literal["g2", "g3"] | None
    degree: int | None
    parameters: Literal["uniform", "chord"] | None


def to_json(options: Mapping[str, object]) -> str:
    return json.dumps({name: plain(name, value) for name, value in options.items()})


def plain(name: str, value: Any) -> object:
    """A value as JSON holds it. Numbers go as text if they are not finite, for the flag's own parser to refuse."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 2**53 else repr(value)
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, Iterable) and not isinstance(value, bytes | Mapping):
        return [plain(name, part) for part in value]
    raise OptionError(f"{name} cannot be of type {type(value).__name__}")


def counted(name: str, value: int | None) -> int | None:
    """Refuses a number that does not count from 1."""
    if value is not None and value not in range(1, 1 << 16):
        raise OptionError(f"{name} must be a whole number from 1 to 65535, not {value!r}")
    return value
