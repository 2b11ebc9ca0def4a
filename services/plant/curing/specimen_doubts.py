"""Doubts on a pour's test: by its mix's curve, its age, its pieces' class and its own specimens."""

from collections.abc import Sequence
from statistics import fmean

from sqlmodel import col, select

from domain.concrete import class_strength
from domain.curing.evidence import SpecimenTest, calibrated_range
from domain.curing.reading import HOUR_MS, to_ms
from domain.curing.tally import Rules
from domain.doubts import laboratory as rules
from domain.doubts.other_records import above_earlier_tests, may_be_younger
from domain.strength import Strength
from services.plant.attention.doubts import doubts_on, raise_doubt, settle_as_corrected
from services.plant.core.tx import Tx
from services.plant.curing.entries import entry_of
from services.plant.curing.evidence import counted_probes, yard_probe
from services.plant.curing.specimen_sets import cannot_share, made_with, named
from services.plant.curing.tallies import checkpoint_before, samples_of
from services.plant.mixes.calibrations import calibration_by_id, mix_and_rules
from services.plant.mixes.curve_doubts import curve_doubts
from services.store.tables.curing import Pour, PourTest
from services.store.tables.doubts import DoubtRow
from services.store.tables.orders import DesignRow, Piece
from services.store.tables.sensors import Probe

_COMPARED, _LOOKED_BACK = 60, 2000
"""So many tests of the mix, among so many of the plant's."""


def strongest_class(tx: Tx, pour_id: str) -> str | None:
    designs = select(Piece.built_design_id).where(Piece.pour_id == pour_id)
    lines = tx.db.exec(select(DesignRow.line).where(col(DesignRow.id).in_(designs)))
    # A line with an open question may hold a stand-in for its class.
    classes = sorted({line["concrete"] for line in lines if not line.get("question")})
    return max(classes, key=lambda name: class_strength(name).cube_mpa, default=None)


def review_doubt(
    tx: Tx,
    row: PourTest,
    number: int,
    pour: Pour,
    probes: Sequence[Probe],
    doubted_for: Sequence[str],
    *,
    afresh: bool,
) -> list[str]:
    """Gives the findings that now stand. One among `doubted_for` raises no second doubt, unless `afresh`."""
    findings = _findings(tx, row, pour, probes)
    if doubted_for and not findings:
        reason = "The pour's record now agrees with the test."
        settle_as_corrected(tx, reason, test_id=row.id, kind=rules.TEST)
    if findings.keys() - set(() if afresh else doubted_for) and not doubts_on(
        tx, test_id=row.id, kind=rules.TEST
    ):
        doubt = rules.specimens_doubt(rules.TEST, named(row, number), list(findings.values()))
        raise_doubt(tx, doubt, pour_id=pour.id, test_id=row.id, calibration_id=pour.calibration_id)
    return list(findings)


def _findings(tx: Tx, row: PourTest, pour: Pour, probes: Sequence[Probe]) -> dict[str, str]:
    test, source = SpecimenTest.model_validate(row.body), made_with(tx, row)
    age_h = max(0.0, (test.tested_at - source.cast_at).total_seconds() / 3600)
    found = {"specimens": rules.uneven(test.results_mpa)}
    if pour.calibration_id is None or not _has_sound_curve(tx, pour.calibration_id):
        found["age"] = rules.too_early(test.cube_mpa, age_h)
        found["earlier"] = above_earlier_tests(test.cube_mpa, age_h, _earlier_tests(tx, row, source))
    else:
        mix = mix_and_rules(tx, pour.calibration_id)[0]
        if row.maturity is None:
            found["curve"] = rules.above_curve(test.cube_mpa, mix, _most_maturity(tx, pour, probes, age_h))
        else:  # The mean, since that is what counts for the margin.
            mean_mpa = Strength(fmean(test.results_mpa), test.basis).cube_mpa
            found["curve"] = rules.above_curve(mean_mpa, mix, row.maturity)
    if concrete := strongest_class(tx, pour.id):
        found["class"] = rules.above_class(test.cube_mpa, age_h, concrete)
    if source is not pour:
        grace, later = entry_of(tx, pour, typed=False).grace, pour.registered_at - source.registered_at
        found["shared"] = cannot_share(tx, source, pour) or may_be_younger(pour.id, source.id, later, grace)
    return {name: finding for name, finding in found.items() if finding}


def _earlier_tests(tx: Tx, row: PourTest, pour: Pour) -> list[tuple[float, float]]:
    """The age and strength of the latest believed tests of other pours that name the same mix."""
    if pour.mix_name is None:
        return []
    first = row.shared_from or row.id or 0
    doubted = select(DoubtRow.id).where(
        DoubtRow.pour_id == PourTest.pour_id, DoubtRow.test_id == PourTest.id, col(DoubtRow.outcome).is_(None)
    )
    query = (
        select(PourTest.body, Pour.cast_at)
        .join(Pour, col(Pour.id) == PourTest.pour_id)
        .where(col(PourTest.id).between(first - _LOOKED_BACK, first - 1), col(PourTest.voided_at).is_(None))
        .where(Pour.mix_name == pour.mix_name, Pour.id != pour.id, col(Pour.voided_at).is_(None))
        .where(col(PourTest.shared_from).is_(None), ~doubted.exists())
        .order_by(col(PourTest.id).desc())
        .limit(_COMPARED)
    )
    tests = [(SpecimenTest.model_validate(body), cast_at) for body, cast_at in tx.db.exec(query)]
    return [((test.tested_at - cast_at).total_seconds() / 3600, test.cube_mpa) for test, cast_at in tests]


def _has_sound_curve(tx: Tx, calibration_id: int) -> bool:
    calibration = calibration_by_id(tx, calibration_id)
    return calibration.withdrawn_at is None and not curve_doubts(tx, calibration)


def _most_maturity(tx: Tx, pour: Pour, probes: Sequence[Probe], age_h: float) -> float:
    """By the warmest sensor. A time without readings counts as the warmest that the calibration holds for."""
    mix, counting = mix_and_rules(tx, pour.calibration_id or 0)
    ms, warm = to_ms(pour.cast_at) + round(age_h * HOUR_MS), mix.maturity.rate(calibrated_range(mix)[1])
    air = yard_probe(probes)
    in_air, air_h = _earned(tx, air, ms, counting) if air else (0.0, 0.0)
    # A sensor that read nothing says nothing, where another did.
    earned = [one for probe in counted_probes(probes) if (one := _earned(tx, probe, ms, counting))[1]]
    longest_h = max((hours for _, hours in earned), default=0.0)
    return (
        max((maturity for maturity, _ in earned), default=0.0)
        + in_air
        + warm * max(0.0, age_h - longest_h - air_h)
    )


def _earned(tx: Tx, probe: Probe, ms: int, counting: Rules) -> tuple[float, float]:
    """The maturity by that time, and the hours in which it was earned."""
    hour_ms, tally = checkpoint_before(tx, probe.id, ms)
    tally.add_all(samples_of(tx, probe, hour_ms, ms + 1), counting)
    return tally.totals.maturity, tally.totals.earning_ms / HOUR_MS
