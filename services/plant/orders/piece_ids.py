"""The plant's own ids for pieces. A cast piece keeps its id through any revision: it is on the concrete."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sqlmodel import col, select

from domain.elements.order import Order
from domain.errors import BadInput, Conflict, Fault
from domain.names import serial_key
from services.plant.core.batches import batches
from services.plant.core.labels import PIECE_NUMBER, label_faults
from services.plant.core.tx import Tx
from services.store.tables.labels import LabelRow
from services.store.tables.orders import OrderRow, Piece

_MOST_FAULTS = 100
_CHECKED_UNDER_THE_LOCK = 200


class Naming(NamedTuple):
    code: str
    mark: str | None
    """None gives the id up."""
    piece_id: str | None = None


def check_piece_ids(tx: Tx, order: Order) -> None:
    """Refuses an order that lists an id twice, or one that names something else."""
    count = sum(len(line.piece_ids) for line in order.lines)
    if count > _CHECKED_UNDER_THE_LOCK:
        tx.work_out_one(("piece ids", order.id, order.revision), lambda snapshot: _check(snapshot, order))
    elif count:
        _check(tx, order)


def namings(tx: Tx, order: Order) -> Iterator[Naming]:
    """What must change. A free id goes to a piece that is not cast: of two cast ones, which is meant?"""
    rows = {row.key: row for row in tx.db.exec(select(LabelRow).where(LabelRow.order_id == order.id))}
    marks = {serial_key(code): line.mark for line in order.lines for code in line.piece_ids}
    if not (rows or marks):
        return
    query = select(Piece.id, Piece.mark, Piece.pour_id, Piece.cancelled).where(Piece.order_id == order.id)
    pieces = tx.db.exec(query.order_by(col(Piece.number))).all()
    cast = {id for id, _, pour_id, _ in pieces if pour_id}
    uncast = {id: mark for id, mark, pour_id, cancelled in pieces if not (pour_id or cancelled)}
    kept = {
        key: row.target
        for key, row in rows.items()
        if row.target in cast or (row.target in uncast and marks.get(key) == row.mark)
    }
    yield from (Naming(row.code, None) for key, row in rows.items() if key not in kept and key not in marks)
    named, waiting = set(kept.values()), defaultdict(list)
    for piece_id in reversed(uncast):
        if piece_id not in named:
            waiting[uncast[piece_id]].append(piece_id)
    for line in order.lines:
        for code in (code for code in line.piece_ids if serial_key(code) not in kept):
            row, target = rows.get(serial_key(code)), waiting[line.mark].pop() if waiting[line.mark] else None
            if row is None or (row.mark, row.target) != (line.mark, target):
                yield Naming(code, line.mark, target)


def name_pieces(tx: Tx, order_id: str, wanted: list[Naming]) -> None:
    """They may have been worked out on an earlier snapshot, so each is looked at again."""
    codes = {serial_key(naming.code): naming.code for naming in wanted}
    taken = {fault.field for fault in label_faults(tx, codes, "piece")}
    rows = {row.key: row for row in _rows(tx, codes)}
    for code, mark, piece_id in wanted:
        row = rows.get(key := serial_key(code))
        if key in taken or (row and _holder(tx, row, order_id)):
            if mark is not None:
                tx.emit("order.piece_id_taken", order_id, order=order_id, mark=mark, plant_id=code)
        elif mark is None:
            if row:
                tx.db.delete(row)
        else:
            tx.db.add(row := row or LabelRow(key=key, code=code, kind="piece"))
            row.code, row.order_id, row.mark, row.target = code, order_id, mark, piece_id
            if piece_id:
                tx.emit("element.named", piece_id, piece=piece_id, element=piece_id, plant_id=code)


def _check(tx: Tx, order: Order) -> None:
    listed = _listed_ids(order)
    faults = label_faults(tx, {field: code for field, code, _ in listed.values()}, "piece")
    for row in _rows(tx, listed):
        field, code, mark = listed[row.key]
        if (row.order_id, row.mark) != (order.id, mark) and (holder := _holder(tx, row, order.id)):
            faults.append(Fault(field, f"'{code}' is already the id of {holder}"))
        if len(faults) >= _MOST_FAULTS:
            break
    if faults:
        raise Conflict(faults=faults[:_MOST_FAULTS])


def _rows(tx: Tx, keys: Iterable[str]) -> Iterator[LabelRow]:
    for batch in batches(keys):
        yield from tx.db.exec(
            select(LabelRow).where(col(LabelRow.key).in_(batch), LabelRow.kind == "piece")
        ).all()


def _holder(tx: Tx, row: LabelRow, order_id: str) -> str | None:
    """What keeps the id from this order: a cast piece, or another order that is not cancelled."""
    whose = f"piece of mark '{row.mark}' in order '{row.order_id}'"
    if row.target and tx.require(Piece, row.target, "piece").pour_id:
        return f"a cast {whose}"
    if row.order_id != order_id and tx.require(OrderRow, row.order_id, "order").status != "cancelled":
        return f"a {whose}"
    return None


def _listed_ids(order: Order) -> dict[str, tuple[str, str, str]]:
    """The field, the code and the mark of each piece id, by its key."""
    listed: dict[str, tuple[str, str, str]] = {}
    faults = []
    for index, line in enumerate(order.lines):
        for place, code in enumerate(line.piece_ids):
            field, key = f"lines[{index}].piece_ids[{place}]", serial_key(code)
            if key in listed:
                faults.append(
                    Fault(field, f"'{code}' is already the id of a piece of mark '{listed[key][2]}'")
                )
            elif PIECE_NUMBER.fullmatch(key):
                faults.append(Fault(field, f"'{code}' looks like one of Liftgate's own piece numbers"))
            listed.setdefault(key, (field, code, line.mark))
    if faults:
        raise BadInput(faults=faults[:_MOST_FAULTS])
    return listed
