"""Count the doubts that real, sound results raise."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from benchmarks.curing_accuracy import SERIES_KEY, calibration, read_rows, read_series
from domain.curing.maturity import En1992
from domain.curing.mix import CalibrationPoint, Mix
from domain.doubts import laboratory as rules
from domain.strength import CLASS_PAIRS, MPA_PER_PSI, Strength


def _cube(mpa: float) -> float:
    return Strength(mpa, "cylinder").cube_mpa


def _class_of(mpa_at_28_days: float) -> str:
    """The files name no class, so take the one that this mean would pass: fcm − 8 MPa, or C20/25."""
    passed = [pair for pair in CLASS_PAIRS if pair[0] <= max(mpa_at_28_days - 8, 20)]
    return "C{}/{}".format(*passed[-1])


def _is_doubted(mpa: float, age_h: float, maturity: float, mix: Mix | None, concrete: str | None) -> bool:
    by_age = rules.above_curve(_cube(mpa), mix, maturity) if mix else rules.too_early(_cube(mpa), age_h)
    return bool(by_age or (concrete and rules.above_class(_cube(mpa), age_h, concrete)))


def _compiled(folder: Path, *, with_curve: bool) -> Iterator[bool]:
    """Each result against the curve of the others in its series, or against its age alone."""
    series = read_series(folder / "strength-results.csv")
    for row in read_rows(folder / "strength-results.csv"):
        key, maturity = tuple(row[name] for name in SERIES_KEY), round(float(row["t_eq"]), 2)
        others = [point for point in series.get(key, ()) if point.maturity != maturity]
        mix = calibration(key, others) if with_curve and len(others) > 1 else None
        if mix or not with_curve:
            yield _is_doubted(float(row["f_c"]), float(row["time_h"]), maturity, mix, None)


def _boxcrete(folder: Path) -> dict[str, list[bool]]:
    by_mix: dict[str, dict[float, list[float]]] = defaultdict(dict)
    for row in read_rows(folder / "boxcrete_data.csv"):
        cells = [row[f"Strength{n} (psi)"] for n in (1, 2, 3)]
        if results := [float(cell) * MPA_PER_PSI for cell in cells if cell and float(cell) > 0]:
            by_mix[row["Mix Name"]][24 * float(row["Time"])] = results
    tests, curves = [], []
    for ages in by_mix.values():
        concrete = _class_of(fmean(ages[672])) if 672 in ages else None
        for age_h, results in ages.items():
            tests.append(bool(rules.uneven(results)) or _is_doubted(min(results), age_h, 0, None, concrete))
        if len(ages) > 1:
            points = tuple(CalibrationPoint(maturity=h, mpa=fmean(mpa)) for h, mpa in ages.items())
            mix = Mix(id="real", maturity=En1992(), basis="cylinder", cured_at_celsius=20, points=points)
            curves.append(bool(rules.too_rapid(mix) or rules.falls_back(mix)))
    return {"BOxCrete, tests": tests, "BOxCrete, curves": curves}


def _fhwa(folder: Path) -> list[bool]:
    """Against a curve through the mean of all the batches."""
    batches = [
        float(row["one_day_psi"]) * MPA_PER_PSI for row in read_rows(folder / "fhwa-one-day-batches.csv")
    ]
    points = tuple(CalibrationPoint(maturity=h, mpa=fmean(batches)) for h in (24, 72))
    mix = Mix(id="real", maturity=En1992(), basis="cylinder", cured_at_celsius=20, points=points)
    return [_is_doubted(mpa, 24, 24, mix, None) for mpa in batches]


def doubted_results(folder: Path) -> dict[str, tuple[int, int]]:
    """How many are doubted, of how many."""
    found = {
        "Park and others, by curve": list(_compiled(folder, with_curve=True)),
        "Park and others, by age alone": list(_compiled(folder, with_curve=False)),
        **_boxcrete(folder),
        "FHWA": _fhwa(folder),
    }
    return {name: (sum(doubted), len(doubted)) for name, doubted in found.items()}
