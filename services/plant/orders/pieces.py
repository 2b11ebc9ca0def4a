"""An order's pieces: making, finding and cancelling them."""

from collections.abc import Iterable, Sequence
from itertools import count

from sqlalchemy import insert
from sqlmodel import col, select

from services.plant.core.labels import numbers_on_devices
from services.plant.core.numbering import numbered
from services.plant.core.tx import Tx
from services.store.tables.orders import Piece

FINISHED = ("done", "dispatched", "scrapped", "cancelled")
"""The readiness of a piece for which no further lift is planned."""
COUNTED = (~col(Piece.cancelled), col(Piece.scrapped_at).is_(None))
"""The pieces that count against their line's quantity."""


def pieces_of(tx: Tx, order_id: str) -> Sequence[Piece]:
    """The order's pieces that are not cancelled."""
    query = select(Piece).where(Piece.order_id == order_id, ~col(Piece.cancelled))
    return tx.db.exec(query.order_by(col(Piece.number))).all()


def pieces_by_id(tx: Tx, piece_ids: Iterable[str]) -> dict[str, Piece]:
    return {one.id: one for one in tx.db.exec(select(Piece).where(col(Piece.id).in_(list(piece_ids))))}


def new_pieces(tx: Tx, order_id: str, marks: Sequence[str]) -> list[str]:
    """One for each mark given, with no design yet."""
    if not marks:
        return []
    taken = numbers_on_devices(tx)
    numbers = (number for number in count(tx.next_number(col(Piece.number))) if number not in taken)
    rows = [
        {"id": numbered(tx, "P", number), "number": number, "order_id": order_id, "mark": mark}
        for mark, number in zip(marks, numbers, strict=False)
    ]
    tx.db.connection().execute(insert(Piece), rows)
    return [str(row["id"]) for row in rows]


def cancel_pieces(tx: Tx, pieces: Iterable[Piece]) -> None:
    for piece in pieces:
        piece.cancelled = True
        tx.emit("element.cancelled", piece.id, piece=piece.id, **piece_data(piece))
        tx.touch(pieces=[piece.id])


def piece_data(piece: Piece) -> dict[str, str]:
    """What every event about a piece says of it."""
    return {"element": piece.id, "order": piece.order_id, "mark": piece.mark}
