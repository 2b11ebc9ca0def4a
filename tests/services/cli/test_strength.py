import json
from pathlib import Path

import pytest

from tests.shared_files import shared_file
from tests.support.stack import liftgate

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_the_real_log_gives_the_check_values_at_24_hours():
    log, mix = (shared_file(f"samples/curing/{name}") for name in ("cube-temperatures.csv", "mix-a.json"))
    channels = [word for n in (1, 2, 3) for word in ("--channel", f"TC-A-{n}")]
    result = json.loads(liftgate("strength", log, "--mix", mix, *channels, "--hours", "24", "--json").stdout)
    assert {sensor["id"]: (sensor["maturity"], sensor["safe_cube_mpa"]) for sensor in result["sensors"]} == {
        "TC-A-1": pytest.approx((53.10, 15.77), abs=0.01),
        "TC-A-2": pytest.approx((51.02, 15.41), abs=0.01),
        "TC-A-3": pytest.approx((47.31, 14.77), abs=0.01),
    }
    assert result["safe_cube_mpa"] == pytest.approx(14.77, abs=0.01)


def test_the_report_gives_the_weakest_probe_and_what_was_left_out():
    """The edge probe sums to 518 °C·h by trapezoids: 0.8 × (18 + 7 × 118 / 200) = 17.70 MPa."""
    report = liftgate("strength", EXAMPLES / "log.csv", "--mix", EXAMPLES / "mix.json").stdout
    assert report.startswith("Safe cube strength after 18.0 h: 17.70 MPa")
    assert "Hall air (°C) (air temperature)" in report


def test_a_fault_in_the_mix_names_that_file(tmp_path):
    (tmp_path / "mix.json").write_text((EXAMPLES / "mix.json").read_text().replace('"basis"', '"base"'))
    run = liftgate("strength", EXAMPLES / "log.csv", "--mix", tmp_path / "mix.json")
    assert (run.returncode, run.stdout) == (2, "")
    assert "mix.json, base: unknown key" in run.stderr
