"""Threads, signals and the installed command."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from importlib.metadata import version
from pathlib import Path

import numpy
import pytest

import punchcut

INSTALLED = Path(sys.executable).with_name("punchcut")


def threads():
    return len(os.listdir("/proc/self/task"))


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_another_thread_runs_during_a_trace_and_its_interrupt_stops_the_work():
    # Noise, whose trace takes minutes.
    noise = numpy.random.default_rng(1).random((6000, 6000), numpy.float32) < 0.5
    punchcut.trace("samples/glyph.png")
    time.sleep(0.2)
    idle = threads()

    def interrupt():
        # This can only see the trace's own threads if the GIL is released while they run.
        while threads() < idle + 3:
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        punchcut.trace(noise, jobs=1)
    for _ in range(300):
        if threads() <= idle:
            return
        time.sleep(0.1)
    pytest.fail("the work goes on")


def svg_of(name):
    return punchcut.trace(name, quiet=True).to_svg()


@pytest.mark.skipif(sys.platform != "linux", reason="others do not fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_traces_after_its_parent_has():
    expected = svg_of("samples/scan.jpg")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(svg_of, ["samples/scan.jpg"]).get(120) == expected


@pytest.mark.parametrize("program", [[INSTALLED], [sys.executable, "-m", "punchcut"]])
def test_the_package_brings_the_command(command, program):
    def run(*words, **options):
        return subprocess.run([*program, *words], capture_output=True, check=False, **options)

    piped = run("trace", "-", input=Path("samples/glyph.png").read_bytes())
    assert piped.stdout == command("trace", "samples/glyph.png", "-o", "-")
    assert run("--help").stdout == command("--help")
    assert (
        run("--version").stdout.decode().split()
        == ["punchcut", punchcut.__version__]
        == ["punchcut", version("punchcut")]
    )
    assert [piped.returncode, run("trace", "absent.png").returncode, run("trace", "--nonsense").returncode] == [0, 1, 2]
