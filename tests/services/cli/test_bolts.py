import json
from pathlib import Path

import pytest

from tests.support.stack import liftgate

EXAMPLE = json.loads((Path(__file__).parents[3] / "examples" / "column-bolts.json").read_text())


@pytest.mark.parametrize(
    ("changes", "options", "code", "words"),
    [
        ({}, [], 0, "Bolts: 4 × HPM 39 L"),
        ({"tension_kn": 400}, ["--json"], 1, '"status": "no_fit"'),
        ({"tention_kn": 400}, [], 2, "tention_kn: unknown key"),
    ],
)
def test_the_exit_code_says_whether_a_bolt_fits(tmp_path, changes, options, code, words):
    (file := tmp_path / "bolts.json").write_text(json.dumps(EXAMPLE | changes))
    done = liftgate("bolts", str(file), *options)
    assert done.returncode == code
    assert words in done.stdout + done.stderr
