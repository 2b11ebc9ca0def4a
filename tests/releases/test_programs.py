"""A program that was written against a release runs unchanged."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    "program", sorted(Path(__file__).parent.glob("programs/*.py")), ids=lambda one: one.stem
)
def test_a_released_example_still_gets_its_lift(program, tmp_path):
    done = subprocess.run(
        [sys.executable, program], cwd=tmp_path, capture_output=True, text=True, timeout=240
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Approved: L-00002" in done.stdout
