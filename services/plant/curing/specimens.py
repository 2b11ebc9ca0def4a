"""Recording a test of specimens, and judging it again whenever its pour's record changes."""

from collections.abc import Sequence
from datetime import timedelta

from sqlmodel import col, select

from domain.concrete import class_strength
from domain.curing.evidence import SpecimenTest
from domain.curing.mix import MaturityRange, MixInForce
from domain.errors import BadInput, Conflict
from domain.model import Instant, Model
from services.plant.attention.doubts import doubts_on
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.times import plant_time, refuse_future
from services.plant.core.tx import Tx
from services.plant.curing.contradictions import (
    hold_if_low,
    maturity_to_compare,
    review_contradiction,
    strike,
)
from services.plant.curing.evidence import tests_of
from services.plant.curing.specimen_doubts import review_doubt, strongest_class
from services.plant.curing.specimen_sets import (
    NewTest,
    check_specimens_sensor,
    made_with,
    own_maturity,
    sharing_pours,
)
from services.plant.curing.tallies import probes_of
from services.plant.mixes.calibrations import calibration_by_id, mix_and_rules
from services.plant.mixes.flags import review_flag, stands
from services.plant.mixes.margins import follow_margin, mix_in_force
from services.plant.sensors.keeping import KEPT_FOR
from services.store.tables.curing import Pour, PourTest
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe

MOST_TIMES_THE_CLASS = 3
READINGS_AWAITED = timedelta(days=7)


class Judged(Model):
    """What a test was compared with: the pour's record, and the margin as it stood before the test."""

    calibration_id: int | None
    cast_at: Instant
    margin: float | None = None
    tested: MaturityRange | None = None
    doubted_for: tuple[str, ...] = ()


def record_test(tx: Tx, pour_id: str, test: SpecimenTest, *, by_engineer: bool = True) -> PourTest:
    """The specimens were made with this pour. A `NewTest` may name their sensor, and more pours."""
    new, pour = NewTest.model_validate(dict(test)), tx.require(Pour, pour_id, "pour")
    if pour.voided_at is not None:
        raise Conflict(f"pour '{pour_id}' is void")
    refuse_future(tx, new.tested_at, "tested_at")
    if new.tested_at <= pour.cast_at:
        raise BadInput(f"must be after the casting, at {plant_time(tx, pour.cast_at)}", field="tested_at")
    pours = sharing_pours(tx, pour, new.also_for)
    for one in pours:
        _refuse_wrong_unit(tx, one.id, new)
    if new.sensor:
        check_specimens_sensor(tx, new.sensor, pours, new.tested_at)
    rows: list[PourTest] = []
    for one in pours:
        rows.append(_add(tx, one, new, rows[0] if rows else None))
    for one in pours:
        compare_tests_with_sensors(tx, one)
    for one, row in zip(pours, rows, strict=True):
        _bear_out_voids(tx, one, row, by_engineer=by_engineer)
    return rows[0]


def compare_tests_with_sensors(tx: Tx, pour: Pour) -> None:
    """Run whenever the pour's readings, pieces, cast time or mix change."""
    if not (rows := tests_of(tx, pour)):
        return
    probes, calibrations = probes_of(tx, pour.id), {pour.calibration_id}
    for number, row in enumerate(rows, 1):
        if stands(row):
            calibrations.add(_judge(tx, row, number, pour, probes))
    for calibration in (calibration_by_id(tx, id) for id in calibrations if id):
        follow_margin(tx, calibration.mix_id)


@duty(every_s=60)
def judge_waiting_tests(plant: Plant) -> None:
    """Those whose own sensor's readings came late, and those stored before tests were doubted."""
    with plant.reading() as tx:
        in_mould = select(Piece.pour_id).where(
            col(Piece.readiness).in_(("ready", "curing", "held", "blocked")),
            col(Piece.demoulded_at).is_(None),
        )
        standing = select(PourTest).where(col(PourTest.voided_at).is_(None))
        unjudged = standing.where(col(PourTest.pour_id).in_(in_mould), col(PourTest.judged).is_(None))
        unread = standing.where(col(PourTest.sensor_id) > "", col(PourTest.maturity).is_(None))
        due = {row.pour_id for row in tx.db.exec(unjudged)} | {
            row.pour_id
            for row in tx.db.exec(unread.where(PourTest.entered_at > tx.now - READINGS_AWAITED)).all()
            if own_maturity(tx, row, tx.require(Pour, row.pour_id, "pour")) is not None
        }
    for pour_id in sorted(due):
        with plant.transaction() as tx:
            compare_tests_with_sensors(tx, tx.require(Pour, pour_id, "pour"))


