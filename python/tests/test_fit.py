import json
from pathlib import Path

import numpy
import pytest
from fontTools.pens.areaPen import AreaPen

import punchcut

ANGLES = numpy.linspace(0, 2 * numpy.pi, 24, endpoint=False)
CIRCLE = 10 * numpy.column_stack([numpy.cos(ANGLES), numpy.sin(ANGLES)])


@pytest.mark.parametrize(
    ("points", "options", "flags"),
    [
        (CIRCLE, {"method": "g1", "knots": [1, 9, 17], "closed": True}, "--knots 1,9,17 --closed"),
        (CIRCLE, {"method": "dp", "tolerance": 0.05}, "-m dp -t 0.05"),
        (CIRCLE[:9], {"method": "spiral", "start_angle": -270}, "-m spiral --start-angle -270"),
        (CIRCLE, {"method": "aspline", "continuity": "g3"}, "-m aspline --continuity g3"),
        (CIRCLE[:9], {"method": "bezier", "degree": 4}, "-m bezier --degree 4"),
        (numpy.array([[0, 0, 1, 0], [2, 1, 0, 1]]), {"method": "hermite"}, "-m hermite"),
        (CIRCLE[numpy.arange(24) * 7 % 24], {"unordered": True, "closed": True}, "--unordered --closed"),
    ],
)
def test_each_method_is_the_commands(command, points, options, flags):
    numpy.savetxt("points.csv", points, delimiter=",")
    report = json.loads(command("fit", "points.csv", *flags.split(), "--json", "-o", "own.svg"))
    del report["input"], report["output"]
    for source in (points, points.tolist(), "points.csv"):
        curve = punchcut.fit(source, **options)
        curve.save("ours.svg")
        assert curve.report == report
        assert curve.to_svg() == Path("ours.svg").read_text() == Path("own.svg").read_text()


def test_a_closed_curve_draws_the_area_of_its_circle():
    pen = AreaPen()
    punchcut.fit(CIRCLE, closed=True).draw(pen)
    assert pen.value == pytest.approx(100 * numpy.pi, rel=0.005)


@pytest.mark.parametrize("points", [[], [(0, 0)], [(0, 0), (1, 2, 3)], [(0, 0), (1, float("nan"))], [1, 2], [("a", 1)]])
def test_points_that_are_no_curve_are_refused(points):
    with pytest.raises(punchcut.InputError):
        punchcut.fit(points)
