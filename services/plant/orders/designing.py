"""The worker's job: design an order's newest revision, and check its cast pieces against it.

Each design is worked out without the write lock and stored in a short step. The job may be cut short,
repeated, or overtaken by a revision: each step first looks whether its result is still wanted.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial
from typing import NamedTuple

from sqlalchemy import ColumnElement
from sqlmodel import col, select

from domain.elements.order import Order
from domain.errors import Conflict
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.batches import batches
from services.plant.core.plant import Plant
from services.plant.core.steps import in_steps, step
from services.plant.core.tx import Tx
from services.plant.orders.acceptances import acceptances_of
from services.plant.orders.designer import Designer
from services.plant.orders.designs import (
    NewDesign,
    announce_order,
    design_piece,
    new_design,
    store_designs,
    stored_line,
)
from services.plant.orders.intake import DESIGN_ORDER
from services.plant.orders.lines import line_in_force, ordered_line, stored_order
from services.plant.orders.matching import Wanted, match_in_steps
from services.plant.orders.pieces import pieces_by_id, save_uncast, uncast_by_id
from services.plant.orders.pins import pinned, pins_of
from services.plant.orders.plans import keep_plan_in_steps
from services.plant.orders.rechecking import give_recheck
from services.plant.orders.respelling import hold_respelt, respelt_pieces
from services.plant.orders.status import has_present_line, review_order, troubled_marks
from services.plant.orders.unchanged import design_if_unchanged, earlier_designs
from services.plant.orders.views import of_present_lines
from services.store.tables.orders import DesignRow, OrderRow, Piece
from services.store.tables.rechecks import OwnLine


class _Overtaken(Exception):
    """By a newer revision, a cancellation or a newer catalogue. The job starts again from there."""


class _Recheck(NamedTuple):
    row: NewDesign
    piece: Piece
    """As it was when the design was worked out."""


class _LineResult(NamedTuple):
    row: NewDesign
    piece_id: str
    """Empty for a line whose pieces are all cast."""


class _Run(NamedTuple):
    plant: Plant
    row: OrderRow
    order: Order
    designer: Designer

    def require_current(self, tx: Tx) -> None:
        now = tx.require(OrderRow, self.row.id, "order")
        if (now.revision, now.status == "cancelled", current_catalogue(tx).version) != (
            self.row.revision,
            self.row.status == "cancelled",
            self.designer.catalogue.version,
        ):
            raise _Overtaken


def design_order(plant: Plant, order_id: str) -> datetime | None:
    with plant.reading() as tx:
        row = tx.require(OrderRow, order_id, "order")
        run = _Run(plant, row, stored_order(tx, row), Designer(tx))
    try:
        # Cast pieces first: they are refused while they wait.
        in_steps(plant, _rechecks(run), partial(_store_rechecks, run))
        if row.status == "cancelled":
            match_in_steps(plant, Wanted(order_id, row.revision, {}))
        elif row.status == "pending":
            with plant.reading() as tx:
                respelt = list(respelt_pieces(tx, row, run.order))
            in_steps(plant, respelt, hold_respelt)
            match_in_steps(
                plant, Wanted(order_id, row.revision, {one.mark: one.quantity for one in run.order.lines})
            )
            keep_plan_in_steps(plant, run.order, run.require_current)
            in_steps(plant, _line_designs(run), partial(_store_line_designs, run))
        finished = step(plant, partial(_finish, run))
    except _Overtaken:
        finished = False
    return None if finished else plant.clock()


def give_up_designing(tx: Tx, order_id: str) -> None:
    order = tx.require(OrderRow, order_id, "order")
    undesigned = select(Piece.mark).where(*_awaiting(order_id))
    announce_order(tx, order, set(tx.db.exec(undesigned)), failed=True)


def was_given_up(tx: Tx, order_id: str) -> bool:
    """For an order that needs attention: whether a piece has no design at all."""
    return tx.db.exec(select(Piece.id).where(*_awaiting(order_id)).limit(1)).first() is not None


def design_once_more(tx: Tx, order_id: str) -> OrderRow:
    """For an order that a worker gave up on. Lines that have a design keep it."""
    order = tx.require(OrderRow, order_id, "order")
    if order.status == "designed":
        raise Conflict(f"order '{order_id}' is designed already")
    if order.status == "attention":
        order.status = "pending"
    tx.enqueue(DESIGN_ORDER, order_id)
    return order


def _awaiting(order_id: str) -> tuple[ColumnElement[bool], ...]:
    return col(Piece.order_id) == order_id, col(Piece.design_id).is_(None), ~col(Piece.cancelled)


def _rechecks(run: _Run) -> Iterator[_Recheck]:
    lines = {line.mark: line for line in run.order.lines}
    with run.plant.reading() as tx:
        cast = select(Piece.id).where(*_awaiting(run.row.id), col(Piece.pour_id).is_not(None))
        awaiting, pins = (
            tx.db.exec(cast.order_by(col(Piece.mark), col(Piece.number))).all(),
            pins_of(tx, run.row.id),
        )
    for batch in batches(awaiting, 200):
        with run.plant.reading() as tx:
            pieces = pieces_by_id(tx, batch)
            own = {
                one.piece_id: one
                for one in tx.db.exec(select(OwnLine).where(col(OwnLine.piece_id).in_(batch)))
            }
            built = {
                key: stored_line(tx, key) for key in {one.built_design_id for one in pieces.values()} if key
            }
            lines |= {
                mark: ordered_line(tx, run.row, mark)
                for mark in {one.mark for one in pieces.values()} - lines.keys()
            }
        rows: dict[str, NewDesign] = {}
        for piece in (pieces[piece_id] for piece_id in batch):
            case = repr((piece.mark, piece.built_design_id, piece.anchors, piece.id in own and piece.id))
            if case not in rows:
                revised = line_in_force(lines[piece.mark], own.get(piece.id))
                revised = revised if piece.anchors else pinned(revised, pins.get(piece.mark))
                checked = run.designer.check_cast(
                    revised, built.get(piece.built_design_id or "", revised), piece.anchors
                )
                rows[case] = new_design(run.row, checked.line, checked.design, run.plant.clock())
            yield _Recheck(rows[case], piece)


def _store_rechecks(run: _Run, tx: Tx, results: Sequence[_Recheck]) -> None:
    run.require_current(tx)
    pieces = pieces_by_id(tx, [seen.id for _, seen in results])
    wanted = [(row, now) for row, seen in results if _case(now := pieces[seen.id]) == _case(seen)]
    rows = {row.id: row for row, _ in wanted}
    stored = set(tx.db.exec(select(DesignRow.id).where(col(DesignRow.id).in_(rows))))
    store_designs(tx, [row for row in rows.values() if row.id not in stored])
    for row, piece in wanted:
        if piece.design_id is None:
            give_recheck(tx, piece, row)


def _case(piece: Piece) -> tuple[object, ...]:
    return piece.mark, piece.pour_id, piece.built_design_id, piece.anchors


def _line_designs(run: _Run) -> Iterator[_LineResult]:
    with run.plant.reading() as tx:
        stored = dict(
            tx.db.exec(select(DesignRow.position, DesignRow.id).where(of_present_lines(run.row))).all()
        )
        pins, planned = pins_of(tx, run.row.id), defaultdict(list)
        accepted, earlier = acceptances_of(tx, run.row.id), earlier_designs(tx, run.row)
        uncast = select(Piece.id, Piece.mark, Piece.design_id).where(
            Piece.order_id == run.row.id, col(Piece.pour_id).is_(None), ~col(Piece.cancelled)
        )
        for piece_id, mark, design_id in tx.db.exec(uncast.order_by(col(Piece.number))):
            planned[mark].append((piece_id, design_id))
    for position, ordered in enumerate(run.order.lines):
        known = stored.get(position)
        waiting = [
            piece_id for piece_id, design_id in planned[ordered.mark] if known is None or design_id != known
        ]
        if known is None or waiting:
            line = pinned(ordered, pins.get(ordered.mark))
            design = None
            if line.mark in earlier:
                with run.plant.reading() as tx:
                    design = design_if_unchanged(tx, earlier[line.mark], line)
            design = design or run.designer.design(line, accepted.get(line.mark))
            row = new_design(run.row, line, design, run.plant.clock(), position)
            yield from (_LineResult(row, piece_id) for piece_id in waiting or [""])


def _store_line_designs(run: _Run, tx: Tx, results: Sequence[_LineResult]) -> None:
    run.require_current(tx)
    rows = {row.position: row for row, _ in results}
    query = select(DesignRow.position, DesignRow.id).where(of_present_lines(run.row))
    stored = dict(tx.db.exec(query.where(col(DesignRow.position).in_(rows))).all())
    store_designs(tx, [row for position, row in rows.items() if position not in stored])
    stored_by_another = {
        position: tx.require(DesignRow, design_id, "design")
        for position, design_id in stored.items()
        if design_id != rows[position].id
    }
    pieces = uncast_by_id(tx, [piece_id for _, piece_id in results])
    for worked_out, piece_id in results:
        row, piece = stored_by_another.get(worked_out.position, worked_out), pieces.get(piece_id)
        if piece and piece.design_id != row.id:
            design_piece(tx, piece, row)
    save_uncast(tx, pieces.values())


def _finish(run: _Run, tx: Tx) -> bool:
    """False if a piece was cast or added meanwhile, and has no design yet."""
    run.require_current(tx)
    order = tx.require(OrderRow, run.row.id, "order")
    awaiting = select(Piece.id).where(*_awaiting(order.id))
    if run.row.status != "pending":
        awaiting = awaiting.where(col(Piece.pour_id).is_not(None))
    else:
        awaiting = awaiting.where(col(Piece.pour_id).is_not(None) | has_present_line(order))
    if tx.db.exec(awaiting.limit(1)).first():
        return False
    if order.status == run.row.status == "pending":
        announce_order(tx, order, troubled_marks(tx, order))
    else:
        review_order(tx, order)
    return True
