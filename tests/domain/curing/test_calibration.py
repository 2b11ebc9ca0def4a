import pytest

from domain.curing.calibration import LabCalibration, Verification, calibrate
from domain.errors import BadInput
from tests.support.curing import CAST, PLAIN_MIX, log

BY_AGE = [{"age_hours": 12, "strength": 9}, {"age_hours": 24, "strength": 20}]


def lab(results=BY_AGE, **changes):
    function = {"function": "nurse_saul", "datum_celsius": -10}
    return LabCalibration(id="m", maturity=function, basis="cube", results=results, **changes)


def test_maturity_is_worked_out_from_age_and_temperature():
    assert calibrate(lab(cured_at_celsius=20)).curve == [(360, 9), (720, 20)]
    mix = calibrate(lab([result | {"celsius": 30} for result in BY_AGE]))
    assert (mix.curve, mix.cured_at_celsius) == ([(480, 9), (960, 20)], 30)


def test_maturity_and_curing_temperature_are_worked_out_from_a_log():
    mix = calibrate(lab(), log([20 + n / 2 for n in range(49)], minutes=30))
    assert (mix.curve, mix.cured_at_celsius) == ([(12 * 36, 9), (24 * 42, 20)], 29)


def test_specimens_of_one_maturity_give_their_mean_and_psi_are_converted():
    results = [{"maturity": m, "strength": psi} for m, psi in [(300, 1400), (300, 1500), (900, 4000)]]
    assert calibrate(lab(results, unit="psi", cured_at_celsius=20)).curve == [(300, 9.997), (900, 27.579)]


@pytest.mark.parametrize(
    ("given", "readings", "field", "words"),
    [
        (lab(), [], "results[0].age_hours", "curing temperature"),
        (lab(cured_at_celsius=-10), [], "results[0].age_hours", "no maturity"),
        (lab(), log([20] * 20, minutes=60), "results[1].age_hours", "end after 19.0 h"),
        (lab(), log([20] * 20, minutes=90), "results[0].age_hours", "gap"),
        (lab(), log([None] * 200), "results[0].age_hours", "end after 0.0 h"),
        (lab([{"age_hours": 1e-9, "strength": 9}] * 2), log([20] * 9), "results[0].age_hours", "no maturity"),
        (lab([BY_AGE[0]] * 2, cured_at_celsius=20), [], "results", "one maturity"),
        (lab([{"maturity": m, "strength": 9} for m in (1, 2)]), [], "cured_at_celsius", "required"),
        (lab([{"maturity": m, "strength": 3000} for m in (1, 2)]), [], "results[0].strength", "psi"),
    ],
)
def test_results_that_give_no_sound_curve_are_refused_by_field(given, readings, field, words):
    with pytest.raises(BadInput) as refusal:
        calibrate(given, readings)
    assert refusal.value.faults[0].field == field
    assert words in refusal.value.faults[0].message


@pytest.mark.parametrize(("mpa", "agrees"), [(17.9, False), (18, True), (22, True), (22.1, False)])
def test_a_verification_agrees_within_a_tenth_of_the_curve(mpa, agrees):
    assert Verification(tested_at=CAST, maturity=400, results_mpa=(mpa, mpa)).agrees_with(PLAIN_MIX) is agrees
