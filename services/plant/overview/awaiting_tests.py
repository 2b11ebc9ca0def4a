"""The pours that wait for strength, as the laboratory sees them."""

from datetime import datetime, timedelta

from pydantic import BaseModel, Field
from sqlalchemy import func
from sqlmodel import col, select

from domain.curing.evidence import usable_strength
from domain.curing.forecast import HORIZON_H
from domain.curing.mix import SpecimenBasis
from domain.curing.reading import to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from services.plant.core.tx import Tx
from services.plant.curing.evidence import curing_evidence, read_pours_ahead
from services.plant.curing.specimen_sets import mix_name_of
from services.plant.curing.stalls import sensor_in_doubt
from services.store.tables.beds import PourPlan
from services.store.tables.curing import Pour, PourTest
from services.store.tables.orders import Piece

MOST_WAITING = 100


class WaitingPour(BaseModel):
    id: str
    mix: str | None
    cast_at: datetime
    in_mould: bool
    required_cube_mpa: float = Field(description="The least that a waiting piece needs.")
    safe_cube_mpa: float | None
    needs_test: bool = Field(description="False if its sensors can release it.")
    has_curve: bool
    strip_by: datetime | None
    expected_at: datetime | None = Field(description="When specimens that follow the curve would be enough.")


class WaitingPours(BaseModel):
    items: list[WaitingPour]
    more: bool = Field(description=f"Only {MOST_WAITING} are listed: those in their moulds, and the latest.")


def waiting_pours(tx: Tx) -> WaitingPours:
    """Those that need a test lead, and of them those in their moulds, soonest first."""
    in_mould = func.count() > func.count(col(Piece.demoulded_at))
    query = (
        select(Piece.pour_id, func.min(Piece.required_cube_mpa), in_mould)
        .where(
            col(Piece.readiness).in_(("curing", "held", "blocked")), col(Piece.awaited_cube_mpa).is_not(None)
        )
        .join(Pour, col(Pour.id) == Piece.pour_id)
        .group_by(col(Piece.pour_id))
        .order_by(in_mould.desc(), func.max(Pour.cast_at).desc())
        .limit(MOST_WAITING + 1)
    )
    rows = [(id, mpa, bool(cast)) for id, mpa, cast in tx.db.exec(query) if id and mpa]
    read_pours_ahead(tx, [id for id, _, _ in rows])
    items = sorted(
        (_waiting(tx, id, mpa, in_mould=cast) for id, mpa, cast in rows[:MOST_WAITING]),
        key=lambda one: (
            not one.needs_test,
            not one.in_mould,
            one.strip_by or one.expected_at or one.cast_at,
            one.id,
        ),
    )
    return WaitingPours(items=items, more=len(rows) > MOST_WAITING)


def usual_basis(tx: Tx) -> SpecimenBasis:
    """That of most of the latest tests. Cubes taken for cylinders count too high, so no slip may last."""
    standing = select(PourTest.body).where(col(PourTest.voided_at).is_(None))
    bases = [body["basis"] for body in tx.db.exec(standing.order_by(col(PourTest.id).desc()).limit(100))]
    return "cylinder" if 2 * bases.count("cylinder") > len(bases) else "cube"


def _waiting(tx: Tx, pour_id: str, mpa: float, *, in_mould: bool) -> WaitingPour:
    pour, plan = tx.require(Pour, pour_id, "pour"), tx.db.get(PourPlan, pour_id)
    evidence = curing_evidence(tx, pour_id, mpa, needs_b0=False)
    usable = usable_strength(evidence, required_cube_mpa=mpa, needs_b0=False)
    sensors = usable_strength(
        evidence.model_copy(update={"tests_ahead": ()}), required_cube_mpa=mpa, needs_b0=False
    )
    hours = evidence.calibration.hours_to_reach(mpa) if evidence.calibration else None
    return WaitingPour(
        id=pour_id,
        mix=mix_name_of(tx, pour),
        cast_at=pour.cast_at,
        in_mould=in_mould,
        required_cube_mpa=mpa,
        safe_cube_mpa=usable.safe_cube_mpa,
        needs_test=bool(sensors.why_not or sensor_in_doubt(tx, pour_id))
        or not all(_is_reading(tx, s.last_reading_at) for s in evidence.counted_sensors),
        has_curve=evidence.calibration is not None,
        strip_by=plan.strip_by if plan and in_mould else None,
        expected_at=pour.cast_at + timedelta(hours=hours) if hours and hours < HORIZON_H else None,
    )


def _is_reading(tx: Tx, last_reading_at: datetime | None) -> bool:
    return last_reading_at is not None and to_ms(tx.now) - to_ms(last_reading_at) <= LONGEST_INTERVAL_MS
