"""What an order plans for its marks, and the plant's own ids for its pieces."""

from collections import defaultdict
from datetime import date

from pydantic import BaseModel
from sqlalchemy import delete, insert
from sqlmodel import col, select

from domain.elements.order import Order
from domain.errors import BadInput, Conflict, Fault
from domain.names import serial_key
from services.plant.core.batches import batches
from services.plant.core.labels import PIECE_NUMBER, label_faults, plant_ids
from services.plant.core.tx import Tx
from services.store.tables.beds import LinePlan
from services.store.tables.labels import LabelRow
from services.store.tables.orders import OrderRow, Piece

_MOST_FAULTS = 100


class PiecePlan(BaseModel):
    """What its order says of a piece for planning."""

    plant_id: str | None = None
    cast_date: date | None = None
    bed: str | None = None
    drawing: str | None = None
    notes: dict[str, str] = {}


def piece_plan(tx: Tx, piece: Piece) -> PiecePlan:
    line = tx.db.get(LinePlan, (piece.order_id, piece.mark))
    return PiecePlan(plant_id=plant_ids(tx, [piece.id]).get(piece.id), **(line.model_dump() if line else {}))


def store_plan(tx: Tx, order: Order) -> None:
    """Takes the revision's plan in place of the last, and claims its piece ids. See `give_piece_ids`."""
    _claim_piece_ids(tx, order)
    connection = tx.db.connection()
    connection.execute(delete(LinePlan).where(col(LinePlan.order_id) == order.id))
    rows = [
        {"order_id": order.id, **line.model_dump(include={"mark", "cast_date", "bed", "drawing", "notes"})}
        for line in order.lines
        if line.cast_date or line.bed or line.drawing or line.notes
    ]
    if rows:
        connection.execute(insert(LinePlan), rows)


def give_piece_ids(tx: Tx, order: Order) -> None:
    """Gives each free id to a piece that is not cast. Of two cast pieces nobody could say which is meant."""
    if not any(line.piece_ids for line in order.lines):
        return
    labels = {row.key: row for row in tx.db.exec(select(LabelRow).where(LabelRow.order_id == order.id))}
    query = select(Piece.id, Piece.mark, Piece.pour_id).where(
        Piece.order_id == order.id, ~col(Piece.cancelled)
    )
    pieces = tx.db.exec(query.order_by(col(Piece.number))).all()
    standing, named = {piece_id for piece_id, _, _ in pieces}, {row.target for row in labels.values()}
    waiting = defaultdict(list)
    for piece_id, mark, pour_id in pieces:
        if pour_id is None and piece_id not in named:
            waiting[mark].append(piece_id)
    cast = _cast_pieces(tx, order.id)
    for line in order.lines:
        listed = (labels[key] for code in line.piece_ids if (key := serial_key(code)) in labels)
        free = (row for row in listed if row.target not in standing and row.target not in cast)
        for row, piece_id in zip(free, waiting[line.mark], strict=False):
            row.target = piece_id
            tx.emit("element.named", piece_id, piece=piece_id, element=piece_id, plant_id=row.code)


def _claim_piece_ids(tx: Tx, order: Order) -> None:
    """A cast piece keeps its id, whatever a revision says: the label is on the concrete."""
    wanted = _listed_ids(order)
    faults = label_faults(tx, {field: code for field, code, _ in wanted.values()}, "piece")
    rows = {row.key: row for row in tx.db.exec(select(LabelRow).where(LabelRow.order_id == order.id))}
    for keys in batches(wanted.keys() - rows.keys()):
        others = select(LabelRow).where(col(LabelRow.key).in_(keys), LabelRow.kind == "piece")
        rows |= {row.key: row for row in tx.db.exec(others)}
    orders = {row.order_id for row in rows.values() if row.order_id}
    cast = {piece_id for order_id in orders for piece_id in _cast_pieces(tx, order_id)}
    others_open = {
        other for other in orders - {order.id} if tx.require(OrderRow, other, "order").status != "cancelled"
    }
    given_up = set()
    for key, row in rows.items():
        field, code, mark = wanted.get(key, ("", "", None))
        if (row.order_id, row.mark) == (order.id, mark):
            continue
        if row.target not in cast and row.order_id not in others_open:
            given_up.add(key)
        elif field:
            holder = f"a {'cast ' * (row.target in cast)}piece of mark '{row.mark}' in order '{row.order_id}'"
            faults.append(Fault(field, f"'{code}' is already the id of {holder}"))
    if faults:
        raise Conflict(faults=faults[:_MOST_FAULTS])
    for key in given_up:
        tx.db.delete(rows.pop(key))
    tx.db.flush()
    new = [
        {"key": key, "code": code, "kind": "piece", "order_id": order.id, "mark": mark}
        for key, (_, code, mark) in wanted.items()
        if key not in rows
    ]
    if new:
        tx.db.connection().execute(insert(LabelRow), new)


def _listed_ids(order: Order) -> dict[str, tuple[str, str, str]]:
    """The field, the code and the mark of each piece id, by its key."""
    listed: dict[str, tuple[str, str, str]] = {}
    faults = []
    for index, line in enumerate(order.lines):
        field = f"lines[{index}].piece_ids"
        for place, code in enumerate(line.piece_ids):
            if (key := serial_key(code)) in listed:
                faults.append(
                    Fault(field, f"'{code}' is already the id of a piece of mark '{listed[key][2]}'")
                )
            elif PIECE_NUMBER.fullmatch(key):
                faults.append(Fault(field, f"'{code}' looks like one of Liftgate's own piece numbers"))
            listed.setdefault(key, (f"{field}[{place}]", code, line.mark))
    if faults:
        raise BadInput(faults=faults[:_MOST_FAULTS])
    return listed


def _cast_pieces(tx: Tx, order_id: str) -> set[str]:
    return set(
        tx.db.exec(select(Piece.id).where(Piece.order_id == order_id, col(Piece.pour_id).is_not(None)))
    )
