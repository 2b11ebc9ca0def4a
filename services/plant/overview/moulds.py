"""The pieces that are prepared on a bed, with what the person casting should know of each."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import and_
from sqlmodel import col, select

from domain.names import serial_key
from services.plant.beds.casting import classes_of
from services.plant.beds.preparing import Prepared, prepared_on
from services.plant.core.labels import plant_ids
from services.plant.core.settings import today
from services.plant.core.times import plant_time
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import design_of
from services.plant.orders.pieces import NOT_CAST
from services.store.tables.beds import Bed, LinePlan, PreparedPiece
from services.store.tables.orders import Piece

LEFT_OVER_AFTER = timedelta(hours=18)
"""A piece scanned before that may be one that was not cast with the others."""
_PLANNED_DAYS = timedelta(days=7)
_MOST_PLANNED = 12


class Mould(NamedTuple):
    prepared: Prepared
    plant_id: str | None
    concrete: str | None
    warnings: list[str]


def moulds_on(tx: Tx, bed: Bed) -> list[Mould]:
    prepared = prepared_on(tx, bed.id)
    pieces = [one.piece for one in prepared]
    ids, classes = plant_ids(tx, (piece.id for piece in pieces)), classes_of(tx, pieces)
    return [
        Mould(one, ids.get(one.piece.id), classes[one.piece.id], list(_warnings(tx, bed, one)))
        for one in prepared
    ]


def planned_for(tx: Tx, bed: Bed) -> list[Piece]:
    """Pieces that orders plan for this bed today, or planned for the last week, and that wait still."""
    due = col(LinePlan.cast_date).between(today(tx) - _PLANNED_DAYS, today(tx))
    spellings = tx.db.exec(select(LinePlan.bed).where(due).distinct())
    here = [name for name in spellings if name and serial_key(name) == serial_key(bed.id)]
    query = (
        select(Piece)
        .join(LinePlan, and_(col(LinePlan.order_id) == Piece.order_id, col(LinePlan.mark) == Piece.mark))
        .where(due, col(LinePlan.bed).in_(here), NOT_CAST, ~col(Piece.cancelled))
        .where(col(Piece.scrapped_at).is_(None), col(Piece.id).not_in(select(PreparedPiece.piece_id)))
    )
    return list(tx.db.exec(query.order_by(col(LinePlan.cast_date), col(Piece.number)).limit(_MOST_PLANNED)))


def _warnings(tx: Tx, bed: Bed, prepared: Prepared) -> Iterator[str]:
    piece, row = prepared.piece, prepared.row
    if piece.cancelled or piece.scrapped_at:
        yield "It was cancelled or scrapped. Do not cast it."
        return
    if not prepared.has_anchors:
        yield "It has no passing design, so it could not be lifted. Ask the engineer before you cast."
    elif row.seen and not prepared.confirmed:
        yield "Its design changed after the anchors were confirmed. Check the mould again."
    design = design_of(tx, piece)
    if bed.tilts is False and design and (needs := design.stages.get("demould")) and needs.tilting_table:
        yield "It needs a tilting table, and this bed does not tilt. Do not cast it here."
    plan = tx.db.get(LinePlan, (piece.order_id, piece.mark))
    if plan and plan.bed and serial_key(plan.bed) != serial_key(bed.id):
        yield f"The order plans it for {plan.bed}."
    if tx.now - row.prepared_at > LEFT_OVER_AFTER:
        yield f"It was scanned at {plant_time(tx, row.prepared_at)}. Is it still on this bed?"
