"""Where an order and its lines stand, between revisions."""

from functools import partial

from sqlalchemy import ColumnElement
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.errors import Conflict, NotFound
from services.plant.core.tx import Tx
from services.plant.orders.designs import announce_order, design_piece
from services.plant.orders.pieces import COUNTED, FINISHED, new_pieces
from services.plant.orders.views import OrderSummary, of_present_lines
from services.store.tables.orders import DesignRow, OrderRow, Piece
from services.store.tables.rechecks import OwnLine


def require_designed(order: OrderRow) -> None:
    if order.status == "pending":
        raise Conflict(f"order '{order.id}' is being designed: try again shortly")


def line_design(tx: Tx, order: OrderRow, mark: str) -> DesignRow:
    require_designed(order)
    query = select(DesignRow).where(of_present_lines(order), DesignRow.mark == mark)
    if (row := tx.db.exec(query).first()) is None:
        raise NotFound(f"order '{order.id}' has no mark '{mark}'")
    return row


def add_piece(tx: Tx, order: OrderRow, mark: str) -> Piece:
    """One more of the mark, with its line's design. While the order is pending a worker gives it that."""
    (piece_id,) = new_pieces(tx, order.id, [mark])
    piece = tx.require(Piece, piece_id, "element")
    if order.status != "pending":
        design_piece(tx, piece, line_design(tx, order, mark))
    return piece


def review_order(tx: Tx, order: OrderRow) -> None:
    """After one design changed: announces it if the order now needs attention, or no longer does."""
    if order.status in ("designed", "attention"):
        troubled = troubled_marks(tx, order)
        if bool(troubled) != (order.status == "attention"):
            announce_order(tx, order, troubled)


def troubled_marks(tx: Tx, order: OrderRow) -> set[str]:
    """Those of a line or a piece that does not pass, and of a cast piece that the order no longer lists."""
    bolts = tx.work_out_one(
        ("bolts", order.id, order.revision), partial(_failing_bolts, order.id, order.revision)
    )
    fails = col(DesignRow.order_id) == order.id, col(DesignRow.status).in_(("no_fit", "needs_input"))
    # Sifted here: asked in the query, the revision would have SQLite read all its designs.
    designs = tx.db.exec(select(DesignRow.mark, DesignRow.revision, DesignRow.position).where(*fails))
    lines = {
        mark for mark, revision, position in designs if revision == order.revision and position is not None
    }
    pieces = select(Piece.mark).where(
        Piece.order_id == order.id,
        *COUNTED,
        col(Piece.design_id).is_(None) | col(Piece.design_id).in_(select(DesignRow.id).where(*fails)),
    )
    return bolts | lines | {*tx.db.exec(pieces)} | {one.mark for one in tx.db.exec(unlisted_pieces(order))}


def has_present_line(order: OrderRow | OrderSummary) -> ColumnElement[bool]:
    return select(DesignRow.id).where(of_present_lines(order), DesignRow.mark == Piece.mark).exists()


def unlisted_pieces(order: OrderRow | OrderSummary) -> SelectOfScalar[Piece]:
    """Cast, with lifts to come, and of a mark that a revision left out or spelt otherwise."""
    return select(Piece).where(
        Piece.order_id == order.id,
        col(Piece.pour_id).is_not(None),
        col(Piece.readiness).not_in(FINISHED),
        ~has_present_line(order),
        ~select(OwnLine).where(OwnLine.piece_id == Piece.id).exists(),
    )


def _failing_bolts(order_id: str, revision: int, tx: Tx) -> set[str]:
    """Bolts follow from the line alone, so they are the same in every design of a revision."""
    query = select(DesignRow.mark, col(DesignRow.design)["bolts"]).where(
        DesignRow.order_id == order_id,
        DesignRow.revision == revision,
        col(DesignRow.position).is_not(None),
        col(DesignRow.line)["bolts"].as_string().is_not(None),
    )
    return {mark for mark, groups in tx.db.exec(query) if any(one["status"] != "designed" for one in groups)}
