"""A pour's evidence of strength, read from its tallies and a few checkpoints."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sqlalchemy import bindparam, func, select
from sqlmodel import col
from sqlmodel import select as select_rows

from domain.curing.evidence import CuringEvidence, SensorEvidence, SpecimenTest, calibrated_range
from domain.curing.mix import Mix
from domain.curing.reading import HOUR_MS, from_ms
from domain.curing.tally import MICRO, Rules, Totals, mean_celsius_until
from services.plant.core.batches import batches
from services.plant.core.tx import Tx, answers_of, once_a_snapshot
from services.plant.curing.tallies import (
    CHECKPOINTS,
    OF_PROBE,
    probes_of,
    samples_of,
    saved_from,
    tally_from,
)
from services.plant.mixes.calibrations import calibration_by_id, mix_and_rules
from services.store.tables.curing import Pour, PourTest
from services.store.tables.sensors import Probe

_NEAR_A_LIMIT_K = 2.0

_ALL = CHECKPOINTS.alias()
_LAST_SHORT = select(func.max(_ALL.c.hour_ms)).where(
    _ALL.c.probe == bindparam("probe"), _ALL.c.maturity_micro < bindparam("maturity")
)
_AROUND = (
    OF_PROBE.where(CHECKPOINTS.c.hour_ms >= _LAST_SHORT.scalar_subquery())
    .order_by(CHECKPOINTS.c.hour_ms)
    .limit(2)
)


def curing_evidence(tx: Tx, pour_id: str, required_cube_mpa: float, *, needs_b0: bool) -> CuringEvidence:
    return evidence_of(tx, *pour_and_probes(tx, pour_id), required_cube_mpa, needs_b0=needs_b0)


@once_a_snapshot
def pour_and_probes(tx: Tx, pour_id: str) -> tuple[Pour, Sequence[Probe]]:
    return tx.require(Pour, pour_id, "pour"), probes_of(tx, pour_id)


def read_pours_ahead(tx: Tx, pour_ids: Iterable[str]) -> None:
    """Spares a snapshot the two queries for each pour that `pour_and_probes` would make."""
    answers = answers_of(tx, pour_and_probes)
    for ids in batches(id for id in pour_ids if (id,) not in answers):
        probes = defaultdict(list)
        for probe in tx.db.exec(
            select_rows(Probe).where(col(Probe.pour_id).in_(ids)).order_by(col(Probe.id))
        ):
            probes[probe.pour_id].append(probe)
        for pour in tx.db.exec(select_rows(Pour).where(col(Pour.id).in_(ids))):
            answers[pour.id,] = pour, probes[pour.id]


def evidence_of(
    tx: Tx, pour: Pour, probes: Sequence[Probe], required_cube_mpa: float | None, *, needs_b0: bool = False
) -> CuringEvidence:
    """With no required strength, the mean temperatures are those of all the curing so far."""
    tests = tuple(SpecimenTest.model_validate(row.body) for row in tests_of(tx, pour))
    if pour.calibration_id is None:
        return CuringEvidence(pour=pour.id, tests=tests)
    calibration = calibration_by_id(tx, pour.calibration_id)
    mix, rules = mix_and_rules(tx, pour.calibration_id)
    target = mix.maturity_for(required_cube_mpa, needs_b0=needs_b0) if required_cube_mpa else None
    air = yard_probe(probes)
    return CuringEvidence(
        pour=pour.id,
        calibration=mix,
        calibration_version=calibration.version,
        calibration_withdrawn=calibration.withdrawn_at is not None,
        sensors=tuple(_sensor(tx, probe, air, target, mix, rules) for probe in probes if probe is not air),
        yard_sensor=air.sensor_id if air else None,
        tests=tests,
        contradicted=pour.contradicted,
    )


def tests_of(tx: Tx, pour: Pour) -> Sequence[PourTest]:
    if pour.last_tested_at is None:
        return ()
    return tx.db.exec(
        select_rows(PourTest).where(PourTest.pour_id == pour.id).order_by(col(PourTest.id))
    ).all()


def yard_probe(probes: Sequence[Probe]) -> Probe | None:
    return next((probe for probe in probes if probe.in_yard_air), None)


def counted_probes(probes: Sequence[Probe]) -> list[Probe]:
    """Those in the concrete that have not been discounted."""
    return [probe for probe in probes if not probe.in_yard_air and probe.discounted_at is None]


def _sensor(
    tx: Tx, probe: Probe, air: Probe | None, target: float | None, mix: Mix, rules: Rules
) -> SensorEvidence:
    own = tally_from(probe.tally).totals
    totals = own.plus(tally_from(air.tally).totals) if air else own
    if target is None or totals.maturity <= target:
        mean_celsius = mean_celsius_until(None, Totals(), totals)
    elif air and own.maturity < target:
        mean_celsius = _mean_celsius(tx, air, own, target, mix, rules)
    else:
        mean_celsius = _mean_celsius(tx, probe, Totals(), target, mix, rules)
    return SensorEvidence(
        id=probe.sensor_id,
        maturity=totals.maturity,
        readings=own.accepted,
        last_reading_at=None if probe.accepted_ms is None else from_ms(probe.accepted_ms),
        mean_celsius=None if mean_celsius is None else round(mean_celsius, 2),
        discounted=probe.discounted_at is not None,
    )


def _mean_celsius(
    tx: Tx, probe: Probe, earlier: Totals, target: float, mix: Mix, rules: Rules
) -> float | None:
    """Between the two checkpoints around the target; near a limit of the calibration, sample by sample."""
    wanted = {"probe": probe.id, "maturity": max(1, round(target * MICRO) - earlier.maturity_micro)}
    (hour_ms, tally), *later = map(saved_from, tx.db.connection().execute(_AROUND, wanted))
    after = later[0][1] if later else tally_from(probe.tally)
    mean_celsius = mean_celsius_until(target, earlier.plus(tally.totals), earlier.plus(after.totals))
    if mean_celsius is None or all(abs(mean_celsius - c) > _NEAR_A_LIMIT_K for c in calibrated_range(mix)):
        return mean_celsius
    tally.totals = earlier.plus(tally.totals)
    for sample in samples_of(tx, probe, hour_ms, hour_ms + HOUR_MS):
        before = tally.copy().totals
        tally.add(sample, rules)
        if tally.totals.maturity >= target:
            return mean_celsius_until(target, before, tally.totals)
    return mean_celsius
