"""Bringing each mark's pieces to the quantity ordered. It may be cut short, or run twice at once."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, func, update
from sqlmodel import col, select

from services.plant.core.plant import SYSTEM, Plant
from services.plant.core.steps import in_steps
from services.plant.core.tx import Tx
from services.plant.orders.pieces import COUNTED, NOT_CAST, cancel_pieces, new_pieces, pieces_by_id
from services.store.tables.orders import DesignRow, OrderRow, Piece
from services.store.tables.rechecks import OwnLine

MOST_AT_ONCE = 300
"""An order of more pieces is matched in steps."""


class Wanted(NamedTuple):
    order_id: str
    revision: int
    quantities: Mapping[str, int]
    """By mark. A cancelled order has none."""
    changed_marks: Collection[str] = ()


class _Change(NamedTuple):
    kind: Literal["add", "cancel", "outdate"]
    key: str
    """The mark of a piece to add, or else a piece's id."""


def match_at_once(tx: Tx, wanted: Wanted) -> None:
    _apply(tx, wanted, list(_changes(tx, wanted)))


def match_in_steps(plant: Plant, wanted: Wanted, by: str = SYSTEM) -> None:
    with plant.reading() as tx:
        changes = list(_changes(tx, wanted))
    in_steps(plant, changes, lambda tx, batch: _apply(tx, wanted, batch), by)


def cancel_surplus(tx: Tx, order: OrderRow, mark: str, quantity: int) -> None:
    wanted = Wanted(order.id, order.revision, {mark: quantity})
    changes = _changes(tx, wanted, col(Piece.mark) == mark)
    _apply(tx, wanted, [change for change in changes if change.kind == "cancel"])


def _changes(tx: Tx, wanted: Wanted, *only: ColumnElement[bool]) -> Iterator[_Change]:
    """A piece that an engineer has vouched for exists, like one that is cast."""
    exists = col(Piece.pour_id).is_not(None) | select(OwnLine).where(OwnLine.piece_id == Piece.id).exists()
    query = select(Piece.id, Piece.mark, exists).where(Piece.order_id == wanted.order_id, *COUNTED, *only)
    existing: Counter[str] = Counter()
    planned = defaultdict(list)
    for piece_id, mark, is_made in tx.db.exec(query.order_by(col(Piece.number))):
        if is_made:
            existing[mark] += 1
        else:
            planned[mark].append(piece_id)
    for mark in dict.fromkeys([*wanted.quantities, *planned]):
        room, pieces = max(0, wanted.quantities.get(mark, 0) - existing[mark]), planned[mark]
        yield from (_Change("cancel", piece_id) for piece_id in pieces[room:])
        if mark in wanted.changed_marks:
            yield from (_Change("outdate", piece_id) for piece_id in pieces[:room])
        yield from [_Change("add", mark)] * (room - len(pieces))


def _apply(tx: Tx, wanted: Wanted, changes: Sequence[_Change]) -> None:
    order = tx.require(OrderRow, wanted.order_id, "order")
    if order.revision != wanted.revision or (order.status == "cancelled" and wanted.quantities):
        return
    keys = defaultdict(list)
    for kind, key in changes:
        keys[kind].append(key)
    if surplus := keys["cancel"]:
        found = pieces_by_id(tx, surplus)
        cancel_pieces(
            tx, (one for key in surplus if (one := found[key]).pour_id is None and not one.cancelled)
        )
    if keys["outdate"]:
        _take_older_designs(tx, order, keys["outdate"])
    if keys["add"]:
        _add_missing(tx, wanted, Counter(keys["add"]))


def _take_older_designs(tx: Tx, order: OrderRow, piece_ids: Sequence[str]) -> None:
    older = select(DesignRow.id).where(DesignRow.id == Piece.design_id, DesignRow.revision < order.revision)
    outdated = update(Piece).where(col(Piece.id).in_(piece_ids), NOT_CAST, older.exists())
    tx.db.connection().execute(outdated.values(design_id=None, required_cube_mpa=None))


def _add_missing(tx: Tx, wanted: Wanted, asked: Counter[str]) -> None:
    # By mark first: the order's own index would walk all its pieces in every step.
    of_order = col(Piece.order_id).concat("") == wanted.order_id
    counts = select(Piece.mark, func.count()).where(col(Piece.mark).in_(asked), of_order, *COUNTED)
    present = dict(tx.db.exec(counts.group_by(col(Piece.mark))).all())
    missing = {
        mark: min(more, wanted.quantities[mark] - present.get(mark, 0)) for mark, more in asked.items()
    }
    new_pieces(tx, wanted.order_id, list(Counter(missing).elements()))
