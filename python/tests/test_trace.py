import io
import json
import shlex
from pathlib import Path

import numpy
import pytest
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.recordingPen import RecordingPen
from PIL import Image

import punchcut


def block():
    """Black from x = 10 to 30 and y = 8 to 20, in 40 x 50 pixels."""
    levels = numpy.full((50, 40), 255, numpy.uint8)
    levels[8:20, 10:30] = 0
    return levels


@pytest.fixture(autouse=True)
def a_block_that_shades_from_blue_to_red(in_a_folder_with_the_samples):
    pixels = numpy.full((80, 160, 3), 255, numpy.uint8)
    pixels[20:60, 20:140] = numpy.linspace((0, 40, 220), (220, 40, 0), 120)
    Image.fromarray(pixels).save("ramp.png")


def bounds(drawing, **options):
    pen = BoundsPen(None)
    drawing.draw(pen, **options)
    return pytest.approx(pen.bounds, abs=0.05)


@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("samples/glyph.png", {}, ""),
        (
            "samples/scan.jpg",
            {"tolerance": 0.8, "corner_angle": 120, "faint": "keep"},
            "-t 0.8 --corner-angle 120 --faint keep",
        ),
        (
            "samples/scan.jpg",
            {"region": (9, 9, 300, 200), "crop": True, "width": "8cm"},
            "--region 9,9,300,200 --crop --width 8cm",
        ),
        ("samples/glyph.png", {"range": (0, 99), "fill": "navy", "invert": None}, "--range 0:99 --fill navy"),
        ("samples/glyph.png", {"invert": True, "despeckle": numpy.float32(2)}, "--invert --despeckle 2"),
        ("samples/bicycle.png", {"centerline": True, "invert": False}, "--centerline --no-invert"),
        ("ramp.png", {"colors": "auto"}, "--colors auto"),
        ("ramp.png", {"colors": "auto", "gradients": False}, "--colors auto --no-gradients"),
        (
            "samples/badge.png",
            {"palette": ["#204080", "white"], "layers": "cutout"},
            "--palette '#204080,white' --layers cutout",
        ),
        (
            "samples/logo.png",
            {"silhouette": True, "offset": -0.5, "stroke": "red"},
            "--silhouette --offset -0.5 --stroke red",
        ),
    ],
)
def test_every_format_is_the_commands(command, name, options, flags):
    drawing = punchcut.trace(name, quiet=True, **options)
    for format in ("dxf", "eps", "pdf", "svg"):
        report = json.loads(command("trace", name, *shlex.split(flags), "-o", f"own.{format}", "--json"))
        drawing.save(Path(f"ours.{format}"))
        assert Path(f"ours.{format}").read_bytes() == drawing.to_bytes(format) == Path(f"own.{format}").read_bytes()
    assert drawing.to_svg() == drawing._repr_svg_() == Path("own.svg").read_text()
    fields = {**drawing.figures, "width": drawing.width, "kind": drawing.kind, "warnings": drawing.warnings}
    assert fields == {key: report[key] for key in fields}


def test_options_for_the_page_can_be_given_when_saving_and_no_others(command):
    drawing = punchcut.trace("samples/glyph.png", fill="red", compact=True)
    own = command("trace", "samples/glyph.png", "--fill", "red", "--width", "2in", "-o", "-")
    assert drawing.to_svg(width="2in", compact=False).encode() == own
    with pytest.raises(punchcut.OptionError, match="traced already"):
        drawing.to_svg(tolerance=2)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "I;16"])
def test_bytes_files_and_pillow_images_trace_as_their_file_does(command, mode):
    glyph = Image.open("samples/glyph.png").convert("L")
    deep = Image.fromarray(numpy.asarray(glyph).astype(numpy.uint16) * 257)
    (deep if mode == "I;16" else glyph.convert(mode, dither=Image.Dither.NONE)).save("in.png", dpi=(300, 300))
    own = command("trace", "in.png", "-o", "-").decode()
    data = Path("in.png").read_bytes()
    for source in (Path("in.png"), data, bytearray(data), io.BytesIO(data), Image.open("in.png")):
        assert punchcut.trace(source, quiet=True).to_svg() == own


