"""Storing designs, giving them to pieces, and reading them back."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple
from uuid import uuid4

from sqlalchemy import bindparam, text
from sqlalchemy.orm import class_mapper
from sqlmodel import select

from domain.design.policy import DesignPolicy
from domain.design.result import Design
from domain.elements.order import OrderLine
from services.plant.core.settings import Section
from services.plant.core.tx import Tx
from services.plant.orders.lines import line_text
from services.plant.orders.pieces import UncastPiece, piece_data
from services.store.columns import Json
from services.store.tables.orders import DesignRow, OrderRow, Piece

DESIGN_POLICY = Section("design", DesignPolicy)

_LINE = select(DesignRow.line).where(DesignRow.id == bindparam("design"))
_MOST_KEPT = 1000
_read: dict[str, Design] = {}


class NewDesign(NamedTuple):
    """A design that is ready to be stored, so that little is left to do under the write lock."""

    id: str
    order_id: str
    revision: int
    position: int | None
    mark: str
    status: str
    created_at: datetime
    line_text: str
    design_text: str
    design: Json
    """Only what a piece and its event take from it."""


_TAKEN_BY_A_PIECE: dict[str, Any] = {
    "anchor": True,
    "reasons": True,
    "stages": {"__all__": {"required_cube_mpa"}},
}
_INSERT = text(
    "INSERT INTO designs (id, order_id, revision, position, mark, status, created_at, line, design) "
    "VALUES (:id, :order_id, :revision, :position, :mark, :status, :created_at, :line_text, :design_text)"
).bindparams(bindparam("created_at", type_=class_mapper(DesignRow).c.created_at.type))
"""In SQL, since the columns' own type would write the JSON text as one JSON string."""


def new_design(
    order: OrderRow, line: OrderLine, design: Design, now: datetime, position: int | None = None
) -> NewDesign:
    return NewDesign(
        id=uuid4().hex,
        order_id=order.id,
        revision=order.revision,
        position=position,
        mark=line.mark,
        status=design.status,
        created_at=now,
        line_text=line_text(line),
        # In ASCII like all stored JSON, so that a formula's ψ fits a database of any encoding.
        design_text=design.model_dump_json(ensure_ascii=True),
        design=design.model_dump(mode="json", include=_TAKEN_BY_A_PIECE),
    )


def store_designs(tx: Tx, designs: Sequence[NewDesign]) -> None:
    if designs:
        tx.db.connection().execute(_INSERT, [design._asdict() for design in designs])


def new_design_row(
    tx: Tx, order: OrderRow, line: OrderLine, design: Design, position: int | None = None
) -> DesignRow:
    """Stores the design, so that a piece can point to it."""
    store_designs(tx, [new := new_design(order, line, design, tx.now, position)])
    return tx.require(DesignRow, new.id, "design")


def give_design(tx: Tx, piece: Piece | UncastPiece, row: DesignRow | NewDesign) -> None:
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
    # A piece in no pour is refused whatever its design, so no lift or readiness can change.
    if piece.pour_id is not None:
        tx.touch(pieces=[piece.id])


def design_piece(tx: Tx, piece: Piece | UncastPiece, row: DesignRow | NewDesign) -> None:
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
