"""Measure the safe strength and the forecast against real data.

    python benchmarks/curing_accuracy.py FOLDER

FOLDER holds strength-results.csv and cube-temperatures.csv (Park, Choe, Kim and Rhee, 2026,
RIK-GH/Concrete_Maturity_Cube, CC BY 4.0), and mix-a.json, a calibration for that log.
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from statistics import fmean, median, quantiles
from typing import NamedTuple

from domain.curing.evidence import outside_calibration
from domain.curing.forecast import Waypoint, forecast, hours_taken
from domain.curing.maturity import Arrhenius
from domain.curing.mix import CalibrationPoint, Mix
from domain.curing.reading import HOUR_MS, to_ms
from domain.curing.tally import Rules, Tally

SERIES_KEY = ("ref", "mix_id", "temp_source", "curing_type", "curing_C")
FILE_DATUM_CELSIUS = -10
TARGETS_CUBE_MPA = (12, 15, 18, 20, 22, 25)
HOURS_AHEAD = (2, 4, 8)


class Case(NamedTuple):
    """A measured strength, and a calibration that has not seen it."""

    mix: Mix
    maturity: float
    measured_mpa: float

    def safe_mpa(self, margin: float) -> float:
        return self.mix.curve_mpa(self.maturity) * (1 - margin)


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_series(path: Path) -> dict[tuple[str, ...], list[CalibrationPoint]]:
    """One mix cured one way. Results that the file lists twice count once, and those of one age as a mean."""
    found: dict[tuple[str, ...], dict[float, set[float]]] = defaultdict(lambda: defaultdict(set))
    for row in read_rows(path):
        if row["curing_C"] == row["peakT"]:
            # For these cores the file gives the peak. The gate goes by the mean, which M_NS holds.
            row["curing_C"] = f"{float(row['M_NS']) / float(row['time_h']) + FILE_DATUM_CELSIUS:.1f}"
        found[tuple(row[name] for name in SERIES_KEY)][round(float(row["t_eq"]), 2)].add(float(row["f_c"]))
    return {
        key: [CalibrationPoint(maturity=age, mpa=fmean(mpa)) for age, mpa in sorted(results.items())]
        for key, results in found.items()
    }


def calibration(key: tuple[str, ...], points: Sequence[CalibrationPoint]) -> Mix:
    """The file gives the maturities, so the function named here is never used."""
    return Mix(
        id="series",
        maturity=Arrhenius(q_kelvin=4606.7),
        basis="cylinder",
        cured_at_celsius=float(key[-1]),
        points=tuple(points),
    )


def left_out(series: dict[tuple[str, ...], list[CalibrationPoint]], *, inner: bool) -> Iterator[Case]:
    for key, points in series.items():
        if len(points) >= 3:
            for index in range(1, len(points) - 1) if inner else [len(points) - 1]:
                rest = calibration(key, points[:index] + points[index + 1 :])
                yield Case(rest, points[index].maturity, points[index].mpa)


def cured_otherwise(series: dict[tuple[str, ...], list[CalibrationPoint]]) -> dict[str, list[Case]]:
    """Each series as the calibration for every other series of the same mix."""
    cases: dict[str, list[Case]] = defaultdict(list)
    for key, points in series.items():
        for other, results in series.items():
            if len(points) >= 2 and other != key and other[:2] == key[:2]:
                mix, celsius = calibration(key, points), float(other[-1])
                if outside_calibration("", celsius, mix) is None:
                    name = "cured otherwise, within the calibration's range"
                else:
                    name = f"cured {'colder' if celsius < mix.cured_at_celsius else 'hotter'} (refused)"
                cases[name] += [Case(mix, result.maturity, result.mpa) for result in results]
    return dict(sorted(cases.items(), reverse=True))


def report_strength(folder: Path) -> None:
    series = read_series(folder / "strength-results.csv")
    trials = {
        "an inner result left out": list(left_out(series, inner=True)),
        "the last result left out": list(left_out(series, inner=False)),
        **cured_otherwise(series),
    }
    print("| Trial | Margin | Results | Too high | Worst excess | Given away, median |")
    print("|---|---|---|---|---|---|")
    for name, cases in trials.items():
        for margin in (0.2, 0.1):
            # Below a calibration's first result there is no strength to be wrong about.
            shares = [safe / case.measured_mpa for case in cases if (safe := case.safe_mpa(margin))]
            excess = f"{max(shares) - 1:.0%}" if max(shares) > 1 else "none"
            too_high = sum(share > 1 for share in shares)
            figures = f"{len(shares)} | {too_high} | {excess} | {1 - median(shares):.0%}"
            print(f"| {name} | {margin:.2f} | {figures} |")


def read_courses(path: Path, mix: Mix) -> dict[str, list[Waypoint]]:
    rows, courses = read_rows(path), {}
    times = [to_ms(datetime.fromisoformat(row["datetime"]).replace(tzinfo=UTC)) for row in rows]
    for channel in (name for name in rows[0] if name.startswith("TC-")):
        tally, rules, stages = Tally(), Rules.of(mix), []
        for ms, row in zip(times, rows, strict=True):
            if row[channel] and tally.add((ms, float(row[channel])), rules) and tally.filter.last:
                stages.append(Waypoint(*tally.filter.last, tally.totals.maturity))
        courses[channel] = stages
    return courses


def hourly(stages: Sequence[Waypoint]) -> list[Waypoint]:
    """What the plant keeps of a course: the last stage of each hour."""
    return list({stage.ms // HOUR_MS: stage for stage in stages}.values())


def forecast_errors(
    courses: dict[str, list[Waypoint]], mix: Mix, ahead_h: int, *, earlier_pours: bool
) -> Iterator[tuple[float, float, bool]]:
    """Minutes wrong for the forecast and for a steady temperature, and whether the range held the truth."""
    for channel, stages in courses.items():
        # The same position in the two other mixes' cubes stands in for earlier pours.
        others = [hourly(c) for name, c in courses.items() if name != channel and name[5] == channel[5]]
        for target in filter(None, map(mix.maturity_for, TARGETS_CUBE_MPA)):
            if (taken_h := hours_taken(target, stages, 0)) is None:
                continue
            true_ms = taken_h * HOUR_MS
            known = hourly([stage for stage in stages if stage.ms <= true_ms - ahead_h * HOUR_MS])
            found = forecast(target, known, others if earlier_pours else [], mix.maturity.rate)
            if found is None:
                raise SystemExit(f"no forecast for {channel}, {ahead_h} h ahead")
            now = known[-1]
            steady_ms = now.ms + (target - now.maturity) / mix.maturity.rate(now.celsius) * HOUR_MS
            yield (
                abs(to_ms(found.ready_at) - true_ms) / 60_000,
                abs(steady_ms - true_ms) / 60_000,
                to_ms(found.earliest) <= true_ms <= to_ms(found.latest),
            )


def report_forecast(folder: Path) -> None:
    mix = Mix.model_validate_json((folder / "mix-a.json").read_bytes())
    courses = read_courses(folder / "cube-temperatures.csv", mix)
    print("| Ahead | Forecast from | Cases | Median, min | 90th percentile, min | Truth in range |")
    print("|---|---|---|---|---|---|")
    for ahead_h in HOURS_AHEAD:
        alone, steady, held = zip(*forecast_errors(courses, mix, ahead_h, earlier_pours=False), strict=True)
        helped, _, held_too = zip(*forecast_errors(courses, mix, ahead_h, earlier_pours=True), strict=True)
        for name, errors, in_range in (
            ("the temperature stays as it is", steady, ""),
            ("its own trend", alone, f"{fmean(held):.0%}"),
            ("its trend and two earlier pours", helped, f"{fmean(held_too):.0%}"),
        ):
            figures = f"{len(errors)} | {median(errors):.1f} | {quantiles(errors, n=10)[-1]:.1f}"
            print(f"| {ahead_h} h | {name} | {figures} | {in_range} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for name in ("strength-results.csv", "cube-temperatures.csv", "mix-a.json"):
        if not (folder / name).is_file():
            parser.error(f"{folder} has no {name}")
    report_strength(folder)
    print()
    report_forecast(folder)


if __name__ == "__main__":
    main()