def test_a_pillow_image_is_turned_as_its_exif_data_says():
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(block()).save("in.png", exif=exif, dpi=(100, 200))
    drawing = punchcut.trace(Image.open("in.png"), quiet=True)
    assert (drawing.width, drawing.dpi) == (50, (200, 100))
    assert bounds(drawing, y_up=False) == (30, 10, 42, 30)


@pytest.mark.parametrize(
    "array",
    [
        block(),
        block() == 0,
        block() // 255,
        block() / 255,
        block().astype(numpy.float32),
        block().astype(int),
        block().astype(int) // 255,
        block().astype(">u2") * 257,
        numpy.asfortranarray(block()),
        block().repeat(2, axis=1)[:, ::2],
        block()[..., None],
        numpy.dstack([block()] * 3),
        numpy.dstack([block() * 0] * 3 + [255 - block()]),
    ],
)
def test_any_array_gives_its_shape_with_y_up_for_a_pen(array):
    drawing = punchcut.trace(array, quiet=True)
    assert not drawing.inverted
    assert bounds(drawing) == (10, 30, 30, 42)
    assert bounds(drawing, y_up=False) == (10, 8, 30, 20)


def test_outlines_run_anticlockwise_for_a_pen_and_holes_against_them():
    levels = block()
    levels[12:16, 15:25] = 255
    pen = AreaPen()
    punchcut.trace(levels, fit="pixel").draw(pen)
    assert pen.value == 20 * 12 - 10 * 4


def test_shapes_have_their_paint_and_any_offset():
    [grown] = punchcut.trace(block(), dpi=25.4, offset=2, fill="#204080", quiet=True).shapes
    pen = BoundsPen(None)
    grown.draw(pen)
    assert (grown.color, grown.stroke_width, pen.bounds) == ("#204080", None, pytest.approx((8, 6, 32, 22), abs=0.05))

    line = numpy.zeros((40, 120), bool)
    line[18:22, 10:110] = True
    [stroke] = punchcut.trace(line, centerline=True, quiet=True).shapes
    recorded = RecordingPen()
    stroke.draw(recorded)
    assert [name for name, _ in recorded.value] == ["moveTo", "lineTo", "endPath"]
    assert stroke.stroke_width == pytest.approx(4, abs=0.2)

    gradients = [shape.gradient for shape in punchcut.trace("ramp.png", colors="auto").shapes if shape.gradient]
    assert gradients and all((one.stops[0][0], one.stops[-1][0]) == (0, 1) for one in gradients)


def test_pages_are_picked_or_all_saved_as_the_command_saves_them(command):
    Image.fromarray(block()).save("in.tif", save_all=True, append_images=[Image.open("samples/glyph.png").convert("L")])
    command("trace", "in.tif", "-o", "own.pdf")
    command("trace", "in.tif")
    punchcut.save_pdf(punchcut.trace_pages("in.tif", quiet=True), "ours.pdf")
    assert Path("ours.pdf").read_bytes() == Path("own.pdf").read_bytes()
    assert punchcut.trace("in.tif", page=2).to_svg() == Path("in-2.svg").read_text()
    with pytest.warns(punchcut.PunchcutWarning, match="only the first of 2 pages"):
        punchcut.trace("in.tif")
    with pytest.raises(punchcut.OptionError, match="in.tif: there is no page 3"):
        punchcut.trace("in.tif", page=3)


def test_what_is_left_out_is_a_warning_at_the_callers_line():
    with pytest.warns(punchcut.PunchcutWarning, match="badge.png: several colours.*--colors auto") as issued:
        punchcut.trace("samples/badge.png")
    assert issued[0].filename == __file__
    drawing = punchcut.trace("samples/glyph.png")
    with pytest.warns(punchcut.PunchcutWarning, match="shapes narrower"):
        drawing.to_svg(offset=-50)
