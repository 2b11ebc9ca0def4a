"""An order's parts, counted from the design that each piece has."""

from collections import Counter

from services.documents.parts import Batch, PartsList, list_parts
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.tx import Tx
from services.plant.orders.designs import stored_design
from services.plant.orders.pieces import pieces_of
from services.plant.orders.status import require_designed
from services.store.tables.orders import OrderRow


def parts_list(tx: Tx, order_id: str) -> PartsList:
    order = tx.require(OrderRow, order_id, "order")
    require_designed(order)
    pieces = pieces_of(tx, order_id)
    in_all = Counter((piece.mark, piece.design_id) for piece in pieces)
    to_cast = Counter((piece.mark, piece.design_id) for piece in pieces if piece.pour_id is None)
    batches = [
        Batch(mark, stored_design(tx, design_id) if design_id else None, count, to_cast[mark, design_id])
        for (mark, design_id), count in in_all.items()
    ]
    return list_parts(order.id, order.revision, batches, current_catalogue(tx))
