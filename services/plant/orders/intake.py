"""Taking in an order, its later revisions and its cancellation."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import insert
from sqlmodel import col, select

from domain.elements.order import Order, OrderLine
from domain.errors import Conflict
from services.plant.core.tx import Tx
from services.store.tables.orders import OrderRevision, OrderRow, Piece


def submit_order(tx: Tx, order: Order) -> OrderRow:
    """Stores the order and asks for its design. A repeat, or a late older revision, changes nothing."""
    row = tx.db.get(OrderRow, order.id)
    before: dict[str, OrderLine] = {}
    if row is None:
        number = tx.next_number(col(OrderRow.number))
        row = OrderRow(
            id=order.id, number=number, revision=0, project="", status="pending", received_at=tx.now
        )
        tx.db.add(row)
    elif order.revision <= row.revision:
        known = tx.db.get(OrderRevision, (order.id, order.revision))
        if known is not None and Order.model_validate(known.body) != order:
            message = (
                f"revision {order.revision} of '{order.id}' is stored with other content: raise the revision"
            )
            raise Conflict(message, field="revision")
        return row
    elif row.status == "cancelled":
        raise Conflict(f"order '{order.id}' is cancelled: send its lines under a new id", field="id")
    else:
        before = {line.mark: line for line in stored_order(tx, row).lines}

    row.revision, row.project, row.status, row.received_at = (
        order.revision,
        order.project or "",
        "pending",
        tx.now,
    )
    tx.db.flush()
    body = order.model_dump(mode="json", exclude_unset=True)
    tx.db.add(OrderRevision(order_id=order.id, revision=order.revision, body=body, received_at=tx.now))
    tx.emit("order.received", order.id, order=order.id, revision=order.revision, lines=len(order.lines))
    _match_pieces(tx, order, before)
    tx.enqueue("design_order", order.id)
    return row


def cancel_order(tx: Tx, order_id: str) -> OrderRow:
    """Cancels the pieces not yet cast. The others exist, and keep their designs so that they can be moved."""
    row = tx.require(OrderRow, order_id, "order")
    if row.status != "cancelled":
        row.status = "cancelled"
        tx.emit("order.cancelled", order_id, order=order_id, revision=row.revision)
        _cancel(tx, [piece for piece in pieces_of(tx, order_id) if piece.pour_id is None])
    return row


def stored_order(tx: Tx, row: OrderRow) -> Order:
    return Order.model_validate(tx.require(OrderRevision, (row.id, row.revision), "revision").body)


def pieces_of(tx: Tx, order_id: str) -> Sequence[Piece]:
    """The order's pieces that are not cancelled."""
    query = select(Piece).where(Piece.order_id == order_id, ~col(Piece.cancelled))
    return tx.db.exec(query.order_by(col(Piece.number))).all()


def _match_pieces(tx: Tx, order: Order, before: dict[str, OrderLine]) -> None:
    """Brings each mark to its quantity. A piece whose line changed waits for a worker's new design."""
    by_mark = defaultdict(list)
    for piece in pieces_of(tx, order.id):
        by_mark[piece.mark].append(piece)
    new_marks: list[str] = []
    for line in order.lines:
        pieces = sorted(by_mark.pop(line.mark, []), key=lambda piece: piece.pour_id is None)
        _cancel(tx, [piece for piece in pieces[line.quantity :] if piece.pour_id is None])
        old = before.get(line.mark)
        if (
            old is None
            or old.model_copy(update={"quantity": line.quantity}).model_dump() != line.model_dump()
        ):
            for piece in pieces:
                piece.design_id = None
            tx.touch(pieces=[piece.id for piece in pieces])
        new_marks += [line.mark] * (line.quantity - len(pieces))
    _cancel(tx, [piece for pieces in by_mark.values() for piece in pieces if piece.pour_id is None])
    rows = [
        {"id": f"P-{number:05d}", "number": number, "order_id": order.id, "mark": mark}
        for number, mark in enumerate(new_marks, tx.next_number(col(Piece.number)))
    ]
    if rows:
        tx.db.connection().execute(insert(Piece), rows)


def _cancel(tx: Tx, pieces: list[Piece]) -> None:
    for piece in pieces:
        piece.cancelled = True
        tx.emit("element.cancelled", piece.id, piece=piece.id, **piece_data(piece))
    tx.touch(pieces=[piece.id for piece in pieces])


def piece_data(piece: Piece) -> dict[str, str]:
    """What every event about a piece says of it."""
    return {"element": piece.id, "order": piece.order_id, "mark": piece.mark}
