import os
import subprocess
import sys
from pathlib import Path


def test_ci_fails_a_test_or_a_module_that_skips(tmp_path):
    (tmp_path / "test_one.py").write_text("import pytest\ndef test_it(): pytest.skip('no browser')")
    (tmp_path / "test_two.py").write_text("import pytest\npytest.importorskip('an_absent_extra')")
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-ptests.support.skips",
        "--continue-on-collection-errors",
    ]
    settings = {
        "LIFTGATE_NO_SKIPS": "1",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "PYTHONPATH": str(Path(__file__).parent.parent),
    }
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True)
    assert "1 failed, 1 error" in done.stdout
