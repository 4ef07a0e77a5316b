"""Exceptions and warnings, which carry the command's messages."""

import warnings
from collections.abc import Iterable


class Error(Exception):
    """Any failure. It prints as `file:line: cause`, leaving out the parts that are unknown."""

    path: str | None = None
    """The file at fault."""
    line: int | None = None
    """The line at fault in a text file, counted from 1."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """A file or folder does not exist."""


class ForbiddenFileError(FileError, PermissionError):
    """A file may not be read or written."""


class InputError(Error, ValueError):
    """The input is corrupt, of a kind that is not read, or has no solution."""


class LimitError(InputError):
    """The input is over one of the stated limits."""


class OptionError(Error, ValueError, TypeError):
    """An option is unknown, out of its range, or does not go with another."""


class PunchcutWarning(UserWarning):
    """Something was guessed or left out. It names the option that changes it."""


def make(kind: str, cause: str | None, message: str, path: str | None, line: int | None) -> Error:
    """The exception for a kind of the library's, and the kind of any I/O error behind it."""
    of_file = {"NotFound": MissingFileError, "PermissionDenied": ForbiddenFileError}.get(cause or "", FileError)
    classes: dict[str, type[Error]] = {"Io": of_file, "InvalidOption": OptionError, "Limit": LimitError}
    error = classes.get(kind, InputError)(message)
    error.path, error.line = path, line
    return error


def warn(name: str, lines: Iterable[str], quiet: bool) -> None:
    """Issues each line once, at the place from which the caller of this was called."""
    for line in () if quiet else dict.fromkeys(lines):
        warnings.warn(f"{name}: {line}" if name else line, PunchcutWarning, stacklevel=3)
