"""The tests compare the installed package with the command that `PUNCHCUT` names, which cargo has built."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_a_folder_with_the_samples(tmp_path, monkeypatch):
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    program = os.environ.get("PUNCHCUT", ROOT / "target/debug/punchcut")

    def run(*words, fails=False):
        done = subprocess.run([program, *words], capture_output=True, check=False)
        assert bool(done.returncode) == fails, done.stderr
        return done.stderr.decode() if fails else done.stdout

    return run
