"""Reading stored revisions and their lines."""

import json
from typing import Any

from sqlmodel import col, select

from domain.elements.order import Order, OrderLine
from domain.elements.plan import PLAN_FIELDS
from domain.errors import NotFound
from services.plant.core.events import digest
from services.plant.core.tx import Tx
from services.precedence import giving_way
from services.store.tables.orders import OrderRevision, OrderRow, Piece
from services.store.tables.rechecks import OwnLine

_NOT_OF_THE_PIECE = {*PLAN_FIELDS, "quantity"}


def stored_order(tx: Tx, row: OrderRow) -> Order:
    """Slow for a long order, so not for a transaction that writes."""
    return Order.model_validate(tx.require(OrderRevision, (row.id, row.revision), "revision").body)


def order_json(order: Order) -> str:
    """Line by line, since no other thread runs during one long call of the serialiser."""
    head = json.dumps(order.model_dump(mode="json", exclude_unset=True, exclude={"lines"}))
    lines = ",".join(line.model_dump_json(exclude_unset=True) for line in giving_way(order.lines))
    return f'{head[:-1]},"lines":[{lines}]}}'


def piece_facts(line: OrderLine) -> dict[str, Any]:
    """All that the line says of each of its pieces. A cast piece is checked again when this changes."""
    return line.model_dump(mode="json", exclude=_NOT_OF_THE_PIECE, exclude_defaults=True)


def line_text(line: OrderLine) -> str:
    """As it is stored beside its design."""
    return line.model_dump_json(exclude_unset=True, exclude=set(PLAN_FIELDS), ensure_ascii=True)


def line_json(line: OrderLine) -> dict[str, Any]:
    stored: dict[str, Any] = json.loads(line_text(line))
    return stored


def ordered_line(tx: Tx, order: OrderRow, mark: str) -> OrderLine:
    """The line in the newest revision that has the mark."""
    order_id = order.id

    def find(snapshot: Tx) -> OrderLine:
        bodies = select(OrderRevision.body).where(OrderRevision.order_id == order_id)
        for body in snapshot.db.exec(bodies.order_by(col(OrderRevision.revision).desc())):
            for line in body["lines"]:
                if line["mark"] == mark:
                    return OrderLine.model_validate(line)
        raise NotFound(f"order '{order_id}' has no mark '{mark}'")

    return tx.work_out_one(("line", order_id, order.revision, mark), find)


def ordered_quantity(tx: Tx, order: OrderRow, mark: str) -> int:
    """In the newest revision; 0 if that does not have the mark."""
    key = order.id, order.revision

    def find(snapshot: Tx) -> int:
        lines = snapshot.require(OrderRevision, key, "revision").body["lines"]
        return next((OrderLine.model_validate(line).quantity for line in lines if line["mark"] == mark), 0)

    return tx.work_out_one(("quantity", *key, mark), find)


def line_of(tx: Tx, piece: Piece) -> OrderLine:
    ordered = ordered_line(tx, tx.require(OrderRow, piece.order_id, "order"), piece.mark)
    return line_in_force(ordered, tx.db.get(OwnLine, piece.id))


def line_in_force(ordered: OrderLine, own: OwnLine | None) -> OrderLine:
    if own is not None and own.ordered_digest == digest(piece_facts(ordered)):
        return OrderLine.model_validate(own.line)
    return ordered


def give_own_line(tx: Tx, piece: Piece, line: OrderLine, *, in_place_of: OrderLine) -> None:
    tx.db.merge(
        OwnLine(piece_id=piece.id, line=line_json(line), ordered_digest=digest(piece_facts(in_place_of)))
    )
