from datetime import timedelta

import pytest

from domain.curing.evidence import CuringEvidence, SensorEvidence, SpecimenTest, usable_strength
from tests.support.curing import CAST, PLAIN_MIX


def sensor(maturity=500, **changes):
    return SensorEvidence(**{"id": "T", "maturity": maturity, "readings": 9, "mean_celsius": 20} | changes)


def specimens(*results, hour=20, basis="cube"):
    return SpecimenTest(tested_at=CAST + timedelta(hours=hour), basis=basis, results_mpa=results)


def usable(*sensors, required=15, needs_b0=False, **changes):
    evidence = CuringEvidence(**{"pour": "P", "calibration": PLAIN_MIX, "sensors": sensors} | changes)
    stored = CuringEvidence.model_validate_json(evidence.model_dump_json())
    assert stored == evidence
    return usable_strength(stored, required_cube_mpa=required, needs_b0=needs_b0)


def test_the_weakest_sensor_governs_unless_it_is_discounted():
    assert usable(sensor(), sensor(250)).safe_cube_mpa == 10
    assert usable(sensor(), sensor(0, readings=0, discounted=True)).safe_cube_mpa == 20


@pytest.mark.parametrize(
    ("sensors", "changes", "words"),
    [
        ([], {}, "no sensor"),
        ([sensor(discounted=True)], {}, "no sensor"),
        ([sensor(), sensor(0, readings=0)], {}, "no usable reading"),
        ([sensor()], {"calibration": None}, "no calibrated mix"),
        ([sensor()], {"calibration_withdrawn": True}, "withdrawn"),
        ([sensor()], {"contradicted": True}, "only tests count"),
        ([sensor(), sensor(mean_celsius=9.99)], {}, "from 10 to 40 °C"),
        ([sensor(), sensor(mean_celsius=40.01)], {}, "from 10 to 40 °C"),
    ],
)
def test_where_sensors_do_not_count_it_says_why_and_a_test_is_the_way_out(sensors, changes, words):
    found = usable(*sensors, **changes)
    assert (found.safe_cube_mpa, found.source) == (None, None)
    assert words in found.why_not[0]
    found = usable(*sensors, tests=[specimens(17, 16)], **changes)
    assert (found.safe_cube_mpa, found.source) == (16, "test")


def test_a_mean_at_the_limit_of_the_calibration_counts():
    assert usable(sensor(mean_celsius=10), sensor(mean_celsius=40)).safe_cube_mpa == 20


def test_a_cold_pour_is_warned_of_before_it_reaches_its_strength():
    found = usable(sensor(250, mean_celsius=5))
    assert (found.safe_cube_mpa, len(found.why_not)) == (10, 1)


def test_a_strength_beyond_the_calibration_asks_for_a_test():
    assert "at most 40.0 MPa" in usable(sensor(), required=45).why_not[0]


def test_the_higher_of_the_sensors_and_the_latest_test_counts():
    assert usable(sensor(), tests=[specimens(12, 13)]).source == "sensors"
    assert usable(sensor(), tests=[specimens(25, 26, hour=30), specimens(40, 41)]).safe_cube_mpa == 25


def test_of_two_tests_at_one_time_the_lower_counts():
    assert usable(tests=[specimens(40, 41), specimens(18, 19), specimens(30, 31)]).safe_cube_mpa == 18


def test_cylinders_are_converted_to_cubes():
    assert usable(tests=[specimens(30, 33, basis="cylinder")]).safe_cube_mpa == 37


def test_b0_takes_its_margin_from_sensors_and_tests_alike():
    assert usable(sensor(), needs_b0=True).safe_cube_mpa == pytest.approx(25 * 0.778)
    assert usable(tests=[specimens(20, 21)], needs_b0=True).safe_cube_mpa == pytest.approx(20 * 0.778)
