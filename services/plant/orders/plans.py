"""Keeping what an order plans for its marks and pieces. Call these once the revision's pieces exist."""

from collections.abc import Callable
from datetime import date
from typing import Any

from pydantic import BaseModel
from sqlalchemy import delete, insert
from sqlmodel import col, select

from domain.elements.order import Order
from services.plant.core.labels import plant_ids
from services.plant.core.plant import Plant
from services.plant.core.steps import in_steps
from services.plant.core.tx import Tx
from services.plant.orders.piece_ids import Naming, name_pieces, namings
from services.store.tables.beds import LinePlan
from services.store.tables.orders import Piece

_KEPT = {"cast_date", "bed", "drawing", "notes"}

_Changed = tuple[str, dict[str, Any] | None]
"""A mark and its new plan, or None if it has none any more."""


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


def keep_plan(tx: Tx, order: Order) -> None:
    """For a short order."""
    _write_lines(tx, order.id, _changed_lines(tx, order))
    name_pieces(tx, order.id, list(namings(tx, order)))


def keep_plan_in_steps(plant: Plant, order: Order, require_current: Callable[[Tx], None]) -> None:
    """`require_current` raises if a newer revision has come."""

    def write_lines(tx: Tx, changed: list[_Changed]) -> None:
        require_current(tx)
        _write_lines(tx, order.id, changed)

    def write_names(tx: Tx, wanted: list[Naming]) -> None:
        require_current(tx)
        name_pieces(tx, order.id, wanted)

    with plant.reading() as tx:
        lines, names = _changed_lines(tx, order), list(namings(tx, order))
    in_steps(plant, lines, write_lines)
    in_steps(plant, names, write_names)


def _changed_lines(tx: Tx, order: Order) -> list[_Changed]:
    rows = tx.db.exec(select(LinePlan).where(LinePlan.order_id == order.id))
    old = {row.mark: row.model_dump(include=_KEPT) for row in rows}
    planned = (line for line in order.lines if any(getattr(line, name) for name in _KEPT))
    new = {line.mark: line.model_dump(include=_KEPT) for line in planned}
    return [(mark, new.get(mark)) for mark in old | new if old.get(mark) != new.get(mark)]


def _write_lines(tx: Tx, order_id: str, changed: list[_Changed]) -> None:
    if marks := [mark for mark, _ in changed]:
        tx.db.exec(delete(LinePlan).where(col(LinePlan.order_id) == order_id, col(LinePlan.mark).in_(marks)))
    if rows := [{"order_id": order_id, "mark": mark, **plan} for mark, plan in changed if plan]:
        tx.db.connection().execute(insert(LinePlan), rows)
