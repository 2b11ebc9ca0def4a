"""The lifting sheets of stored designs: a line's, a piece's own, or all of an order's."""

from dataclasses import dataclass, replace
from functools import cache, partial

from pydantic import BaseModel, Field
from sqlmodel import col, select

from domain.design.result import Design
from domain.elements.order import OrderLine
from domain.errors import Conflict, TooLarge
from services.documents.choices import Curing
from services.documents.document import Document
from services.documents.lifting_sheet import Provenance, lifting_sheet
from services.documents.wording import moment, some_of
from services.plant.attention.holds import open_holds
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.curing.forecasts import hours_to_reach
from services.plant.mixes.calibrations import require_version
from services.plant.orders.status import line_design, require_designed
from services.plant.orders.views import line_designs
from services.store.tables.orders import DesignRow, OrderRow, Piece

MOST_SHEETS = 50
"""In one PDF. Setting a sheet takes about 5 MB, and here that is the server's memory."""


class SheetView(BaseModel):
    order: str
    revision: int
    design: Design
    hours_in_mould: float | None = Field(description="For the chosen anchor, given a mix that gets there.")


@dataclass(frozen=True)
class Sheet:
    line: OrderLine
    view: SheetView
    document: Document


def line_sheet(tx: Tx, order_id: str, mark: str, mix: str = "") -> Sheet:
    order = tx.require(OrderRow, order_id, "order")
    return _line_sheet(tx, order, line_design(tx, order, mark), _curing(tx, mix))


def order_sheets(tx: Tx, order_id: str, mix: str = "") -> list[Document]:
    order = tx.require(OrderRow, order_id, "order")
    require_designed(order)
    rows, curing = line_designs(tx, order), _curing(tx, mix)
    if not rows:
        raise Conflict(f"order '{order_id}' has no design")
    if len(rows) > MOST_SHEETS:
        raise TooLarge(f"one PDF holds {MOST_SHEETS} sheets and the order has {len(rows)}: ask mark by mark")
    return [_line_sheet(tx, order, row, curing).document for row in rows]


def piece_sheet(tx: Tx, piece_id: str, mix: str = "") -> Sheet:
    piece = tx.require(Piece, piece_id, "element")
    if piece.cancelled or piece.design_id is None:
        why = "is cancelled" if piece.cancelled else "is being designed: try again shortly"
        raise Conflict(f"'{piece_id}' {why}")
    row = tx.require(DesignRow, piece.design_id, "design")
    holds = [hold.reason for hold in open_holds(tx, piece_id=piece.id, pour_id=piece.pour_id)]
    recorded = ["This sheet is for the anchors recorded as cast in, and for this piece alone."]
    of = replace(
        _provenance(tx, tx.require(OrderRow, piece.order_id, "order"), row),
        piece=piece.id,
        alarm="ON HOLD: do not lift this piece" if holds else "",
        cautions=holds + recorded * piece.anchors_recorded,
    )
    return _sheet(row, of, _curing(tx, mix))


def _line_sheet(tx: Tx, order: OrderRow, row: DesignRow, curing: Curing | None) -> Sheet:
    alarm = "CANCELLED: do not cast from this sheet" if order.status == "cancelled" else ""
    return _sheet(
        row, replace(_provenance(tx, order, row), alarm=alarm, cautions=_exceptions(tx, row)), curing
    )


def _exceptions(tx: Tx, row: DesignRow) -> list[str]:
    """Cast pieces of the mark whose anchors, or what their lifts need, are not the line's."""
    own = (
        select(Piece.id, DesignRow)
        .join(DesignRow, col(Piece.design_id) == DesignRow.id)
        .where(Piece.order_id == row.order_id, Piece.mark == row.mark, DesignRow.id != row.id)
        .where(col(Piece.pour_id).is_not(None))
    )
    differing = [
        piece
        for piece, other in tx.db.exec(own.order_by(col(Piece.number)))
        if any(other.design[key] != row.design[key] for key in ("anchor", "rigging", "stages"))
    ]
    caution = f"Not for {some_of(differing)}: each was cast to another design, and has its own sheet."
    return [caution] if differing else []


def _provenance(tx: Tx, order: OrderRow, row: DesignRow) -> Provenance:
    made = moment(row.created_at.astimezone(PLANT.read(tx).zone))
    return Provenance(order.id, row.revision, order.project, record=f"Design {row.id[:12]} of {made}")


def _curing(tx: Tx, mix: str) -> Curing | None:
    if not mix:
        return None
    return Curing(require_version(tx, mix).mix_id, cache(partial(hours_to_reach, tx, mix)))


def _sheet(row: DesignRow, of: Provenance, curing: Curing | None) -> Sheet:
    line, design = OrderLine.model_validate(row.line), Design.model_validate(row.design)
    view = SheetView(
        order=row.order_id,
        revision=row.revision,
        design=curing.with_hours(design) if curing else design,
        hours_in_mould=curing.hours_in_mould(design) if curing else None,
    )
    return Sheet(line, view, lifting_sheet(line, design, of, curing))
