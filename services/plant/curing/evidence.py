"""A pour's evidence of strength, read from its tallies and a few checkpoints."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sqlalchemy import bindparam
from sqlmodel import col
from sqlmodel import select as select_rows

from domain.curing.evidence import CuringEvidence, SensorEvidence
from domain.curing.mix import Mix
from domain.curing.reading import from_ms, to_ms
from domain.curing.tally import MICRO, Rules
from domain.doubts.doubt import Doubted
from domain.doubts.withholding import Stretch, with_worse_mean
from domain.times import CLOCK_TOLERANCE
from services.plant.attention.doubts import note_of
from services.plant.core.batches import batches
from services.plant.core.tx import Tx, answers_of, once_a_snapshot
from services.plant.curing.earnings import Part, mean_celsius_of, parts_of
from services.plant.curing.specimen_sets import is_ahead
from services.plant.curing.tallies import probes_of, tally_from
from services.plant.curing.withholding import Withholding, withholding_of
from services.plant.mixes.calibrations import calibration_by_id, mix_and_rules
from services.plant.mixes.margins import mix_in_force
from services.plant.sensors.known import NO_END
from services.store.tables.curing import Pour, PourTest
from services.store.tables.sensors import Probe

_TESTS = select_rows(PourTest).where(PourTest.pour_id == bindparam("pour")).order_by(col(PourTest.id))
_POURS = select_rows(Pour).where(col(Pour.id).in_(bindparam("pours")))
_PROBES_OF_POURS = (
    select_rows(Probe).where(col(Probe.pour_id).in_(bindparam("pours"))).order_by(col(Probe.id))
)


@once_a_snapshot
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
        for probe in tx.db.exec(_PROBES_OF_POURS, params={"pours": ids}):
            probes[probe.pour_id].append(probe)
        for pour in tx.db.exec(_POURS, params={"pours": ids}):
            answers[pour.id,] = pour, probes[pour.id]


def doubts_of_lift(
    tx: Tx, pour_id: str, piece_id: str | None, required_cube_mpa: float, *, needs_b0: bool
) -> Doubted | None:
    """None if no doubt bears on it, which costs no query."""
    pour = tx.require(Pour, pour_id, "pour")
    doubts = [doubt for doubt in withholding_of(tx, pour).doubts if doubt.piece_id in (None, piece_id)]
    if not doubts:
        return None
    of_strength = tuple(note_of(doubt) for doubt in doubts if doubt.piece_id is None)
    as_entered = None
    if of_strength:
        probes = pour_and_probes(tx, pour_id)[1]
        without = withholding_of(tx, pour).if_all_confirmed()
        as_entered = evidence_of(tx, pour, probes, required_cube_mpa, needs_b0=needs_b0, withheld=without)
    of_piece = tuple(note_of(doubt) for doubt in doubts if doubt.piece_id)
    return Doubted(of_piece=of_piece, of_strength=of_strength, as_entered=as_entered)


def evidence_of(
    tx: Tx,
    pour: Pour,
    probes: Sequence[Probe],
    required_cube_mpa: float | None,
    *,
    needs_b0: bool = False,
    withheld: Withholding | None = None,
) -> CuringEvidence:
    """Without what is in doubt. With no required strength, mean temperatures are of all the curing so far."""
    withheld = withheld or withholding_of(tx, pour)
    rows = tests_of(tx, pour)
    tests, doubted = (
        withheld.tests_among(rows, tx.now, in_doubt=False),
        withheld.tests_among(rows, tx.now, in_doubt=True),
    )
    if pour.calibration_id is None:
        return CuringEvidence(pour=pour.id, tests=tests, withheld_tests=doubted)
    calibration = calibration_by_id(tx, pour.calibration_id)
    mix = mix_in_force(tx, pour.calibration_id, at=withheld.until)
    _, rules = mix_and_rules(tx, pour.calibration_id)
    target = mix.maturity_for(required_cube_mpa, needs_b0=needs_b0) if required_cube_mpa else None
    air = yard_probe(probes)
    # Readings that were stored under a fast clock earn nothing before their time.
    future = Stretch(to_ms(tx.now + CLOCK_TOLERANCE), NO_END)
    in_air = parts_of(tx, air, [*withheld.stretches_of(air), future], rules) if air else []

    def sensor(probe: Probe) -> SensorEvidence:
        parts = [*parts_of(tx, probe, [*withheld.stretches_of(probe), future], rules), *in_air]
        return _sensor(tx, probe, parts, target, mix, rules)

    sensors = tuple(sensor(probe) for probe in probes if probe is not air)
    if withheld.doubts and withheld.stretches:
        whole = evidence_of(
            tx, pour, probes, required_cube_mpa, needs_b0=needs_b0, withheld=withheld.if_all_confirmed()
        )
        sensors = tuple(with_worse_mean(*both, mix) for both in zip(sensors, whole.sensors, strict=True))
    ahead = [row for row in rows if is_ahead(row, sensors)]
    return CuringEvidence(
        pour=pour.id,
        calibration=mix,
        calibration_version=calibration.version,
        calibration_withdrawn=calibration.withdrawn_at is not None,
        calibration_in_doubt=withheld.doubts_calibration,
        sensors=sensors,
        yard_sensor=air.sensor_id if air else None,
        tests=withheld.tests_among([row for row in rows if row not in ahead], tx.now, in_doubt=False)
        if ahead
        else tests,
        tests_ahead=withheld.tests_among(ahead, tx.now, in_doubt=False),
        withheld_tests=doubted,
        contradicted=pour.contradicted and not withheld.contradiction_voided,
    )


def tests_of(tx: Tx, pour: Pour) -> Sequence[PourTest]:
    """In the order entered, voided ones too."""
    if pour.last_tested_at is None:
        return ()
    return tx.db.exec(_TESTS, params={"pour": pour.id}).all()


def yard_probe(probes: Sequence[Probe]) -> Probe | None:
    return next((probe for probe in probes if probe.in_yard_air), None)


def counted_probes(probes: Sequence[Probe]) -> list[Probe]:
    """Those in the concrete that have not been discounted."""
    return [probe for probe in probes if not probe.in_yard_air and probe.discounted_at is None]


def _sensor(
    tx: Tx, probe: Probe, parts: Sequence[Part], target: float | None, mix: Mix, rules: Rules
) -> SensorEvidence:
    mean_celsius = mean_celsius_of(tx, parts, target, mix, rules)
    return SensorEvidence(
        id=probe.sensor_id,
        maturity=sum(part.earned.maturity_micro for part in parts) / MICRO,
        readings=tally_from(probe.tally).totals.accepted,
        last_reading_at=None if probe.accepted_ms is None else from_ms(probe.accepted_ms),
        mean_celsius=None if mean_celsius is None else round(mean_celsius, 2),
        discounted=probe.discounted_at is not None,
    )