def _add(tx: Tx, pour: Pour, new: NewTest, first: PourTest | None) -> PourTest:
    row = PourTest(
        pour_id=pour.id,
        body=new.model_dump(mode="json", include=set(SpecimenTest.model_fields)),
        entered_at=tx.now,
        entered_by=tx.by,
        sensor_id=new.sensor,
        shared_from=first.id if first else None,
        judged=_as_it_stands(tx, pour).model_dump(mode="json"),
    )
    pour.last_tested_at = max(new.tested_at, pour.last_tested_at or new.tested_at)
    tx.db.add(row)
    more = {"number": len(tests_of(tx, pour)), "sensor": new.sensor, "made_with": (first or row).pour_id}
    tx.emit("pour.tested", pour.id, pour=pour.id, **(row.body | more))
    tx.touch(pours=[pour.id])
    return row


def _as_it_stands(tx: Tx, pour: Pour) -> Judged:
    if pour.calibration_id is None:
        return Judged(calibration_id=None, cast_at=pour.cast_at)
    mix = mix_in_force(tx, pour.calibration_id)
    return Judged(
        calibration_id=pour.calibration_id, cast_at=pour.cast_at, margin=mix.margin, tested=mix.tested
    )


def _judge(tx: Tx, row: PourTest, number: int, pour: Pour, probes: Sequence[Probe]) -> int | None:
    """Gives the calibration that the test was judged by before."""
    was = judged = Judged.model_validate(row.judged) if row.judged else _as_it_stands(tx, pour)
    corrected = (was.calibration_id, was.cast_at) != (pour.calibration_id, pour.cast_at)
    if corrected:
        judged, row.contradicts_cube_mpa, row.flags_mix = _as_it_stands(tx, pour), None, None
        review_contradiction(tx, pour)
    maturity = own_maturity(tx, row, pour)
    dropped = maturity is None and not corrected and made_with(tx, row).cast_at < tx.now - KEPT_FOR
    if maturity != row.maturity and not dropped:
        row.maturity = maturity
        tx.touch(pours=[pour.id])
    if pour.calibration_id and pour.voided_at is None and row.contradicts_cube_mpa is None:
        curve = dict(mix_and_rules(tx, pour.calibration_id)[0])
        mix = MixInForce.model_construct(**(curve | {"margin": judged.margin, "tested": judged.tested}))
        hold_if_low(tx, row, pour, probes, mix)
    if corrected and was.calibration_id:
        review_flag(tx, calibration_by_id(tx, was.calibration_id))
    if row.voided_at is None and pour.voided_at is None and (row.judged or not _is_stripped(tx, pour)):
        doubted_for = review_doubt(tx, row, number, pour, probes, was.doubted_for, afresh=corrected)
        row.judged = judged.model_copy(update={"doubted_for": tuple(doubted_for)}).model_dump(mode="json")
    elif row.judged:
        row.judged = judged.model_dump(mode="json")
    return was.calibration_id


def _is_stripped(tx: Tx, pour: Pour) -> bool:
    demoulded = tx.db.exec(select(Piece.demoulded_at).where(Piece.pour_id == pour.id)).all()
    return bool(demoulded) and all(demoulded)


def _bear_out_voids(tx: Tx, pour: Pour, new: PourTest, *, by_engineer: bool) -> None:
    """A later test that agrees with the sensors settles a void, if an engineer entered one of the two."""
    tested_at = SpecimenTest.model_validate(new.body).tested_at
    voids = [
        row
        for row in tests_of(tx, pour)
        if row.void_in_doubt
        and row.contradicts_cube_mpa is not None
        and (by_engineer or row.voided_by_engineer)
        and SpecimenTest.model_validate(row.body).tested_at < tested_at
    ]
    if not voids or pour.calibration_id is None or new.contradicts_cube_mpa is not None:
        return
    maturity = maturity_to_compare(tx, new, pour, probes_of(tx, pour.id))
    compared = mix_and_rules(tx, pour.calibration_id)[0].curve_mpa(maturity) > 0
    if compared and not doubts_on(tx, test_id=new.id, pour_id=pour.id):
        for row in voids:
            strike(tx, row, "The low test is void, and a later test agrees with the sensors.")


def _refuse_wrong_unit(tx: Tx, pour_id: str, test: SpecimenTest) -> None:
    """A press may show kgf/cm² or kN, which read as ten times the strength or more."""
    strongest = strongest_class(tx, pour_id)
    if strongest and test.cube_mpa > MOST_TIMES_THE_CLASS * class_strength(strongest).cube_mpa:
        message = (
            f"is over {MOST_TIMES_THE_CLASS} times the strength of {strongest}: give MPa, not kgf/cm² or kN"
        )
        raise BadInput(message, field="results_mpa")
