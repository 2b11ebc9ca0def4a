"""Pieces as they are shown and listed, with what the gate says of each stage."""

from datetime import datetime

from pydantic import BaseModel, Field
from sqlmodel import col, select

from domain.curing.evidence import usable_strength
from domain.design.result import Design
from domain.gate.decision import WAIT, piece_reasons
from domain.gate.reasons import Reason
from domain.handling import Stage
from domain.model import Label
from services.plant.core.days import Days
from services.plant.core.labels import find_piece
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx, once_a_snapshot
from services.plant.curing.forecasts import ready_forecast
from services.plant.curing.stalls import why_no_forecast
from services.plant.lifts.evidence import design_of, piece_evidence
from services.plant.lifts.moves import MoveView, moves_of
from services.plant.lifts.readiness import Readiness, stages_of
from services.plant.orders.plans import PiecePlan, piece_plan
from services.store.tables.curing import Pour
from services.store.tables.orders import Piece

_why_no_forecast = once_a_snapshot(why_no_forecast)


class StageGate(BaseModel):
    """The gate's word on a stage, devices and rigging aside."""

    ready: bool
    reasons: list[Reason]
    required_cube_mpa: float | None = None
    safe_cube_mpa: float | None = None
    ready_at: datetime | None = Field(default=None, description="When the strength is forecast to suffice.")
    ready_earliest: datetime | None = None
    ready_latest: datetime | None = None
    no_forecast: str | None = Field(default=None, description="Why waiting will not bring the strength.")


class PieceSummary(BaseModel, from_attributes=True):
    id: str
    order: str = Field(validation_alias="order_id")
    mark: str
    pour: str | None = Field(validation_alias="pour_id")
    readiness: Readiness
    next_stage: Stage | None
    anchors_confirmed: bool
    demoulded_at: datetime | None
    scrapped_at: datetime | None = None
    scrapped_for: str | None = None
    replacement: str | None = Field(
        default=None, validation_alias="replacement_id", description="The piece cast in place of this one."
    )
    load: str | None = Field(default=None, validation_alias="load_id")
    dispatched_at: datetime | None = None


class PieceView(PieceSummary, validate_by_name=True):
    design: Design | None
    gate: dict[Stage, StageGate]
    plan: PiecePlan = PiecePlan()
    moves: list[MoveView] = Field(default=[], description="Moves that were made without an approval.")


class PieceQuery(Paging, Days):
    """The days are those of the casting."""

    readiness: Readiness | None = None
    next_stage: Stage | None = None
    order: Label = ""
    pour: Label = ""
    load: Label = ""
    q: Label = ""


def stage_gates(tx: Tx, piece: Piece, stages: list[Stage]) -> dict[Stage, StageGate]:
    """Decided afresh from the evidence."""
    gates = {}
    for stage, evidence in piece_evidence(tx, piece, stages).items():
        reasons = piece_reasons(stage, evidence)
        gate = gates[stage] = StageGate(ready=not reasons, reasons=reasons)
        if (needs := evidence.stage_design) is None:
            continue
        required = gate.required_cube_mpa = needs.required_cube_mpa
        if evidence.curing is None or piece.pour_id is None:
            continue
        usable = usable_strength(evidence.curing, required_cube_mpa=required, needs_b0=needs.needs_b0)
        gate.safe_cube_mpa = usable.safe_cube_mpa
        waiting = (usable.safe_cube_mpa or 0) < required
        if waiting and (forecast := ready_forecast(tx, piece.pour_id, required, needs_b0=needs.needs_b0)):
            gate.ready_at, gate.ready_earliest, gate.ready_latest = (
                forecast.ready_at,
                forecast.earliest,
                forecast.latest,
            )
        elif waiting and (why := _why_no_forecast(tx, piece.pour_id, required, needs_b0=needs.needs_b0)):
            gate.no_forecast, gate.reasons = why, [_without_waiting(reason, why) for reason in reasons]
    return gates


def _without_waiting(reason: Reason, why: str) -> Reason:
    if reason.code != "strength_low":
        return reason
    message = reason.message.replace(f" {WAIT}", "" if why in reason.message else f" {why}")
    return Reason(code=reason.code, message=message)


def piece_view(tx: Tx, piece_id: str) -> PieceView:
    piece = tx.require(Piece, piece_id, "element")
    design = design_of(tx, piece)
    return PieceView(
        **dict(PieceSummary.model_validate(piece)),
        design=design,
        gate=stage_gates(tx, piece, stages_of(design)),
        plan=piece_plan(tx, piece),
        moves=[MoveView.model_validate(move) for move in moves_of(tx, piece.id)],
    )


def list_pieces(tx: Tx, wanted: PieceQuery) -> Page[PieceSummary]:
    query = select(Piece)
    for column, value in (
        (Piece.readiness, wanted.readiness),
        (Piece.next_stage, wanted.next_stage),
        (Piece.order_id, wanted.order),
        (Piece.pour_id, wanted.pour),
        (Piece.load_id, wanted.load),
    ):
        if value:
            query = query.where(col(column) == value)
    if days := wanted.within(tx, col(Pour.cast_at)):
        query = query.where(col(Piece.pour_id).in_(select(Pour.id).where(*days)))
    if wanted.q:
        named = containing(wanted.q, col(Piece.id), col(Piece.mark), col(Piece.order_id), col(Piece.pour_id))
        labelled = find_piece(tx, wanted.q)
        query = query.where(named | (col(Piece.id) == labelled.id) if labelled else named)
    return paged(tx, query, col(Piece.number), wanted, PieceSummary.model_validate, descending=True)
