from datetime import time, timedelta

import pytest

from services.formats.calibration import CalibrationOptions, read_calibration_file
from tests.services.formats.files import case, faults_of, workbook

MIX = {"id": "m", "function": "nurse_saul", "datum_celsius": 0, "basis": "cube"}


def read(data, log=None, **options):
    data = data.encode() if isinstance(data, str) else data
    mix, _ = read_calibration_file(data, CalibrationOptions(**MIX | options), log and log.encode())
    return [figure for point in mix.points for figure in (point.maturity, point.mpa)]


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("maturity,mpa\n240,10\n480,20\n", {"cured_at_celsius": 20}),
        ("Maturity (°F·h),Strength (psi)\n432,1450.4\n864,2900.8\n", {"cured_at_celsius": 20}),
        ('Maturity,Strength (psi)\n240,"1,450"\n240,"1,451"\n480,"2,901"\n', {"cured_at_celsius": 20}),
        ("Age (d);Cube strength (N/mm²)\n0,5;9\n0,5;11\n1;20\n", {"cured_at_celsius": 20}),
        ("Specimen,age_hours,Temperature (°F),strength_mpa\nA,12,68,10\nB,24,68,20\n", {}),
        (workbook(Lab=[["Mix m"], ["Age (h)", "°C", "MPa"], [12, 20, 10], [16, 30, 20]]), {}),
        (workbook(Lab=[["Age", "°C", "MPa"], [time(12), 20, 10], [timedelta(days=1), 20, 20]]), {}),
        (
            "Cast,Tested,Cube A (MPa),Cube B (MPa),°C\n"
            "14.5.2026 10:00,14.5.2026 22:00,9,11,20\n14.5.2026 10:00,15.5.2026 10:00,20,-,20\n",
            {},
        ),
    ],
    ids=["maturity", "psi", "thousands", "days", "fahrenheit", "xlsx", "durations", "dates"],
)
def test_each_form_of_results_gives_the_same_curve(data, options):
    assert read(data, **options) == pytest.approx([12 * 20, 10, 24 * 20, 20], rel=1e-4)


def test_a_log_turns_ages_into_maturities():
    log = "Elapsed (h),Specimens (°C)\n" + "".join(f"{hour},{20 + hour}\n" for hour in range(11))
    assert read("Age (h),MPa\n4,5\n10,15\n", log) == pytest.approx([4 * 22, 5, 10 * 25, 15])
    assert "readings end" in faults_of(read, "Age (h),MPa\n4,5\n12,15\n", log)["row 3, column 'Age (h)'"]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("maturity,mpa\n240,10\n480,2900\n", "row 3, column 'mpa'", "psi"),
        ("maturity,strength\n240,10\n480,20\n", "row 1, column 'strength'", "names no unit"),
        ("age,mpa\n1,10\n2,20\n", "row 1, column 'age'", "names no unit"),
        ("Maturity (h),mpa\n12,10\n24,20\n", "row 1, column 'Maturity (h)'", "unit of nurse_saul"),
        ("maturity,Cylinder (MPa)\n240,10\n480,20\n", "row 1, column 'Cylinder (MPa)'", "basis"),
        ("maturity,mpa\n240,10\n480,\n", "", "two results. Passed over as not yet broken: row 3."),
        ("Time,mpa\n11:30,10\n16:00,20\n", "row 2, column 'Time'", "time of day"),
        ("Age (h),Cyl 1,Cyl 2,MPa\n9,9,11,10\n20,19,21,20\n", "row 1, column 'Cyl 1'", "basis"),
        ("Age (h),Break 1,Break 2\n9,9,11\n20,19,21\n", "row 1, column 'Break 1'", "names no unit"),
        ("Age (h),Break 1,Break 2,Mean MPa\n9,90,110,10\n20,19,21,20\n", "row 2, column 'Mean MPa'", "mean"),
        ("Mix,Age (h),MPa\nA,9,10\nB,20,20\n", "row 3, column 'Mix'", "one mix"),
        ("Cast,Tested,Age (h),MPa\n2026-05-14,2026-05-21,7,9\n,,20,20\n", "row 2, column 'Age (h)'", "dates"),
        ("Cast,Tested,MPa\n2026-05-14,2026-05-15,9\n2026-05-14,2026-05-21,30\n", "row 2", "an age"),
    ],
)
def test_a_unit_or_basis_that_is_wrong_or_missing_is_refused(text, place, cause):
    assert cause in faults_of(read, text, cured_at_celsius=20)[place]


@pytest.mark.parametrize(("name", "waiting"), [("age-hh-mm", 0), ("break-sheet", 1), ("not-yet-broken", 1)])
def test_a_break_sheet_is_read_as_the_laboratory_keeps_it(name, waiting):
    mix, notes = read_calibration_file(
        case(f"lab/{name}.csv"), CalibrationOptions(**MIX, cured_at_celsius=23)
    )
    points = [(point.maturity, round(point.mpa, 2)) for point in mix.points]
    assert points == [(264.5, 20.34), (368, 27.92), (3864, 48.26)]
    assert notes == ["Passed over as not yet broken: row 5."] * waiting
