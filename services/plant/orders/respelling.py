"""A cast piece whose mark a revision has spelt otherwise, while it changed the line."""

import re
from collections.abc import Iterable, Iterator

from domain.elements.order import Order
from domain.names import name_key
from services.plant.attention.holds import place_hold
from services.plant.core.tx import Tx
from services.plant.orders.lines import ordered_line, piece_facts
from services.plant.orders.status import unlisted_pieces
from services.store.tables.orders import OrderRow

RESPELT = "respelt_mark"


def respelt_pieces(tx: Tx, row: OrderRow, order: Order) -> Iterator[tuple[str, str]]:
    """Each piece's id, with the new spelling. Its old design takes no account of the change."""
    if not (pieces := tx.db.exec(unlisted_pieces(row)).all()):
        return
    lines = {_gist(line.mark): line for line in order.lines}
    for piece in pieces:
        if (line := lines.get(_gist(piece.mark))) and line.mark != piece.mark:
            was = piece_facts(ordered_line(tx, row, piece.mark))
            if piece_facts(line) != was | {"mark": line.mark}:
                yield piece.id, line.mark


def hold_respelt(tx: Tx, found: Iterable[tuple[str, str]]) -> None:
    for piece_id, mark in found:
        reason = (
            f"The order no longer lists its mark, but has {mark}, with other figures. "
            "An engineer must say which line the piece belongs to."
        )
        place_hold(tx, RESPELT, reason, piece_id=piece_id)


def _gist(mark: str) -> tuple[str, ...]:
    """FB-1, fb 01 and FB1 are alike. FB-1-1 and FB-11 are not."""
    return tuple(part.lstrip("0") for part in re.findall(r"[0-9]+|[^\W0-9_]+", name_key(mark)))
