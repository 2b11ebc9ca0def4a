"""An engineer accepts a design that was made elsewhere, and its pieces can then go through the gate."""

import json
from dataclasses import dataclass

from pydantic import Field
from sqlalchemy.orm import aliased
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.design.designer import OWN_DESIGN_FAILS, design_as_given
from domain.design.given import TO_ACCEPT, line_digest, never_less
from domain.design.result import Acceptance, Design, Given
from domain.elements.order import OrderLine
from domain.errors import Conflict, Fault
from domain.model import Model, Whole
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.tx import Tx
from services.plant.orders.designs import DESIGN_POLICY, design_piece, new_design_row, stored_design
from services.plant.orders.handing_out import hand_out
from services.plant.orders.pieces import COUNTED
from services.plant.orders.rechecking import design_at
from services.plant.orders.status import line_design, require_designed, review_order
from services.plant.orders.views import of_present_lines
from services.store.tables.curing import Pour
from services.store.tables.given import GivenAcceptance
from services.store.tables.orders import DesignRow, OrderRow, Piece
from services.store.tables.record import Event

MOST_AT_ONCE = 50


class Accept(Model):
    revision: Whole = Field(description="The order's revision that the engineer saw.", examples=[1])


@dataclass(frozen=True)
class Awaiting:
    line: OrderLine
    own_faults: tuple[str, ...]
    """Why Liftgate's own design of the line fails, if it does."""
    outcome: Design
    """What accepting would give. If it does not pass, the line cannot be accepted."""


def awaiting_acceptance(tx: Tx, order: OrderRow) -> tuple[list[Awaiting], bool]:
    """The first lines that wait, and whether there are more."""
    require_designed(order)
    query = select(DesignRow).where(
        of_present_lines(order),
        (col(DesignRow.status) != "designed") | col(DesignRow.mark).in_(_marks_of_failing_pieces(order)),
        col(DesignRow.line)["given_design"]["reference"].as_string().is_not(None),
    )
    rows = tx.db.exec(query.order_by(col(DesignRow.position)).limit(MOST_AT_ONCE + 1)).all()
    found = []
    for row in rows[:MOST_AT_ONCE]:
        line, reasons = OrderLine.model_validate(row.line), row.design["reasons"]
        faults = [one for one in reasons if one not in (OWN_DESIGN_FAILS, TO_ACCEPT)]
        outcome = _design(tx, line, _whose(tx, line))
        found.append(Awaiting(line, tuple(faults) if OWN_DESIGN_FAILS in reasons else (), outcome))
    return found, len(rows) > MOST_AT_ONCE


def accept_given_design(tx: Tx, order_id: str, mark: str, revision: int) -> Design:
    """A cast piece takes the design too, unless it holds anchors that pass. No hold is ended."""
    order = tx.require(OrderRow, order_id, "order")
    if revision != order.revision:
        message = f"the order is at revision {order.revision}, not {revision}: look at it again"
        raise Conflict(message, field="revision")
    old = line_design(tx, order, mark)
    line = OrderLine.model_validate(old.line)
    whose = _whose(tx, line)
    cast = tx.db.exec(
        select(Piece)
        .where(Piece.order_id == order_id, Piece.mark == mark, col(Piece.pour_id).is_not(None), *COUNTED)
        .order_by(col(Piece.number))
    ).all()
    waiting = [piece for piece in cast if not _passes(tx, piece)]
    if old.status == "designed" and not waiting:
        return stored_design(tx, old.id)

    design = _passing(tx, line, whose, f"the given design of '{mark}' cannot be accepted")
    tx.db.merge(
        GivenAcceptance(
            order_id=order_id,
            mark=mark,
            line_digest=whose.accepted.line_digest,
            accepted_by=tx.by,
            accepted_at=tx.now,
        )
    )
    row = new_design_row(tx, order, line, design, old.position)
    old.position = None
    data = {
        "order": order_id,
        "revision": revision,
        "mark": mark,
        "design": row.id,
        "reference": whose.reference,
    }
    tx.emit("order.line_accepted", order_id, piece=None, **data)
    hand_out(tx, row)
    rows = {whose.model_dump_json(): row}
    for piece in waiting:
        its = never_less(whose, _designs_since_casting(tx, piece))
        if (key := its.model_dump_json()) not in rows:
            raised = _passing(
                tx, line, its, f"the given design does not meet what '{piece.id}' needed as it was cast"
            )
            rows[key] = new_design_row(tx, order, line, raised)
        # It was cast before this design was accepted, so somebody must look that it is built to it.
        piece.anchors_confirmed = piece.anchors_recorded = False
        design_piece(tx, piece, rows[key])
    review_order(tx, order)
    return design


def _marks_of_failing_pieces(order: OrderRow) -> SelectOfScalar[str]:
    """A pour that is entered late can leave a piece without a design, though its line is accepted."""
    its = aliased(DesignRow)
    return (
        select(Piece.mark)
        .join(its, col(Piece.design_id) == its.id)
        .where(Piece.order_id == order.id, its.status != "designed", *COUNTED)
    )


def _whose(tx: Tx, line: OrderLine) -> Given:
    if line.given_design is None:
        raise Conflict(f"the line '{line.mark}' has no given design")
    accepted = Acceptance(by=tx.by, at=tx.now, line_digest=line_digest(line))
    return Given(reference=line.given_design.reference, accepted=accepted)


def _design(tx: Tx, line: OrderLine, whose: Given) -> Design:
    """Quick, since no anchor is searched for."""
    return design_as_given(line, whose, DESIGN_POLICY.read(tx), current_catalogue(tx))


def _passing(tx: Tx, line: OrderLine, whose: Given, otherwise: str) -> Design:
    design = _design(tx, line, whose)
    if design.status != "designed":
        raise Conflict(otherwise, faults=[Fault("", reason) for reason in design.reasons])
    return design


def _passes(tx: Tx, piece: Piece) -> bool:
    if piece.design_id is None:
        raise Conflict(f"'{piece.id}' is being checked against the revision: try again shortly")
    return stored_design(tx, piece.design_id).status == "designed"


def _designs_since_casting(tx: Tx, piece: Piece) -> list[Design]:
    """Those that passed."""
    cast_at = tx.require(Pour, piece.pour_id or "", "pour").cast_at
    later = select(Event.data).where(
        Event.piece_id == piece.id, Event.type == "liftgate.element.designed", Event.time > cast_at
    )
    ids = {
        piece.built_design_id,
        design_at(tx, piece, cast_at),
        *(json.loads(one)["design"] for one in tx.db.exec(later)),
    }
    return [design for one in ids if one and (design := stored_design(tx, one)).status == "designed"]
