"""Storing designs, giving them to pieces, and reading them back."""

from datetime import datetime
from uuid import uuid4

from sqlalchemy import bindparam
from sqlmodel import select

from domain.design.policy import DesignPolicy
from domain.design.result import Design
from domain.elements.order import OrderLine
from services.plant.core.settings import Section
from services.plant.core.tx import Tx
from services.plant.orders.lines import line_json
from services.plant.orders.pieces import piece_data
from services.store.tables.orders import DesignRow, OrderRow, Piece

DESIGN_POLICY = Section("design", DesignPolicy)

_LINE = select(DesignRow.line).where(DesignRow.id == bindparam("design"))
_MOST_KEPT = 1000
_read: dict[str, Design] = {}


def design_row(
    order: OrderRow, line: OrderLine, design: Design, now: datetime, position: int | None = None
) -> DesignRow:
    return DesignRow(
        id=uuid4().hex,
        order_id=order.id,
        revision=order.revision,
        position=position,
        mark=line.mark,
        status=design.status,
        line=line_json(line),
        design=design.model_dump(mode="json"),
        created_at=now,
    )


def new_design_row(
    tx: Tx, order: OrderRow, line: OrderLine, design: Design, position: int | None = None
) -> DesignRow:
    """Stores the design, so that a piece can point to it."""
    tx.db.add(row := design_row(order, line, design, tx.now, position))
    tx.db.flush()
    return row


def give_design(tx: Tx, piece: Piece, row: DesignRow) -> None:
    strengths = {stage: needs["required_cube_mpa"] for stage, needs in row.design["stages"].items()}
    piece.design_id, piece.required_cube_mpa = row.id, strengths.get("demould")
    data = {**piece_data(piece), "revision": row.revision, "design": row.id, "status": row.status}
    if row.status == "designed":
        anchor = {key: row.design["anchor"][key] for key in ("system", "article", "count")}
        tx.emit(
            "element.designed", piece.id, piece=piece.id, anchor=anchor, required_cube_mpa=strengths, **data
        )
    else:
        tx.emit("element.needs_attention", piece.id, piece=piece.id, reasons=row.design["reasons"], **data)
    tx.touch(pieces=[piece.id])


def design_piece(tx: Tx, piece: Piece, row: DesignRow) -> None:
    """Gives a piece its line's design, and with it the anchors to cast in."""
    anchors = row.design["anchor"] if row.status == "designed" else None
    if piece.built_design_id is not None and anchors != piece.anchors:
        piece.anchors_changed_at = tx.now
    piece.anchors, piece.built_design_id = anchors, row.id
    give_design(tx, piece, row)


def announce_order(tx: Tx, order: OrderRow, troubled_marks: set[str], *, failed: bool = False) -> None:
    if order.status != "cancelled":
        order.status = "attention" if troubled_marks or failed else "designed"
        event = "order.needs_attention" if order.status == "attention" else "order.designed"
        marks = sorted(troubled_marks)
        tx.emit(event, order.id, order=order.id, revision=order.revision, marks_needing_attention=marks)


def stored_design(tx: Tx, design_id: str) -> Design:
    """A design by its id. Designs never change, so the ones in use are kept parsed."""
    if (design := _read.get(design_id)) is None:
        if len(_read) >= _MOST_KEPT:
            _read.clear()
        design = _read[design_id] = Design.model_validate(tx.require(DesignRow, design_id, "design").design)
    return design


def stored_line(tx: Tx, design_id: str) -> OrderLine:
    return OrderLine.model_validate(tx.db.exec(_LINE, params={"design": design_id}).one())
