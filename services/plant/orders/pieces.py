"""An order's pieces: making, finding and cancelling them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from itertools import count

from sqlalchemy import bindparam, insert, update
from sqlmodel import col, select

from services.plant.core.labels import numbers_on_devices
from services.plant.core.numbering import numbered
from services.plant.core.tx import Tx
from services.store.columns import Json
from services.store.tables.orders import Piece

FINISHED = ("done", "dispatched", "scrapped", "cancelled")
"""The readiness of a piece for which no further lift is planned."""
COUNTED = (~col(Piece.cancelled), col(Piece.scrapped_at).is_(None))
"""The pieces that count against their line's quantity."""
NOT_CAST = col(Piece.pour_id).concat("").is_(None)
"""Beside a list of ids. On the bare column, SQLite would walk every uncast piece of the plant instead."""


@dataclass(slots=True)
class UncastPiece:
    """What a design reads and changes of a piece. A session's rows would take most of a step's time."""

    id: str
    order_id: str
    mark: str
    pour_id: None
    design_id: str | None
    built_design_id: str | None
    anchors: Json | None
    anchors_changed_at: datetime | None
    required_cube_mpa: float | None


_UNCAST = select(*(getattr(Piece, field.name) for field in fields(UncastPiece))).where(
    col(Piece.id).in_(bindparam("pieces")), NOT_CAST, ~col(Piece.cancelled)
)
_OF_A_DESIGN = ("design_id", "built_design_id", "anchors", "anchors_changed_at", "required_cube_mpa")
_UPDATE = update(Piece).where(col(Piece.id) == bindparam("piece"))


def uncast_by_id(tx: Tx, piece_ids: Iterable[str]) -> dict[str, UncastPiece]:
    """Those that are neither cast nor cancelled. For a transaction whose session holds none of them."""
    rows = tx.db.connection().execute(_UNCAST, {"pieces": list(piece_ids)})
    return {row.id: UncastPiece(*row) for row in rows}


def save_uncast(tx: Tx, pieces: Iterable[UncastPiece]) -> None:
    if rows := [{"piece": one.id, **{name: getattr(one, name) for name in _OF_A_DESIGN}} for one in pieces]:
        tx.db.connection().execute(_UPDATE, rows)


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


def piece_data(piece: Piece | UncastPiece) -> dict[str, str]:
    """What every event about a piece says of it."""
    return {"element": piece.id, "order": piece.order_id, "mark": piece.mark}
