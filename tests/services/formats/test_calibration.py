import pytest

from services.formats.calibration import CalibrationOptions, read_calibration
from tests.services.formats.files import faults_of, workbook

MIX = {"id": "m", "function": "nurse_saul", "datum_celsius": 0, "basis": "cube"}


def read(data, log=None, **options):
    data = data.encode() if isinstance(data, str) else data
    mix = read_calibration(data, CalibrationOptions(**MIX | options), log and log.encode())
    return [figure for point in mix.points for figure in (point.maturity, point.mpa)]


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("maturity,mpa\n240,10\n480,20\n", {"cured_at_celsius": 20}),
        ("Maturity (°F·h),Strength (psi)\n432,1450.4\n864,2900.8\n", {"cured_at_celsius": 20}),
        ("Age (d);Cube strength (N/mm²)\n0,5;9\n0,5;11\n1;20\n", {"cured_at_celsius": 20}),
        ("Specimen,age_hours,Temperature (°F),strength_mpa\nA,12,68,10\nB,24,68,20\n", {}),
        (workbook(Lab=[["Mix m"], ["Age (h)", "°C", "MPa"], [12, 20, 10], [16, 30, 20]]), {}),
    ],
    ids=["maturity", "psi", "days", "fahrenheit", "xlsx"],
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
        ("maturity,mpa\n240,10\n480,\n", "row 3, column 'mpa'", "is required"),
    ],
)
def test_a_unit_or_basis_that_is_wrong_or_missing_is_refused(text, place, cause):
    assert cause in faults_of(read, text, cured_at_celsius=20)[place]
