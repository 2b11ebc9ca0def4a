"""A cast piece after a revision: it keeps its anchors, and they are checked again."""

import json
from datetime import datetime

from sqlmodel import col, select

from domain.design.designer import recheck
from domain.design.result import Anchorage, Design
from domain.elements.order import Order, OrderLine
from services.plant.attention.holds import place_hold
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.tx import Tx
from services.plant.orders.designs import DESIGN_POLICY, give_design, new_design_row, stored_line
from services.store.tables.orders import OrderRevision, OrderRow, Piece
from services.store.tables.record import Event

_HANDLING = (
    "sling_angle_deg",
    "equipment",
    "rigging",
    "tilting_table",
    "min_cube_mpa",
    "crack_free",
    "turned_on_site",
)


def recheck_cast_piece(tx: Tx, piece: Piece, revised: OrderLine) -> bool:
    """Whether the anchors still pass; the piece is held if not."""
    design = check_cast_anchors(tx, piece, revised)
    if design.status != "designed":
        revision = tx.require(OrderRow, piece.order_id, "order").revision
        reason = f"The anchors cast in no longer pass after revision {revision}. {' '.join(design.reasons)}"
        place_hold(tx, "revision", reason, piece_id=piece.id)
    return design.status == "designed"


def check_cast_anchors(tx: Tx, piece: Piece, revised: OrderLine) -> Design:
    """Gives the piece the design of the anchors that it holds.

    A revision may correct the data, or may describe pieces still to be made while this one is as it was
    built. So both are checked, under the new handling, and the more demanding design governs.
    """
    anchors, policy, catalogue = (
        Anchorage.model_validate(piece.anchors),
        DESIGN_POLICY.read(tx),
        current_catalogue(tx),
    )
    built = stored_line(tx, piece.built_design_id) if piece.built_design_id else revised
    handled = built.model_copy(update={key: getattr(revised, key) for key in _HANDLING})
    checked = [(line, recheck(line, anchors, policy, catalogue)) for line in (revised, handled)]
    governing = [one for one in checked if one[1].status != "designed"] or [
        one for one in checked if all(one[1].demands_as_much_as(other) for _, other in checked)
    ]
    line, design = (governing or checked)[0]
    if not governing:
        reason = (
            "The revised piece and the piece as it was built each demand more than the other in some lift."
        )
        design = Design(mark=line.mark, status="needs_input", weight_kn=design.weight_kn, reasons=(reason,))
    order = tx.require(OrderRow, piece.order_id, "order")
    row = new_design_row(tx, order, line, design)
    tx.db.flush()
    give_design(tx, piece, row)
    return design


def design_at(tx: Tx, piece: Piece, cast_at: datetime) -> str | None:
    """The design that the piece had when it was cast; if it had none yet, the one that it is built to."""
    given = select(Event.data).where(
        Event.piece_id == piece.id,
        col(Event.type).in_(("liftgate.element.designed", "liftgate.element.needs_attention")),
        Event.time <= cast_at,
    )
    then = tx.db.exec(given.order_by(col(Event.piece_sequence).desc()).limit(1)).first()
    return json.loads(then)["design"] if then else piece.built_design_id


def last_line(tx: Tx, piece: Piece) -> OrderLine:
    """The piece's line in the newest revision that has its mark."""
    newest_first = col(OrderRevision.revision).desc()
    bodies = tx.db.exec(
        select(OrderRevision.body).where(OrderRevision.order_id == piece.order_id).order_by(newest_first)
    )
    return next(
        line for body in bodies for line in Order.model_validate(body).lines if line.mark == piece.mark
    )
