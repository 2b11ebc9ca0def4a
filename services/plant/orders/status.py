"""Where an order and its lines stand, between revisions."""

from sqlmodel import col, select

from domain.design.result import Design
from domain.errors import Conflict, NotFound
from services.plant.core.tx import Tx
from services.plant.orders.designs import announce_order
from services.plant.orders.views import line_designs, of_present_lines
from services.store.tables.orders import DesignRow, OrderRow, Piece


def require_designed(order: OrderRow) -> None:
    if order.status == "pending":
        raise Conflict(f"order '{order.id}' is being designed: try again shortly")


def line_design(tx: Tx, order: OrderRow, mark: str) -> DesignRow:
    require_designed(order)
    query = select(DesignRow).where(of_present_lines(order), DesignRow.mark == mark)
    if (row := tx.db.exec(query).first()) is None:
        raise NotFound(f"order '{order.id}' has no mark '{mark}'")
    return row


def review_order(tx: Tx, order: OrderRow) -> None:
    """After one design changed: announces it if the order now needs attention, or no longer does."""
    if order.status not in ("designed", "attention"):
        return
    failing = (
        select(Piece.mark)
        .join(DesignRow, col(Piece.design_id) == DesignRow.id)
        .where(Piece.order_id == order.id, ~col(Piece.cancelled), DesignRow.status != "designed")
    )
    troubled = set(tx.db.exec(failing)) | {
        row.mark for row in line_designs(tx, order) if Design.model_validate(row.design).needs_attention
    }
    if bool(troubled) != (order.status == "attention"):
        announce_order(tx, order, troubled)
