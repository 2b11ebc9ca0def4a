"""Registering a pour with its bed and its time to strip, and changing that plan."""

from datetime import UTC, datetime, time, timedelta

from pydantic import Field
from sqlalchemy import delete
from sqlmodel import col, select

from domain.curing.reading import to_ms
from domain.errors import BadInput, Conflict
from domain.model import Id, Instant, Model
from services.plant.attention.alarms import Cause, clear_alarms
from services.plant.attention.doubts import raised_now
from services.plant.beds.register import bed_to_cast_on
from services.plant.core.settings import PLANT
from services.plant.core.times import plant_time
from services.plant.core.tx import Tx, once_a_snapshot
from services.plant.curing.entries import pieces_in
from services.plant.curing.placing import judge_bed
from services.plant.curing.pours import NewPour, register_pour
from services.plant.curing.probes import TakingOff, take_off_sensor
from services.plant.curing.tallies import probes_of
from services.plant.orders.designs import stored_design
from services.store.tables.beds import Bed, PourPlan, PreparedPiece
from services.store.tables.curing import Pour
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe

SHORTEST_CURE = timedelta(hours=4)
"""A bed's usual time to strip that comes sooner than this after casting means the next day's."""
LONGEST_PLAN = timedelta(days=60)


class Plan(Model):
    bed: Id | None = Field(default=None, examples=[None])
    strip_by: Instant | None = Field(
        default=None, description="When its pieces are planned to leave their moulds.", examples=[None]
    )


class PlannedPour(Plan, NewPour):
    """On a bed it takes the bed's probes unless it names sensors, and the bed's usual time to strip."""


def register_planned_pour(tx: Tx, new: PlannedPour, *, typed: bool = False) -> Pour:
    bed = None if new.bed is None else bed_to_cast_on(tx, new.bed)
    _check_strip_by(tx, new.strip_by, new.cast_at)
    sensors = bed.sensors if bed and not new.sensors and new.mix is not None else new.sensors
    plain = {name: getattr(new, name) for name in NewPour.model_fields}
    pour = register_pour(tx, NewPour.model_validate(plain | {"sensors": sensors}), typed=typed)
    tx.db.exec(delete(PreparedPiece).where(col(PreparedPiece.piece_id).in_(new.elements)))
    if bed is not None:
        if not sensors:
            _take_off_probes(tx, bed, pour)
        _store(tx, pour, bed.id, new.strip_by or usual_strip_by(tx, bed, pour.cast_at))
        judge_bed(tx, pour, probes_of(tx, pour.id))
    elif new.strip_by is not None:
        _store(tx, pour, None, new.strip_by)
    return pour


def change_plan(tx: Tx, pour_id: str, change: Plan, *, by_engineer: bool = False) -> None:
    """Changes what is given, and null takes it away. The pour keeps its probes."""
    pour, known = tx.require(Pour, pour_id, "pour"), plan_of(tx, pour_id)
    if not change.model_fields_set:
        raise BadInput("give bed, strip_by or both")
    plan = known.model_copy(update=change.model_dump(exclude_unset=True))
    if plan.bed is not None and plan.bed != known.bed:
        plan = plan.model_copy(update={"bed": bed_to_cast_on(tx, plan.bed).id})
    if plan.strip_by != known.strip_by:
        _check_strip_by(tx, plan.strip_by, pour.cast_at)
    if plan.bed != known.bed:
        if not by_engineer:
            _refuse_leaving_fixed_bed(tx, pour, known.bed)
        tx.touch(pours=[pour.id])
    if plan != known:
        _store(tx, pour, plan.bed, plan.strip_by)
        clear_alarms(tx, [Cause("late", pour=pour.id)])


@once_a_snapshot
def plan_of(tx: Tx, pour_id: str) -> Plan:
    row = tx.db.get(PourPlan, pour_id)
    return Plan(bed=row.bed_id, strip_by=row.strip_by) if row else Plan()


def usual_strip_by(tx: Tx, bed: Bed, cast_at: datetime) -> datetime | None:
    if bed.strip_at is None:
        return None
    zone = PLANT.read(tx).zone
    soonest, usual = cast_at + SHORTEST_CURE, time.fromisoformat(bed.strip_at)
    days = (soonest.astimezone(zone).date() + timedelta(days=later) for later in (0, 1, 2))
    times = (datetime.combine(day, usual, zone).astimezone(UTC) for day in days)
    return next(at for at in times if at >= soonest)


def latest_pours_on(tx: Tx, bed_id: str, most: int) -> list[str]:
    """A pour whose pieces were all taken out of it was a mistake, and does not count."""
    has_pieces = select(Piece.id).where(Piece.pour_id == PourPlan.pour_id).exists()
    query = select(PourPlan.pour_id).where(PourPlan.bed_id == bed_id, has_pieces)
    return list(tx.db.exec(query.order_by(col(PourPlan.pour_number).desc()).limit(most)))


def _check_strip_by(tx: Tx, strip_by: datetime | None, cast_at: datetime) -> None:
    if strip_by is not None and not cast_at < strip_by <= cast_at + LONGEST_PLAN:
        message = f"must be within {LONGEST_PLAN.days} days after the casting, at {plant_time(tx, cast_at)}"
        raise BadInput(message, field="strip_by")


def _refuse_leaving_fixed_bed(tx: Tx, pour: Pour, bed_id: str | None) -> None:
    """The gate refuses a piece that must be tilted on such a bed, so another bed would release it."""
    if bed_id is None or tx.require(Bed, bed_id, "bed").tilts is not False:
        return
    for piece in pieces_in(tx, pour.id):
        design_id = None if piece.demoulded_at else piece.design_id or piece.built_design_id
        needs = stored_design(tx, design_id).stages.get("demould") if design_id else None
        if needs and needs.tilting_table:
            why = f"{piece.id} needs a tilting table, and {bed_id} does not tilt"
            raise Conflict(f"{why}: only an engineer may give this pour another bed", field="bed")


def _store(tx: Tx, pour: Pour, bed_id: str | None, strip_by: datetime | None) -> None:
    if (row := tx.db.get(PourPlan, pour.id)) is None:
        tx.db.add(row := PourPlan(pour_id=pour.id, pour_number=pour.number, bed_id=None, strip_by=None))
    row.bed_id, row.strip_by = bed_id, strip_by
    tx.emit("pour.planned", pour.id, pour=pour.id, bed=bed_id, strip_by=strip_by)


def _take_off_probes(tx: Tx, bed: Bed, pour: Pour) -> None:
    """This pour has no use for them, and they would earn for the bed's last from the heat of this one."""
    at = tx.now if raised_now(tx) else pour.cast_at  # A time in doubt takes nothing from another pour.
    cast_ms = to_ms(pour.cast_at)
    query = (
        select(Probe)
        .join(PourPlan, col(PourPlan.pour_id) == Probe.pour_id)
        .where(PourPlan.bed_id == bed.id, col(Probe.sensor_id).in_(bed.sensors))
        .where(~col(Probe.in_yard_air), Probe.start_ms < cast_ms, Probe.end_ms > to_ms(at))
    )
    for probe in tx.db.exec(query).all():
        take_off_sensor(tx, probe.pour_id, probe.sensor_id, TakingOff(at=at))
