"""How far an entry is believed: the plant's settings for doubts, and what the rules are told of a pour."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from pydantic import Field
from sqlmodel import col, select

from domain.curing.reading import from_ms
from domain.doubts.casting import LATE_ENTRY_MINUTES, Entry, OtherUse
from domain.doubts.doubt import is_strong_enough
from domain.errors import Conflict
from domain.model import Flag, Model, Whole
from services.plant.core.settings import Section
from services.plant.core.times import local
from services.plant.core.tx import Tx
from services.plant.curing.evidence import evidence_of
from services.plant.curing.tallies import probes_of
from services.plant.curing.withholding import withholding_of
from services.plant.orders.designs import stored_design
from services.store.tables.curing import Pour
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe


class DoubtSettings(Model):
    late_entry_minutes: Whole = Field(
        default=LATE_ENTRY_MINUTES,
        ge=5,
        le=240,
        description="A cast time typed further back, or a piece added to a pour later, is in doubt.",
    )
    programs_as_pages: Flag = Field(default=False, description="Holds programs to the rules for pages.")


DOUBTS = Section("doubts", DoubtSettings)


def entry_of(tx: Tx, pour: Pour, *, typed: bool, entered_at: datetime | None = None) -> Entry:
    settings = DOUBTS.read(tx)
    grace = timedelta(minutes=settings.late_entry_minutes)
    return Entry(pour.id, local(tx, entered_at or tx.now), grace, typed or settings.programs_as_pages)


def require_pour(tx: Tx, pour_id: str) -> Pour:
    """One that may still be changed."""
    pour = tx.require(Pour, pour_id, "pour")
    if pour.voided_at is not None:
        raise Conflict(f"pour '{pour_id}' was voided by {pour.voided_by}")
    return pour


def pieces_in(tx: Tx, pour_id: str) -> list[Piece]:
    return list(tx.db.exec(select(Piece).where(Piece.pour_id == pour_id).order_by(col(Piece.number))))


def in_mould(pieces: Iterable[Piece]) -> list[Piece]:
    return [piece for piece in pieces if not (piece.demoulded_at or piece.cancelled or piece.scrapped_at)]


def use_of(tx: Tx, probe: Probe, left_at: datetime) -> OtherUse:
    """The probe's place in its own pour, if another took it at that time."""
    pour, pieces = tx.require(Pour, probe.pour_id, "pour"), pieces_in(tx, probe.pour_id)
    waiting, demoulded = in_mould(pieces), [piece.demoulded_at for piece in pieces if piece.demoulded_at]
    return OtherUse(
        sensor=probe.sensor_id,
        pour=pour.id,
        cast_at=local(tx, pour.cast_at),
        taken_off_at=None if probe.taken_off_ms is None else local(tx, from_ms(probe.taken_off_ms)),
        last_demoulded_at=local(tx, max(demoulded)) if demoulded else None,
        in_mould=bool(waiting),
        strong_enough=all(_could_strip(tx, pour, id, left_at) for id in {one.design_id for one in waiting}),
    )


def _could_strip(tx: Tx, pour: Pour, design_id: str | None, time: datetime) -> bool:
    if design_id is None or (needs := stored_design(tx, design_id).stages.get("demould")) is None:
        return False
    mpa, withheld = needs.required_cube_mpa, withholding_of(tx, pour).as_of(time)
    curing = evidence_of(tx, pour, probes_of(tx, pour.id), mpa, needs_b0=needs.needs_b0, withheld=withheld)
    return is_strong_enough(curing, mpa, needs_b0=needs.needs_b0)
