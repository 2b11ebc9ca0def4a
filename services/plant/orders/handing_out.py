"""Giving a line's new design to its pieces that are not cast: the first at once, the rest in short steps."""

from collections.abc import Sequence
from functools import partial

from sqlalchemy import ColumnElement
from sqlmodel import col, select

from services.plant.core.plant import SYSTEM, Plant
from services.plant.core.steps import in_steps, step
from services.plant.core.tx import Tx
from services.plant.orders.designs import design_piece
from services.plant.orders.status import review_order
from services.store.tables.orders import DesignRow, OrderRow, Piece

GIVE_DESIGN = "give_line_design"
MOST_IN_A_COMMIT = 50


def hand_out(tx: Tx, row: DesignRow) -> None:
    first = _without(tx, row, most=MOST_IN_A_COMMIT + 1)
    _give(tx, first[:MOST_IN_A_COMMIT], design_id=row.id)
    if len(first) > MOST_IN_A_COMMIT:
        tx.enqueue(GIVE_DESIGN, row.id)
        tx.afterwards.append(partial(give_line_design, design_id=row.id, by=tx.by))


def give_line_design(plant: Plant, design_id: str, by: str = SYSTEM) -> None:
    """To a long line's other pieces. One that is cast meanwhile keeps the design that it then had."""
    with plant.reading() as tx:
        row = tx.require(DesignRow, design_id, "design")
        piece_ids = _without(tx, row)
    in_steps(plant, piece_ids, partial(_give, design_id=design_id), by)
    step(plant, lambda tx: review_order(tx, tx.require(OrderRow, row.order_id, "order")), by)


def _awaiting(row: DesignRow) -> tuple[ColumnElement[bool], ...]:
    uncast = col(Piece.pour_id).is_(None), ~col(Piece.cancelled)
    return *uncast, col(Piece.mark) == row.mark, col(Piece.design_id).is_distinct_from(row.id)


def _without(tx: Tx, row: DesignRow, most: int | None = None) -> Sequence[str]:
    query = select(Piece.id).where(Piece.order_id == row.order_id, *_awaiting(row))
    return tx.db.exec(query.order_by(col(Piece.number)).limit(most)).all()


def _give(tx: Tx, piece_ids: Sequence[str], *, design_id: str) -> None:
    """Not once a newer design or revision has taken its place."""
    row = tx.require(DesignRow, design_id, "design")
    if row.position is not None and row.revision == tx.require(OrderRow, row.order_id, "order").revision:
        query = select(Piece).where(col(Piece.id).in_(piece_ids), *_awaiting(row))
        for piece in tx.db.exec(query.order_by(col(Piece.number))).all():
            design_piece(tx, piece, row)
