"""Turns bitmaps and bitmap fonts into the outlines that a designer would have drawn.

    drawing = punchcut.trace("scan.png")
    drawing.save("scan.svg")

Options have the names of the command's flags, with underscores: `punchcut trace --help` explains each.
"""

from ._curve import Curve, fit
from ._drawing import Drawing, save_pdf, trace, trace_pages
from ._errors import Error, FileError, InputError, LimitError, OptionError, PunchcutWarning
from ._font import Font, convert_font
from ._native import VERSION
from ._shapes import Gradient, Pen, Shape

__version__ = VERSION

__all__ = [
    "Curve",
    "Drawing",
    "Error",
    "FileError",
    "Font",
    "Gradient",
    "InputError",
    "LimitError",
    "OptionError",
    "Pen",
    "PunchcutWarning",
    "Shape",
    "convert_font",
    "fit",
    "save_pdf",
    "trace",
    "trace_pages",
]
