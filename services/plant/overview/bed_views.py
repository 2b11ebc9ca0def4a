"""Beds as they are shown: what is in each, ready or when, against its plan."""

from collections import Counter, defaultdict
from datetime import datetime
from typing import Literal, get_args

from pydantic import BaseModel, Field
from sqlalchemy import func
from sqlmodel import col, select

from domain.curing.forecast import Forecast
from services.plant.beds.progress import Progress, pours_in_moulds
from services.plant.beds.register import all_beds, require_bed
from services.plant.core.paging import Page, Paging, paged
from services.plant.core.tx import Tx
from services.plant.lifts.pieces import stage_gates
from services.plant.orders.pieces import NOT_CAST
from services.store.tables.beds import Bed, PourPlan, PreparedPiece
from services.store.tables.orders import Piece

BedState = Literal["held", "blocked", "stalled", "late", "ready", "curing", "prepared", "occupied", "empty"]
TROUBLE_FIRST: tuple[BedState, ...] = get_args(BedState)

_PREPARED = (
    select(PreparedPiece.bed_id, func.count()).join(Piece).where(NOT_CAST).group_by(PreparedPiece.bed_id)
)
_SCRAPPED = (
    select(PourPlan.bed_id)
    .join(Piece, col(Piece.pour_id) == PourPlan.pour_id)
    .where(Piece.readiness == "scrapped", col(Piece.demoulded_at).is_(None))
)


class PourOnBed(BaseModel):
    id: str
    state: BedState
    why: str | None = Field(description="What holds, blocks or stalls it.")
    cast_at: datetime
    strip_by: datetime | None
    elements: list[str] = Field(description="Those that are still in their moulds.")
    marks: dict[str, int]
    ready: int = Field(description="How many of them are ready. This is not permission to lift.")
    safe_cube_mpa: float | None
    required_cube_mpa: float | None
    forecast: Forecast | None = Field(description="For the last of them to be strong enough.")


class BedView(BaseModel):
    id: str
    sensors: list[str]
    mix: str | None
    tilts: bool | None
    strip_at: str | None
    in_use: bool
    state: BedState = Field(description="`occupied` if it holds only scrapped pieces.")
    pours: list[PourOnBed]
    prepared: int = Field(description="Pieces that wait for their concrete.")
    scrapped: int = Field(description="Scrapped pieces that are still in their moulds.")


class _Hall:
    """What lies on the beds, or on one of them, in a few queries."""

    def __init__(self, tx: Tx, bed_id: str | None = None) -> None:
        self.tx = tx
        self.pours: dict[str | None, list[Progress]] = defaultdict(list)
        for progress in pours_in_moulds(tx, bed_id):
            self.pours[progress.plan.bed_id].append(progress)
        self.prepared = dict(tx.db.exec(_PREPARED).all())
        self.scrapped = Counter(tx.db.exec(_SCRAPPED))

    def view(self, bed: Bed) -> BedView:
        pours = [_pour_on_bed(self.tx, progress) for progress in self.pours[bed.id]]
        prepared, scrapped = self.prepared.get(bed.id, 0), self.scrapped[bed.id]
        idle: BedState = "prepared" if prepared else "occupied" if scrapped else "empty"
        state = min((pour.state for pour in pours), key=TROUBLE_FIRST.index, default=idle)
        return BedView(**bed.model_dump(), state=state, pours=pours, prepared=prepared, scrapped=scrapped)


def bed_view(tx: Tx, bed_id: str) -> BedView:
    bed = require_bed(tx, bed_id)
    return _Hall(tx, bed.id).view(bed)


def list_beds(tx: Tx, paging: Paging) -> Page[BedView]:
    return paged(tx, select(Bed), col(Bed.id), paging, _Hall(tx).view)


def survey_beds(tx: Tx) -> list[BedView]:
    """In the order of the hall."""
    beds = all_beds(tx)
    return list(map(_Hall(tx).view, beds)) if beds else []


def trouble_first(beds: list[BedView]) -> list[BedView]:
    """Without the empty beds that are out of use."""
    shown = (bed for bed in beds if bed.in_use or bed.state != "empty")
    return sorted(shown, key=lambda bed: TROUBLE_FIRST.index(bed.state))


def _pour_on_bed(tx: Tx, progress: Progress) -> PourOnBed:
    state, why = _state(tx, progress)
    return PourOnBed(
        id=progress.plan.pour_id,
        state=state,
        why=why,
        cast_at=progress.cast_at,
        strip_by=progress.plan.strip_by,
        elements=[piece.id for piece in progress.pieces],
        marks=Counter(piece.mark for piece in progress.pieces),
        ready=progress.pieces_ready,
        safe_cube_mpa=progress.safe_cube_mpa,
        required_cube_mpa=progress.required_cube_mpa,
        forecast=progress.forecast,
    )


def _state(tx: Tx, progress: Progress) -> tuple[BedState, str | None]:
    stops: tuple[BedState, ...] = ("held", "blocked")
    for stop in stops:
        if piece := next((one for one in progress.pieces if one.readiness == stop), None):
            return stop, _why_stopped(tx, piece.id, progress.counts[stop] - 1)
    if progress.ready:
        return "ready", None
    late = progress.is_late(tx.now)
    if progress.stalled and (late or progress.has_probes):
        return "stalled", progress.stalled
    if not progress.short:
        waiting = next(one for one in progress.pieces if one.readiness != "ready")
        if stage_gates(tx, tx.require(Piece, waiting.id, "piece"), ["demould"])["demould"].ready:
            return "curing", "Strong enough. It shows as ready in a moment."  # The worker is behind.
        return "blocked", _why_stopped(tx, waiting.id, 0)
    return "late" if late else "curing", progress.stalled


def _why_stopped(tx: Tx, piece_id: str, others: int) -> str:
    gate = stage_gates(tx, tx.require(Piece, piece_id, "piece"), ["demould"])["demould"]
    reasons = sorted(gate.reasons, key=lambda one: (one.code != "on_hold", one.code in _OF_STRENGTH))
    return f"{piece_id}{f' and {others} more' if others else ''}: {reasons[0].message if reasons else ''}"


_OF_STRENGTH = ("strength_low", "no_evidence")
