"""Taking in an order, its later revisions and its cancellation.

The first commit stores the revision and stops each cast piece that it changes. A long order gets its pieces
in further steps, which a worker finishes if the process dies.
"""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from sqlalchemy import func, text, update
from sqlmodel import col, select

from domain.elements.order import Order
from domain.errors import Conflict
from services.plant.core.batches import batches
from services.plant.core.tx import Tx
from services.plant.orders.lines import order_json, piece_facts
from services.plant.orders.matching import MOST_AT_ONCE, Wanted, match_at_once, match_in_steps
from services.plant.orders.piece_ids import check_piece_ids
from services.plant.orders.plans import keep_plan
from services.precedence import giving_way
from services.store.tables.orders import OrderRevision, OrderRow, Piece

DESIGN_ORDER = "design_order"

_PUT_BODY = text("UPDATE order_revisions SET body = :body WHERE order_id = :order AND revision = :revision")


class _Revision(NamedTuple):
    body: str
    quantities: dict[str, int]
    changed_marks: set[str]
    """Those that are new, or whose pieces are described otherwise than before."""


def submit_order(tx: Tx, order: Order) -> OrderRow:
    """Stores the order and asks for its design. A repeat, or a late older revision, changes nothing."""
    row = tx.db.get(OrderRow, order.id)
    if row is not None and order.revision <= row.revision:
        _refuse_other_content(tx, order)
        return row
    if row is not None and row.status == "cancelled":
        raise Conflict(f"order '{order.id}' is cancelled: send its lines under a new id", field="id")
    check_piece_ids(tx, order)
    new = _worked_out(tx, order, row.revision if row else None)
    if row is None:
        number = tx.next_number(col(OrderRow.number))
        row = OrderRow(id=order.id, number=number, revision=0, project="", status="", received_at=tx.now)
        tx.db.add(row)
    else:
        _await_recheck(tx, order.id, new.changed_marks)
    row.revision, row.project, row.status, row.received_at = order.revision, order.project, "pending", tx.now
    tx.db.flush()
    tx.db.add(OrderRevision(order_id=order.id, revision=order.revision, body={}, received_at=tx.now))
    tx.db.flush()
    tx.db.connection().execute(_PUT_BODY, {"body": new.body, "order": order.id, "revision": order.revision})
    tx.emit("order.received", order.id, order=order.id, revision=order.revision, lines=len(order.lines))
    if _match(tx, Wanted(order.id, order.revision, new.quantities, new.changed_marks)):
        keep_plan(tx, order)
    tx.enqueue(DESIGN_ORDER, order.id)
    return row


def cancel_order(tx: Tx, order_id: str) -> OrderRow:
    """Cancels the pieces not yet cast. The others exist, and keep their designs so that they can be moved."""
    row = tx.require(OrderRow, order_id, "order")
    if row.status != "cancelled":
        row.status = "cancelled"
        tx.emit("order.cancelled", order_id, order=order_id, revision=row.revision)
        if not _match(tx, Wanted(order_id, row.revision, {})):
            tx.enqueue(DESIGN_ORDER, order_id)
    return row


def _refuse_other_content(tx: Tx, order: Order) -> None:
    def differs(snapshot: Tx) -> bool:
        known = snapshot.db.get(OrderRevision, (order.id, order.revision))
        return known is not None and Order.model_validate(known.body) != order

    if tx.work_out_one(("differs", order.id, order.revision), differs):
        message = (
            f"revision {order.revision} of '{order.id}' is stored with other content: raise the revision"
        )
        raise Conflict(message, field="revision")


def _worked_out(tx: Tx, order: Order, revision_before: int | None) -> _Revision:
    def compare(snapshot: Tx) -> _Revision:
        changed: set[str] = set()
        if revision_before is not None:
            stored = snapshot.require(OrderRevision, (order.id, revision_before), "revision")
            before = {line.mark: line for line in Order.model_validate(stored.body).lines}
            changed = {
                line.mark
                for line in giving_way(order.lines)
                if line.mark not in before or piece_facts(before[line.mark]) != piece_facts(line)
            }
        return _Revision(order_json(order), {line.mark: line.quantity for line in order.lines}, changed)

    if revision_before is None and len(order.lines) <= MOST_AT_ONCE:
        return compare(tx)
    return tx.work_out_one(("revision", order.id, order.revision, revision_before), compare)


def _await_recheck(tx: Tx, order_id: str, marks: Collection[str]) -> None:
    """A cast piece with no design is refused, until a worker has checked its anchors against the revision."""
    cast = select(Piece.id, Piece.mark).where(Piece.order_id == order_id, col(Piece.pour_id).is_not(None))
    pieces = [piece_id for piece_id, mark in tx.db.exec(cast) if mark in marks] if marks else []
    for batch in batches(pieces):
        tx.db.exec(update(Piece).where(col(Piece.id).in_(batch)).values(design_id=None))
    tx.touch(pieces=pieces)


def _match(tx: Tx, wanted: Wanted) -> bool:
    """Whether it is done in this transaction. Otherwise it follows the commit."""
    first = select(Piece.id).where(Piece.order_id == wanted.order_id).limit(MOST_AT_ONCE + 1).subquery()
    present = tx.db.exec(select(func.count()).select_from(first)).one()
    if max(present, sum(wanted.quantities.values())) > MOST_AT_ONCE:
        tx.afterwards.append(partial(match_in_steps, wanted=wanted, by=tx.by))
        return False
    match_at_once(tx, wanted)
    return True
