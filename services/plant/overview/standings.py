"""Pieces for a list, each with the gate's present word on its next lift."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple, cast

from sqlalchemy import func
from sqlmodel import col, select

from domain.handling import Stage
from services.plant.core.paging import Page
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import read_ahead
from services.plant.lifts.pieces import PieceQuery, StageGate, list_pieces, stage_gates
from services.store.tables.orders import Piece


class ListedPiece(NamedTuple):
    piece: Piece
    gate: StageGate | None
    """None when no lift is left, or the piece is not cast."""

    @property
    def readiness(self) -> str:
        """The stored word is only an index: nothing is shown as ready unless the gate says so now."""
        if self.piece.readiness == "ready" and not (self.gate and self.gate.ready):
            return "blocked"
        return self.piece.readiness


def standings(tx: Tx, pieces: Sequence[Piece]) -> list[ListedPiece]:
    read_ahead(tx, [piece for piece in pieces if piece.pour_id and piece.next_stage])

    def gate_of(piece: Piece) -> StageGate | None:
        if piece.pour_id is None or piece.next_stage is None:
            return None
        stage = cast(Stage, piece.next_stage)
        return stage_gates(tx, piece, [stage])[stage]

    return [ListedPiece(piece, gate_of(piece)) for piece in pieces]


def list_standings(tx: Tx, wanted: PieceQuery) -> Page[ListedPiece]:
    page = list_pieces(tx, wanted)
    listed = select(Piece).where(col(Piece.id).in_([piece.id for piece in page.items]))
    pieces = tx.db.exec(listed.order_by(col(Piece.number).desc())).all()
    return Page.model_construct(items=standings(tx, pieces), next=page.next)


def count_pieces(
    tx: Tx, of: Literal["order", "pour"], ids: Sequence[str]
) -> defaultdict[str | None, Counter[str]]:
    """The pieces of each order or pour, by readiness."""
    keys = col(Piece.order_id if of == "order" else Piece.pour_id), col(Piece.readiness)
    query = select(*keys, func.count()).where(keys[0].in_(ids)).group_by(*keys)
    counts: defaultdict[str | None, Counter[str]] = defaultdict(Counter)
    for owner, readiness, pieces in tx.db.exec(query):
        counts[owner][readiness] = pieces
    return counts
