"""A cast piece after a revision: it keeps its anchors, and they are checked again."""

import json
from datetime import datetime
from functools import partial

from sqlalchemy import bindparam
from sqlmodel import col, select

from domain.design.result import Design
from domain.elements.order import OrderLine
from services.plant.attention.holds import place_hold
from services.plant.core.tx import Tx
from services.plant.orders.designer import Checked, Designer
from services.plant.orders.designs import NewDesign, design_piece, give_design, new_design_row, stored_line
from services.plant.orders.intake import DESIGN_ORDER
from services.plant.orders.lines import line_of
from services.plant.orders.status import review_order
from services.store.tables.orders import DesignRow, OrderRow, Piece
from services.store.tables.record import Event

# Neither table's rows change, so these need not wait for the session to write its pieces.
_REVISION = select(DesignRow.revision).where(DesignRow.id == bindparam("design"))
_GIVEN_BY = (
    select(Event.data)
    .where(Event.piece_id == bindparam("piece"), col(Event.time) <= bindparam("time"))
    .where(col(Event.type).in_(("liftgate.element.designed", "liftgate.element.needs_attention")))
    .order_by(col(Event.piece_sequence).desc())
    .limit(1)
)


def checked_cast(tx: Tx, piece: Piece, revised: OrderLine, built: OrderLine | None = None) -> Checked:
    built = built or (stored_line(tx, piece.built_design_id) if piece.built_design_id else revised)
    designer, anchors = Designer(tx), piece.anchors
    key = designer.key(revised, built, anchors)
    return tx.work_out_one(key, lambda _: designer.check_cast(revised, built, anchors))


def check_cast_anchors(tx: Tx, piece: Piece, revised: OrderLine) -> Design:
    """Gives the piece the design of the anchors that it holds."""
    line, design = checked_cast(tx, piece, revised)
    give_design(tx, piece, new_design_row(tx, tx.require(OrderRow, piece.order_id, "order"), line, design))
    return design


def recheck_cast_piece(tx: Tx, piece: Piece, revised: OrderLine) -> None:
    line, design = checked_cast(tx, piece, revised)
    give_recheck(tx, piece, new_design_row(tx, tx.require(OrderRow, piece.order_id, "order"), line, design))


def give_recheck(tx: Tx, piece: Piece, row: DesignRow | NewDesign) -> None:
    """The piece is held if its anchors no longer pass."""
    if piece.anchors is None:
        # It was cast without a passing design, so nobody can have confirmed these anchors.
        piece.anchors_confirmed = False
        design_piece(tx, piece, row)
        return
    give_design(tx, piece, row)
    if row.status != "designed":
        why = " ".join(row.design["reasons"])
        reason = f"The anchors cast in no longer pass after revision {row.revision}. {why}"
        place_hold(tx, "revision", reason, piece_id=piece.id)


def follow_revisions(tx: Tx, piece: Piece, cast_at: datetime, *, holds_its_anchors: bool) -> None:
    """A piece is as its line was at the casting, even if a revision came before its pour was registered.

    It then awaits its recheck, as it does if a worker has yet to bring it to the order's newest revision.
    """
    order = tx.require(OrderRow, piece.order_id, "order")
    built = design_at(tx, piece, cast_at) if holds_its_anchors else piece.built_design_id
    revision = tx.db.connection().scalar(_REVISION, {"design": piece.design_id})
    if built == piece.built_design_id and revision == order.revision:
        return
    piece.built_design_id, piece.design_id = built, None
    if order.status != "pending":
        tx.enqueue(DESIGN_ORDER, order.id)
        tx.afterwards.append(lambda plant: plant.write(partial(_recheck_if_awaited, piece_id=piece.id)))


def _recheck_if_awaited(tx: Tx, piece_id: str) -> None:
    piece = tx.require(Piece, piece_id, "element")
    if piece.design_id is None and piece.pour_id is not None:
        recheck_cast_piece(tx, piece, line_of(tx, piece))
        review_order(tx, tx.require(OrderRow, piece.order_id, "order"))


def design_at(tx: Tx, piece: Piece, cast_at: datetime) -> str | None:
    """The design that the piece had when it was cast; if it had none yet, the one that it is built to."""
    then = tx.db.connection().scalar(_GIVEN_BY, {"piece": piece.id, "time": cast_at})
    return json.loads(then)["design"] if then else piece.built_design_id
