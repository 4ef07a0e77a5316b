import json
from pathlib import Path

import numpy
import pytest
from fontTools.pens.boundsPen import BoundsPen
from fontTools.ttLib import TTFont
from PIL import Image

import punchcut


@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("punch-14.bdf", {}, ""),
        (
            "punch-14.bdf",
            {"style": "pixel", "family": "Dots", "weight": "bold"},
            "-s pixel --family Dots --weight bold",
        ),
        ("punch-14.bdf", {"unicodes": range(65, 91), "monospace": True}, "--unicodes 41-5A --monospace"),
        ("punch-digits.png", {"grid": (5, 2), "chars": "0123456789"}, "--grid 5x2 --chars 0123456789"),
        ("handwriting.jpg", {"boxes": True}, "--boxes"),
        ("printed.jpg", {"text": "samples/printed.txt"}, "--text samples/printed.txt"),
    ],
)
def test_every_format_is_the_commands(command, name, options, flags):
    font = punchcut.convert_font(f"samples/{name}", quiet=True, **options)
    for format in ("otf", "woff2", "ttf") if name.endswith(".bdf") else ("ttf",):
        report = json.loads(command("font", f"samples/{name}", *flags.split(), "-o", f"own.{format}", "--json"))
        font.save(f"ours.{format}")
        assert Path(f"ours.{format}").read_bytes() == font.to_bytes(format) == Path(f"own.{format}").read_bytes()
    assert font.report == {key: value for key, value in report.items() if key not in ("input", "output", "status")}
    assert {ord(character) for character in font.chars} == set(TTFont("own.ttf").getBestCmap())


def test_bytes_and_images_convert_as_their_files_do(command):
    own = command("font", "samples/punch-14.bdf", "--strikes", "-o", "-")
    assert punchcut.convert_font([Path("samples/punch-14.bdf").read_bytes()], strikes=True).to_bytes() == own
    own = command(
        "font", *["samples/punch-digits.png", "--grid", "5x2", "--chars", "0123456789", "--family", "D", "-o", "-"]
    )
    sheet = Image.open("samples/punch-digits.png")
    assert punchcut.convert_font(sheet, grid="5x2", chars="0123456789", family="D", quiet=True).to_bytes() == own


def test_a_ufo_is_a_folder():
    punchcut.convert_font("samples/punch-14.bdf").save("out.ufo")
    assert Path("out.ufo/glyphs/A_.glif").is_file()


def test_arrays_by_character_make_a_font():
    cell = numpy.zeros((12, 8), bool)
    cell[2:9, 3:5] = True
    font = punchcut.convert_font({"I": cell}, family="Stick", style="pixel")
    font.save("out.ttf")
    pen, unit = BoundsPen(None), font.report["units_per_pixel"]
    TTFont("out.ttf").getGlyphSet()["I"].draw(pen)
    assert pen.bounds == (3 * unit, 0, 5 * unit, 7 * unit)
    with pytest.raises(punchcut.InputError, match="one character"):
        punchcut.convert_font({"Aa": cell})
