"""Turns what users pass into what the native module reads. It imports neither Pillow nor NumPy unless given theirs."""

import os
import sys
from array import array
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from ._errors import InputError

# A resolution this near a whole number is that number, rounded to pixels to the metre by a PNG or BMP file.
DPI_ROUNDING = 0.0254
# The Exif tag whose values 5 to 8 say that rows are columns.
ORIENTATION = 0x0112


class ArrayLike(Protocol):
    """A NumPy array or a Pillow image."""

    @property
    def __array_interface__(self) -> Any: ...


class Readable(Protocol):
    """A file that is open for reading bytes."""

    def read(self) -> bytes: ...


@dataclass
class Pixels:
    width: int
    height: int
    channels: int
    size: int
    data: bytes
    dpi: tuple[float, float] | None = None


FilePath: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = FilePath | bytes | bytearray | memoryview | Readable | ArrayLike
NativeInput: TypeAlias = str | tuple[str, bytes] | Pixels


def native(source: Source) -> NativeInput:
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    if isinstance(source, bytes | bytearray | memoryview):
        return "", bytes(source)
    if hasattr(source, "getbands"):
        return of_pillow(source)
    if hasattr(source, "__array__"):
        return of_array(source)
    if hasattr(source, "read") and isinstance(data := source.read(), bytes):
        name = getattr(source, "name", "")
        return name if isinstance(name, str) else "", data
    raise TypeError(
        f"expected a path, bytes, a binary file, a Pillow image or a NumPy array, not {type(source).__name__}"
    )


def name_of(source: NativeInput) -> str:
    """What to call it in a warning. It is empty if it has no name."""
    return source if isinstance(source, str) else source[0] if isinstance(source, tuple) else ""


def of_pillow(image: Any) -> Pixels:
    from PIL import ImageOps

    dpi = resolution(image)
    if image.getexif().get(ORIENTATION, 1) in (5, 6, 7, 8) and dpi:
        dpi = dpi[1], dpi[0]
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I;16"):
        words = array("H", image.tobytes())
        if {"I;16B": "big", "I;16N": sys.byteorder}.get(image.mode, "little") != sys.byteorder:
            words.byteswap()
        return Pixels(image.width, image.height, 1, 2, words.tobytes(), dpi)
    if image.mode in ("I", "F"):
        return Pixels(image.width, image.height, 1, 4, image.convert("F").tobytes(), dpi)
    if "transparency" in image.info or image.mode in ("PA", "RGBa"):
        image = image.convert("RGBA")
    elif image.mode not in ("L", "LA", "RGB", "RGBA"):
        image = image.convert({"1": "L", "La": "LA"}.get(image.mode, "RGB"))
    return Pixels(image.width, image.height, len(image.mode), 1, image.tobytes(), dpi)


def resolution(image: Any) -> tuple[float, float] | None:
    x, y = (float(value) for value in image.info.get("dpi", (0, 0)))
    x, y = (round(value) if abs(value - round(value, 0)) <= DPI_ROUNDING else value for value in (x, y))
    # Programs that know no resolution write 0 or 1.
    return (x, y) if x > 1 and y > 1 else None


def of_array(source: Any) -> Pixels:
    import numpy

    values = numpy.asarray(source)
    if values.ndim not in (2, 3) or values.ndim == 3 and not 1 <= values.shape[2] <= 4:
        raise InputError(f"an array of shape {values.shape} is no image; it must be (rows, columns[, 1 to 4 channels])")
    if values.dtype.kind not in "buif":
        raise InputError(f"an array of {values.dtype} is no image; it must hold numbers or booleans")
    if values.dtype.kind == "b":
        values = numpy.where(values, numpy.uint8(0), numpy.uint8(255))
    elif values.dtype.kind == "u" and values.itemsize <= 2 and values.max(initial=0) > 1:
        values = values.astype(f"=u{values.itemsize}", copy=False)
    elif values.dtype.kind != "f" and values.min(initial=0) >= 0 and 1 < values.max(initial=0) <= 255:
        values = values.astype(numpy.uint8)
    else:
        values = values.astype(numpy.float32)
    channels = values.shape[2] if values.ndim == 3 else 1
    return Pixels(values.shape[1], values.shape[0], channels, values.itemsize, values.tobytes())
