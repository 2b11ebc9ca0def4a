"""The worker's job: design an order's newest revision."""

from datetime import datetime

from sqlmodel import select

from domain.design.designer import design_line
from domain.design.result import Design
from domain.elements.order import Order, OrderLine
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.jobs import job
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.orders.designs import DESIGN_POLICY, announce_order, design_piece, new_design_row
from services.plant.orders.intake import pieces_of, stored_order
from services.plant.orders.pins import pinned, pins_of
from services.plant.orders.rechecking import last_line, recheck_cast_piece
from services.store.tables.orders import DesignRow, OrderRow


@job("design_order")
def design_order(plant: Plant, order_id: str) -> datetime | None:
    """Designs without the write lock. A newer revision or catalogue that comes meanwhile voids the result."""
    with plant.reading() as tx:
        row = tx.require(OrderRow, order_id, "order")
        if _is_designed(tx, row):
            return None
        order, policy, catalogue = stored_order(tx, row), DESIGN_POLICY.read(tx), current_catalogue(tx)
        pins = pins_of(tx, order_id)
    lines = [pinned(line, pins.get(line.mark)) for line in order.lines]
    designs = [(line, design_line(line, policy, catalogue)) for line in lines]
    with plant.transaction() as tx:
        row = tx.require(OrderRow, order_id, "order")
        if row.revision != order.revision or _is_designed(tx, row):
            return None
        if current_catalogue(tx).version != catalogue.version:
            return tx.now
        _store(tx, row, order, designs)
    return None


def _is_designed(tx: Tx, order: OrderRow) -> bool:
    query = select(DesignRow.id).where(
        DesignRow.order_id == order.id, DesignRow.revision == order.revision, DesignRow.position == 0
    )
    return tx.db.exec(query).first() is not None


def _store(tx: Tx, row: OrderRow, order: Order, designs: list[tuple[OrderLine, Design]]) -> None:
    lines = {line.mark: line for line in order.lines}
    rows = {
        line.mark: new_design_row(tx, row, line, design, position)
        for position, (line, design) in enumerate(designs)
    }
    tx.db.flush()
    troubled = {design.mark for _, design in designs if design.needs_attention}
    for piece in pieces_of(tx, row.id):
        if piece.pour_id is None:
            design_piece(tx, piece, rows[piece.mark])
        elif piece.design_id is not None:
            continue
        elif piece.anchors is not None:
            if not recheck_cast_piece(tx, piece, lines.get(piece.mark) or last_line(tx, piece)):
                troubled.add(piece.mark)
        elif piece.mark in rows:
            # It was cast without a passing design, so nobody can have confirmed these anchors.
            piece.anchors_confirmed = False
            design_piece(tx, piece, rows[piece.mark])
    announce_order(tx, row, troubled)
