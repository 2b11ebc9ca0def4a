"""Putting right what the record says of one piece, where no revision of its order can."""

from typing import Annotated, Any, Self, cast

from pydantic import BaseModel, Field, ValidationError, model_validator
from sqlmodel import col, select

from domain.design.result import Design
from domain.elements.order import OrderLine
from domain.elements.plan import PLAN_FIELDS
from domain.errors import BadInput, Conflict, Fault
from domain.gate.evidence import Evidence
from domain.gate.rig_loads import whole_lift_kn
from domain.handling import Stage
from domain.model import Id
from services.plant.attention.corrections import Reasoned, WrongLift, hold_wrong_lifts, note_correction
from services.plant.core.tx import Tx
from services.plant.orders.designs import (
    design_piece,
    give_design,
    new_design_row,
    stored_design,
    stored_line,
)
from services.plant.orders.lines import give_own_line, line_json, line_of, ordered_line
from services.plant.orders.matching import cancel_surplus
from services.plant.orders.pieces import piece_data
from services.plant.orders.rechecking import checked_cast, recheck_cast_piece
from services.plant.orders.status import line_design, require_designed, review_order
from services.store.tables.lifts import Lift
from services.store.tables.orders import OrderRow, Piece
from services.store.tables.rechecks import OwnLine

_OF_THE_ORDER = {*PLAN_FIELDS, "mark", "quantity"}


class PieceCorrection(Reasoned):
    mark: Id | None = Field(
        default=None,
        description="The line that the piece belongs to. Its own mark keeps it as it is.",
        examples=[None],
    )
    line: Annotated[dict[str, Any], Field(max_length=60)] | None = Field(
        default=None,
        description="Fields of its line, as the piece was really made. Null takes a field away.",
        examples=[{"length_mm": 3100}],
    )

    @model_validator(mode="after")
    def _one_change(self) -> Self:
        if (self.mark is None) == (not self.line):
            raise ValueError("give either mark or line")
        return self


class CorrectedPiece(BaseModel):
    element: str
    change: str
    design: Design
    wrong_lifts: list[WrongLift]


def correct_piece(tx: Tx, piece_id: str, correction: PieceCorrection) -> CorrectedPiece:
    """It ends no hold."""
    piece = tx.require(Piece, piece_id, "element")
    order = tx.require(OrderRow, piece.order_id, "order")
    if piece.pour_id is None:
        raise Conflict(f"'{piece_id}' is not cast yet: revise its order instead")
    require_designed(order)
    if correction.mark is None:
        change = _describe_anew(tx, piece, order, correction.line or {})
    elif correction.mark == piece.mark:
        change = _keep(tx, piece, order)
    else:
        change = _move_to_line(tx, piece, order, correction.mark)
    if piece.design_id is None:
        raise Conflict(f"the design of '{piece_id}' is being worked out: try again shortly")
    note_correction(tx, [piece.id], change, correction.reason)
    review_order(tx, order)
    design = stored_design(tx, piece.design_id)
    wrong = _hold_wrong_lifts(tx, piece, design, change)
    return CorrectedPiece(element=piece.id, change=change, design=design, wrong_lifts=wrong)


def reinstate_piece(tx: Tx, piece_id: str, why: Reasoned) -> Piece:
    """For a piece that was cast, and then cancelled before its pour was registered."""
    piece = tx.require(Piece, piece_id, "element")
    if not piece.cancelled:
        raise Conflict(f"'{piece_id}' is not cancelled")
    order = tx.require(OrderRow, piece.order_id, "order")
    piece.cancelled, piece.readiness = False, "planned"
    ordered = ordered_line(tx, order, piece.mark)
    give_own_line(tx, piece, ordered, in_place_of=ordered)
    tx.emit("element.reinstated", piece.id, piece=piece.id, reason=why.reason, **piece_data(piece))
    tx.touch(pieces=[piece.id])
    # It is checked against the newest line once it is in its pour.
    piece.design_id = piece.built_design_id
    return piece


def _keep(tx: Tx, piece: Piece, order: OrderRow) -> str:
    give_own_line(tx, piece, line_of(tx, piece), in_place_of=ordered_line(tx, order, piece.mark))
    return f"It stays a piece of mark {piece.mark}, whether or not the order lists that."


def _move_to_line(tx: Tx, piece: Piece, order: OrderRow, mark: str) -> str:
    line_design(tx, order, mark)
    line, change = ordered_line(tx, order, mark), f"Its mark was {piece.mark}, and is {mark}."
    piece.mark = mark
    if own := tx.db.get(OwnLine, piece.id):
        tx.db.delete(own)
    recheck_cast_piece(tx, piece, line)
    cancel_surplus(tx, order, mark, line.quantity)
    return change


def _describe_anew(tx: Tx, piece: Piece, order: OrderRow, changes: dict[str, Any]) -> str:
    """Someone must then look at its anchors again, so one wrong figure here releases nothing."""
    if fixed := sorted(changes.keys() & _OF_THE_ORDER):
        raise BadInput(
            faults=[Fault(f"line.{key}", "belongs to the order, not to one piece") for key in fixed]
        )
    before = line_json(built_line(tx, piece))
    try:
        line = OrderLine.model_validate(
            {key: one for key, one in (before | changes).items() if one is not None}
        )
    except ValidationError as error:
        faults = BadInput.of(error).faults
        raise BadInput(faults=[Fault(f"line.{field}".rstrip("."), why) for field, why in faults]) from None
    after = line_json(line)
    if not (changed := [key for key in before | after if before.get(key) != after.get(key)]):
        raise Conflict("the record already says so", field="line")
    give_own_line(tx, piece, line, in_place_of=ordered_line(tx, order, piece.mark))
    row = new_design_row(tx, order, line, checked_cast(tx, piece, line, built=line).design)
    (design_piece if piece.anchors is None else give_design)(tx, piece, row)
    piece.built_design_id, piece.anchors_confirmed = row.id, False
    return " ".join(
        f"{key} was {_shown(before.get(key))}, and is {_shown(after.get(key))}." for key in changed
    )


def built_line(tx: Tx, piece: Piece) -> OrderLine:
    """What the record says was made."""
    line = stored_line(tx, piece.built_design_id) if piece.built_design_id else line_of(tx, piece)
    return line.model_copy(update={"mark": piece.mark})


def _shown(value: object) -> str:
    return "not given" if value is None else f"{value:g}" if isinstance(value, float) else str(value)[:200]


def _hold_wrong_lifts(tx: Tx, piece: Piece, design: Design, change: str) -> list[WrongLift]:
    def put_right(lift: Lift, then: Evidence) -> Evidence:
        stage = cast(Stage, lift.stage)
        needs = design.stages.get(stage) if design.status == "designed" else None
        amended = {
            "stage_design": needs,
            "rigging": (needs and needs.rigging) or design.rigging,
            "design_faults": design.reasons,
            "whole_lift_kn": needs and whole_lift_kn(design, stage),
        }
        return then.model_copy(update={"piece": then.piece.model_copy(update=amended)})

    lifts = tx.db.exec(select(Lift).where(Lift.piece_id == piece.id).order_by(col(Lift.number))).all()
    return hold_wrong_lifts(tx, lifts, put_right, change)
