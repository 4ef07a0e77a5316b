import pickle
import re
from pathlib import Path

import numpy
import pytest

import punchcut
from punchcut import _options

CALLS = {"trace": punchcut.trace, "font": punchcut.convert_font, "fit": punchcut.fit}


@pytest.mark.parametrize(
    ("name", "source", "options", "flags", "kind"),
    [
        ("trace", "absent.png", {}, "", FileNotFoundError),
        ("trace", "cut.png", {}, "", punchcut.InputError),
        ("trace", "samples/printed.txt", {}, "", ValueError),
        ("trace", "samples/glyph.png", {"max_pixels": 100}, "--max-pixels 100", punchcut.LimitError),
        ("trace", "samples/glyph.png", {"tolerance": -1}, "--tolerance -1", punchcut.OptionError),
        ("trace", "samples/glyph.png", {"tolerance": float("nan")}, "--tolerance nan", ValueError),
        ("trace", "samples/glyph.png", {"tolerence": 1}, "--tolerence 1", TypeError),
        ("trace", "samples/glyph.png", {"fit": "best"}, "--fit best", punchcut.OptionError),
        ("trace", "samples/glyph.png", {"dpi": 9, "width": "1in"}, "--dpi 9 --width 1in", punchcut.OptionError),
        ("trace", "samples/glyph.png", {"colors": 2, "faint": "keep"}, "--colors 2 --faint keep", punchcut.OptionError),
        ("font", "cut.bdf", {}, "", punchcut.InputError),
        ("font", "samples/glyph.png", {}, "", punchcut.OptionError),
        ("font", "samples/punch-14.bdf", {"size": 99}, "--size 99", punchcut.OptionError),
        ("fit", "samples/printed.txt", {}, "", punchcut.InputError),
        ("fit", "samples/points/road.csv", {"degree": 3}, "--degree 3", punchcut.OptionError),
    ],
)
def test_an_exception_has_the_commands_message(command, name, source, options, flags, kind):
    Path("cut.png").write_bytes(Path("samples/glyph.png").read_bytes()[:40])
    Path("cut.bdf").write_bytes(Path("samples/punch-14.bdf").read_bytes()[:2000])
    with pytest.raises(kind) as raised:
        CALLS[name](source, **options)
    printed = command(name, source, *flags.split(), "-o", "-", fails=True)
    assert f"error: {raised.value}" == re.split(r"\n\n(?:Usage|For more|  tip: to pass)", printed)[0].strip()
    copy = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(copy, punchcut.Error) and (str(copy), copy.path) == (str(raised.value), raised.value.path)


def test_a_failed_save_names_the_file_and_leaves_the_earlier_one():
    drawing = punchcut.trace("samples/glyph.png")
    Path("out.pdf").write_text("earlier")
    with pytest.raises(punchcut.OptionError, match="--compact"):
        drawing.save("out.pdf", compact=True)
    assert Path("out.pdf").read_text() == "earlier"
    with pytest.raises(FileNotFoundError, match="nowhere/out.svg: cannot write"):
        drawing.save("nowhere/out.svg")
    with pytest.raises(punchcut.OptionError, match="out.png: the extension"):
        drawing.save("out.png")


@pytest.mark.parametrize(
    "array",
    [
        numpy.zeros(5),
        numpy.zeros((0, 5)),
        numpy.zeros((3, 9, 9)),
        numpy.full((2, 2), numpy.nan),
        numpy.full((2, 2), "a"),
    ],
)
def test_an_array_that_is_no_image_is_refused(array):
    with pytest.raises(punchcut.InputError):
        punchcut.trace(array)


@pytest.mark.parametrize(("name", "typed"), [("trace", "TraceOptions"), ("font", "FontOptions"), ("fit", "FitOptions")])
def test_the_typed_options_are_the_commands_flags(command, name, typed):
    flags = re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(name, "-h").decode(), re.MULTILINE)
    of_files = {"output", "json", "proof", "plot", "skip_existing", "help"}
    own_arguments = {"quiet", "jobs", "text", "method"}
    names = {flag.removeprefix("no-").replace("-", "_") for flag in flags}
    assert set(getattr(_options, typed).__annotations__) == names - of_files - own_arguments
