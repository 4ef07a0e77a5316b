"""Converting bitmap fonts, printed pages and handwriting."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InputError, warn
from ._inputs import FilePath, NativeInput, Source, name_of, native
from ._options import FontFormat, FontOptions, counted, to_json

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Font:
    """An outline font. `convert_font` makes one."""

    family: str
    subfamily: str
    """Such as "Bold Italic"."""
    chars: str
    """The characters that it draws."""
    glyphs: int
    """How many glyphs it has, not counting `.notdef`."""
    pixel_size: int
    """Pixels to the em: the size at which it draws the original bitmaps."""
    units_per_em: int
    warnings: list[str]
    """What was guessed or could not be kept."""
    report: dict[str, Any]
    """All the fields of the command's `--json`."""

    def __init__(self, kept: _native.NativeFont) -> None:
        self._kept, self.report = kept, json.loads(kept.report())
        for name in ("family", "subfamily", "chars", "glyphs", "pixel_size", "units_per_em", "warnings"):
            setattr(self, name, self.report[name])
        del self.report["flags"], self.report["chars"]

    def save(self, path: FilePath, format: FontFormat | None = None) -> None:
        """Writes TTF, OTF, WOFF2, OTB or UFO by the extension, or a folder with an SVG file for each glyph."""
        self._kept.save(os.fsdecode(path), format)

    def to_bytes(self, format: FontFormat | None = None) -> bytes:
        """The content of a file. The format is the one that it was converted for, which by default is TTF."""
        return self._kept.to_bytes(format)

    def __repr__(self) -> str:
        return f"<Font {self.family} {self.subfamily}, {self.glyphs} glyphs>"


def convert_font(
    source: Source | list[Any] | tuple[Source, ...] | Mapping[str, Source],
    *,
    text: FilePath | bytes | None = None,
    jobs: int | None = None,
    quiet: bool = False,
    **options: Unpack[FontOptions],
) -> Font:
    """Converts a bitmap font, a sheet or folder of glyphs, printed pages or a filled form.

    The source is one as for `trace`; a list of them, for several pages or the sizes of one face; or a mapping from
    each character to the image of its cell. The options are the flags of `punchcut font`. `text` is what printed
    pages say: a file, its bytes, or a string that names no file.
    """
    chars = None
    if isinstance(source, Mapping):
        chars, source = list(source), list(source.values())
        if wrong := [key for key in chars if not isinstance(key, str) or len(key) != 1]:
            raise InputError(f"each key must be one character, not {wrong[0]!r}")
    inputs = [native(one) for one in (source if isinstance(source, list | tuple) else [source])]
    font = Font(_native.convert_font(inputs, chars, transcript(text), to_json(options), counted("jobs", jobs)))
    warn("" if chars else name_of(inputs[0]), font.warnings, quiet)
    return font


def transcript(text: FilePath | bytes | None) -> NativeInput | None:
    if isinstance(text, str) and not os.path.isfile(text) and not text.lower().endswith(".txt"):
        return native(text.encode())
    return None if text is None else native(text)
