from statistics import fmean

import pytest
from structuralcodes.codes.ec2_2004 import t_T

from domain.curing.maturity import Arrhenius, En1992, FreieslebenHansen, Nen5970, NurseSaul, Sadgrove
from tests.support.curing import PLAIN_MIX, assess, log, mix_a, real_log, real_rows


def by(function):
    return PLAIN_MIX.model_copy(update={"maturity": function})


@pytest.mark.parametrize(
    ("function", "celsius", "rate"),
    [
        (NurseSaul(datum_celsius=-10), 20, 30),
        (NurseSaul(datum_celsius=0), -5, 0),
        (Arrhenius(q_kelvin=5000), 20, 1),
        (Arrhenius(q_kelvin=5000), 40, 2.9722),  # e^(5000 × 20 / (293.15 × 313.15))
        (FreieslebenHansen(), 35, 1.9524),  # e^(4029.3 × 15 / (293.15 × 308.15))
        (FreieslebenHansen(), 5, 0.2926),  # e^(−6681.5 × 15 / (293.15 × 278.15))
        (Sadgrove(), 20, 1),
        (Sadgrove(), 56, 4),
        (Sadgrove(), -30, 0),
        (Nen5970(c_value=1.25), 20, 25.882),  # 10 × (1.18350 − 0.60595) / 0.22314
        (Nen5970(c_value=1.25), -20, 0),
    ],
)
def test_each_rate_is_that_of_its_formula(function, celsius, rate):
    assert function.rate(celsius) == pytest.approx(rate, rel=3e-4)


def test_en1992_agrees_with_structuralcodes():
    temperatures = [4.0 + n for n in range(60)]
    expected_days = t_T([c + 0.5 for c in temperatures[:-1]], [1 / 48] * 59)
    assert assess(log(temperatures, minutes=30), by(En1992())).maturity == pytest.approx(expected_days * 24)


@pytest.mark.parametrize(
    ("channel", "nurse_saul", "equivalent_age", "safe_cube_mpa"),
    [("TC-A-1", 1074.08, 53.10, 15.77), ("TC-A-2", 1050.32, 51.02, 15.41), ("TC-A-3", 1008.26, 47.31, 14.77)],
)
def test_the_real_log_gives_the_check_values_at_24_hours(channel, nurse_saul, equivalent_age, safe_cube_mpa):
    day = real_log(channel, 24)
    assert assess(day, by(NurseSaul(datum_celsius=-10))).maturity == pytest.approx(nurse_saul, abs=0.005)
    assert assess(day, mix_a()).maturity == pytest.approx(equivalent_age, abs=0.005)
    assert assess(day, mix_a()).safe_cube_mpa == pytest.approx(safe_cube_mpa, abs=0.005)


@pytest.mark.parametrize("day", [1, 3, 7])
@pytest.mark.parametrize(("ratio", "cube"), [("0.56", "A"), ("0.5", "B"), ("0.6", "C")])
@pytest.mark.parametrize(("member", "positions"), [("cube", "123"), ("cube_out", "4")])
def test_maturities_agree_with_the_published_ones(day, ratio, cube, member, positions):
    rows = real_rows("cube-maturity-published.csv")
    [row] = [r for r in rows if (r["member"], r["WC"], r["age_day"]) == (member, ratio, str(day))]
    logs = [real_log(f"TC-{cube}-{position}", 24 * day) for position in positions]
    for mix, column in ((by(NurseSaul(datum_celsius=-10)), "M_NS_core"), (mix_a(), "t_eq_core")):
        assert fmean(assess(one, mix).maturity for one in logs) == pytest.approx(
            float(row[column]), rel=0.005
        )
