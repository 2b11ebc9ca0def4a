"""Measure the margin in force between batches, beside a flat margin, and count doubts on real results.

    python -m benchmarks.margin_accuracy FOLDER

FOLDER holds boxcrete_data.csv (facebookresearch/SustainableConcrete, MIT), fhwa-one-day-batches.csv
(M. Simon, FHWA, public domain) and strength-results.csv (Park, Choe, Kim and Rhee, 2026, CC BY 4.0).
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random
from statistics import fmean, median
from typing import NamedTuple

from benchmarks.curing_accuracy import read_rows
from benchmarks.lab_doubts import doubted_results
from domain.curing.contradiction import contradiction
from domain.curing.margin import ENOUGH_TESTS, Result, prove, with_margin
from domain.curing.maturity import Arrhenius
from domain.curing.mix import LEAST_MARGIN, CalibrationPoint, Mix
from domain.strength import interpolate

MODEL = Mix(
    id="model",
    maturity=Arrhenius(q_kelvin=4000),
    basis="cube",
    cured_at_celsius=20,
    points=tuple(CalibrationPoint(maturity=h, mpa=mpa) for h, mpa in ((12, 9.5), (24, 21), (72, 34))),
)
"""Every plant's ratios are laid on this curve, which turns a strength into hours."""
REQUIRED_MPA, TESTED_H = 15.0, (16, 18, 20, 22)
SIMULATED_PLANTS, SIMULATED_TESTS = 1000, 60
FIRST_DAY = datetime(2026, 1, 1, 6, tzinfo=UTC)

Plant = Sequence[float]
"""One test a day, each divided by the curve."""


class Outcome(NamedTuple):
    earlier_tests: int
    safe_share: float
    """The safe strength over the one that the test then found."""
    hours_lost: float | None


def run(plant: Plant, *, flat: bool = False) -> Iterator[Outcome]:
    """Each test is foretold from those before it. A flag is never cleared."""
    record: list[Result] = []
    flagged = False
    for day, ratio in enumerate(plant):
        now, maturity = FIRST_DAY + timedelta(days=day), TESTED_H[day % len(TESTED_H)]
        mix = MODEL if flat else with_margin(MODEL, prove(record, now, UTC, flagged=flagged), LEAST_MARGIN)
        mpa, released_h = ratio * MODEL.curve_mpa(maturity), mix.maturity_for(REQUIRED_MPA)
        true_h = interpolate([(ratio * on_curve, hours) for hours, on_curve in MODEL.curve], REQUIRED_MPA)
        yield Outcome(day, mix.safe_mpa(maturity) / mpa, released_h and released_h - true_h)
        found = contradiction([mpa], "cube", mix, maturity)
        flagged |= bool(found and found.flags_mix)
        record.append(Result(now, maturity, ratio))


def simulated(scatter: float, plants: int = SIMULATED_PLANTS) -> list[Plant]:
    """Log-normal batches. The calibration is one of them, and so is off by as much as any."""
    draw = Random(1).lognormvariate
    return [_in_turn([draw(0, scatter) for _ in range(SIMULATED_TESTS + 1)])[0] for _ in range(plants)]


def _in_turn(batches: Sequence[float]) -> list[Plant]:
    """Each batch as the calibration, and the others in their order as its tests."""
    return [[mpa / curve for j, mpa in enumerate(batches) if j != i] for i, curve in enumerate(batches)]


def fhwa(folder: Path) -> dict[str, list[Plant]]:
    rows = read_rows(folder / "fhwa-one-day-batches.csv")
    alike = [row for row in rows if float(row["water_cement_ratio"]) == 0.4]
    return {
        f"FHWA, {len(chosen)} batches{which}": _in_turn([float(row["one_day_psi"]) for row in chosen])
        for which, chosen in ((" at w/c 0.40", alike), ("", rows))
    }


def boxcrete(folder: Path) -> dict[str, list[Plant]]:
    """The file has hardly any repeated batch, so mixes that are alike stand in for those of a rough plant."""
    alike: dict[tuple[object, ...], list[float]] = defaultdict(list)
    by_day: dict[str, dict[float, float]] = defaultdict(dict)
    for row in read_rows(folder / "boxcrete_data.csv"):
        mpa = float(row["Strength (Mean)"] or 0)
        if mpa <= 0 or row["Temp (C)"] != "22" or row["Mix Name"] == "M82":  # M82 repeats M81.
            continue
        by_day[row["Mix Name"]][float(row["Time"])] = mpa
        if row["Time"] == "1" and row["Mortar or Concrete"] == "Concrete":
            cement = float(row["Cement (kg/m3)"]) / float(row["Binder (kg/m3)"])
            alike[row["Material Source"], round(float(row["w/b"]), 1), round(4 * cement)].append(mpa)
    third_days = [one[3] / fmean([one[1], one[5]]) for one in by_day.values() if one.keys() >= {1, 3, 5}]
    return {
        "BOxCrete, concretes of like recipe at 1 day": [
            plant for batches in alike.values() if len(batches) > 2 for plant in _in_turn(batches)
        ],
        "BOxCrete, day 3 from the mix's days 1 and 5": [third_days],
    }


def figures(outcomes: Sequence[Outcome]) -> str:
    shares = [one.safe_share for one in outcomes]
    excess = f"{max(shares) - 1:.0%}" if max(shares) > 1 else "none"
    # Concrete that is never released has lost more than any other.
    hours = median(float("inf") if one.hours_lost is None else one.hours_lost for one in outcomes)
    lost = "never released" if hours == float("inf") else f"{hours:.1f}"
    return f"{fmean(share > 1 for share in shares):.1%} | {excess} | {1 - median(shares):.0%} | {lost}"


def report(trials: dict[str, list[Plant]], which: range) -> None:
    print("| Batches | Tests | Margin | Too high | Worst excess | Given away | Hours lost |")
    print("|---|---|---|---|---|---|---|")
    for name, plants in trials.items():
        for flat in (True, False):
            if chosen := _among((run(plant[: which.stop], flat=flat) for plant in plants), which):
                start = f"{name} | {len(chosen)} | flat" if flat else "| | by tests"
                print(f"| {start} | {figures(chosen)} |")


def _among(runs: Iterable[Iterator[Outcome]], which: range) -> list[Outcome]:
    return [one for outcomes in runs for one in outcomes if one.earlier_tests in which]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for name in ("boxcrete_data.csv", "fhwa-one-day-batches.csv", "strength-results.csv"):
        if not (folder / name).is_file():
            parser.error(f"{folder} has no {name}")
    made_up = {f"simulated, {scatter} %": simulated(scatter / 100) for scatter in (3, 5, 8, 12)}
    trials = made_up | fhwa(folder) | boxcrete(folder)
    for title, which in (
        ("After ten tests", range(ENOUGH_TESTS, 1000)),
        ("The first ten", range(ENOUGH_TESTS)),
    ):
        print(f"{title}\n")
        report(trials, which)
        print()
    print("| Sound results | Number | In doubt |\n|---|---|---|")
    for name, (doubted, results) in doubted_results(folder).items():
        print(f"| {name} | {results} | {doubted} |")


if __name__ == "__main__":
    main()
